//! The one error type of the library.

use core::fmt;

/// What went wrong, for programs. [`Error`] prints the details for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input is NaN or infinite.
    NotFinite,
    /// An input lies outside its allowed range, and no other kind says more.
    OutOfRange,
    /// The mass ratio is not in (0, 1/4].
    MassRatio,
    /// No orbit of the requested kind has these parameters.
    NoSuchOrbit,
    /// A mode is not one of 2 ≤ ℓ ≤ 32, 0 ≤ m ≤ ℓ, is listed twice, or is not in this solver.
    Mode,
    /// The source does not fit between the layers.
    SourceInLayer,
    /// The time step or the grid would be unstable.
    Unstable,
    /// The memory handed over is too small.
    BufferTooSmall,
    /// An array does not have the length that the call needs.
    Length,
    /// The request exceeds a documented limit on size, duration or speed.
    Limit,
    /// This CPU or this build lacks the backend or the precision.
    Unsupported,
    /// A snapshot is truncated, damaged, foreign or from a later release.
    Snapshot,
    /// A row of a worldline table is unphysical or out of order, or a host's worldline has failed.
    Worldline,
    /// A computation did not converge or did not stay finite.
    Numerical,
}

/// An error that names the offending value and what is allowed. It holds no heap memory.
#[derive(Clone, Copy, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    subject: &'static str,
    template: &'static str,
    values: [f64; 4],
    row: Option<usize>,
}

/// The result of every fallible function in this crate.
pub type Result<T> = core::result::Result<T, Error>;

impl Error {
    /// Each `{}` in `template` stands for the next of `values`.
    pub(crate) fn new<const N: usize>(
        kind: ErrorKind,
        template: &'static str,
        values: [f64; N],
    ) -> Self {
        let mut padded = [0.0; 4];
        padded[..N].copy_from_slice(&values);
        Self { kind, subject: "", template, values: padded, row: None }
    }

    /// Opens the message with the name of the input.
    pub(crate) fn about(self, subject: &'static str) -> Self {
        Self { subject, ..self }
    }

    pub(crate) fn in_row(self, row: usize) -> Self {
        Self { row: Some(row), ..self }
    }

    /// For a [`Worldline`](crate::Worldline) of your own that has no particle at the time `t`.
    ///
    /// ```
    /// let error = rwz::Error::worldline("the model has ended", 50.0);
    /// assert_eq!(error.to_string(), "the model has ended at t = 50");
    /// assert_eq!(error.kind(), rwz::ErrorKind::Worldline);
    /// ```
    pub fn worldline(reason: &'static str, t: f64) -> Self {
        Self::new(ErrorKind::Worldline, " at t = {}", [t]).about(reason)
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The index, from 0, of the worldline table's row that is at fault, if one is.
    pub fn row(&self) -> Option<usize> {
        self.row
    }
}

/// Fails with the given message unless `condition` holds. A comparison with NaN therefore fails.
pub(crate) fn ensure<const N: usize>(
    condition: bool,
    kind: ErrorKind,
    template: &'static str,
    values: [f64; N],
) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::new(kind, template, values)) }
}

pub(crate) fn ensure_finite(name: &'static str, value: f64) -> Result<()> {
    ensure(
        value.is_finite(),
        ErrorKind::NotFinite,
        " = {}, but it must be a finite number",
        [value],
    )
    .map_err(|error| error.about(name))
}

#[inline]
pub(crate) fn ensure_within(name: &'static str, value: f64, min: f64, max: f64) -> Result<()> {
    ensure_finite(name, value)?;
    let template = " = {}, but it must be from {} to {}";
    ensure((min..=max).contains(&value), ErrorKind::OutOfRange, template, [value, min, max])
        .map_err(|error| error.about(name))
}

pub(crate) fn ensure_length(name: &'static str, given: usize, needed: usize) -> Result<()> {
    let template = " has {} elements, but it must have {}";
    ensure(given == needed, ErrorKind::Length, template, [given as f64, needed as f64])
        .map_err(|error| error.about(name))
}

/// Rounds to three digits, for estimates in messages.
pub(crate) fn roughly(value: f64) -> f64 {
    let mut text: heapless::String<16> = heapless::String::new();
    let written = fmt::write(&mut text, format_args!("{value:.2e}"));
    written.ok().and_then(|()| text.parse().ok()).unwrap_or(value)
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pieces = self.template.split("{}");
        write!(out, "{}{}", self.subject, pieces.next().unwrap_or_default())?;
        for (piece, value) in pieces.zip(self.values) {
            if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
                write!(out, "{value}{piece}")?;
            } else {
                write!(out, "{value:e}{piece}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}: {self}", self.kind)
    }
}

impl core::error::Error for Error {}

#[cfg(not(feature = "dd"))]
pub(crate) fn no_double_double() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "this build lacks double-double; enable the feature `dd`",
        [],
    )
}
