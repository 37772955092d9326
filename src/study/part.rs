//! One thread's share of a run: a solver for some of the modes, and the samples that it yields.

use super::plan::Clock;
use super::sampling::Sampling;
use crate::error::{Error, ErrorKind, Result};
use crate::solver::{Extension, HISTORY};
use crate::{Config, Drive, Mode, OwnedSolver, Particle, Real, Scalar, Wave};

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

/// For each sampling, a part's modes at each sample that has come due.
pub(super) type Batch<T> = Vec<Vec<Wave<T>>>;
/// It takes one batch from each part.
type Taker<'a, T> = dyn FnMut(&[Batch<T>]) -> Result<()> + 'a;
const BATCH_STEPS: u64 = 16;

/// What all parts do in one go.
pub(super) struct Chunk<'a, T> {
    pub steps: u64,
    /// The particle at each source time of each step, or nothing in vacuum.
    pub particles: &'a [Particle<T>],
    pub samplings: &'a [Sampling],
    /// The index of each sampling's next sample.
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
        emit: &mut dyn FnMut(Batch<T>) -> Result<()>,
    ) -> Result<()> {
        let empty = || vec![Vec::new(); self.samplings.len()];
        let mut samples = empty();
        let mut next = self.next.to_vec();
        let overlap = self.steps.saturating_sub(HISTORY as u64);
        let mut extension =
            self.extension.map(|long| Extension::new(solver, long, solver.steps() + overlap));
        for step in 0..self.steps {
            self.step(solver, step)?;
            if let Some(extension) = &mut extension {
                extension.collect(solver);
            }
            for ((sampling, next), samples) in
                self.samplings.iter().zip(&mut next).zip(&mut samples)
            {
                let Some(until) = solver.sample_until(sampling.observer)? else { continue };
                let lag = match sampling.clock {
                    Clock::Slice => solver.lag_of(sampling.observer)?,
                    Clock::Observer => T::zero(),
                };
                while *next < sampling.count && (sampling.time::<T>(*next) - lag).to_f64() <= until
                {
                    let time = sampling.time::<T>(*next) - lag;
                    solver
                        .sample_each(sampling.observer, time, &mut |_, wave| samples.push(wave))?;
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
    take: &mut Taker<'_, R::Wide>,
) -> Result<()> {
    if let [solver] = solvers {
        return chunk.run(solver, &mut |batch| take(&[batch]));
    }
    let template = "{} threads are asked for, but the system cannot start that many";
    let refused = Error::new(ErrorKind::Limit, template, [solvers.len() as f64]);
    std::thread::scope(|scope| {
        let (mut threads, mut receivers) = (Vec::new(), Vec::new());
        for solver in solvers {
            // A thread that gets far ahead must wait, which frees its core for the batches' taker.
            let (sender, receiver) = std::sync::mpsc::sync_channel(16);
            // The receiver is gone only once the run has failed for another reason.
            let work = move || chunk.run(solver, &mut |batch| sender.send(batch).or(Ok(())));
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
