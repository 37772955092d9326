//! The coupled multipoles of one m about a spinning hole, and the basis in which they are evolved.
//!
//! Among the harmonics ₋₂Y_ℓm, multiplying by cos θ is the symmetric tridiagonal matrix
//!
//! ```text
//! C(ℓ, ℓ) = 2m/(ℓ(ℓ+1))        C(ℓ, ℓ−1) = √[(ℓ² − m²)(ℓ² − 4)/(4ℓ² − 1)]/ℓ
//! ```
//!
//! Its eigenvalues, once it is cut off at some ℓ, are nodes in cos θ. In its eigenbasis, all terms of
//! Teukolsky's equation but the angular Laplacian act on each node alone.

use crate::real::polynomial::bisect;
use crate::real::{Scalar, power};

/// The highest ℓ that can be evolved.
pub(crate) const MAX_TOP_L: u32 = 42;
/// The most multipoles of one m.
pub(crate) const MAX_NODES: usize = MAX_TOP_L as usize - 1;

/// Those with one m, from the lowest ℓ up to `top_l`.
#[derive(Clone, Copy)]
pub(crate) struct Multipoles {
    pub m: u32,
    pub top_l: u32,
}

impl Multipoles {
    pub fn lowest_l(self) -> u32 {
        self.m.max(2)
    }

    pub fn count(self) -> usize {
        (self.top_l + 1 - self.lowest_l()) as usize
    }

    fn l(self, index: usize) -> f64 {
        f64::from(self.lowest_l()) + index as f64
    }

    /// C(ℓ, ℓ) of the multipole number `index`.
    pub fn diagonal<T: Scalar>(self, index: usize) -> T {
        T::from(2.0 * f64::from(self.m)) / (self.l(index) * (self.l(index) + 1.0))
    }

    /// C(ℓ, ℓ−1), which is 0 for the lowest.
    pub fn coupling<T: Scalar>(self, index: usize) -> T {
        let (l, m) = (self.l(index), f64::from(self.m));
        (T::from((l * l - m * m) * (l * l - 4.0)) / (4.0 * l * l - 1.0)).sqrt() / l
    }

    /// Λ = (ℓ + 2)(ℓ − 1).
    pub fn eigenvalue(self, index: usize) -> f64 {
        (self.l(index) + 2.0) * (self.l(index) - 1.0)
    }

    /// Hands `each` the harmonics at cos θ = `cosine`, from the lowest on, over the lowest: their
    /// values, and their slopes in cos θ. Returns those of the first beyond the top.
    fn recur<T: Scalar>(self, cosine: T, mut each: impl FnMut(usize, [T; 2])) -> [T; 2] {
        let (mut below, mut own) = ([T::zero(); 2], [T::one(), T::zero()]);
        for index in 0..self.count() {
            each(index, own);
            let (factor, down) = (cosine - self.diagonal::<T>(index), self.coupling::<T>(index));
            let above =
                [factor * own[0] - down * below[0], factor * own[1] + own[0] - down * below[1]];
            (below, own) = (own, above.map(|value| value / self.coupling::<T>(index + 1)));
        }
        own
    }

    /// The eigenvalue number `node` of C, from the lowest. `vector` becomes its unit eigenvector.
    pub fn node<T: Scalar>(self, node: usize, vector: &mut [T]) -> T {
        // By Sturm's theorem, the harmonics change sign once for each eigenvalue above cos θ.
        let is_past = |cosine: f64| {
            let (mut changes, mut sign) = (0, true);
            let mut count = |value: f64| {
                changes += usize::from((value > 0.0) != sign);
                sign = value > 0.0;
            };
            let beyond = self.recur(cosine, |_, [value, _]| count(value));
            count(beyond[0]);
            changes < self.count() - node
        };
        let mut cosine = T::from(bisect(-1.0, 1.0, is_past));
        for _ in 0..2 {
            let [value, slope] = self.recur(cosine, |_, _| {});
            cosine = cosine - value / slope;
        }
        self.recur(cosine, |index, [value, _]| vector[index] = value);
        let length = vector.iter().fold(T::zero(), |sum, &value| sum + value * value).sqrt();
        for value in vector {
            *value = *value / length;
        }
        cosine
    }

    /// Hands `each` the three numbers by which a particle on the equator couples to each multipole:
    ///
    /// ```text
    /// Y₀ = ₋₂Y_ℓm(π/2, 0)        Y₁ = ∂θ ₋₂Y_ℓm(π/2, 0) − mY₀        Y₂ = −2mY₁ − ΛY₀
    /// ```
    pub fn on_equator<T: Scalar>(self, mut each: impl FnMut(usize, [T; 3])) {
        // The lowest is ±√[(2ℓ+1)/4π · binomial(2ℓ, j)] sinʲ(θ/2) cosᵏ(θ/2).
        let (m, j, k) = (f64::from(self.m), self.m.abs_diff(2), self.m + 2);
        let binomial = (1..=j).fold(T::one(), |own, n| own * f64::from(k + n) / f64::from(n));
        let size = (binomial * f64::from(j + k + 1) / (T::PI * 4.0)).sqrt();
        let sign = if self.m > 2 && self.m % 2 == 1 { -1.0 } else { 1.0 };
        let lowest = size * power(T::from(0.5), self.lowest_l()) * sign;
        let logarithmic_slope = 0.5 * (f64::from(j) - f64::from(k));
        self.recur(T::zero(), |index, [ratio, slope]| {
            let (y0, y1) = (lowest * ratio, lowest * (ratio * (logarithmic_slope - m) - slope));
            each(index, [y0, y1, -y1 * (2.0 * m) - y0 * self.eigenvalue(index)]);
        });
    }
}
