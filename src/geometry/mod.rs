//! Schwarzschild spacetime as the solver sees it: modes, their equations, radial coordinates and the grid.

mod grid;
mod master_equation;
mod mode;
mod tortoise;

pub(crate) use grid::{Coefficients, Grid};
pub use grid::{Domain, Layers};
pub(crate) use master_equation::MasterEquation;
pub use mode::{Field, MAX_L, Mode, Parity};
pub(crate) use tortoise::{Radius, tortoise_of};
pub use tortoise::{radius, tortoise};
