//! One thread's share of a run: a solver for some of the modes, and the samples that it yields.

use crate::error::{Error, ErrorKind, Result};
use crate::solver::{Extension, HISTORY};
use crate::{Config, Drive, Mode, Observer, OwnedSolver, Particle, Real, Scalar, Wave};

/// Evenly spaced readings of one observer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stream {
    pub observer: Observer,
    /// Whether its clock is τ, and not the observer's own time.
    pub on_slices: bool,
    pub first: f64,
    pub spacing: f64,
    pub count: u64,
}

impl Stream {
    /// From `first` to `last`, both included, at most `spacing` apart.
    pub fn spanning(observer: Observer, first: f64, last: f64, spacing: f64) -> Self {
        let intervals = ((last - first) / spacing).ceil().max(1.0);
        let (spacing, count) = ((last - first) / intervals, intervals as u64 + 1);
        Self { observer, on_slices: false, first, spacing, count }
    }

    pub fn clock<T: Scalar>(&self, index: u64) -> T {
        T::from(index as f64) * self.spacing + self.first
    }
}

/// Splits the modes, in order, into at most `count` runs with about as many fields each.
pub(super) fn split(modes: &[Mode], count: usize) -> Vec<Vec<Mode>> {
    let total: usize = modes.iter().map(|mode| mode.fields()).sum();
    let (mut parts, mut before) = (vec![Vec::new(); count], 0);
    for &mode in modes {
        parts[(2 * before + mode.fields()) * count / (2 * total)].push(mode);
        before += mode.fields();
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// For each stream, a part's modes at each sample that has come due.
pub(super) type Batch<T> = Vec<Vec<Wave<T>>>;
const BATCH_STEPS: u64 = 16;

/// What all parts do in one go.
pub(super) struct Chunk<'a, T> {
    pub steps: u64,
    /// The particle at each source time of each step, or nothing in vacuum.
    pub particles: &'a [Particle<T>],
    pub streams: &'a [Stream],
    /// The index of each stream's next sample.
    pub next: &'a [u64],
    /// The long grid, if the chunk ends a whole history after the move to it.
    pub extension: Option<&'a Config>,
}

impl<T: Scalar> Chunk<'_, T> {
    fn step<R: Real<Wide = T>>(&self, solver: &mut OwnedSolver<R>, step: u64) -> Result<()> {
        let times = solver.source_times().len();
        match self.particles.get(step as usize * times..(step as usize + 1) * times) {
            Some(particles) => solver.step(Drive::Particles(particles)),
            None => solver.step(Drive::Vacuum),
        }
    }

    /// Advances `solver`, and hands on a [`Batch`] after every so many steps, the same in all parts.
    pub fn run<R: Real<Wide = T>>(
        &self,
        solver: &mut OwnedSolver<R>,
        mut emit: impl FnMut(Batch<T>) -> Result<()>,
    ) -> Result<()> {
        let empty = || vec![Vec::new(); self.streams.len()];
        let mut samples = empty();
        let mut next = self.next.to_vec();
        let overlap = self.steps.saturating_sub(HISTORY as u64);
        let mut extension =
            self.extension.map(|long| Extension::new(solver, long, solver.steps() + overlap));
        for step in 0..self.steps {
            self.step(solver, step)?;
            extension.iter_mut().for_each(|extension| extension.collect(solver));
            for ((stream, next), samples) in self.streams.iter().zip(&mut next).zip(&mut samples) {
                let Some(until) = solver.sample_until(stream.observer)? else { continue };
                let lag = match stream.on_slices {
                    true => solver.lag_of(stream.observer)?,
                    false => T::zero(),
                };
                while *next < stream.count && (stream.clock::<T>(*next) - lag).to_f64() <= until {
                    let time = stream.clock::<T>(*next) - lag;
                    solver.sample_each(stream.observer, time, |_, wave| samples.push(wave))?;
                    *next += 1;
                }
            }
            if (self.steps - 1 - step).is_multiple_of(BATCH_STEPS) {
                emit(core::mem::replace(&mut samples, empty()))?;
            }
        }
        if let Some((extension, long)) = extension.zip(self.extension) {
            *solver = extension.finish(solver, long)?;
            (overlap..self.steps).try_for_each(|step| self.step(solver, step))?;
        }
        Ok(())
    }
}

/// Runs `chunk` on every solver, and hands each round of batches, one from each, to `take`.
///
/// Several solvers get a thread each, so that this one can take batches while they go on.
pub(super) fn run_all<R: Real>(
    chunk: &Chunk<'_, R::Wide>,
    solvers: &mut [OwnedSolver<R>],
    mut take: impl FnMut(&[Batch<R::Wide>]) -> Result<()>,
) -> Result<()> {
    if let [solver] = solvers {
        return chunk.run(solver, |batch| take(&[batch]));
    }
    let template = "{} threads are asked for, but the system cannot start that many";
    let refused = Error::new(ErrorKind::Limit, template, [solvers.len() as f64]);
    std::thread::scope(|scope| {
        let (mut threads, mut receivers) = (Vec::new(), Vec::new());
        for solver in solvers {
            // A thread that gets far ahead must wait, which frees its core for the batches' taker.
            let (sender, receiver) = std::sync::mpsc::sync_channel(16);
            // The receiver is gone only once the run has failed for another reason.
            let work = move || chunk.run(solver, |batch| sender.send(batch).or(Ok(())));
            threads
                .push(std::thread::Builder::new().spawn_scoped(scope, work).map_err(|_| refused)?);
            receivers.push(receiver);
        }
        while let Some(round) =
            receivers.iter().map(|own| own.recv().ok()).collect::<Option<Vec<_>>>()
        {
            take(&round)?;
        }
        drop(receivers);
        threads.into_iter().try_for_each(|thread| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })
}
