//! The statuses, and the error that carries one.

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
/// A FORTRAN 77 caller passes reals of 16 bytes.
pub const RWZ_ERROR_FORTRAN_KIND: i32 = 19;

/// An error, with its status.
pub(super) struct Fault(pub i32, pub Error);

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
