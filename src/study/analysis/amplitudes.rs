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

use crate::Complex;
use crate::observe::LeastSquares;

const OVERTONES: usize = 3;
/// The fewest samples in a fit.
const FEWEST: usize = 35;

/// Mω of the gravitational quasinormal mode of multipole `l` and `overtone` n ≤ 2.
///
/// It is the root of Leaver's continued fraction (Proc. R. Soc. A 402, 285), inverted n times.
pub(super) fn quasinormal_frequency(l: u32, overtone: u32) -> Complex<f64> {
    let residual = |omega: Complex<f64>| {
        let (s, potential) = (Complex::new(0.0, -2.0) * omega, f64::from(l * (l + 1)) - 3.0);
        let alpha = |n: f64| (s * 2.0 + n + 1.0) * (n + 1.0);
        let beta = |n: f64| -(s * (s * 8.0 + 8.0 * n + 4.0) + 2.0 * n * (n + 1.0) + potential);
        let gamma = |n: f64| (s * 2.0 + n).powu(2) - 4.0;
        let (mut above, mut below) = (Complex::new(0.0, 0.0), Complex::new(0.0, 0.0));
        for n in (overtone + 1..600).rev().map(f64::from) {
            above = alpha(n - 1.0) * gamma(n) / (beta(n) - above);
        }
        for n in (0..overtone).map(f64::from) {
            below = alpha(n) * gamma(n + 1.0) / (beta(n) - below);
        }
        beta(overtone.into()) - above - below
    };
    // The secant method, from the light ring's frequency and its first correction.
    let (multipole, order) = (f64::from(l) + 0.5, f64::from(overtone) + 0.5);
    let shift = (1.27 + 0.14 * order * order) / multipole;
    let mut omega = Complex::new(multipole - shift, -order) / 27f64.sqrt();
    let mut before = omega * 1.001;
    let mut residual_before = residual(before);
    for _ in 0..30 {
        let own = residual(omega);
        let step = own * (omega - before) / (own - residual_before);
        (before, residual_before, omega) = (omega, own, omega - step);
        if step.norm() < 1e-12 {
            break;
        }
    }
    omega
}

/// A complex amplitude, and an estimate of the size of its error.
#[derive(Clone, Copy)]
pub(super) struct Amplitude {
    pub value: Complex<f64>,
    pub error: f64,
}

/// The ringing of one multipole.
pub(super) struct Spectrum {
    /// The fundamental mode, its mirror, and the overtones in like pairs.
    frequencies: [Complex<f64>; 2 * OVERTONES],
}

impl Spectrum {
    pub fn new(l: u32) -> Self {
        let own: [_; OVERTONES] = core::array::from_fn(|n| quasinormal_frequency(l, n as u32));
        let signed = |k: usize| if k.is_multiple_of(2) { own[k / 2] } else { -own[k / 2].conj() };
        Self { frequencies: core::array::from_fn(signed) }
    }

    fn fit_window(&self, rates: &[Complex<f64>], first: f64, interval: f64) -> [Complex<f64>; 2] {
        let mut fit = LeastSquares::new(2 * OVERTONES + 6);
        for (index, &rate) in rates.iter().enumerate() {
            let since = index as f64 * interval;
            let term = |k: usize| match self.frequencies.get(k) {
                Some(omega) => (omega * Complex::new(0.0, -since)).exp(),
                None => (first / (first + since)).powi((k - 2 * OVERTONES) as i32).into(),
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
        if rates.len() < FEWEST {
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
    fn the_frequencies_are_those_of_the_table_and_tend_to_the_light_rings() {
        let table = include_str!("../../../tests/data/qnm.csv").lines();
        let mut count = 0;
        for line in table.filter(|line| !line.starts_with('#')).skip(1) {
            let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let omega = quasinormal_frequency(row[0] as u32, row[1] as u32);
            assert!((omega - Complex::new(row[2], row[3])).norm() < 1e-11, "{line}: {omega}");
            count += 1;
        }
        assert!(count >= 7);
        for (l, n) in (9..=32).flat_map(|l| [(l, 0), (l, 1), (l, 2)]) {
            let limit = Complex::new(f64::from(l) + 0.5, -0.5 - f64::from(n)) / 27f64.sqrt();
            assert!((quasinormal_frequency(l, n) - limit).norm() < 0.5 / f64::from(l));
        }
    }

    /// The signal has more overtones than are fitted, a tail that is no sum of the fitted powers,
    /// and noise.
    #[test]
    fn made_up_signals_give_their_amplitudes_back_within_the_error() {
        for (l, noise, bound) in
            [(2, 0.0, 1e-6), (2, 1e-7, 1e-3), (5, 0.0, 1e-6), (20, 1e-10, 1e-5)]
        {
            let spectrum = Spectrum::new(l);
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
