//! The times at which a run reads its waves.

use super::plan::Clock;
use crate::{Observer, Scalar};

/// Evenly spaced readings of one observer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    pub observer: Observer,
    pub clock: Clock,
    pub first_time: f64,
    pub interval: f64,
    pub count: u64,
}

impl Sampling {
    /// From the observer's time `first` to `last`, both included, at most `interval` apart.
    pub fn spanning(observer: Observer, first: f64, last: f64, interval: f64) -> Self {
        let intervals = ((last - first) / interval).ceil().max(1.0);
        let (interval, count) = ((last - first) / intervals, intervals as u64 + 1);
        Self { observer, clock: Clock::Observer, first_time: first, interval, count }
    }

    pub fn time<T: Scalar>(&self, index: u64) -> T {
        T::from(index as f64) * self.interval + self.first_time
    }

    /// How many of the samples lie at or before `time`.
    pub fn count_until(&self, time: f64) -> u64 {
        let intervals = ((time - self.first_time) / self.interval).floor();
        self.count.min((intervals + 1.0) as u64)
    }

    /// −1 at the first sample, +1 at the last, and 0 between: the sign of a boundary term.
    pub fn boundary_sign(&self, index: u64) -> f64 {
        f64::from(index + 1 == self.count) - f64::from(index == 0)
    }

    /// The sample's weight in the trapezoidal rule, in intervals.
    pub fn trapezoid_weight(&self, index: u64) -> f64 {
        1.0 - 0.5 * self.boundary_sign(index).abs()
    }
}
