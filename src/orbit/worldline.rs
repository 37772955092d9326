//! The interface to any motion of the particle.

use crate::error::Result;
use crate::geometry::Hole;
use crate::real::Scalar;
use crate::source::Particle;

/// No worldline is followed for longer than this, in M.
pub(super) const MAX_DURATION: f64 = 1e9;
/// The largest energy per unit mass. The lead-in and the grid both grow as its square.
pub(crate) const MAX_ENERGY: f64 = 5.0;

/// Anything that says where the particle is at a time t, which is Schwarzschild's or Boyer and
/// Lindquist's.
///
/// A solver asks for times in increasing order, from its start time on, which is usually negative.
pub trait Worldline<T: Scalar = f64> {
    /// The particle at time `t`, in M. [`Error::worldline`](crate::Error::worldline) says that
    /// there is none; a step then fails, and leaves the solver as it was.
    fn at(&mut self, t: T) -> Result<Particle<T>>;

    /// The hole whose coordinates these are. A worldline about a spinning one must say so.
    fn hole(&self) -> Hole {
        Hole::default()
    }
}
