//! How a call reports its status, with a message; and the version.

use core::ffi::{CStr, c_char};
use core::fmt::Write;

use super::fault::*;
use super::pointers::{Sized64, sized};
use crate::simd::with_standard_floats;

/// The details of a failure. Set `size`; a call that succeeds leaves the rest alone.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct rwz_error {
    /// `sizeof(rwz_error)`.
    pub size: i64,
    /// The index of the worldline's row that is at fault, from 0, or else -1.
    pub row: i64,
    /// Names the value and what is allowed. It ends in a zero byte.
    pub message: [c_char; 256],
}

impl Sized64 for rwz_error {}

/// Copies as much of `text` as fits, and a zero byte.
pub(super) fn copy_text(text: &str, to: &mut [c_char]) {
    let bytes = text.bytes().take(to.len() - 1).chain([0]);
    to.iter_mut().zip(bytes).for_each(|(to, byte)| *to = byte as c_char);
}

/// Runs the body of an entry point, out of reach of the host's floating-point traps.
#[inline(always)]
pub(super) unsafe fn call(error: *mut rwz_error, body: impl FnOnce() -> Outcome) -> i32 {
    with_standard_floats(|| {
        if !error.is_null()
            && let Err(Fault(status, _)) = sized("error", error)
        {
            return status;
        }
        body().map_or_else(|fault| describe(fault, error), |()| RWZ_OK)
    })
}

#[cold]
unsafe fn describe(Fault(status, cause): Fault, error: *mut rwz_error) -> i32 {
    if let Some(error) = error.as_mut() {
        let mut text: heapless::String<320> = heapless::String::new();
        // A message that is too long is cut.
        write!(text, "{cause}").ok();
        copy_text(&text, &mut error.message);
        error.row = cause.row().map_or(-1, |row| row as i64);
    }
    status
}

pub(super) fn message(status: i32) -> &'static CStr {
    match status {
        RWZ_OK => c"success",
        RWZ_ERROR_NULL => c"a pointer that is needed is NULL or misaligned",
        RWZ_ERROR_STRUCT_SIZE => {
            c"a struct's size field is not set, or comes from another release's header"
        }
        RWZ_ERROR_ENUM => c"an integer is none of the constants allowed for it",
        RWZ_ERROR_HANDLE => c"a handle was not initialised, or its memory has been moved",
        RWZ_ERROR_NOT_FINITE => c"an input is NaN or infinite",
        RWZ_ERROR_OUT_OF_RANGE => c"an input is outside its allowed range",
        RWZ_ERROR_MASS_RATIO => c"the mass ratio must be above 0 and at most 0.25",
        RWZ_ERROR_NO_SUCH_ORBIT => c"no orbit of that kind has these parameters",
        RWZ_ERROR_MODE => {
            c"a mode is not one of 2 <= l <= 32, 0 <= m <= l, is repeated, or is not in the solver"
        }
        RWZ_ERROR_SOURCE_IN_LAYER => c"the source does not fit between the layers",
        RWZ_ERROR_UNSTABLE => c"the time step or the grid would be unstable",
        RWZ_ERROR_BUFFER_TOO_SMALL => c"the memory or buffer is too small",
        RWZ_ERROR_LENGTH => c"an array has the wrong length",
        RWZ_ERROR_LIMIT => c"the request exceeds a limit on size, duration or speed",
        RWZ_ERROR_UNSUPPORTED => c"this CPU, build or solver lacks what is asked for",
        RWZ_ERROR_SNAPSHOT => {
            c"the snapshot is truncated, damaged, foreign or from a later release"
        }
        RWZ_ERROR_WORLDLINE => c"a row of the worldline is unphysical or out of order",
        RWZ_ERROR_NUMERICAL => c"a computation did not converge or did not stay finite",
        RWZ_ERROR_FORTRAN_KIND => {
            c"DOUBLE PRECISION has 16 bytes (-fdefault-real-8): declare the arguments REAL*8"
        }
        _ => c"unknown status",
    }
}

/// A fixed sentence about any status. It is never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rwz_status_message(status: i32) -> *const c_char {
    message(status).as_ptr()
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn rwz_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
