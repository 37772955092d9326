//! The amplitudes of a ringdown's fundamental mode and of its mirror.
//!
//! With the time τ counted from the light ring, and the known quasinormal frequencies ωₙ, a signal
//! is fitted by least squares to
//!
//! ```text
//! Σ (Aₙ e^(−iωₙτ) + Bₙ e^(+iωₙ*τ)) + Σ Cₖ/τᵏ        n = 0..2,  k = 0..5
//! ```
//!
//! The overtones and the powers are there only to keep them, and the tail, out of A₀ and B₀.
//!
//! With spin, the mirror has the frequency of the opposite spin. A spherical mode then also holds
//! the quasinormal modes of other ℓ, so those from ℓ − 6 to ℓ + 2 are fitted too.

use std::collections::HashMap;

use super::leaver::quasinormal_frequency;
use crate::observe::LeastSquares;
use crate::{Complex, Hole, Mode};

const OVERTONES: u32 = 3;
const POWERS: usize = 6;

/// A complex amplitude, and an estimate of the size of its error.
#[derive(Clone, Copy)]
pub(super) struct Amplitude {
    pub value: Complex<f64>,
    pub error: f64,
}

/// The known frequencies about one hole, each found when it is first needed.
pub(super) struct Spectra {
    hole: Hole,
    /// By ℓ, m, overtone, and whether it is the mirror.
    known: HashMap<(u32, u32, u32, bool), Complex<f64>>,
}

/// The ringing of one mode.
pub(super) struct Spectrum {
    /// The fundamental mode, its mirror, and the other terms in like pairs.
    pub frequencies: Vec<Complex<f64>>,
}

impl Spectra {
    pub fn new(hole: Hole) -> Self {
        Self { hole, known: HashMap::new() }
    }

    fn pair(&mut self, l: u32, m: u32, overtone: u32) -> [Complex<f64>; 2] {
        let spin = self.hole.a();
        let m = if spin == 0.0 { 0 } else { m };
        let [own, opposite] = [false, spin != 0.0].map(|is_mirror| {
            let find =
                || quasinormal_frequency(if is_mirror { -spin } else { spin }, l, m, overtone);
            *self.known.entry((l, m, overtone, is_mirror)).or_insert_with(find)
        });
        [own, -opposite.conj()]
    }

    pub fn of(&mut self, mode: Mode) -> Spectrum {
        let (l, m) = (mode.l(), mode.m());
        let mut frequencies: Vec<_> = (0..OVERTONES).flat_map(|n| self.pair(l, m, n)).collect();
        if self.hole.a() != 0.0 {
            for other in (l.saturating_sub(6).max(m).max(2)..=l + 2).filter(|&other| other != l) {
                frequencies.extend(self.pair(other, m, 0));
                if other.abs_diff(l) == 1 {
                    frequencies.extend(self.pair(other, m, 1));
                }
            }
        }
        Spectrum { frequencies }
    }
}

impl Spectrum {
    fn fit_window(&self, rates: &[Complex<f64>], first: f64, interval: f64) -> [Complex<f64>; 2] {
        let mut fit = LeastSquares::<32>::new(self.frequencies.len() + POWERS);
        for (index, &rate) in rates.iter().enumerate() {
            let since = index as f64 * interval;
            let term = |k: usize| match self.frequencies.get(k) {
                Some(omega) => (omega * Complex::new(0.0, -since)).exp(),
                None => (first / (first + since)).powi((k - self.frequencies.len()) as i32).into(),
            };
            fit.push(term, rate);
        }
        let solution = fit.solve();
        [0, 1].map(|k| {
            let exponent = Complex::new(0.0, -1.0) * self.frequencies[k];
            solution[k] / (exponent * (exponent * first).exp())
        })
    }

    /// A₀ and B₀ of a signal whose time derivative has the values `rates`, from τ = `first` on and
    /// `interval` apart. The error is three times the largest change when the window is cut short.
    pub fn fit(&self, rates: &[Complex<f64>], first: f64, interval: f64) -> Option<[Amplitude; 2]> {
        if rates.len() < 2 * self.frequencies.len() + 23 {
            return None;
        }
        let (whole, cut) = (self.fit_window(rates, first, interval), rates.len() / 7);
        let others = [
            self.fit_window(&rates[cut..], first + cut as f64 * interval, interval),
            self.fit_window(&rates[..rates.len() - 2 * cut], first, interval),
        ];
        let amplitudes = [0, 1].map(|k| {
            let change = (others[0][k] - whole[k]).norm().max((others[1][k] - whole[k]).norm());
            Amplitude { value: whole[k], error: 3.0 * change }
        });
        Some(amplitudes).filter(|_| whole[0].is_finite() && whole[1].is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_spin_the_modes_of_other_multipoles_stay_out_of_the_amplitudes() {
        let mut spectra = Spectra::new(Hole::spinning(0.9).unwrap());
        let spectrum = spectra.of(Mode::new(3, 2).unwrap());
        let exact = [Complex::new(0.1, -0.07), Complex::new(-0.002, 0.003)];
        let mut terms: Vec<_> = spectra.pair(3, 2, 0).into_iter().zip(exact).collect();
        terms.extend([
            (spectra.pair(2, 2, 0)[0], 0.5.into()),
            (spectra.pair(2, 2, 1)[0], 2.0.into()),
        ]);
        let rate = |index: usize| -> Complex<f64> {
            let (tau, i) = (40.0 + index as f64, Complex::<f64>::i());
            terms.iter().map(|(omega, a)| -i * omega * a * (-i * omega * tau).exp()).sum()
        };
        let rates: Vec<_> = (0..120).map(rate).collect();
        for (found, exact) in spectrum.fit(&rates, 40.0, 1.0).unwrap().iter().zip(exact) {
            assert!((found.value - exact).norm() < 1e-8);
        }
    }

    /// The signal has more overtones than are fitted, a tail that is no sum of the fitted powers,
    /// and noise.
    #[test]
    fn made_up_signals_give_their_amplitudes_back_within_the_error() {
        for (l, noise, bound) in
            [(2, 0.0, 1e-6), (2, 1e-7, 1e-3), (5, 0.0, 1e-6), (20, 1e-10, 1e-5)]
        {
            let spectrum = Spectra::new(Hole::default()).of(Mode::new(l, 2).unwrap());
            let exact = [Complex::new(1.5, -0.7), Complex::new(-0.002, 0.003)];
            let mut terms: Vec<_> =
                (0..6).map(|k| (spectrum.frequencies[k], Complex::new(3.0, k as f64))).collect();
            (terms[0].1, terms[1].1) = (exact[0], exact[1]);
            terms.push((spectrum.frequencies[4] - Complex::new(0.05, 0.22), 20.0.into()));
            let (first, interval) = (35.3, 5.0 / f64::from(l));
            let rate = |index: usize| {
                let (tau, i) = (first + index as f64 * interval, Complex::<f64>::i());
                let ringing =
                    terms.iter().map(|(omega, a)| -i * omega * a * (-i * omega * tau).exp());
                let hiss = Complex::cis((index * index * index % 101) as f64) * noise;
                ringing.sum::<Complex<f64>>() + 0.3 * (tau + 12.0).powf(-2.5) + hiss
            };
            let rates: Vec<_> = (0..(18 * l as usize).max(42)).map(rate).collect();
            for (found, exact) in spectrum.fit(&rates, first, interval).unwrap().iter().zip(exact) {
                let error = (found.value - exact).norm();
                assert!(error < found.error && found.error < bound, "{l}: {error} {}", found.error);
            }
            assert!(spectrum.fit(&rates[..20], first, interval).is_none());
        }
    }
}
