//! A problem with its settings.

use std::sync::Arc;

use super::bump::Bump;
use super::options::Options;
use super::plan::Plan;
use super::problem::{Fit, HostWorldline, Problem, SampledWorldline, Tail, Vacuum};
use super::workload::Workload;
use crate::error::Result;
use crate::simd::Supported;
use crate::solver::LOW_MULTIPOLES;
use crate::{Backend, Config, Layers, Mode, Orbit, Preset, Scalar, Table, Worldline};

/// A check is run with this fraction of the spacing and of the delta's width.
const REFINEMENT: f64 = 0.7;
/// The highest ℓ of each band. Below ℓ = 8, a coarser grid would cost the strongest modes accuracy.
const BAND_TOPS: [u32; 5] = [8, 12, 16, 24, crate::MAX_L];

/// A problem with its settings, checked against the limits and ready to run.
#[derive(Clone)]
pub struct Study {
    pub(super) problem: Arc<dyn Problem>,
    /// That of all modes, on the grid of the highest.
    pub(super) plan: Plan,
    /// That of each group of modes with a spacing of its own, from the lowest ℓ up, and its work.
    pub(super) bands: Vec<Plan>,
    pub(super) workloads: Vec<Workload>,
}

fn plan_of(problem: &dyn Problem, mut options: Options, is_check: bool) -> Result<Plan> {
    let mut scheme = options.scheme(problem.scheme(options.preset, options.highest()))?;
    if is_check {
        scheme.spacing *= REFINEMENT;
        scheme.delta_width = scheme.delta_width.map(|width| width * REFINEMENT);
        if scheme.hole.spins() {
            scheme.top_l += 2;
        }
    }
    options.fixed_grid |= scheme.layers == Layers::Paper;
    let Fit { mut config, mut course, duration, clock } =
        problem.fit(scheme, &options, is_check)?;
    config.backend = options.backend;
    for &rstar in &options.observers {
        config.add_observer(rstar)?;
    }
    if options.fixed_grid {
        course = None;
    }
    if let Some(course) = &mut course {
        course.lmin = options.lmin();
        course.lmax = course.lmax.max(options.lmax());
        if is_check {
            course.patience = course.patience.map(|patience| 1.5 * patience);
        }
    }
    let mut plan = Plan { options, config, course, duration, clock, is_check };
    let courant = plan.roughly_following()?.scheme.courant;
    if plan.options.courant.is_some_and(|given| given > courant) {
        // Coarser grids would be unstable with the user's own time step.
        return plan_of(problem, Options { fixed_grid: true, ..plan.options }, is_check);
    }
    plan.config.scheme.courant = courant;
    Ok(plan)
}

impl Study {
    /// The waves of `orbit`. A bound geodesic gives averaged fluxes, and any other orbit totals.
    pub fn orbit(orbit: Orbit, options: &Options) -> Result<Self> {
        Self::new(Arc::new(orbit), options.clone())
    }

    /// The waves of a sampled worldline, and their totals.
    pub fn table(table: Table<Box<[u8]>>, options: &Options) -> Result<Self> {
        Self::new(Arc::new(SampledWorldline::new(table)), options.clone())
    }

    /// The waves of any worldline, such as one from your own dynamics, and their totals.
    ///
    /// The worldline is followed once beforehand, to fit the grid and the lead-in to it. It must
    /// reach back to t = −600, or farther for a particle that comes from afar; a check goes back
    /// 2.5 times as far. Each pass takes a fresh clone, and asks it for increasing times.
    ///
    /// A particle that falls in is needed down to r* = −48, and the output ends 250 M after the
    /// light ring. Any other needs [`Options::t_end`], and is followed until t − r* is 100 past that.
    ///
    /// ```
    /// use rwz::study::{Options, Study};
    /// use rwz::{Mode, Particle, Worldline};
    ///
    /// #[derive(Clone)]
    /// struct Circle(f64);
    ///
    /// impl Worldline for Circle {
    ///     fn at(&mut self, t: f64) -> rwz::Result<Particle> {
    ///         let r = self.0;
    ///         Ok(Particle::new(rwz::tortoise(r)?, t / r.powf(1.5), 0.0, r / (r - 3.0).sqrt()))
    ///     }
    /// }
    ///
    /// let mut options = Options::default();
    /// (options.modes, options.t_end) = (vec![Mode::DOMINANT], Some(100.0));
    /// let report = Study::along(Circle(10.0), &options)?.run::<f64>(|_| {})?;
    /// assert!(report.totals.get("energy").is_some_and(|energy| (energy - 5.368_795e-3).abs() < 1e-8));
    /// # Ok::<(), rwz::Error>(())
    /// ```
    pub fn along(
        worldline: impl Worldline + Clone + Send + 'static,
        options: &Options,
    ) -> Result<Self> {
        Self::new(Arc::new(HostWorldline::new(worldline, options)?), options.clone())
    }

    /// The ringdown and tail of a pulse, to τ = 2000 unless [`Options::t_end`] says otherwise. It
    /// is also read at r* = 10 unless there are other observers. [`Options::modes`] is not used.
    pub fn tail(tail: Tail, options: &Options) -> Result<Self> {
        Self::vacuum(Vacuum { tail, bump: None }, options)
    }

    /// The same with `bump` added to the potential. The grid is fitted so that the echoes are right
    /// to 1e-6 of the pulse, and the run lasts for at least three of them.
    pub fn tail_with_bump(tail: Tail, bump: Bump, options: &Options) -> Result<Self> {
        Self::vacuum(Vacuum { tail, bump: Some(bump) }, options)
    }

    fn vacuum(problem: Vacuum, options: &Options) -> Result<Self> {
        let mut options = Options { modes: vec![problem.tail.mode()?], ..options.clone() };
        if options.observers.is_empty() {
            options.observers.push(10.0);
        }
        Self::new(Arc::new(problem), options)
    }

    fn new(problem: Arc<dyn Problem>, options: Options) -> Result<Self> {
        Self::fitted(problem, options, false)
    }

    fn fitted(problem: Arc<dyn Problem>, options: Options, is_check: bool) -> Result<Self> {
        let plan = plan_of(&*problem, options, is_check)?;
        if plan.config.scheme.hole.spins() {
            plan.config.memory_size::<f64>(plan.modes())?;
        }
        let (options, mut bands, mut lowest) = (&plan.options, Vec::new(), 0);
        let mut tops = BAND_TOPS.to_vec();
        let is_spiral = plan.course.is_some_and(|course| course.plunge_time.is_some());
        if is_spiral && options.preset != Preset::Fine && options.lmax() > LOW_MULTIPOLES + 1 {
            tops.insert(0, LOW_MULTIPOLES);
        }
        if plan.config.scheme.hole.spins() {
            // Each m is a system of its own, with the spacing that it needs.
            for m in 0..=options.highest()[1] {
                let mut modes = options.modes.clone();
                modes.retain(|mode| mode.m() == m);
                if !modes.is_empty() {
                    bands.push(plan_of(&*problem, Options { modes, ..options.clone() }, is_check)?);
                }
            }
        } else if plan.course.is_some() && options.spacing.is_none() && options.lmax() > tops[0] {
            for top in tops {
                let mut modes = options.modes.clone();
                modes.retain(|mode| (lowest..=top).contains(&mode.l()));
                if !modes.is_empty() {
                    bands.push(plan_of(&*problem, Options { modes, ..options.clone() }, is_check)?);
                }
                lowest = top + 1;
            }
        } else {
            bands.push(plan.clone());
        }
        let mut workloads = Vec::new();
        for band in &bands {
            let config = band.roughly_following()?;
            band.ensure_within_limits(&config)?;
            workloads.push(Workload::of(&*problem, band, &config)?);
        }
        let study = Self { problem, plan, bands, workloads };
        study.plan.ensure_affordable(study.work())?;
        study.problem.validate(&study.plan)?;
        Ok(study)
    }

    /// The same as release 0.1.0 would have fitted it.
    pub(super) fn on_fixed_grid(&self) -> Result<Self> {
        let options = Options { fixed_grid: true, ..self.plan.options.clone() };
        Self::fitted(self.problem.clone(), options, self.plan.is_check)
    }

    /// The same problem on a finer grid and with a longer lead-in. Give its report to
    /// [`Report::estimate_errors`](super::Report::estimate_errors), or let
    /// [`Study::run_checked`] do both runs.
    pub fn refined(&self) -> Result<Self> {
        Self::fitted(self.problem.clone(), self.plan.options.clone(), true)
    }

    /// The solver's settings for the highest ℓ, on the one fixed grid that would serve the whole run.
    pub fn config(&self) -> &Config {
        &self.plan.config
    }

    /// The modes that are evolved.
    pub fn modes(&self) -> &[Mode] {
        self.plan.modes()
    }

    /// The backend that will be used.
    pub fn backend(&self) -> Backend {
        let requested = self.plan.config.backend;
        Supported::new(requested).map_or(requested, Supported::backend)
    }

    /// The time at which the output will end, in M. For an inspiral it is an estimate.
    pub fn duration(&self) -> f64 {
        self.plan.duration
    }

    /// About how many updates of a grid point the run takes: points, times real fields, times steps.
    pub fn work(&self) -> f64 {
        self.workloads.iter().map(Workload::total).sum()
    }

    /// The particle's worldline from [`Config::start_time`] on, if there is a particle.
    pub fn worldline<T: Scalar>(&self) -> Result<Option<Box<dyn Worldline<T> + Send>>> {
        Ok(self.problem.motion(&self.plan)?.map(|motion| Box::new(motion) as _))
    }

    /// What a user should know about this problem before trusting its results.
    pub fn warnings(&self) -> Vec<String> {
        super::warnings::of(&*self.problem, &self.plan)
            .unwrap_or_else(|error| vec![error.to_string()])
    }

    /// For an encounter, a sentence that says whether the particle scatters or is captured.
    pub fn forecast(&self) -> Option<String> {
        self.problem.forecast()
    }

    /// What tells this study from others, beyond what the snapshots of its solvers hold.
    pub(super) fn identity(&self) -> Vec<f64> {
        let mut identity = self.problem.identity();
        identity.extend([self.plan.options.dt_out, self.plan.options.t_end.unwrap_or(0.0)]);
        identity.extend(self.plan.config.scheme.hole.spin());
        identity
    }
}
