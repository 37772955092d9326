//! The frequency and damping of a ringdown, by Prony's method.

use num_complex::Complex;

use super::least_squares::LeastSquares;
use crate::error::{Error, ErrorKind, Result, ensure, ensure_within};

/// The exponentials that are fitted. Those beyond the fundamental mode and its mirror take up
/// overtones and the tail.
pub(crate) const USUAL_TERMS: usize = 12;

/// The roots of zⁿ + Σ cₖ zᵏ, by the Weierstrass iteration.
fn roots<const TERMS: usize>(coefficients: &[Complex<f64>; TERMS]) -> [Complex<f64>; TERMS] {
    let mut roots: [_; TERMS] = core::array::from_fn(|k| Complex::new(0.4, 0.9).powu(k as u32));
    for _ in 0..300 {
        let mut largest: f64 = 0.0;
        for k in 0..TERMS {
            let z = roots[k];
            let value =
                coefficients.iter().rev().fold(Complex::new(1.0, 0.0), |sum, c| sum * z + c);
            let others = (0..TERMS).filter(|&j| j != k).map(|j| z - roots[j]);
            let change = value / others.product::<Complex<f64>>();
            (roots[k], largest) = (z - change, largest.max(change.l1_norm()));
        }
        // Convergence is quadratic, so what is left is round-off.
        if largest < 1e-10 {
            break;
        }
    }
    roots
}

/// The complex frequency Mω of the strongest oscillation e^(−iωt) in `samples`, which are
/// `spacing` apart. Im ω < 0 for a decay. Of a real signal's two frequencies it gives Re ω > 0.
///
/// It needs 36 samples or more. The best have about six to a period, start once the overtones have
/// faded, some 30 M after the peak, and end before the tail or round-off takes over.
///
/// ```
/// use rwz::Complex;
/// let omega: Complex<f64> = Complex::new(0.37, -0.09);
/// let ringing = |k: usize| (omega * Complex::new(0.0, -2.0 * k as f64)).exp();
/// let samples: [Complex<f64>; 40] = std::array::from_fn(ringing);
/// assert!((rwz::fit_ringdown(&samples, 2.0)? - omega).norm() < 1e-10);
/// # Ok::<(), rwz::Error>(())
/// ```
pub fn fit_ringdown(samples: &[Complex<f64>], spacing: f64) -> Result<Complex<f64>> {
    fit_noisy_ringdown::<USUAL_TERMS>(samples, spacing, 0.0, None)
}

/// The same, where samples below the fraction `floor` of the largest count for less. If `near` is
/// given, the oscillation is the one with the nearest frequency, and not the strongest.
pub(crate) fn fit_noisy_ringdown<const TERMS: usize>(
    samples: &[Complex<f64>],
    spacing: f64,
    floor: f64,
    near: Option<Complex<f64>>,
) -> Result<Complex<f64>> {
    ensure_within("spacing", spacing, 1e-6, 1e6)?;
    let template = "there are {} samples, but a ringdown fit needs at least {}";
    let counts = [samples.len() as f64, (3 * TERMS) as f64];
    ensure(samples.len() >= 3 * TERMS, ErrorKind::Length, template, counts)?;
    samples
        .iter()
        .try_for_each(|z| ensure_within("the size of a sample", z.l1_norm(), 0.0, 1e130))?;
    let size = |run: &[Complex<f64>]| run.iter().map(|z| z.l1_norm()).fold(0.0, f64::max);

    // Each sample is predicted from those before it. A slight ridge settles the terms that the
    // signal does not need.
    let mut prediction = LeastSquares::<TERMS>::new(TERMS);
    for run in samples.windows(TERMS + 1).filter(|run| size(run) > 0.0) {
        let scale = size(run).max(floor * size(samples));
        prediction.push(|k| run[k] / scale, -run[TERMS] / scale);
    }
    for own in 0..TERMS {
        prediction.push(|k| Complex::from(if k == own { 1e-13 } else { 0.0 }), 0.0.into());
    }
    let roots = roots(&prediction.solve());

    let mut amplitudes = LeastSquares::<TERMS>::new(TERMS);
    for (n, &sample) in samples.iter().enumerate().take(3 * TERMS) {
        amplitudes.push(|k| roots[k].powu(n as u32), sample);
    }
    let is_real = samples.iter().all(|z| z.im == 0.0) || samples.iter().all(|z| z.re == 0.0);
    let candidates = roots.into_iter().zip(amplitudes.solve()).filter_map(|(root, amplitude)| {
        // Overtones may be larger at the start, so compare a third of the way in.
        let (omega, strength) =
            (Complex::<f64>::i() * root.ln(), (amplitude * root.powu(TERMS as u32)).norm());
        let strength = near.map_or(strength, |near| 1.0 / (omega / spacing - near).norm());
        let oscillates = if is_real { omega.re > 0.05 } else { omega.re.abs() > 0.05 };
        (oscillates && omega.is_finite() && strength > 0.0).then_some((strength, omega / spacing))
    });
    let none = Error::new(ErrorKind::Numerical, "the samples hold no oscillation to fit", []);
    candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, omega)| omega).ok_or(none)
}
