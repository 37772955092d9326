//! Schwarzschild spacetime as the solver sees it: modes, radial coordinates and the grid.

mod grid;
mod mode;
mod tortoise;

pub use grid::{Domain, Layers};
pub(crate) use grid::{Equation, Grid};
pub use mode::{MAX_L, Mode, Parity};
pub(crate) use tortoise::{Radius, tortoise_of};
pub use tortoise::{radius, tortoise};
