//! Scalar spherical harmonics on the equator, with the Condon–Shortley phase.

use crate::real::Scalar;

/// Y_ℓm(π/2, 0) for even ℓ + m and 0 ≤ m ≤ ℓ:
///
/// (−1)^((ℓ+m)/2) √[(2ℓ+1)/4π · (ℓ+m−1)!! (ℓ−m−1)!! / ((ℓ+m)!! (ℓ−m)!!)]
pub(crate) fn equatorial<T: Scalar>(l: u32, m: u32) -> T {
    let odd_over_even = |n: u32| {
        (1..=n / 2).fold(T::one(), |ratio, k| ratio * f64::from(2 * k - 1) / f64::from(2 * k))
    };
    let square = odd_over_even(l + m) * odd_over_even(l - m) * f64::from(2 * l + 1) / (T::PI * 4.0);
    if (l + m).is_multiple_of(4) { square.sqrt() } else { -square.sqrt() }
}

/// ∂θ Y_ℓm(π/2, 0) = √((ℓ−m)(ℓ+m+1)) Y_ℓ,m+1(π/2, 0), for odd ℓ + m.
pub(crate) fn equatorial_slope<T: Scalar>(l: u32, m: u32) -> T {
    T::from(f64::from((l - m) * (l + m + 1))).sqrt() * equatorial::<T>(l, m + 1)
}
