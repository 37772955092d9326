//! Gravitational waves of a small body around a Schwarzschild black hole, in the time domain.

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod error;
mod memory;

mod real;

mod simd;

mod geometry;

mod kernel;

mod source;

mod orbit;

mod solver;

mod observe;

#[cfg(feature = "std")]
pub mod study;

mod capi;

pub use num_complex::Complex;

pub use error::{Error, ErrorKind, Result};
pub use geometry::{Domain, Layers, MAX_L, Mode, Parity, radius, tortoise};
pub use kernel::Real;
pub use memory::Memory;
pub use observe::{
    Peak, PeakFinder, Polarisations, Recoil, extrapolate, fit_ringdown, momentum_flux,
    polarisations, spin_weighted_harmonic,
};
pub use orbit::{Columns, Eob, Flux, MAX_ROWS, Orbit, Table, Trajectory, Worldline};
#[cfg(feature = "dd")]
pub use real::Dd;
pub use real::{Precision, Scalar};
pub use simd::Backend;
#[cfg(feature = "std")]
pub use solver::OwnedSolver;
pub use solver::{
    Config, Drive, GridPoint, MAX_MEMORY, MAX_OBSERVERS, MAX_POINTS, Observer, Preset, Scheme,
    SnapshotInfo, Solver, Wave,
};
pub use source::{Particle, Window};
