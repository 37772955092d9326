//! The quasinormal frequency of a ringdown, with an error from how it varies with the window.

use serde::{Deserialize, Serialize};

use super::amplitudes::{Amplitude, Spectrum};
use crate::Complex;
use crate::observe::fit_noisy_ringdown;
use crate::study::report::Figures;

/// The fit begins this long after the peak, when the overtones have faded, and lasts this long.
const DELAY: f64 = 35.0;
const LENGTH: f64 = 90.0;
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
    pub fn new(l: u32, peak: f64, interval: f64) -> Self {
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

    /// The amplitudes of the fundamental mode and its mirror, for samples of a time derivative. They
    /// were offered at multiples of their interval, and the light ring was crossed at `peak`.
    pub fn amplitudes(&self, spectrum: &Spectrum, peak: f64) -> Option<[Amplitude; 2]> {
        let first = (self.start / self.interval).ceil() * self.interval;
        spectrum.fit(&self.samples, first - peak, self.interval)
    }

    fn fit_window(&self, window: core::ops::Range<usize>, floor: f64) -> Option<Complex<f64>> {
        let omega = fit_noisy_ringdown(self.samples.get(window)?, self.interval, floor).ok()?;
        Some(Complex::new(omega.re.abs(), omega.im))
    }

    /// What the fit leaves unexplained, such as overtones and the tail, weighs differently in other
    /// windows. Cutting a seventh off either end shows a part of it, and the error is four times
    /// the larger change.
    pub fn fit(&self) -> Option<Frequency> {
        // The end of the window may have sunk into noise.
        self.fit_above(0.0).or_else(|| self.fit_above(0.1))
    }

    fn fit_above(&self, floor: f64) -> Option<Frequency> {
        let (omega, cut) = (self.fit_window(0..self.wanted, floor)?, self.wanted / 7);
        let without_start = (self.fit_window(cut..self.wanted, floor)? - omega).norm();
        let without_end = (self.fit_window(0..self.wanted - cut, floor)? - omega).norm();
        let error = 4.0 * without_start.max(without_end);
        if omega.im < 0.0 && error < USELESS { Some(Frequency { omega, error }) } else { None }
    }
}

pub(super) fn report_frequency(frequency: Option<Frequency>, figures: &mut Figures) {
    let error = frequency.map_or(0.0, |frequency| frequency.error);
    figures.push_uncertain("qnm_re", frequency.map(|frequency| frequency.omega.re), error);
    figures.push_uncertain("qnm_im", frequency.map(|frequency| frequency.omega.im), error);
}
