//! A solver for some of the modes with its particle.

use super::plan::Clock;
use super::problem::Motion;
use super::sampling::Sampling;
use crate::error::Result;
use crate::{Drive, OwnedSolver, Real, Scalar, Wave};

/// For each sampling, a part's modes at each sample that has come due.
pub(super) type Batch<T> = Vec<Vec<Wave<T>>>;

pub(super) struct Part<R: Real> {
    pub solver: OwnedSolver<R>,
    pub motion: Option<Motion>,
}

/// Where one batch ends.
pub(super) struct Goal {
    /// The time τ that every solver must reach.
    pub time: f64,
    /// How many samples of each sampling have been taken by then.
    pub samples: Vec<u64>,
}

impl<R: Real> Part<R> {
    /// Advances to `goal`, and takes the samples from `next` on.
    pub fn reach(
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
