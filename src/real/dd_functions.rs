//! Elementary functions in double-double: argument reduction, then Taylor series.

use core::f64::consts::{FRAC_PI_2, LN_2, PI};

use super::{Dd, Scalar};

/// ln 2 and π/2 in three parts, so that reduction keeps its accuracy for large arguments.
const LN_2_PARTS: [f64; 3] = [LN_2, 2.3190468138462996e-17, 5.707708438416212e-34];
const HALF_PI_PARTS: [f64; 3] = [FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33];

/// Returns (x − k c, k) for the whole number k nearest to x/c.
fn reduce(x: Dd, constant: [f64; 3]) -> (Dd, f64) {
    let count = libm::round(x.hi() / constant[0]);
    (constant.into_iter().fold(x, |rest, part| rest - Dd::from(part) * count), count)
}

/// Σ tₖ, with t₀ = `first` and tₖ = tₖ₋₁ `ratio`/`divisor`(k), until the terms stop counting.
fn series(first: Dd, ratio: Dd, divisor: impl Fn(f64) -> f64) -> Dd {
    let (mut term, mut sum) = (first, first);
    for k in 1..400 {
        term = term * ratio / divisor(k.into());
        sum = sum + term;
        if term.hi().abs() <= 1e-34 * sum.hi().abs() {
            break;
        }
    }
    sum
}

impl Scalar for Dd {
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;
    const PI: Self = Dd::exact(PI, 2.0 * HALF_PI_PARTS[1]);

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.hi()
    }

    fn sqrt(self) -> Self {
        let root = libm::sqrt(self.hi());
        if root == 0.0 || !root.is_finite() {
            return root.into();
        }
        (self - Dd::from(root) * root) / (2.0 * root) + root
    }

    fn exp(self) -> Self {
        if self.hi().abs() > 709.0 {
            return libm::exp(self.hi()).into();
        }
        let (rest, doublings) = reduce(self, LN_2_PARTS);
        // e^r − 1 for r/32, then (1 + e)² − 1 five times: adding the 1 early would lose digits.
        let small = rest.scaled(-5);
        let excess = (0..5).fold(series(small, small, |k| k + 1.0), |e, _| e * (e + 2.0));
        (excess + 1.0).scaled(doublings as i32)
    }

    fn ln(self) -> Self {
        let guess = libm::log(self.hi());
        if !guess.is_finite() {
            return guess.into();
        }
        let excess = self * Dd::from(-guess).exp() - 1.0;
        excess - excess * excess * 0.5 + guess
    }

    fn sin_cos(self) -> (Self, Self) {
        let (rest, quarter_turns) = reduce(self, HALF_PI_PARTS);
        let sin = series(rest, -rest * rest, |k| 2.0 * k * (2.0 * k + 1.0));
        let cos = (Dd::from(1.0) - sin * sin).sqrt();
        match (quarter_turns as i64).rem_euclid(4) {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// erf x = (2/√π) e^(−x²) Σ x (2x²)ᵏ/(2k+1)!!, whose terms have one sign.
    fn erf(self) -> Self {
        if self.hi().abs() > 8.7 {
            return self.hi().signum().into();
        }
        let square = self * self;
        series(self, square * 2.0, |k| 2.0 * k + 1.0) * (-square).exp() * 2.0 / Self::PI.sqrt()
    }
}
