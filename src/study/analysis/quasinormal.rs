//! The quasinormal frequency of a ringdown, with an error from how it varies with the window.

use serde::{Deserialize, Serialize};

use super::amplitudes::{Amplitude, Spectrum};
use crate::observe::{USUAL_TERMS, fit_noisy_ringdown};
use crate::study::report::Figures;
use crate::{Complex, Hole, Precision};
use core::ops::Range;

/// The fit begins this long after the peak, when the overtones have faded, and lasts this long.
const DELAY: f64 = 35.0;
const LENGTH: f64 = 90.0;
/// With spin, the samples begin this long after the peak.
const EARLIEST: f64 = 20.0;
/// With spin many more modes ring, and a window that is long enough is fitted with this many terms.
const MANY_TERMS: usize = 18;
/// The fewest samples in a fit.
const FEWEST: usize = 42;
/// A fit that varies by more than this gives no frequency.
const USELESS: f64 = 2e-3;

/// The stretch of a waveform that is fitted.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Ringdown {
    pub start: f64,
    /// Every `stride`th of the samples offered is kept.
    stride: u64,
    interval: f64,
    wanted: usize,
    samples: Vec<Complex<f64>>,
}

/// A complex frequency Mω with Re ω > 0.
#[derive(Clone, Copy)]
pub(super) struct Frequency {
    pub omega: Complex<f64>,
    pub error: f64,
}

impl Ringdown {
    /// For multipole `l` with its peak near the time `peak`, from samples `interval` apart.
    ///
    /// With spin, the frequencies are higher and the damping is slower, and windows are chosen later
    /// from a stretch that is longer and more finely sampled.
    pub fn new(hole: Hole, l: u32, peak: f64, interval: f64) -> Self {
        if hole.spins() {
            let stride = (2.0 / (f64::from(l) * interval)).round().max(1.0);
            let (interval, start) = (stride * interval, peak + EARLIEST);
            let wanted = ((hole.ringdown_time() - EARLIEST) / interval) as usize;
            return Self { start, stride: stride as u64, interval, wanted, samples: Vec::new() };
        }
        // The frequency is near ℓ/√27, and a radian or more between samples suits the fit.
        let stride = (5.0 / (f64::from(l.max(2)) * interval)).round().max(1.0);
        let interval = stride * interval;
        let wanted = ((LENGTH / interval) as usize).max(FEWEST);
        Self { start: peak + DELAY, stride: stride as u64, interval, wanted, samples: Vec::new() }
    }

    pub fn push(&mut self, index: u64, time: f64, value: Complex<f64>) {
        let has_room = self.samples.len() < self.wanted;
        if time >= self.start && index.is_multiple_of(self.stride) && has_room {
            self.samples.push(value);
        }
    }

    /// The size of the largest sample.
    pub fn largest(&self) -> f64 {
        self.samples.iter().map(|sample| sample.norm()).fold(0.0, f64::max)
    }

    /// With spin: the windows that are tried. The best depends on which other modes are strong.
    fn windows(&self) -> impl Iterator<Item = Range<usize>> {
        let index = |delay: f64| ((delay - EARLIEST) / self.interval) as usize;
        let window =
            move |delay: f64| index(delay)..index(2.0 * delay + 55.0).min(self.samples.len());
        [EARLIEST, DELAY, 50.0, 75.0, 110.0, 160.0]
            .into_iter()
            .map(window)
            .filter(|own| own.len() >= FEWEST)
    }

    /// The amplitudes of the fundamental mode and its mirror, for samples of a time derivative. They
    /// were offered at multiples of their interval, and the light ring was crossed at `peak`.
    pub fn amplitudes(&self, hole: Hole, spectrum: &Spectrum, peak: f64) -> Option<[Amplitude; 2]> {
        let first = (self.start / self.interval).ceil() * self.interval - peak;
        let fit = |window: Range<usize>| {
            spectrum.fit(
                &self.samples[window.clone()],
                first + window.start as f64 * self.interval,
                self.interval,
            )
        };
        if !hole.spins() {
            return fit(0..self.samples.len());
        }
        let better = |a: Amplitude, b: Amplitude| if a.error <= b.error { a } else { b };
        self.windows().filter_map(fit).reduce(|a, b| [better(a[0], b[0]), better(a[1], b[1])])
    }

    /// The frequency of the strongest oscillation. With spin that may be the mirror or another ℓ, so
    /// it is the one `near` the mode's own.
    pub fn fit(&self, near: Option<Complex<f64>>, precision: Precision) -> Option<Frequency> {
        if near.is_none() {
            let fit = |floor: f64| {
                fit_frequency::<USUAL_TERMS>(
                    self.samples.get(..self.wanted)?,
                    self.interval,
                    floor,
                    None,
                )
            };
            // The end of the window may have sunk into noise. In f32, round-off of one size is the
            // largest error throughout.
            let floor = if precision == Precision::F32 { 1.0 } else { 0.0 };
            return fit(floor).or_else(|| fit(0.1));
        }
        let mut fits = Vec::new();
        for window in self.windows() {
            let stride = if window.len() >= 2 * FEWEST * MANY_TERMS / USUAL_TERMS { 2 } else { 1 };
            let samples: Vec<_> = self.samples[window].iter().copied().step_by(stride).collect();
            let interval = self.interval * stride as f64;
            fits.extend(match samples.len() >= FEWEST * MANY_TERMS / USUAL_TERMS {
                true => fit_frequency::<MANY_TERMS>(&samples, interval, 0.0, near),
                false => fit_frequency::<USUAL_TERMS>(&samples, interval, 0.0, near),
            });
        }
        fits.into_iter().min_by(|a, b| a.error.total_cmp(&b.error))
    }
}

/// What the fit leaves unexplained, such as overtones and the tail, weighs differently in other
/// windows. Cutting a seventh off either end shows a part of it, and the error is four times the
/// larger change.
fn fit_frequency<const TERMS: usize>(
    samples: &[Complex<f64>],
    interval: f64,
    floor: f64,
    near: Option<Complex<f64>>,
) -> Option<Frequency> {
    let fit = |samples: &[Complex<f64>]| {
        let omega = fit_noisy_ringdown::<TERMS>(samples, interval, floor, near).ok()?;
        Some(Complex::new(omega.re.abs(), omega.im))
    };
    let (omega, cut) = (fit(samples)?, samples.len() / 7);
    let without_start = (fit(&samples[cut..])? - omega).norm();
    let without_end = (fit(&samples[..samples.len() - cut])? - omega).norm();
    let error = 4.0 * without_start.max(without_end);
    // A root that is far from the mode's own belongs to another mode.
    let is_own = near.is_none_or(|near| (omega - near).norm() < 0.02);
    if omega.im < 0.0 && error < USELESS && is_own {
        Some(Frequency { omega, error })
    } else {
        None
    }
}

pub(super) fn report_frequency(frequency: Option<Frequency>, figures: &mut Figures) {
    let error = frequency.map_or(0.0, |frequency| frequency.error);
    figures.push_uncertain("qnm_re", frequency.map(|frequency| frequency.omega.re), error);
    figures.push_uncertain("qnm_im", frequency.map(|frequency| frequency.omega.im), error);
}
