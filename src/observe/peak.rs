//! The peak of a mode's amplitude.

use num_complex::Complex;

use super::wave::{ensure_later, hermite};
use crate::error::Result;
use crate::real::polynomial::bisect;
use crate::solver::Wave;

/// A mode at its greatest amplitude.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "std", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Peak {
    /// The observer's time, in M.
    pub time: f64,
    /// |R h_ℓm/μ|.
    pub amplitude: f64,
    /// Mω = −Im(Π/Ψ), which is positive for a particle with positive L, and 0 for m = 0.
    pub frequency: f64,
}

/// Finds the highest local maximum of one mode's amplitude, between its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "std", derive(serde::Serialize, serde::Deserialize))]
pub struct PeakFinder {
    /// The time and `[Ψ, Π, ∂tΠ]` of the latest sample.
    pub(crate) last: Option<(f64, [Complex<f64>; 3])>,
    pub(crate) highest: Option<Peak>,
}

impl PeakFinder {
    /// Adds the mode at the next time.
    pub fn push(&mut self, wave: &Wave) -> Result<()> {
        wave.validate()?;
        let now = [wave.psi, wave.pi, wave.pi_dot];
        let rises = |psi: Complex<f64>, pi: Complex<f64>| (psi.conj() * pi).re > 0.0;
        if let Some((start, before)) = self.last {
            ensure_later(wave.time, start)?;
            if rises(before[0], before[1]) && !rises(now[0], now[1]) {
                let length = wave.time - start;
                let at = |k: usize, s: f64| {
                    hermite([before[k], now[k]], [before[k + 1], now[k + 1]], length, s)
                };
                let s = bisect(0.0, 1.0, |s| !rises(at(0, s), at(1, s)));
                let peak = Peak {
                    time: start + s * length,
                    amplitude: at(0, s).norm() * libm::sqrt(wave.mode.norm()),
                    frequency: 0.0 - (at(1, s) / at(0, s)).im,
                };
                let is_higher = self.highest.is_none_or(|old| peak.amplitude > old.amplitude);
                if is_higher && peak.frequency.is_finite() {
                    self.highest = Some(peak);
                }
            }
        }
        self.last = Some((wave.time, now));
        Ok(())
    }

    /// The highest maximum so far, if there has been one.
    pub fn peak(&self) -> Option<Peak> {
        self.highest
    }
}
