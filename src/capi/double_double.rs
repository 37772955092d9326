//! Double-double arithmetic and printing, for hosts that have no such type.

#![cfg_attr(not(feature = "dd"), expect(dead_code, reason = "the header is the same for all"))]

use core::ffi::c_char;

use super::status::{call, rwz_error};

/// a + b.
pub const RWZ_DD_ADD: i32 = 0;
/// a - b.
pub const RWZ_DD_SUBTRACT: i32 = 1;
/// a b.
pub const RWZ_DD_MULTIPLY: i32 = 2;
/// a/b.
pub const RWZ_DD_DIVIDE: i32 = 3;
/// The square root of a.
pub const RWZ_DD_SQRT: i32 = 4;
/// exp(a).
pub const RWZ_DD_EXP: i32 = 5;
/// The natural logarithm of a.
pub const RWZ_DD_LN: i32 = 6;
/// sin(a).
pub const RWZ_DD_SIN: i32 = 7;
/// cos(a).
pub const RWZ_DD_COS: i32 = 8;
/// erf(a).
pub const RWZ_DD_ERF: i32 = 9;
/// Lambert's W of exp(a).
pub const RWZ_DD_LAMBERT_W_OF_EXP: i32 = 10;

/// One of RWZ_DD_* on pairs (hi, lo). A function of one argument does not read `b`.
///
/// cbindgen:ptrs-as-arrays=[[a; 2], [b; 2], [result; 2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_dd_evaluate(
    operation: i32,
    a: *const f64,
    b: *const f64,
    result: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || enabled::evaluate(operation, a, b, result))
}

/// Prints a pair (hi, lo) with 32 digits. `text` needs 40 bytes at most, with its closing zero.
///
/// cbindgen:ptrs-as-arrays=[[value; 2], [text;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_dd_format(
    value: *const f64,
    text: *mut c_char,
    text_size: i64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || enabled::format(value, text, text_size))
}

/// cbindgen:ignore
#[cfg(feature = "dd")]
mod enabled {
    use core::fmt::Write;

    use super::super::fault::Outcome;
    use super::super::pointers::{array_mut, choose, input, output};
    use super::super::status::copy_text;
    use super::*;
    use crate::error::{ensure_finite, ensure_within};
    use crate::{Dd, Scalar};

    type Operation = fn(Dd, Dd) -> Dd;

    unsafe fn pair(name: &'static str, pointer: *const f64) -> Outcome<Dd> {
        let [hi, lo]: [f64; 2] = input(name, pointer.cast())?;
        Ok(ensure_finite(name, hi + lo).map(|()| Dd::new(hi, lo))?)
    }

    pub unsafe fn evaluate(
        operation: i32,
        a: *const f64,
        b: *const f64,
        result: *mut f64,
    ) -> Outcome {
        let operations: [(i32, Operation); 11] = [
            (RWZ_DD_ADD, |a, b| a + b),
            (RWZ_DD_SUBTRACT, |a, b| a - b),
            (RWZ_DD_MULTIPLY, |a, b| a * b),
            (RWZ_DD_DIVIDE, |a, b| a / b),
            (RWZ_DD_SQRT, |a, _| a.sqrt()),
            (RWZ_DD_EXP, |a, _| a.exp()),
            (RWZ_DD_LN, |a, _| a.ln()),
            (RWZ_DD_SIN, |a, _| a.sin_cos().0),
            (RWZ_DD_COS, |a, _| a.sin_cos().1),
            (RWZ_DD_ERF, |a, _| a.erf()),
            (RWZ_DD_LAMBERT_W_OF_EXP, |a, _| a.lambert_w_of_exp()),
        ];
        let (apply, a) = (choose("operation", operation, &operations)?, pair("a", a)?);
        if matches!(operation, RWZ_DD_SIN | RWZ_DD_COS) {
            ensure_within("a", a.hi(), -1e15, 1e15)?;
        }
        let value = apply(a, if operation <= RWZ_DD_DIVIDE { pair("b", b)? } else { a });
        ensure_finite("the result", value.hi() + value.lo())?;
        output("result", result.cast())?.write([value.hi(), value.lo()]);
        Ok(())
    }

    pub unsafe fn format(value: *const f64, text: *mut c_char, text_size: i64) -> Outcome {
        let (mut digits, text) =
            (heapless::String::<40>::new(), array_mut("text", text, text_size)?);
        // A sign, 32 digits, a point and an exponent always fit.
        write!(digits, "{}", pair("value", value)?).ok();
        crate::memory::ensure_room(text.len(), digits.len() + 1)?;
        copy_text(&digits, text);
        Ok(())
    }
}

/// cbindgen:ignore
#[cfg(not(feature = "dd"))]
mod enabled {
    use super::super::fault::Outcome;

    pub fn evaluate(_: i32, _: *const f64, _: *const f64, _: *mut f64) -> Outcome {
        Err(crate::error::no_double_double().into())
    }

    pub fn format(_: *const f64, _: *mut super::c_char, _: i64) -> Outcome {
        Err(crate::error::no_double_double().into())
    }
}
