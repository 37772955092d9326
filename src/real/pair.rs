//! Double-double sums and products, written once for scalars and vectors.
//!
//! The error-free transformations are those of Knuth and Dekker. Joldes, Muller and Popescu
//! (ACM TOMS 44, 15) bound the errors of the sum and the product at a few units of 2⁻¹⁰⁶.

use core::ops::{Add, Mul, Sub};

use super::Arithmetic;

/// One `f64`, or a vector of them: half of a [`Pair`].
pub(crate) trait Limb: Arithmetic {
    /// Whether `mul_add` rounds once. If it does not, products go through Dekker's splitting.
    const FUSED: bool;

    fn constant(value: f64) -> Self;
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn mul_add(self, factor: f64, addend: f64) -> f64 {
        self * factor + addend
    }
}

impl Limb for f64 {
    const FUSED: bool = false;

    #[inline(always)]
    fn constant(value: f64) -> f64 {
        value
    }
}

/// The unevaluated sum `hi + lo`.
#[derive(Clone, Copy)]
pub(crate) struct Pair<L> {
    pub hi: L,
    pub lo: L,
}

impl<L: Limb> Pair<L> {
    /// a + b, exactly.
    #[inline(always)]
    pub fn sum(a: L, b: L) -> Self {
        let hi = a + b;
        let b_part = hi - a;
        Self { hi, lo: (a - (hi - b_part)) + (b - b_part) }
    }

    /// a + b, exactly, given |a| ≥ |b|.
    #[inline(always)]
    fn ordered_sum(a: L, b: L) -> Self {
        let hi = a + b;
        Self { hi, lo: b - (hi - a) }
    }

    /// Two halves of 26 bits each, whose products are exact.
    #[inline(always)]
    fn split(a: L) -> Self {
        let scaled = a * L::constant(134_217_729.0);
        let hi = scaled - (scaled - a);
        Self { hi, lo: a - hi }
    }

    /// a b, exactly.
    #[inline(always)]
    fn product(a: L, b: L) -> Self {
        let hi = a * b;
        if L::FUSED {
            return Self { hi, lo: a.mul_add(b, hi * L::constant(-1.0)) };
        }
        let (a, b) = (Self::split(a), Self::split(b));
        Self { hi, lo: ((a.hi * b.hi - hi) + a.hi * b.lo + a.lo * b.hi) + a.lo * b.lo }
    }

    /// The product, before `lo` is brought back below half a unit of `hi`.
    #[inline(always)]
    fn loose_product(self, other: Self) -> Self {
        let Self { hi, lo } = Self::product(self.hi, other.hi);
        Self { hi, lo: self.hi.mul_add(other.lo, self.lo.mul_add(other.hi, lo)) }
    }
}

impl<L: Limb> Pair<L> {
    /// The sum, with an error relative to the result even where the terms cancel.
    #[inline(always)]
    pub fn careful_add(self, other: Self) -> Self {
        let (high, low) = (Self::sum(self.hi, other.hi), Self::sum(self.lo, other.lo));
        let partial = Self::ordered_sum(high.hi, high.lo + low.hi);
        Self::ordered_sum(partial.hi, partial.lo + low.lo)
    }
}

/// The errors of these are relative to the larger term, which is all that a stencil needs.
impl<L: Limb> Add for Pair<L> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let high = Self::sum(self.hi, other.hi);
        Self::ordered_sum(high.hi, high.lo + (self.lo + other.lo))
    }
}

impl<L: Limb> Sub for Pair<L> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let hi = self.hi - other.hi;
        let taken = self.hi - hi;
        let error = (self.hi - (hi + taken)) + (taken - other.hi);
        Self::ordered_sum(hi, error + (self.lo - other.lo))
    }
}

impl<L: Limb> Mul for Pair<L> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self { hi, lo } = self.loose_product(other);
        Self::ordered_sum(hi, lo)
    }
}

impl<L: Limb> Arithmetic for Pair<L> {
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self.loose_product(factor) + addend
    }
}
