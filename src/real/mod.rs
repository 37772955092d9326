//! Numbers: the types that fields are stored in, and those that formulas are evaluated in.

#[cfg(feature = "dd")]
mod dd;
#[cfg(feature = "dd")]
mod dd_functions;
pub(crate) mod jet;
#[cfg(feature = "dd")]
pub(crate) mod pair;
pub(crate) mod polynomial;

use core::fmt::{Debug, LowerExp};
use core::ops::{Add, Div, Mul, Neg, Sub};

#[cfg(feature = "dd")]
pub use dd::Dd;

/// The precision in which fields are stored and evolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// `f32`: 7 digits. Set-up, times and the orbit use `f64`.
    F32,
    /// `f64`: 16 digits.
    F64,
    /// Double-double: 31 digits. It needs the feature `dd`.
    Dd,
}

/// A type in which set-up, times and sources are computed: `f64` or [`Dd`].
///
/// The trait is sealed. Its functions are accurate to a few units of [`Scalar::EPSILON`].
pub trait Scalar:
    Storage<Wide = Self>
    + num_traits::Num
    + PartialOrd
    + From<f64>
    + LowerExp
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The relative spacing of numbers.
    const EPSILON: f64;
    /// π.
    const PI: Self;

    /// The nearest `f64`.
    fn to_f64(self) -> f64;
    /// √x.
    fn sqrt(self) -> Self;
    /// eˣ.
    fn exp(self) -> Self;
    /// The natural logarithm.
    fn ln(self) -> Self;
    /// (sin x, cos x).
    fn sin_cos(self) -> (Self, Self);
    /// The error function.
    fn erf(self) -> Self;

    /// W(eˣ) for Lambert's W: the z that solves z + ln z = x. It does not overflow for large x.
    fn lambert_w_of_exp(self) -> Self {
        let x = self.to_f64();
        let mut z = Self::from(match x > 1.5 {
            true => x - libm::log(x) * (1.0 - 1.0 / (1.0 + x)),
            false => libm::log1p(libm::exp(x)),
        });
        for _ in 0..16 {
            // Chebyshev's method, which is Newton's with one more term, and of third order. It works
            // on whichever form of the equation has no cancellation.
            let change = if x > 0.0 {
                let inverse = Self::one() / (z + 1.0);
                let relative = (self - z - z.ln()) * inverse;
                z * relative * (relative * inverse * 0.5 + 1.0)
            } else {
                let image = (self - z).exp();
                let newton = (image - z) / (image + 1.0);
                newton * (newton * image / (image + 1.0) * 0.5 + 1.0)
            };
            z = z + change;
            let relative = change.to_f64() / z.to_f64().max(f64::MIN_POSITIVE);
            if (relative * relative * relative).abs() < 0.1 * Self::EPSILON {
                break;
            }
        }
        z
    }
}

/// A type in which fields are stored. It is not exported, which seals the public traits.
pub trait Storage: bytemuck::Pod + Debug + PartialEq + Send + Sync {
    /// The type of times, particle states and readings: `f64` for `f32`, otherwise the type itself.
    type Wide: Scalar;
    /// The run-time name of the type.
    const PRECISION: Precision;
    /// The largest magnitude accepted from a host: far enough from overflow for any stable run.
    #[doc(hidden)]
    const LARGEST_INPUT: f64 = 1e100;

    /// Rounds to the stored type.
    #[doc(hidden)]
    fn narrow(value: Self::Wide) -> Self;
    /// Converts, exactly, from the stored type.
    #[doc(hidden)]
    fn widen(self) -> Self::Wide;
    /// The leading and trailing parts, which sum to the value exactly.
    #[doc(hidden)]
    fn to_parts(self) -> [f64; 2] {
        [self.widen().to_f64(), 0.0]
    }
    /// The inverse of `to_parts`.
    #[doc(hidden)]
    fn from_parts([hi, lo]: [f64; 2]) -> Self {
        Self::narrow(Self::Wide::from(hi) + lo)
    }
}

impl Storage for f32 {
    type Wide = f64;
    const PRECISION: Precision = Precision::F32;
    const LARGEST_INPUT: f64 = 1e18;

    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as f32
    }
    #[inline(always)]
    fn widen(self) -> f64 {
        self.into()
    }
}

impl Storage for f64 {
    type Wide = f64;
    const PRECISION: Precision = Precision::F64;

    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn widen(self) -> f64 {
        self
    }
}

impl Scalar for f64 {
    const EPSILON: f64 = f64::EPSILON;
    const PI: f64 = core::f64::consts::PI;

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }
    #[inline]
    fn sqrt(self) -> f64 {
        libm::sqrt(self)
    }
    #[inline]
    fn exp(self) -> f64 {
        libm::exp(self)
    }
    #[inline]
    fn ln(self) -> f64 {
        libm::log(self)
    }
    #[inline]
    fn sin_cos(self) -> (f64, f64) {
        libm::sincos(self)
    }
    #[inline]
    fn erf(self) -> f64 {
        libm::erf(self)
    }
}

/// xⁿ by repeated squaring.
#[inline]
pub(crate) fn power<T: Scalar>(base: T, exponent: u32) -> T {
    num_traits::pow(base, exponent as usize)
}

/// The operations that the kernel needs, on one number or on a vector of them.
pub(crate) trait Arithmetic:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// `self * factor + addend`, fused where the hardware can.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
}
