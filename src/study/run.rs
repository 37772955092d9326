//! A study in progress: it advances a little at a time, and can be saved between.

use serde::{Deserialize, Serialize};

use super::analysis::{Analysis, Survey};
use super::part::{Chunk, Stream, run_all, split};
use super::{Problem, Report, Study, TailPoint};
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
/// A saved run begins with this, and a change of its layout takes a new last byte.
const MAGIC: &[u8] = b"RWZRUN\0\x01";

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

/// What changes as a run goes on, besides its solvers.
#[derive(Serialize, Deserialize)]
struct Progress {
    /// The index of each stream's next sample.
    next: Vec<u64>,
    analysis: Analysis,
}

/// A [`Study`] being run in the precision `R`. Its memory does not grow with its length.
pub struct Run<R: Real> {
    study: Study,
    survey: Survey,
    solvers: Vec<OwnedSolver<R>>,
    worldline: Option<Box<dyn Worldline<R::Wide> + Send>>,
    /// Those of the output, then those of the analysis.
    streams: Vec<Stream>,
    outputs: usize,
    progress: Progress,
    /// The settings of the whole grid, with no orbit: the run moves the particle itself.
    config: Config,
    /// The steps of the chunk in which a short grid is extended for the plunge.
    extension: Option<core::ops::Range<u64>>,
}

fn output_streams(study: &Study, end: f64) -> Vec<Stream> {
    let (spacing, on_slices) = (study.options.dt_out, matches!(study.problem, Problem::Tail(_)));
    let count = (end / spacing * (1.0 + 1e-12)) as u64 + 1;
    let radii = study.options.observers.iter().map(|&rstar| Observer::At(rstar));
    let observers =
        [Observer::Scri].into_iter().chain(radii).chain(on_slices.then_some(Observer::Horizon));
    observers.map(|observer| Stream { observer, on_slices, first: 0.0, spacing, count }).collect()
}

impl<R: Real> Run<R> {
    /// Sets the run up. For an inspiral this first integrates the whole orbit.
    pub fn new(study: &Study) -> Result<Self> {
        with_standard_floats(|| {
            let mut config = study.config.clone();
            config.orbit = None;
            config.memory_size::<R>(study.modes())?;
            let survey = Survey::new(study)?;
            let extension = survey.leaves_short_grid.and_then(|time| {
                let end = ((time - config.start_time) / config.scheme.time_step()) as u64;
                Some(end.checked_sub(config.extension_lead() + HISTORY as u64)?..end)
            });
            let initial = if extension.is_some() { config.shortened() } else { config.clone() };
            let parts = split(study.modes(), study.options.threads);
            let solvers = parts.iter().map(|modes| OwnedSolver::owned(&initial, modes));
            let mut solvers: Vec<OwnedSolver<R>> = solvers.collect::<Result<_>>()?;
            if let Problem::Tail(tail) = &study.problem {
                tail.excite(&mut solvers[0])?;
            }
            let mut streams = output_streams(study, survey.end);
            let (outputs, analysis) = (streams.len(), Analysis::new(study, &survey, &mut streams)?);
            let progress = Progress { next: vec![0; streams.len()], analysis };
            let (study, worldline) = (study.clone(), study.worldline()?);
            Ok(Self {
                study,
                survey,
                solvers,
                worldline,
                streams,
                outputs,
                progress,
                config,
                extension,
            })
        })
    }

    fn total_steps(&self) -> f64 {
        let span = self.study.span() - self.study.duration + self.survey.end;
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
            self.streams.iter().map(|stream| (time_step / stream.spacing).min(1e3)).sum();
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
        let (steps, extends) = self.next_chunk();
        let (mut particles, solver) = (Vec::new(), &self.solvers[0]);
        if let Some(worldline) = &mut self.worldline {
            for time in (solver.steps()..)
                .take(steps as usize)
                .flat_map(|step| solver.source_times_of(step))
            {
                particles.push(worldline.at(time)?);
            }
        }
        let (streams, next, extension) =
            (&self.streams, &self.progress.next.clone(), extends.then_some(&self.config));
        let chunk = Chunk { steps, particles: &particles, streams, next, extension };
        let widths: Vec<usize> = self.solvers.iter().map(|solver| solver.modes().len()).collect();
        let (mut waves, mut rounded) = (Vec::new(), Vec::new());
        run_all(&chunk, &mut self.solvers, |batches| {
            for (index, (stream, next)) in streams.iter().zip(&mut self.progress.next).enumerate() {
                for row in 0..batches[0][index].len() / widths[0] {
                    waves.clear();
                    for (batch, width) in batches.iter().zip(&widths) {
                        waves.extend_from_slice(&batch[index][row * width..][..*width]);
                    }
                    if let Some(own) = index.checked_sub(self.outputs) {
                        rounded.clear();
                        rounded.extend(waves.iter().map(Wave::to_f64));
                        self.progress.analysis.push(own, stream, *next, &rounded)?;
                    } else {
                        sink(&Sample {
                            observer: stream.observer,
                            time: stream.clock(*next),
                            waves: &waves,
                        });
                    }
                    *next += 1;
                }
            }
            Ok(())
        })?;
        if self.streams.iter().zip(&self.progress.next).any(|(stream, &next)| next < stream.count) {
            return Ok(None);
        }
        let mut report =
            Report { end: self.survey.end, warnings: self.study.warnings(), ..Report::default() };
        self.progress.analysis.report(&self.study, &self.survey, R::PRECISION, &mut report)?;
        Ok(Some(report))
    }

    /// The run's state as bytes, with a snapshot of each solver.
    pub fn save(&self) -> Result<Vec<u8>> {
        let snapshot = |solver: &OwnedSolver<R>| {
            let mut buffer = allocate(solver.snapshot_size())?.into_vec();
            solver.save(&mut buffer).map(|()| buffer)
        };
        let snapshots: Vec<Vec<u8>> = self.solvers.iter().map(snapshot).collect::<Result<_>>()?;
        let failed = Error::new(ErrorKind::Snapshot, "the run's state cannot be encoded", []);
        let mut bytes = postcard::to_extend(&(&self.progress, snapshots), MAGIC.to_vec())
            .map_err(|_| failed)?;
        bytes.extend(crate::solver::checksum(&bytes));
        Ok(bytes)
    }

    /// The run of `study` that [`Run::save`] wrote. On the same backend it goes on with the same
    /// bits. It keeps the number of threads that it had.
    pub fn restore(study: &Study, saved: &[u8]) -> Result<Self> {
        let damaged =
            Error::new(ErrorKind::Snapshot, "the saved run is damaged, or is not one", []);
        let (body, checksum) = saved.split_last_chunk().ok_or(damaged)?;
        let intact = crate::solver::checksum(body) == *checksum;
        let encoded = body.strip_prefix(MAGIC).filter(|_| intact).ok_or(damaged)?;
        let (progress, snapshots): (Progress, Vec<&[u8]>) =
            postcard::from_bytes(encoded).map_err(|_| damaged)?;
        let mut run = Self::new(study)?;
        let restore = |snapshot: &[u8]| {
            let memory = allocate(SnapshotInfo::read(snapshot)?.memory_size)?;
            OwnedSolver::<R>::restore(memory, snapshot, run.config.backend)
        };
        let solvers: Vec<OwnedSolver<R>> =
            snapshots.into_iter().map(restore).collect::<Result<_>>()?;
        let same_grid = |solver: &OwnedSolver<R>| {
            [run.solvers[0].config(), &run.config].contains(&solver.config())
        };
        let belongs = solvers.iter().all(same_grid)
            && solvers.iter().flat_map(OwnedSolver::modes).eq(study.modes().iter().copied())
            && progress.next.len() == run.streams.len()
            && core::mem::discriminant(&progress.analysis)
                == core::mem::discriminant(&run.progress.analysis);
        ensure(belongs, ErrorKind::Snapshot, "the saved run belongs to another study", [])?;
        (run.solvers, run.progress) = (solvers, progress);
        Ok(run)
    }
}
