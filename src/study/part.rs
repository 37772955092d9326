//! A solver for some of the modes with its particle, and the threads that run several of them.

use super::plan::Clock;
use super::problem::Motion;
use super::sampling::Sampling;
use crate::error::{Error, ErrorKind, Result};
use crate::{Drive, OwnedSolver, Real, Scalar, Wave};

/// For each sampling, a part's modes at each sample that has come due.
pub(super) type Batch<T> = Vec<Vec<Wave<T>>>;
/// It takes one batch from each part.
type Taker<'a, T> = dyn FnMut(&[Batch<T>]) -> Result<()> + 'a;

pub(super) struct Part<R: Real> {
    pub solver: OwnedSolver<R>,
    pub motion: Option<Motion>,
    /// The thread that runs it. Those of one thread are neighbours.
    pub thread: usize,
}

/// Where one batch ends.
pub(super) struct Goal {
    /// The time τ that every solver must reach.
    pub time: f64,
    /// How many samples of each sampling have been taken by then.
    pub samples: Vec<u64>,
}

/// What all parts do in one go.
pub(super) struct Chunk<'a> {
    pub samplings: &'a [Sampling],
    /// The index of each sampling's next sample.
    pub next: Vec<u64>,
    pub goals: Vec<Goal>,
}

impl<R: Real> Part<R> {
    /// Advances to `goal`, and takes the samples from `next` on.
    fn reach(
        &mut self,
        goal: &Goal,
        samplings: &[Sampling],
        next: &[u64],
    ) -> Result<Batch<R::Wide>> {
        let (solver, mut next, mut batch) = (&mut self.solver, next.to_vec(), Vec::new());
        for (&first, &end) in next.iter().zip(&goal.samples) {
            batch.push(Vec::with_capacity((end - first) as usize * solver.modes().len()));
        }
        loop {
            for (number, sampling) in samplings.iter().enumerate() {
                let (next, end) = (&mut next[number], goal.samples[number]);
                if *next == end {
                    continue;
                }
                let Some(until) = solver.sample_until(sampling.observer)? else { continue };
                let lag = match sampling.clock {
                    Clock::Slice => solver.lag_of(sampling.observer)?,
                    Clock::Observer => 0.0.into(),
                };
                while *next < end && (sampling.time::<R::Wide>(*next) - lag).to_f64() <= until {
                    let (time, waves) = (sampling.time::<R::Wide>(*next) - lag, &mut batch[number]);
                    solver.sample_each(sampling.observer, time, &mut |_, wave| waves.push(wave))?;
                    *next += 1;
                }
            }
            if next == goal.samples && solver.time().to_f64() >= goal.time {
                return Ok(batch);
            }
            match &mut self.motion {
                Some(motion) => solver.step(Drive::Worldline(motion))?,
                None => solver.step(Drive::Vacuum)?,
            }
        }
    }
}

impl Chunk<'_> {
    /// Advances `parts`, and hands on a [`Batch`] of each at every goal.
    fn run<R: Real>(
        &self,
        parts: &mut [Part<R>],
        emit: &mut dyn FnMut(Vec<Batch<R::Wide>>) -> Result<()>,
    ) -> Result<()> {
        let mut next = &self.next;
        for goal in &self.goals {
            let mut batches = Vec::new();
            for part in &mut *parts {
                batches.push(part.reach(goal, self.samplings, next)?);
            }
            emit(batches)?;
            next = &goal.samples;
        }
        Ok(())
    }

    /// Runs all `parts`, and hands each round of batches, one from each, to `take`.
    ///
    /// With several threads, this one takes batches while they go on.
    pub fn run_all<R: Real>(
        &self,
        parts: &mut [Part<R>],
        take: &mut Taker<'_, R::Wide>,
    ) -> Result<()> {
        let groups: Vec<_> = parts.chunk_by_mut(|a, b| a.thread == b.thread).collect();
        if groups.len() == 1 {
            return self.run(parts, &mut |batches| take(&batches));
        }
        let template = "{} threads are asked for, but the system cannot start that many";
        let refused = Error::new(ErrorKind::Limit, template, [groups.len() as f64]);
        std::thread::scope(|scope| {
            let (mut threads, mut receivers) = (Vec::new(), Vec::new());
            for group in groups {
                // A thread that gets far ahead must wait, which frees its core for the batches' taker.
                let (sender, receiver) = std::sync::mpsc::sync_channel(16);
                // The receiver is gone only once the run has failed for another reason.
                let work = move || self.run(group, &mut |batches| sender.send(batches).or(Ok(())));
                let thread = std::thread::Builder::new().spawn_scoped(scope, work);
                threads.push(thread.map_err(|_| refused)?);
                receivers.push(receiver);
            }
            'rounds: loop {
                let mut round = Vec::new();
                for receiver in &receivers {
                    let Ok(batches) = receiver.recv() else { break 'rounds };
                    round.extend(batches);
                }
                take(&round)?;
            }
            drop(receivers);
            for thread in threads {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            }
            Ok(())
        })
    }
}
