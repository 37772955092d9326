//! Statuses, messages and the version.

use core::ffi::{CStr, c_char};
use core::fmt::Write;

use super::pointers::{Sized64, sized};
use crate::simd::with_standard_floats;
use crate::{Error, ErrorKind};

/// Success.
pub const RWZ_OK: i32 = 0;
/// A pointer that is needed is NULL or misaligned.
pub const RWZ_ERROR_NULL: i32 = 1;
/// A struct's `size` is none that this library knows.
pub const RWZ_ERROR_STRUCT_SIZE: i32 = 2;
/// An integer is none of the constants allowed for it.
pub const RWZ_ERROR_ENUM: i32 = 3;
/// A handle was not initialised, or its memory has been moved.
pub const RWZ_ERROR_HANDLE: i32 = 4;
/// An input is NaN or infinite.
pub const RWZ_ERROR_NOT_FINITE: i32 = 5;
/// An input is outside its allowed range.
pub const RWZ_ERROR_OUT_OF_RANGE: i32 = 6;
/// The mass ratio is not above 0 and at most 0.25.
pub const RWZ_ERROR_MASS_RATIO: i32 = 7;
/// No orbit of that kind has these parameters.
pub const RWZ_ERROR_NO_SUCH_ORBIT: i32 = 8;
/// A mode is invalid, repeated, or not in the solver.
pub const RWZ_ERROR_MODE: i32 = 9;
/// The source does not fit between the layers.
pub const RWZ_ERROR_SOURCE_IN_LAYER: i32 = 10;
/// The time step or the grid would be unstable.
pub const RWZ_ERROR_UNSTABLE: i32 = 11;
/// The memory or buffer is too small.
pub const RWZ_ERROR_BUFFER_TOO_SMALL: i32 = 12;
/// An array has the wrong length.
pub const RWZ_ERROR_LENGTH: i32 = 13;
/// The request exceeds a limit on size, duration or speed.
pub const RWZ_ERROR_LIMIT: i32 = 14;
/// This CPU, build or solver lacks what is asked for.
pub const RWZ_ERROR_UNSUPPORTED: i32 = 15;
/// The snapshot is truncated, damaged, foreign or from a later release.
pub const RWZ_ERROR_SNAPSHOT: i32 = 16;
/// A row of a worldline is unphysical or out of order.
pub const RWZ_ERROR_WORLDLINE: i32 = 17;
/// A computation did not converge or did not stay finite.
pub const RWZ_ERROR_NUMERICAL: i32 = 18;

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

/// An error, with its status.
pub(super) struct Fault(i32, Error);

pub(super) type Outcome<T = ()> = Result<T, Fault>;

impl Fault {
    /// A mistake that only a C caller can make.
    pub fn misuse<const N: usize>(
        status: i32,
        subject: &'static str,
        template: &'static str,
        values: [f64; N],
    ) -> Self {
        Self(status, Error::new(ErrorKind::OutOfRange, template, values).about(subject))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::NotFinite => RWZ_ERROR_NOT_FINITE,
            ErrorKind::OutOfRange => RWZ_ERROR_OUT_OF_RANGE,
            ErrorKind::MassRatio => RWZ_ERROR_MASS_RATIO,
            ErrorKind::NoSuchOrbit => RWZ_ERROR_NO_SUCH_ORBIT,
            ErrorKind::Mode => RWZ_ERROR_MODE,
            ErrorKind::SourceInLayer => RWZ_ERROR_SOURCE_IN_LAYER,
            ErrorKind::Unstable => RWZ_ERROR_UNSTABLE,
            ErrorKind::BufferTooSmall => RWZ_ERROR_BUFFER_TOO_SMALL,
            ErrorKind::Length => RWZ_ERROR_LENGTH,
            ErrorKind::Limit => RWZ_ERROR_LIMIT,
            ErrorKind::Unsupported => RWZ_ERROR_UNSUPPORTED,
            ErrorKind::Snapshot => RWZ_ERROR_SNAPSHOT,
            ErrorKind::Worldline => RWZ_ERROR_WORLDLINE,
            ErrorKind::Numerical => RWZ_ERROR_NUMERICAL,
        };
        Self(status, error)
    }
}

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
