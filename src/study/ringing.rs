//! The stretch of a waveform to which a quasinormal frequency is fitted.

use serde::{Deserialize, Serialize};

use super::Figures;
use crate::{Complex, fit_ringdown};

/// The fit begins this long after the peak, when the overtones have faded, and lasts this long.
const DELAY: f64 = 35.0;
const LENGTH: f64 = 90.0;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Ringing {
    start: f64,
    /// Every `stride`th of the samples offered is kept.
    stride: u64,
    spacing: f64,
    wanted: usize,
    samples: Vec<Complex<f64>>,
}

impl Ringing {
    /// For multipole `l` with its peak near the time `peak`, from samples `cadence` apart.
    pub fn new(l: u32, peak: f64, cadence: f64) -> Self {
        // The frequency is near ℓ/√27, and a radian or more between samples suits the fit.
        let stride = (5.0 / (f64::from(l) * cadence)).round().max(1.0);
        let wanted = ((LENGTH / (stride * cadence)) as usize).max(42);
        let (start, spacing) = (peak + DELAY, stride * cadence);
        Self { start, stride: stride as u64, spacing, wanted, samples: Vec::new() }
    }

    pub fn push(&mut self, index: u64, time: f64, value: Complex<f64>) {
        if time >= self.start
            && index.is_multiple_of(self.stride)
            && self.samples.len() < self.wanted
        {
            self.samples.push(value);
        }
    }

    /// The frequency with Re ω > 0, and its error. A fit that starts a little later shows a part of
    /// what the fit leaves unexplained: no less than a quarter, against the exact frequencies.
    fn fit(&self) -> Option<(Complex<f64>, f64)> {
        let from = |first: usize| {
            let omega = fit_ringdown(self.samples.get(first..self.wanted)?, self.spacing).ok()?;
            Some(Complex::new(omega.re.abs(), omega.im))
        };
        let (omega, later) = (from(0)?, from(self.wanted / 7)?);
        Some((omega, 4.0 * (omega - later).norm()))
            .filter(|&(omega, doubt)| omega.im < 0.0 && doubt < 2e-3)
    }

    /// Reports the frequency, with an error of at least `floor`, and returns whether there is one.
    pub fn report(ringing: Option<&Self>, floor: f64, figures: &mut Figures) -> bool {
        let fit = ringing.and_then(Self::fit);
        let doubt = fit.map_or(0.0, |(_, doubt)| doubt + floor);
        figures.push_uncertain("qnm_re", fit.map(|(omega, _)| omega.re), doubt);
        figures.push_uncertain("qnm_im", fit.map(|(omega, _)| omega.im), doubt);
        fit.is_some()
    }
}
