//! A study in progress: it advances a little at a time, and can be saved between.
//!
//! A saved run is a magic number that ends in its version, values in the postcard format, and the
//! CRC-64/XZ of all that. Version 1 has the index of each sampling's next sample, the sums of the
//! analysis, and a snapshot of each solver. Version 2 adds the study's identity and the analysis's
//! diagnostics.

use super::analysis::{Analysis, Diagnostics, Sums, TailPoint};
use super::definition::Study;
use super::part::{Chunk, run_all, split};
use super::problem::Motion;
use super::report::Report;
use super::sampling::Sampling;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::memory::allocate;
use crate::simd::with_standard_floats;
use crate::solver::HISTORY;
use crate::{
    Config, Observer, OwnedSolver, Precision, Real, Scalar, SnapshotInfo, Wave, Worldline,
};

/// Each thread updates about this many grid points of f32 between two returns to the caller.
const CHUNK_WORK: f64 = 4e7;
/// A chunk holds at most about this many particles, and five times as many waves.
const CHUNK_SAMPLES: f64 = 6e4;
const MAGIC: &[u8] = b"RWZRUN\0";
const VERSION: u8 = 2;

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
}

impl<T: Scalar> Sample<'_, T> {
    /// The sample as a point of a tail. It has meaning only in a run of [`Study::tail`].
    pub fn tail_point(&self) -> TailPoint<T> {
        TailPoint::new(self.observer, self.time, &self.waves[0])
    }
}

/// A [`Study`] being run in the precision `R`. Its memory does not grow with its length.
pub struct Run<R: Real> {
    study: Study,
    /// The time at which the output ends.
    end: f64,
    solvers: Vec<OwnedSolver<R>>,
    motion: Option<Motion>,
    /// Those of the output, then those of the analysis.
    samplings: Vec<Sampling>,
    outputs: usize,
    /// The index of each sampling's next sample.
    next: Vec<u64>,
    analysis: Analysis,
    /// The settings of the whole grid, with no orbit: the run moves the particle itself.
    config: Config,
    /// The steps of the chunk in which a short grid is extended for the plunge.
    extension: Option<core::ops::Range<u64>>,
}

impl<R: Real> Run<R> {
    /// Sets the run up. For an inspiral this first integrates the whole orbit.
    pub fn new(study: &Study) -> Result<Self> {
        with_standard_floats(|| {
            let (plan, problem) = (&study.plan, &study.problem);
            let mut config = plan.config.clone();
            config.orbit = None;
            config.memory_size::<R>(plan.modes())?;
            let outline = problem.outline(plan)?;
            let extension = outline.leaves_short_grid.and_then(|time| {
                let end = ((time - config.start_time) / config.scheme.time_step()) as u64;
                Some(end.checked_sub(config.extension_lead() + HISTORY as u64)?..end)
            });
            let initial = if extension.is_some() { config.shortened() } else { config.clone() };
            let mut solvers = Vec::new();
            for modes in split(plan.modes(), plan.options.threads) {
                solvers.push(OwnedSolver::owned(&initial, &modes)?);
            }
            if let Some(pulse) = problem.initial_data() {
                pulse.excite(&mut solvers[0])?;
            }

            let (interval, clock) = (plan.options.dt_out, plan.clock);
            let count = (outline.end / interval * (1.0 + 1e-12)) as u64 + 1;
            let mut samplings = Vec::new();
            for observer in plan.observers() {
                samplings.push(Sampling { observer, clock, first_time: 0.0, interval, count });
            }
            let outputs = samplings.len();
            samplings.extend(outline.analysis.samplings());
            Ok(Self {
                study: study.clone(),
                end: outline.end,
                solvers,
                motion: problem.motion(plan)?,
                next: vec![0; samplings.len()],
                samplings,
                outputs,
                analysis: outline.analysis,
                config,
                extension,
            })
        })
    }

    fn total_steps(&self) -> f64 {
        let span = self.study.plan.span() - self.study.plan.duration + self.end;
        span / self.config.scheme.time_step() + HISTORY as f64
    }

    /// The share of the steps that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.solvers[0].steps() as f64 / self.total_steps()).min(1.0)
    }

    /// The steps of the next chunk, and whether the grid is extended in it.
    fn next_chunk(&self) -> (u64, bool) {
        let (solver, time_step) = (&self.solvers[0], self.config.scheme.time_step());
        let per_step: f64 =
            self.samplings.iter().map(|sampling| (time_step / sampling.interval).min(1e3)).sum();
        let cost = match R::PRECISION {
            Precision::F32 => 1,
            Precision::F64 => 2,
            Precision::Dd => 25,
        };
        let by_work = CHUNK_WORK / (solver.points() * solver.fields() * cost) as f64;
        let by_memory =
            CHUNK_SAMPLES / (5.0 + per_step * (0.2 * self.study.modes().len() as f64 + 5.0));
        let left = (self.total_steps() - solver.steps() as f64).max(HISTORY as f64);
        let steps = by_work.min(by_memory).min(left).ceil() as u64;
        match &self.extension {
            Some(range) if solver.steps() == range.start => (range.end - range.start, true),
            Some(range) if solver.steps() < range.start => {
                (steps.min(range.start - solver.steps()), false)
            }
            _ => (steps, false),
        }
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
        let (steps, extends) = self.next_chunk();
        let (mut particles, solver) = (Vec::new(), &self.solvers[0]);
        if let Some(motion) = &mut self.motion {
            for step in solver.steps()..solver.steps() + steps {
                for time in solver.source_times_of(step) {
                    particles.push(motion.at(time)?);
                }
            }
        }
        let (samplings, next) = (&self.samplings, &self.next.clone());
        let extension = if extends { Some(&self.config) } else { None };
        let chunk = Chunk { steps, particles: &particles, samplings, next, extension };
        let widths: Vec<usize> = self.solvers.iter().map(|solver| solver.modes().len()).collect();
        let (mut waves, mut rounded) = (Vec::new(), Vec::new());
        run_all(&chunk, &mut self.solvers, &mut |batches| {
            for (number, (sampling, next)) in samplings.iter().zip(&mut self.next).enumerate() {
                for row in 0..batches[0][number].len() / widths[0] {
                    waves.clear();
                    for (batch, width) in batches.iter().zip(&widths) {
                        waves.extend_from_slice(&batch[number][row * width..][..*width]);
                    }
                    if number < self.outputs {
                        let (observer, time) = (sampling.observer, sampling.time(*next));
                        sink(&Sample { observer, time, waves: &waves });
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

    /// The run's state as bytes, with a snapshot of each solver.
    pub fn save(&self) -> Result<Vec<u8>> {
        let mut snapshots = Vec::new();
        for solver in &self.solvers {
            let mut buffer = allocate(solver.snapshot_size())?.into_vec();
            solver.save(&mut buffer)?;
            snapshots.push(buffer);
        }
        let (sums, diagnostics) = self.analysis.save();
        let values = (&self.next, sums, snapshots, self.study.identity(), diagnostics);
        let failed = Error::new(ErrorKind::Snapshot, "the run's state cannot be encoded", []);
        let mut bytes =
            postcard::to_extend(&values, [MAGIC, &[VERSION]].concat()).map_err(|_| failed)?;
        bytes.extend(crate::solver::checksum(&bytes));
        Ok(bytes)
    }

    /// The run of `study` that [`Run::save`] wrote. On the same backend it goes on with the same
    /// bits, on as many threads as `study` asks for. The run of another study is refused.
    pub fn restore(study: &Study, saved: &[u8]) -> Result<Self> {
        let (saved, mut run) = (Saved::decode(saved)?, Self::new(study)?);
        let mut solvers = Vec::new();
        for snapshot in saved.snapshots {
            let memory = allocate(SnapshotInfo::read(snapshot)?.memory_size)?;
            solvers.push(OwnedSolver::<R>::restore(memory, snapshot, run.config.backend)?);
        }
        // Release 0.1.0 gave a pulse its equation by another label, so the equations are compared.
        let grid_of = |config: &Config| {
            let mut grid = config.clone();
            (grid.parity, grid.all_complex) = (run.config.parity, run.config.all_complex);
            grid
        };
        let ours = [run.solvers[0].config().clone(), run.config.clone()];
        let belongs = saved.identity.is_none_or(|identity| identity == study.identity())
            && solvers.iter().all(|solver| ours.contains(&grid_of(solver.config())))
            && solvers
                .iter()
                .flat_map(OwnedSolver::equations)
                .eq(run.solvers.iter().flat_map(OwnedSolver::equations))
            && saved.next.len() == run.samplings.len()
            && run.analysis.restore(saved.sums, saved.diagnostics);
        let template = "the saved run belongs to another study: its orbit, grid, modes or output \
                        times differ";
        ensure(belongs, ErrorKind::Snapshot, template, [])?;
        let mut first_field = 0;
        for solver in &mut run.solvers {
            if solver.config().domain != solvers[0].config().domain {
                *solver = OwnedSolver::owned(&run.config, &solver.modes().collect::<Vec<_>>())?;
            }
            solver.take_over(&solvers, first_field);
            first_field += solver.fields();
        }
        run.next = saved.next;
        Ok(run)
    }
}

/// A saved run of any version.
struct Saved<'a> {
    next: Vec<u64>,
    sums: Sums,
    snapshots: Vec<&'a [u8]>,
    identity: Option<Vec<f64>>,
    diagnostics: Diagnostics,
}

impl<'a> Saved<'a> {
    fn decode(bytes: &'a [u8]) -> Result<Self> {
        let damaged =
            Error::new(ErrorKind::Snapshot, "the saved run is damaged, or is not one", []);
        let (body, checksum) = bytes.split_last_chunk().ok_or(damaged)?;
        let framed =
            body.strip_prefix(MAGIC).filter(|_| crate::solver::checksum(body) == *checksum);
        let (&version, encoded) = framed.and_then(<[u8]>::split_first).ok_or(damaged)?;
        let template =
            "the saved run has format version {}, but this release reads up to {}; upgrade rwz";
        ensure(
            version <= VERSION,
            ErrorKind::Snapshot,
            template,
            [version.into(), VERSION.into()],
        )?;
        let ((next, sums, snapshots), rest) =
            postcard::take_from_bytes(encoded).map_err(|_| damaged)?;
        let mut saved =
            Self { next, sums, snapshots, identity: None, diagnostics: Diagnostics::default() };
        if version >= 2 {
            let (identity, diagnostics) = postcard::from_bytes(rest).map_err(|_| damaged)?;
            (saved.identity, saved.diagnostics) = (Some(identity), diagnostics);
        }
        Ok(saved)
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
