//! A study in progress. It advances a little at a time.

use super::analysis::{Analysis, TailPoint};
use super::definition::Study;
use super::part::{Goal, Part};
use super::plan::{Clock, Plan};
use super::report::Report;
use super::sampling::Sampling;
use super::threads::Chunk;
use crate::error::{ErrorKind, Result, ensure};
use crate::simd::with_standard_floats;
use crate::{Config, Mode, Observer, OwnedSolver, Precision, Real, Scalar, Wave};

/// Each thread updates about this many grid points of f32 between two returns to the caller.
const CHUNK_WORK: f64 = 4e7;
/// A chunk has at most this many batches, and a batch at most about this many steps and samples.
const CHUNK_BATCHES: f64 = 400.0;
const BATCH_STEPS: f64 = 16.0;
const BATCH_SAMPLES: f64 = 64.0;

/// The waves at one observer and output time.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sample<'a, T> {
    /// Null infinity or one of the options' observers; for a tail, also the horizon.
    pub observer: Observer,
    /// A multiple of `dt_out`: the retarded time, or for a tail the hyperboloidal time τ.
    pub time: T,
    /// One wave for each of [`Study::modes`].
    pub waves: &'a [Wave<T>],
    spins: bool,
}

impl<T: Scalar> Sample<'_, T> {
    /// The sample as a point of a tail. It has meaning only in a run of [`Study::tail`].
    ///
    /// With spin the field is complex. The point then has its real part, and `waves` the whole.
    pub fn tail_point(&self) -> TailPoint<T> {
        TailPoint::new(self.observer, self.time, &self.waves[0], self.spins)
    }
}

/// A [`Study`] being run in the precision `R`. Its memory does not grow with its length.
pub struct Run<R: Real> {
    pub(super) study: Study,
    /// The time at which the output ends.
    end: f64,
    /// Those of each band in turn.
    pub(super) parts: Vec<Part<R>>,
    /// For each mode of each part in turn, its position among the study's modes.
    positions: Vec<usize>,
    /// Those of the output, then those of the analysis.
    pub(super) samplings: Vec<Sampling>,
    outputs: usize,
    /// For each sampling: by how much τ is ahead of a sample's time when all parts can take it.
    delays: Vec<f64>,
    /// The index of each sampling's next sample.
    pub(super) next: Vec<u64>,
    pub(super) analysis: Analysis,
}

/// The modes of each part of a `band` whose work would keep that many `threads` busy.
fn split(band: &Plan, threads: f64) -> Vec<&[Mode]> {
    let (mut rest, mut parts) = (band.modes(), Vec::new());
    // With spin, the modes of a band are coupled, and so stay together.
    let count = if band.config.scheme.hole.spins() { 1 } else { threads.ceil().max(1.0) as usize };
    for left in (1..=count.min(rest.len())).rev() {
        let fields = |modes: &[Mode]| modes.iter().map(|mode| mode.fields()).sum::<usize>();
        // The parts should be about equal, and leave few lanes of a vector empty.
        let cost = |length: &usize| {
            let (own, others) = (fields(&rest[..*length]), fields(&rest[*length..]));
            let empty = own.next_multiple_of(4) - own + others.next_multiple_of(4) - others;
            (left * own).abs_diff(own + others) + left * empty
        };
        let length = (1..=rest.len() + 1 - left).min_by_key(cost).filter(|_| left > 1);
        let (own, others) = rest.split_at(length.unwrap_or(rest.len()));
        parts.push(own);
        rest = others;
    }
    parts
}

/// Fails if a wave is larger than any particle can make it.
fn ensure_bounded<T: Scalar>(waves: &[Wave<T>]) -> Result<()> {
    for wave in waves.iter().map(Wave::to_f64) {
        let template = "the mode ({},{}) has grown without bound by u = {}; lower the spacing";
        let values = [wave.mode.l().into(), wave.mode.m().into(), wave.time.round()];
        ensure(wave.pi_dot.l1_norm() < 1e6, ErrorKind::Unstable, template, values)?;
    }
    Ok(())
}

/// The solver's settings for each band. The run moves the particle itself, so they have no orbit.
fn settings_of(study: &Study, plunge_time: Option<f64>, end: f64) -> Result<Vec<Config>> {
    let mut configs = Vec::new();
    for band in &study.bands {
        configs.push(Config { orbit: None, ..band.following(plunge_time, end)? });
    }
    if configs.len() == 1 {
        return Ok(configs);
    }
    // A band whose waves arrive early keeps them until those of all others have.
    let mut spread: f64 = 0.0;
    for observer in 0..configs[0].observer_count() {
        let delays = configs.iter().map(|config| config.sampling_delay(observer));
        let (least, most) =
            (delays.clone().fold(f64::MAX, f64::min), delays.fold(f64::MIN, f64::max));
        spread = spread.max(most - least);
    }
    for config in &mut configs {
        config.following.extra_history = spread + 2.0;
    }
    Ok(configs)
}

impl<R: Real> Run<R> {
    /// Sets the run up. For an inspiral this first integrates the whole orbit.
    pub fn new(study: &Study) -> Result<Self> {
        Self::with_settings(study, None)
    }

    /// The same, with the given settings for the solvers of each band.
    pub(super) fn with_settings(study: &Study, given: Option<Vec<Config>>) -> Result<Self> {
        with_standard_floats(|| {
            let (plan, problem) = (&study.plan, &study.problem);
            let outline = problem.outline(plan)?;
            let configs = match given {
                Some(configs) => configs,
                None => settings_of(study, outline.plunge_time, outline.end)?,
            };
            let (mut parts, mut positions) = (Vec::<Part<R>>::new(), Vec::new());
            for ((band, config), workload) in study.bands.iter().zip(&configs).zip(&study.workloads)
            {
                config.memory_size::<R>(band.modes())?;
                let threads = plan.options.threads as f64 * (workload.total() / study.work());
                for modes in split(band, threads) {
                    let solver = OwnedSolver::owned(config, modes)?;
                    parts.push(Part { solver, motion: problem.motion(band)? });
                }
                for mode in band.modes() {
                    positions.extend(plan.modes().iter().position(|own| own == mode));
                }
            }
            if let Some(pulse) = problem.initial_data() {
                pulse.excite(&mut parts[0].solver)?;
            }

            let (interval, clock) = (plan.options.dt_out, plan.clock);
            let count = (outline.end / interval * (1.0 + 1e-12)) as u64 + 1;
            let mut samplings = Vec::new();
            for observer in plan.observers() {
                samplings.push(Sampling { observer, clock, first_time: 0.0, interval, count });
            }
            let outputs = samplings.len();
            samplings.extend(outline.analysis.samplings());
            let mut delays = Vec::new();
            for sampling in &samplings {
                let mut delay = f64::MIN;
                for Part { solver, .. } in &parts {
                    delay = delay.max(solver.sampling_delay(sampling.observer)?);
                }
                if sampling.clock == Clock::Slice {
                    delay -= parts[0].solver.lag_of(sampling.observer)?.to_f64();
                }
                delays.push(delay);
            }
            Ok(Self {
                study: study.clone(),
                end: outline.end,
                parts,
                positions,
                next: vec![0; samplings.len()],
                samplings,
                outputs,
                delays,
                analysis: outline.analysis,
            })
        })
    }

    /// The time τ that all parts have reached.
    fn time(&self) -> f64 {
        self.parts.iter().map(|part| part.solver.time().to_f64()).fold(f64::MAX, f64::min)
    }

    /// The time τ at which the last sample is taken.
    fn final_time(&self) -> f64 {
        let samplings = self.samplings.iter().zip(&self.delays);
        samplings
            .map(|(own, delay)| own.time::<f64>(own.count - 1) + delay)
            .fold(f64::MIN, f64::max)
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let mut done = 0.0;
        for (band, workload) in self.study.bands.iter().zip(&self.study.workloads) {
            let start = band.config.start_time;
            done += workload.done_after((self.time() - start) / (self.final_time() - start));
        }
        (done / self.study.work()).min(1.0)
    }

    /// Where the batches of the next chunk end.
    fn next_goals(&self) -> Vec<Goal> {
        let (now, solvers) = (self.time(), || self.parts.iter().map(|part| &part.solver));
        let time_step = solvers().map(OwnedSolver::time_step).fold(f64::MAX, f64::min);
        // The work of the busiest thread in each M.
        let rates = || solvers().map(OwnedSolver::work_rate);
        let even = rates().sum::<f64>() / self.study.plan.options.threads as f64;
        let rate = rates().fold(even, f64::max);
        let cost = match R::PRECISION {
            Precision::F32 => 1.0,
            Precision::F64 => 2.0,
            Precision::Dd => 25.0,
        };
        // On a far grid the particle can reach a finer one, and far more work, in a few steps.
        let subgrids = || solvers().flat_map(|solver| solver.config().subgrids());
        let is_coarse = subgrids().any(|subgrid| subgrid.is_far())
            && time_step > 2.0 * self.study.bands[0].config.scheme.time_step();
        let steps = if is_coarse || rate == 0.0 { 64.0 } else { CHUNK_BATCHES * BATCH_STEPS };
        let end = now + (CHUNK_WORK / (cost * rate)).clamp(time_step, steps * time_step);
        let mut end = end.min(self.final_time().max(now) + 0.5 * time_step);
        // The grid of a plunge also brings far more work, at a time that is known.
        for handover in subgrids().filter_map(|subgrid| subgrid.share.from_earlier) {
            if handover.start > now {
                end = end.min(handover.start + time_step);
            }
        }

        let (mut time, mut goals) = (now, Vec::new());
        while time < end && (goals.len() as f64) < CHUNK_BATCHES {
            let mut interval = BATCH_STEPS * time_step;
            for (sampling, delay) in self.samplings.iter().zip(&self.delays) {
                let wait = (sampling.first_time + delay - time).max(0.0);
                interval = interval.min(wait + BATCH_SAMPLES * sampling.interval);
            }
            time = end.min(time + interval.max(time_step.min(1.0)));
            let mut samples = Vec::new();
            for ((sampling, delay), &next) in
                self.samplings.iter().zip(&self.delays).zip(&self.next)
            {
                samples.push(sampling.count_until(time - delay).max(next));
            }
            goals.push(Goal { time, samples });
        }
        goals
    }

    /// Runs for a fraction of a second, handing each output sample to `sink`. Each observer's
    /// samples come in order of time. Returns the report once the run is over.
    pub fn advance(
        &mut self,
        mut sink: impl FnMut(&Sample<'_, R::Wide>),
    ) -> Result<Option<Report>> {
        self.advance_chunk(&mut sink)?;
        if self.samplings.iter().zip(&self.next).any(|(sampling, &next)| next < sampling.count) {
            return Ok(None);
        }
        let mut report =
            Report { end: self.end, warnings: self.study.warnings(), ..Report::default() };
        self.analysis.report(&self.study.plan, R::PRECISION, &mut report)?;
        self.study.problem.report(&mut report);
        Ok(Some(report))
    }

    fn advance_chunk(&mut self, sink: &mut dyn FnMut(&Sample<'_, R::Wide>)) -> Result<()> {
        let (samplings, goals) = (&self.samplings, self.next_goals());
        let chunk = Chunk { samplings, next: self.next.clone(), goals };
        let widths: Vec<usize> = self.parts.iter().map(|part| part.solver.modes().len()).collect();
        let (mut waves, mut rounded) = (Vec::new(), Vec::new());
        let spins = self.study.plan.config.scheme.hole.spins();
        chunk.run(&mut self.parts, self.study.plan.options.threads, &mut |batches| {
            for (number, (sampling, next)) in samplings.iter().zip(&mut self.next).enumerate() {
                for row in 0..batches[0][number].len() / widths[0] {
                    waves.resize(self.positions.len(), batches[0][number][0]);
                    let mut positions = self.positions.iter();
                    for (batch, width) in batches.iter().zip(&widths) {
                        let own = &batch[number][row * width..][..*width];
                        for (&wave, &position) in own.iter().zip(&mut positions) {
                            waves[position] = wave;
                        }
                    }
                    if spins && self.study.plan.clock == Clock::Observer {
                        ensure_bounded(&waves)?;
                    }
                    if number < self.outputs {
                        let (observer, time) = (sampling.observer, sampling.time(*next));
                        sink(&Sample { observer, time, waves: &waves, spins });
                    } else {
                        rounded.clear();
                        rounded.extend(waves.iter().map(Wave::to_f64));
                        self.analysis.push(number - self.outputs, *next, &rounded)?;
                    }
                    *next += 1;
                }
            }
            Ok(())
        })
    }
}

impl Study {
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
