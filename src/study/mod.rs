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

mod analysis;
mod burst;
mod compare;
mod options;
mod part;
mod report;
mod ringing;
mod run;
mod steady;
mod tail;
mod units;

pub use compare::{Difference, angular_momentum_imbalance, extrapolate_strain};
pub use options::Options;
pub use report::{Figure, Figures, Report};
pub use run::{Run, Sample};
pub use tail::{Pulse, Tail, TailPoint};
pub use units::PhysicalUnits;

use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::orbit::Kind;
use crate::simd::Supported;
use crate::{
    Backend, Config, Mode, Orbit, Real, Scalar, Scheme, Table, Trajectory, Window, Worldline,
};

/// The most time steps in a run.
const MAX_STEPS: f64 = 1e10;
/// The most work in a run, as grid points times real fields times steps: some months of one core.
const MAX_WORK: f64 = 1e15;
/// The most samples of single modes that a run puts out: some 700 GB as text.
const MAX_SAMPLES: f64 = 1e10;

/// A check is run with this fraction of the spacing and of the delta's width.
const REFINEMENT: f64 = 0.7;

#[derive(Clone)]
enum Problem {
    Orbit(Orbit),
    Table(Box<Table<Box<[u8]>>>),
    Tail(Tail),
}

/// A problem with its settings, checked against the limits and ready to run.
#[derive(Clone)]
pub struct Study {
    problem: Problem,
    options: Options,
    config: Config,
    /// The end of the output. For an inspiral that runs to its ringdown it is an estimate.
    duration: f64,
}

impl Study {
    /// The waves of `orbit`. A bound geodesic gives averaged fluxes, and any other orbit totals.
    pub fn orbit(orbit: Orbit, options: &Options) -> Result<Self> {
        let scheme = options.scheme(Scheme::for_orbit(options.preset, &orbit, options.lmax()))?;
        Self::new(Problem::Orbit(orbit), options.clone(), scheme)
    }

    /// The waves of a sampled worldline, and their totals.
    pub fn table(table: Table<Box<[u8]>>, options: &Options) -> Result<Self> {
        let scheme = options.scheme(Scheme::for_table(options.preset, &table, options.lmax()))?;
        let template = "t_end = {}, but the worldline determines the waves only until {}";
        let end = options.t_end.unwrap_or(0.0);
        let covered = table.plunges() || end <= table.duration();
        ensure(covered, ErrorKind::OutOfRange, template, [end, table.duration()])?;
        Self::new(Problem::Table(Box::new(table)), options.clone(), scheme)
    }

    /// The ringdown and tail of a pulse, to τ = 2000 unless [`Options::t_end`] says otherwise. It
    /// is also read at r* = 10 unless there are other observers. [`Options::modes`] is not used.
    pub fn tail(tail: Tail, options: &Options) -> Result<Self> {
        let mut options = Options { modes: vec![tail.mode()?], ..options.clone() };
        if options.observers.is_empty() {
            options.observers.push(10.0);
        }
        let scheme = options.scheme(tail.scheme(options.preset))?;
        Self::new(Problem::Tail(tail), options, scheme)
    }

    fn new(problem: Problem, options: Options, scheme: Scheme) -> Result<Self> {
        let given = options.t_end;
        let (mut config, duration) = match &problem {
            Problem::Orbit(orbit) => {
                let duration = given.map_or_else(|| orbit.rough_duration(), Ok)?;
                // A plunge that is followed past its ringdown is wanted for its tail.
                let past_ringdown = duration - orbit.rough_duration()?;
                let mut config =
                    Config::for_orbit_until(scheme, *orbit, given, past_ringdown > 0.0)?;
                if config.domain.plunge {
                    tail::widen_for_tail(&mut config, past_ringdown);
                }
                (config, duration)
            }
            Problem::Table(table) => {
                (Config::for_table(scheme, table), given.unwrap_or(table.duration()))
            }
            Problem::Tail(tail) => {
                let duration = given.unwrap_or(2000.0);
                (tail.config(scheme, duration), duration)
            }
        };
        config.backend = options.backend;
        if let Some(window) = options.switch_on.filter(|_| config.switch_on.is_some()) {
            (config.switch_on, config.start_time) = (Some(window), window.start());
        }
        options.observers.iter().try_for_each(|&rstar| config.add_observer(rstar))?;
        let study = Self { problem, options, config, duration };
        study.ensure_within_limits().map(|()| study)
    }

    fn ensure_within_limits(&self) -> Result<()> {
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

    /// The same problem on a finer grid, and for a bound geodesic with a longer switch-on. Give its
    /// report to [`Report::estimate_errors`]. It takes two to three times as long.
    pub fn refined(&self) -> Result<Self> {
        let mut scheme = self.config.scheme;
        scheme.spacing *= REFINEMENT;
        scheme.delta_width = scheme.delta_width.map(|width| width * REFINEMENT);
        let mut study = Self::new(self.problem.clone(), self.options.clone(), scheme)?;
        if self.steady_orbit().is_some() {
            let stretch = |w: Window| Window { centre: 1.5 * w.centre, width: 1.5 * w.width };
            study.config.switch_on = self.config.switch_on.map(stretch);
            study.config.start_time = 1.5 * self.config.start_time;
        }
        study.ensure_within_limits().map(|()| study)
    }

    fn steady_orbit(&self) -> Option<Orbit> {
        self.config
            .orbit
            .filter(|orbit| matches!(orbit.0, Kind::Circular { .. } | Kind::Eccentric { .. }))
    }

    /// The solver's settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The modes that are evolved.
    pub fn modes(&self) -> &[Mode] {
        &self.options.modes
    }

    /// The backend that will be used.
    pub fn backend(&self) -> Backend {
        Supported::new(self.config.backend).map_or(self.config.backend, Supported::backend)
    }

    /// The time at which the output will end, in M. For an inspiral it is an estimate.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// The time τ that the run covers, in M.
    fn span(&self) -> f64 {
        let domain = &self.config.domain;
        match self.problem {
            Problem::Tail(_) => self.duration,
            _ => {
                self.duration + domain.outer_interface + domain.outer_width - self.config.start_time
            }
        }
    }

    fn steps(&self) -> f64 {
        self.span() / self.config.scheme.time_step()
    }

    /// About how many updates of a grid point the run takes: points, times real fields, times steps.
    pub fn work(&self) -> f64 {
        let fields: usize = self.modes().iter().map(|mode| mode.fields()).sum();
        let grid =
            if self.starts_short() { self.config.shortened().grid() } else { self.config.grid() };
        self.steps() * fields as f64 * grid.points as f64
    }

    /// Whether the run begins on a shorter grid than its plunge needs.
    fn starts_short(&self) -> bool {
        let Config { scheme, domain, orbit, .. } = &self.config;
        let visible = self.options.observers.iter().all(|&rstar| rstar >= 0.0);
        domain.plunge && orbit.is_some() && scheme.layers == crate::Layers::Smooth && visible
    }

    /// The particle's worldline from [`Config::start_time`] on, if there is a particle.
    pub fn worldline<T: Scalar>(&self) -> Result<Option<Box<dyn Worldline<T> + Send>>> {
        Ok(match &self.problem {
            Problem::Orbit(orbit) => {
                Some(Box::new(Trajectory::new(orbit, self.config.start_time)?))
            }
            Problem::Table(table) => Some(table.clone()),
            Problem::Tail(_) => None,
        })
    }

    /// What a user should know about this problem before trusting its results.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        match &self.problem {
            Problem::Orbit(Orbit(Kind::Inspiral { eob, .. })) if eob.nu() > 1e-2 => {
                warnings.push(format!(
                    "nu = {} is above 0.01: the model is first order in nu, so expect relative errors of that order",
                    eob.nu()
                ));
            }
            Problem::Orbit(orbit @ Orbit(Kind::Geodesic { .. })) => {
                let trajectory = Trajectory::new(orbit, self.config.start_time);
                warnings.extend(trajectory.ok().and_then(|own| own.held_until()).map(|release| {
                    format!(
                        "this geodesic's past comes out of the hole, so the particle is held at its \
                         apoapsis until t = {release:.1}; the waves include its release"
                    )
                }));
            }
            Problem::Table(table) => {
                let error = table.interpolation_error();
                warnings.extend((error > 1e-5).then(|| {
                    format!(
                        "the worldline's rows are too sparse or too noisy to interpolate to better \
                         than about {error:.0e} in r* and phi; the waves are no better"
                    )
                }));
            }
            _ => {}
        }
        if self.config.domain.plunge && self.config.scheme.layers == crate::Layers::Paper {
            warnings.push(
                "the paper's inner boundary reflects what the falling particle leaves: from about 100 M \
                 after the light ring, a spike can swamp the weak modes; --layers smooth avoids it"
                    .into(),
            );
        }
        let needed = match &self.problem {
            Problem::Orbit(orbit) => {
                Scheme::for_orbit(crate::Preset::Default, orbit, self.options.lmax())
            }
            Problem::Table(table) => {
                Scheme::for_table(crate::Preset::Default, table, self.options.lmax())
            }
            Problem::Tail(tail) => tail.scheme(crate::Preset::Default),
        };
        if self.config.scheme.spacing > 1.4 * needed.spacing {
            warnings.push(format!(
                "spacing = {} is well above the {:.3} that this problem needs; the results may be unresolved",
                self.config.scheme.spacing, needed.spacing
            ));
        }
        warnings
    }

    /// Runs to the end in the precision `R`, handing each output sample to `sink`.
    pub fn run<R: Real>(&self, mut sink: impl FnMut(&Sample<'_, R::Wide>)) -> Result<Report> {
        let mut run = Run::<R>::new(self)?;
        loop {
            if let Some(report) = run.advance(&mut sink)? {
                return Ok(report);
            }
        }
    }
}
