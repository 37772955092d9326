//! The part of a solver that a spinning hole replaces: its fields, their step and their readings.
//!
//! Each m is a system of its own. Its multipoles are evolved together, at the nodes of
//! [`Multipoles`](crate::geometry::Multipoles), and are projected back when they are read. The clock,
//! the windows, the observers' history and the snapshots are those of any solver.

mod arrays;
mod fields;
mod setup;
mod step;

pub(super) use arrays::Systems;
