//! The solver: it joins orbit, source and kernel in the caller's memory.

// Each module imports only from those above it. The blank lines keep that order.
mod modes;
mod scheme;
mod wave;

mod subgrid;

mod config;

mod following;
mod validation;
mod workspace;

mod probe;

mod level;

mod state;

mod forcing;
mod history;
mod setup;
mod spinning;

mod potential;
mod readings;
#[cfg(feature = "std")]
mod regroup;
mod snapshot;
mod step;

pub use config::{Config, MAX_OBSERVERS};
pub(crate) use modes::Modes;
pub use scheme::{Preset, Scheme};
pub use snapshot::SnapshotInfo;
#[cfg(feature = "std")]
pub use state::OwnedSolver;
pub use state::{GridPoint, Solver};
pub use step::Drive;
pub use wave::{Observer, Wave};
#[cfg(feature = "std")]
pub(crate) use {
    following::{Course, LOW_MULTIPOLES},
    snapshot::checksum,
};
