//! The spacetime as the solver sees it: modes, their equations, radial coordinates and the grid.

mod angular;
mod grid;
mod hole;
pub(crate) mod kerr;
mod master_equation;
mod mode;
mod teukolsky;
mod tortoise;

pub(crate) use angular::{MAX_NODES, MAX_TOP_L, Multipoles};
pub(crate) use grid::{Coefficients, Grid};
pub use grid::{Domain, Layers};
pub(crate) use hole::Frame;
pub use hole::Hole;
pub(crate) use master_equation::MasterEquation;
pub use mode::{Field, MAX_L, Mode, Parity};
pub(crate) use teukolsky::Teukolsky;
pub(crate) use tortoise::{Radius, tortoise_of};
pub use tortoise::{radius, tortoise};
