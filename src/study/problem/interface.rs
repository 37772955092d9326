//! What a study asks of its problem.

use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::error::Result;
use crate::solver::Course;
use crate::study::analysis::Analysis;
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::study::pulse::Gaussian;
use crate::study::report::Report;
use crate::{Config, Hole, Layers, Particle, Preset, Scalar, Scheme, Table, Trajectory, Worldline};

/// Any worldline that a study follows.
pub(crate) enum Motion {
    Orbit(Box<Trajectory>),
    Table(Box<Table<Box<[u8]>>>),
    Host(Box<dyn Worldline + Send>),
}

impl<T: Scalar> Worldline<T> for Motion {
    fn at(&mut self, t: T) -> Result<Particle<T>> {
        match self {
            Self::Orbit(trajectory) => trajectory.at(t),
            Self::Table(table) => table.at(t),
            Self::Host(worldline) => worldline.at(t.to_f64()).map(Particle::widen),
        }
    }

    fn hole(&self) -> Hole {
        match self {
            Self::Orbit(trajectory) => Worldline::<f64>::hole(&**trajectory),
            Self::Table(table) => Worldline::<f64>::hole(&**table),
            Self::Host(worldline) => worldline.hole(),
        }
    }
}

/// The settings that a problem has chosen.
pub(crate) struct Fit {
    pub config: Config,
    /// Present if there is a particle for the grids to follow. Its times may be estimates.
    pub course: Option<Course>,
    /// The end of the output, or an estimate of it.
    pub duration: f64,
    pub clock: Clock,
}

/// What is known of a run before it starts. For an inspiral, finding it takes the whole orbit.
pub(crate) struct Outline {
    /// The time at which the output ends.
    pub end: f64,
    /// See [`Course::plunge_time`].
    pub plunge_time: Option<f64>,
    pub analysis: Analysis,
}

pub(crate) trait Problem: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The preset, with its spacing suited to the problem and to the `highest` ℓ and m.
    fn scheme(&self, preset: Preset, highest: [u32; 2]) -> Scheme;

    /// The grid, the lead-in and the duration. A check has a longer lead-in.
    fn fit(&self, scheme: Scheme, options: &Options, is_check: bool) -> Result<Fit>;

    /// The particle from the start of the run on, if there is one.
    fn motion(&self, plan: &Plan) -> Result<Option<Motion>>;

    fn initial_data(&self) -> Option<Gaussian<'_>> {
        None
    }

    /// Fails if the run cannot succeed with these settings.
    fn validate(&self, _plan: &Plan) -> Result<()> {
        Ok(())
    }

    fn outline(&self, plan: &Plan) -> Result<Outline>;

    /// What a user should know before trusting the results.
    fn warnings(&self, _plan: &Plan) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// How it ends, if its parameters do not show that.
    fn forecast(&self) -> Option<String> {
        None
    }

    /// Adds the results that need no waves.
    fn report(&self, _report: &mut Report) {}

    /// Numbers that tell it from other problems. They must stay the same from release to release.
    fn identity(&self) -> Vec<f64>;
}

/// A tail at the time `age` comes from r ≈ `age`/2, which the outer layer must still resolve.
pub(super) fn widen_for_tail(config: &mut Config, age: f64) {
    if config.scheme.layers == Layers::Smooth {
        config.domain.outer_width = config.domain.outer_width.max(0.03 * age);
    }
}

/// The first 48 bits of the checksum of `bytes`, which a number holds exactly.
pub(super) fn digest(bytes: &[u8]) -> f64 {
    (u64::from_le_bytes(crate::solver::checksum(bytes)) >> 16) as f64
}
