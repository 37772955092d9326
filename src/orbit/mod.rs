//! Worldlines: inspirals, geodesics and tables of samples.

mod dynamics;
mod eob;
mod integrator;
mod kinds;
mod schedule;
mod table;
mod trajectory;

pub use eob::{Eob, Flux};
pub(crate) use kinds::Kind;
pub use kinds::Orbit;
#[cfg(feature = "std")]
pub(crate) use schedule::JUNK_GAP;
pub(crate) use schedule::{RINGDOWN, Schedule};
pub use table::{Columns, MAX_ROWS, Table};
pub use trajectory::Trajectory;

use crate::error::Result;
use crate::real::Scalar;
use crate::source::Particle;

/// Anything that says where the particle is at a Schwarzschild time.
///
/// A solver asks for times in increasing order, from its start time on, which is usually negative.
pub trait Worldline<T: Scalar = f64> {
    /// The particle at time `t`, in M. [`Error::worldline`](crate::Error::worldline) says that
    /// there is none; a step then fails, and leaves the solver as it was.
    fn at(&mut self, t: T) -> Result<Particle<T>>;
}
