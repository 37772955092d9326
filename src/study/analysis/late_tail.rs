//! The tail that is left of one mode after the ringdown of a plunge.

use serde::{Deserialize, Serialize};

use crate::Wave;
use crate::study::report::Figures;

/// The output must go on for this long after the light ring. No ringing is left by then.
pub(super) const YOUNGEST: f64 = 450.0;
/// The index is measured at this many times, over the last tenth of the tail's age.
const POINTS: usize = 12;
/// An index that scatters by more than this is lost in noise.
const LOST: f64 = 0.02;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct LateTail {
    /// The local power index d ln|h|/d ln(age) at each of those times.
    indices: Vec<f64>,
    /// |R h/μ| at the latest.
    amplitude: f64,
}

/// Whether the sample that is `remaining` from the last is one of those, in a tail of `age` samples.
pub(super) fn is_wanted(remaining: u64, age: f64) -> bool {
    let stride = (0.1 * age / POINTS as f64) as u64 + 1;
    remaining.is_multiple_of(stride) && remaining / stride < POINTS as u64
}

impl LateTail {
    pub fn push(&mut self, wave: &Wave, light_ring: f64) {
        self.indices.push((wave.time - light_ring) * (wave.pi / wave.psi).re);
        self.amplitude = wave.strain().norm();
    }

    /// Adds the results, and returns whether the tail is lost. A tail's index is smooth in time, so
    /// the third differences show the noise.
    pub fn report(&self, figures: &mut Figures) -> bool {
        let third = |run: &[f64]| (run[3] - 3.0 * run[2] + 3.0 * run[1] - run[0]).abs() / 4.0;
        let scatter = self.indices.windows(4).map(third).fold(0.0, f64::max);
        let index = self.indices.last().copied();
        let index = index.filter(|index| self.indices.len() >= 4 && scatter < LOST && *index < 1e3);
        figures.push_uncertain(
            "tail_amplitude",
            index.map(|_| self.amplitude),
            scatter * self.amplitude / 10.0,
        );
        figures.push_uncertain("tail_index", index, scatter);
        index.is_none() && self.amplitude != 0.0
    }
}
