//! Whole runs with their analysis, as the `rwz` command makes them. It needs the feature `std`.
//!
//! Unlike the core, this module allocates, and starts threads if [`Options::threads`] asks for them.
//!
//! ```
//! use rwz::study::{Options, Study};
//! use rwz::{Mode, Orbit};
//!
//! let mut options = Options::default();
//! options.modes = vec![Mode::new(2, 2)?];
//! let report = Study::orbit(Orbit::circular(10.0)?, &options)?.run::<f64>(|_| {})?;
//! assert!(report.totals.get("edot_inf").is_some_and(|flux| (flux / 5.368_795_479e-5 - 1.0).abs() < 1e-8));
//! # Ok::<(), rwz::Error>(())
//! ```

// Each module imports only from those above it. The blank lines keep that order.
mod bump;
mod compare;
mod options;
mod report;
mod threads;
mod units;

mod plan;
mod pulse;

mod sampling;
mod saved;

mod analysis;

mod problem;

mod warnings;
mod workload;

mod definition;
mod part;

mod run;

mod check;

pub use analysis::TailPoint;
pub use bump::Bump;
#[cfg(feature = "cli")]
pub(crate) use check::StrainError;
pub use compare::{Difference, angular_momentum_imbalance, extrapolate_strain};
pub use definition::Study;
pub use options::Options;
pub use problem::{Pulse, Tail};
pub use report::{Figure, Figures, Report};
pub use run::{Run, Sample};
pub use units::PhysicalUnits;
