//! Gravitational waves of a small body that orbits, or falls into, a black hole.
//!
//! The Regge–Wheeler–Zerilli equations are solved in the time domain, with hyperboloidal layers
//! that put null infinity and the horizon on the grid (Bernuzzi, Nagar and Zenginoğlu,
//! arXiv:1107.5402). A spinning [`Hole`] has Teukolsky's equation in their place.
//! Units are G = c = M = 1, and fields are per unit of the small mass μ.
//!
//! | To | Use |
//! |---|---|
//! | get fluxes, totals or a tail in one call | [`study::Study`] |
//! | step the equations inside your own code | [`Config`], [`Solver`], [`Drive`] |
//! | describe the particle | [`Orbit`], [`Table`], or your own [`Worldline`] |
//! | integrate an inspiral yourself | [`Eob`] |
//! | turn fields into observables | [`Wave`], [`polarisations`], [`Recoil`], [`fit_ringdown`] |
//!
//! The core needs neither `std` nor `alloc`: ask for a size, then hand over the memory.
//!
//! | Feature | Adds | Default |
//! |---|---|---|
//! | `dd` | double-double precision, [`Dd`] | yes |
//! | `std` | [`OwnedSolver`] and the [`study`] module | with `cli` |
//! | `cli` | the `rwz` command, and the [`command`] module behind it | yes |

#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![cfg_attr(not(feature = "std"), allow(dead_code, reason = "some of the core serves studies"))]
#![cfg_attr(test, allow(dead_code, unused_imports, reason = "the C ABI is left out"))]

// Each module imports only from those above it. The blank lines keep that order.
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

#[cfg(feature = "cli")]
mod files;

#[cfg(feature = "cli")]
pub mod command;

// Its symbols would make the unit tests compile the whole kernel a second time.
#[cfg(not(test))]
mod capi;

pub use num_complex::Complex;

pub use error::{Error, ErrorKind, Result};
pub use geometry::{Domain, Field, Hole, Layers, MAX_L, Mode, Parity, radius, tortoise};
pub use kernel::Real;
pub use memory::Memory;
pub use observe::{
    Peak, PeakFinder, Polarisations, Recoil, extrapolate, fit_ringdown, momentum_flux,
    polarisations, spin_weighted_harmonic,
};
pub use orbit::{Columns, Eob, Flux, Force, MAX_ROWS, Orbit, Table, Trajectory, Worldline};
#[cfg(feature = "dd")]
pub use real::Dd;
pub use real::{Precision, Scalar};
pub use simd::Backend;
#[cfg(feature = "std")]
pub use solver::OwnedSolver;
pub use solver::{
    Config, Drive, GridPoint, MAX_OBSERVERS, Observer, Preset, Scheme, SnapshotInfo, Solver, Wave,
};
pub use source::{Particle, Window};

/// Runs the Rust in the manual as tests.
#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
