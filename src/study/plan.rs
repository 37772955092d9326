//! A study's settings once they have been fitted, and the size of the run that they imply.

use super::options::Options;
use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::{Config, Layers, Mode, Observer};

/// The most time steps in a run.
const MAX_STEPS: f64 = 1e10;
/// The most work in a run, as grid points times real fields times steps: some months of one core.
const MAX_WORK: f64 = 1e15;
/// The most samples of single modes that a run puts out: some 700 GB as text.
const MAX_SAMPLES: f64 = 1e10;

/// Which time labels the output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Clock {
    /// Each observer's own: the retarded time u, or at the horizon the advanced time v.
    Observer,
    /// The time τ of the slices, which all observers share.
    Slice,
}

#[derive(Clone)]
pub(super) struct Plan {
    pub options: Options,
    pub config: Config,
    /// The end of the output. For an inspiral that runs to its ringdown it is an estimate.
    pub duration: f64,
    pub clock: Clock,
    /// Whether this is the finer run that checks another.
    pub is_check: bool,
}

impl Plan {
    pub fn modes(&self) -> &[Mode] {
        &self.options.modes
    }

    /// The observers whose waves are put out. A pulse is also read at the horizon.
    pub fn observers(&self) -> Vec<Observer> {
        let mut observers = vec![Observer::Scri];
        observers.extend(self.options.observers.iter().map(|&rstar| Observer::At(rstar)));
        if self.clock == Clock::Slice {
            observers.push(Observer::Horizon);
        }
        observers
    }

    /// The time between the samples that are analysed. It resolves all that the grid does.
    pub fn analysis_interval(&self) -> f64 {
        self.config.scheme.time_step().max(0.1)
    }

    /// The time τ that the run covers, in M.
    pub fn span(&self) -> f64 {
        let domain = &self.config.domain;
        match self.clock {
            Clock::Slice => self.duration,
            Clock::Observer => {
                self.duration + domain.outer_interface + domain.outer_width - self.config.start_time
            }
        }
    }

    fn steps(&self) -> f64 {
        self.span() / self.config.scheme.time_step()
    }

    /// Points, times real fields, times steps.
    pub fn work(&self) -> f64 {
        let fields: usize = self.modes().iter().map(|&mode| self.config.fields_of(mode)).sum();
        let grid =
            if self.starts_short() { self.config.shortened().grid() } else { self.config.grid() };
        self.steps() * fields as f64 * grid.points as f64
    }

    /// Whether the run begins on a shorter grid than its plunge needs.
    pub fn starts_short(&self) -> bool {
        let Config { scheme, domain, orbit, .. } = &self.config;
        let visible = self.options.observers.iter().all(|&rstar| rstar >= 0.0);
        domain.plunge && orbit.is_some() && scheme.layers == Layers::Smooth && visible
    }

    pub fn ensure_within_limits(&self) -> Result<()> {
        self.config.memory_size::<f64>(self.modes())?;
        let within = |template: &'static str, amount: f64, limit: f64| {
            let values = [roughly(self.span()), roughly(amount), limit];
            ensure(amount <= limit, ErrorKind::Limit, template, values)
        };
        within("a run of {} M would take {} steps, but the limit is {}", self.steps(), MAX_STEPS)?;
        let template = "a run of {} M would take {} updates of a grid point, but the limit is {}; \
                        use a coarser grid, fewer modes or a shorter run";
        within(template, self.work(), MAX_WORK)?;
        let rows = self.duration / self.options.dt_out * (1 + self.options.observers.len()) as f64;
        let template = "a run of {} M would put out {} samples, but the limit is {}; raise dt_out";
        within(template, rows * self.modes().len() as f64, MAX_SAMPLES)
    }
}
