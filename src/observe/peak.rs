//! The peak of a mode's amplitude.

use num_complex::Complex;

use super::wave::ensure_later;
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

/// Ψ and Π at the fraction `s` of an interval, from the quintic that has the given `[Ψ, Π, ∂tΠ]` at
/// its ends. A cubic's error would exceed that of the waves.
fn interpolate(
    start: [Complex<f64>; 3],
    end: [Complex<f64>; 3],
    length: f64,
    s: f64,
) -> (Complex<f64>, Complex<f64>) {
    let (c0, c1, c2) = (start[0], start[1] * length, start[2] * (0.5 * length * length));
    // What the first three terms of the Taylor series miss of the value and its derivatives.
    let value = end[0] - c0 - c1 - c2;
    let slope = end[1] * length - c1 - c2 * 2.0;
    let curvature = end[2] * (0.5 * length * length) - c2;
    let c3 = value * 10.0 - slope * 4.0 + curvature;
    let c4 = value * -15.0 + slope * 7.0 - curvature * 2.0;
    let c5 = value * 6.0 - slope * 3.0 + curvature;
    let psi = c0 + (c1 + (c2 + (c3 + (c4 + c5 * s) * s) * s) * s) * s;
    let rate = c1 + (c2 * 2.0 + (c3 * 3.0 + (c4 * 4.0 + c5 * (5.0 * s)) * s) * s) * s;
    (psi, rate / length)
}

impl PeakFinder {
    /// Adds the mode at the next time.
    #[inline]
    pub fn push(&mut self, wave: &Wave) -> Result<()> {
        wave.validate()?;
        let now = [wave.psi, wave.pi, wave.pi_dot];
        let rises = |psi: Complex<f64>, pi: Complex<f64>| (psi.conj() * pi).re > 0.0;
        if let Some((start, before)) = self.last {
            ensure_later(wave.time, start)?;
            let length = wave.time - start;
            let strain_factor = || libm::sqrt(wave.equation().strain_factor_squared());
            let may_be_higher = |old: Peak| {
                let rate = before[1].l1_norm() + now[1].l1_norm() + length * now[2].l1_norm();
                (libm::sqrt(now[0].norm_sqr()) + length * rate) * strain_factor() > old.amplitude
            };
            let turns = rises(before[0], before[1]) && !rises(now[0], now[1]);
            if turns && self.highest.is_none_or(may_be_higher) {
                let at = |s: f64| interpolate(before, now, length, s);
                let s = bisect(0.0, 1.0, |s| {
                    let (psi, pi) = at(s);
                    !rises(psi, pi)
                });
                let (psi, pi) = at(s);
                let peak = Peak {
                    time: start + s * length,
                    amplitude: psi.norm() * strain_factor(),
                    frequency: 0.0 - (pi / psi).im,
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
