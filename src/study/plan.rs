//! A study's settings once they have been fitted, and the size of the run that they imply.

use super::options::Options;
use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::solver::Course;
use crate::{Config, Mode, Observer};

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
    /// The settings on one fixed grid.
    pub config: Config,
    /// Present if the grids follow the particle.
    pub course: Option<Course>,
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

    /// The real fields of all modes.
    pub fn fields(&self) -> usize {
        self.modes().iter().map(|&mode| self.config.fields_of(mode)).sum()
    }

    /// The solver's settings, for an output that lasts until `end`.
    pub fn following(&self, plunge_time: Option<f64>, end: f64) -> Result<Config> {
        let mut config = self.config.clone();
        if let Some(course) = self.course {
            config.follow(&Course { plunge_time, ..course })?;
            if config.subgrids().any(|subgrid| subgrid.is_far() || subgrid.domain.plunge) {
                config.following.output_end = Some(end + 1.0);
            }
        }
        Ok(config)
    }

    /// The same at once, with estimates for the times.
    pub fn roughly_following(&self) -> Result<Config> {
        self.following(self.course.and_then(|course| course.plunge_time), self.duration)
    }

    /// The time τ that the run covers with the solver's settings `config`, in M.
    pub fn span(&self, config: &Config) -> f64 {
        match self.clock {
            Clock::Slice => self.duration,
            Clock::Observer => self.duration + config.sampling_delay(0) - config.start_time,
        }
    }

    /// The time up to which a plunge is looked for. A short run need not follow a long inspiral
    /// much beyond its own end.
    pub fn horizon(&self) -> f64 {
        let domain = &self.config.domain;
        let beyond = domain.outer_interface + domain.outer_width - self.config.start_time + 1e4;
        self.options.t_end.map_or(2e9, |end| (end + beyond).min(2e9))
    }

    fn ensure_within(
        &self,
        config: &Config,
        template: &'static str,
        amount: f64,
        limit: f64,
    ) -> Result<()> {
        let values = [roughly(self.span(config)), roughly(amount), limit];
        ensure(amount <= limit, ErrorKind::Limit, template, values)
    }

    /// Fails if the run is too long or too large with the solver's settings `config`.
    pub fn ensure_within_limits(&self, config: &Config) -> Result<()> {
        config.memory_size::<f64>(self.modes())?;
        let template = "a run of {} M would take {} steps, but the limit is {}";
        self.ensure_within(
            config,
            template,
            self.span(config) / config.scheme.time_step(),
            MAX_STEPS,
        )
    }

    /// Fails if the whole run, which takes `work`, is too much.
    pub fn ensure_affordable(&self, work: f64) -> Result<()> {
        let config = &self.roughly_following()?;
        let template = "a run of {} M would take {} updates of a grid point, but the limit is {}; \
                        use a coarser grid, fewer modes or a shorter run";
        self.ensure_within(config, template, work, MAX_WORK)?;
        let rows = self.duration / self.options.dt_out * (1 + self.options.observers.len()) as f64;
        let template = "a run of {} M would put out {} samples, but the limit is {}; raise dt_out";
        self.ensure_within(config, template, rows * self.modes().len() as f64, MAX_SAMPLES)
    }
}
