//! The discrete delta function: a Gaussian whose moments below order q are cancelled.
//!
//! The formulas are given with [`Scheme::delta_order`](crate::Scheme::delta_order).

use core::array::from_fn;

use crate::real::{Scalar, Storage};

/// The delta is cut off this many σ from its centre.
pub(crate) const SUPPORT: f64 = 9.5;
const MAX_TERMS: usize = 9;
/// The points whose polynomials are evaluated side by side.
const BLOCK: usize = 4;

#[derive(Clone)]
pub(crate) struct Delta<T> {
    width: f64,
    /// h/σ, and e^(−(h/σ)²).
    stride: T,
    decay: T,
    /// δ, δ′/y and δ″ over e^(−y²/2), as polynomials in y².
    polynomials: [heapless::Vec<T, MAX_TERMS>; 3],
}

impl<T: Scalar> Delta<T> {
    pub fn new(order: usize, width: f64, spacing: f64) -> Self {
        let terms = order / 2;
        let polynomial = |derivative: usize, scale: T| {
            let mut sum = [T::zero(); MAX_TERMS];
            let mut weight = scale;
            for k in 0..terms {
                // The coefficients of Heₙ, from the highest down.
                let (n, mut hermite) = (2 * k + derivative, 1.0);
                for j in 0..=n / 2 {
                    sum[n / 2 - j] = sum[n / 2 - j] + weight * hermite;
                    let left = (n - 2 * j) as f64;
                    hermite = -hermite * left * (left - 1.0) / (2 * j + 2) as f64;
                }
                weight = weight * -0.5 / (k + 1) as f64;
            }
            sum.into_iter().take(terms + derivative / 2).collect()
        };
        let (height, stride) =
            (T::one() / ((T::PI * 2.0).sqrt() * width), T::from(spacing) / width);
        let polynomials = [
            polynomial(0, height),
            polynomial(1, -height / width),
            polynomial(2, height / width / width),
        ];
        Self { width, stride, decay: (-stride * stride).exp(), polynomials }
    }

    /// The same for a width and a spacing that are `factor` times as large, a power of two.
    pub fn coarsened(&self, factor: f64) -> Self {
        let mut coarser = Self { width: self.width * factor, ..self.clone() };
        let scales = [factor, factor * factor, factor * factor * factor];
        for (terms, scale) in coarser.polynomials.iter_mut().zip(scales) {
            for term in terms {
                *term = *term * (1.0 / scale);
            }
        }
        coarser
    }

    /// Fills `rows` with δ, δ′ and, if there are three, δ″ on consecutive points. The one at index
    /// `nearest` is closest to the particle, and lies `offset` beyond it.
    pub fn sample<R: Storage<Wide = T>, const N: usize>(
        &self,
        nearest: usize,
        offset: T,
        mut rows: [&mut [R]; N],
    ) {
        for row in &mut rows {
            row.fill(R::zeroed());
        }
        let horner = |which: usize, squares: [T; BLOCK]| {
            let terms = self.polynomials[which].iter().rev();
            terms.fold([T::zero(); BLOCK], |sums, &term| from_fn(|k| sums[k] * squares[k] + term))
        };
        if nearest >= rows[0].len() {
            return;
        }
        // Neighbouring values of a Gaussian have ratios in geometric progression, so two
        // exponentials serve all points. Working outward keeps the round-off where g is small.
        let centre = offset / self.width;
        let peak = (-centre * centre * 0.5).exp();
        let rightward = (-(centre + self.stride * 0.5) * self.stride).exp();
        for (direction, mut ratio) in [(1, rightward), (-1, self.decay / rightward)] {
            let reach = (SUPPORT - direction as f64 * centre.to_f64()) / self.stride.to_f64();
            let room = if direction > 0 { rows[0].len() - nearest } else { nearest + 1 };
            let (count, mut gaussian) = (room.min(reach as usize + 1), peak);
            for first in (0..count).step_by(BLOCK) {
                let cells: [isize; BLOCK] = from_fn(|k| direction * (first + k).cast_signed());
                let y = cells.map(|cells| centre + self.stride * cells as f64);
                let values: [_; N] = from_fn(|which| horner(which, y.map(|y| y * y)));
                for k in 0..BLOCK.min(count - first) {
                    let index = nearest.wrapping_add_signed(cells[k]);
                    for which in 0..N {
                        let scale = if which == 1 { gaussian * y[k] } else { gaussian };
                        rows[which][index] = R::narrow(scale * values[which][k]);
                    }
                    (gaussian, ratio) = (gaussian * ratio, ratio * self.decay);
                }
            }
        }
    }
}

/// The share of the field's jump at the particle by which the smoothing can be wrong, `distance`
/// widths or more from it. That is the largest size, from there on, of the delta's own integral,
///
/// ```text
/// ½ erfc(y/√2) + σg Σ (−1/2)ᵏ He₂ₖ₋₁(y)/k!        0 < k < q/2
/// ```
pub(crate) fn smoothing_error(order: u32, distance: f64) -> f64 {
    let (mut y, mut largest) = (distance, 0f64);
    while y < SUPPORT {
        let (mut even, mut odd, mut weight, mut sum) = (1.0, y, 1.0, 0.0);
        for k in (1..order / 2).map(f64::from) {
            weight *= -0.5 / k;
            sum += weight * odd;
            even = y * odd - (2.0 * k - 1.0) * even;
            odd = y * even - 2.0 * k * odd;
        }
        let gaussian = libm::exp(-0.5 * y * y) / libm::sqrt(core::f64::consts::TAU);
        let integral = 0.5 * libm::erfc(y * core::f64::consts::FRAC_1_SQRT_2) + gaussian * sum;
        (y, largest) = (y + 0.25, largest.max(integral.abs()));
    }
    largest
}

/// The distance, in widths, beyond which [`smoothing_error`] is below 1e-3.
pub(crate) fn blind_distance(order: u32) -> f64 {
    let mut distance = 2.5;
    while smoothing_error(order, distance) > 1e-3 {
        distance += 0.25;
    }
    distance
}
