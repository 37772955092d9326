//! A list of modes, wherever it is kept.

use crate::geometry::Mode;

/// Rust, C and snapshots each keep their modes in another form. This stands for all of them, so
/// that a solver's set-up is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct Modes<'a> {
    pub count: usize,
    pub at: &'a dyn Fn(usize) -> Mode,
}

impl Modes<'_> {
    pub fn iter(&self) -> impl Iterator<Item = Mode> + Clone {
        (0..self.count).map(self.at)
    }
}
