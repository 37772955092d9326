//! The scalar double-double type: operators, conversion and printing.

use core::fmt;
use core::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_traits::{Num, One, Zero};

use super::pair::Pair;
use super::{Precision, Storage, power};

/// A double-double number: the sum of two `f64`, with about 31 significant digits.
///
/// [`Scalar`](super::Scalar) has its functions. `{}` and `{:e}` print 32 digits.
///
/// ```
/// use rwz::{Dd, Scalar};
/// assert_eq!(format!("{:.29e}", Dd::from(2.0).sqrt()), "1.41421356237309504880168872421e0");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Dd {
    hi: f64,
    lo: f64,
}

impl Dd {
    /// The exact sum of `hi` and `lo`.
    pub fn new(hi: f64, lo: f64) -> Self {
        Self::from_pair(Pair::sum(hi, lo))
    }

    /// The nearest `f64`.
    pub const fn hi(self) -> f64 {
        self.hi
    }

    /// What [`Dd::hi`] leaves out.
    pub const fn lo(self) -> f64 {
        self.lo
    }

    /// For parts that do not overlap already.
    #[inline(always)]
    pub(super) const fn exact(hi: f64, lo: f64) -> Self {
        Self { hi, lo }
    }

    #[inline(always)]
    fn pair(self) -> Pair<f64> {
        Pair { hi: self.hi, lo: self.lo }
    }

    #[inline(always)]
    fn from_pair(Pair { hi, lo }: Pair<f64>) -> Self {
        Self { hi, lo }
    }

    fn floor(self) -> Self {
        let hi = libm::floor(self.hi);
        Self::new(hi, if hi == self.hi { libm::floor(self.lo) } else { 0.0 })
    }

    /// Multiplies by 10ⁿ, in two steps so that the factor cannot overflow.
    fn shifted(self, exponent: i32) -> Self {
        [exponent / 2, exponent - exponent / 2].into_iter().fold(self, |value, part| {
            let factor = power(Self::from(10.0), part.unsigned_abs());
            if part < 0 { value / factor } else { value * factor }
        })
    }

    /// The first `count` decimal digits of a positive number, and the exponent of the first.
    fn decimal(self, count: u32) -> (u128, i32) {
        // The products' splitting overflows near the top of the range, so come down from there.
        let (value, offset) = if self.hi > 1e290 {
            (self.scaled(-64).shifted(-30).scaled(64), 30)
        } else {
            (self, 0)
        };
        let mut exponent = libm::floor(libm::log10(value.hi)) as i32 + 1;
        loop {
            let whole = (value.shifted(count as i32 - 1 - exponent) + 0.5).floor();
            let digits = (whole.hi as i128 + whole.lo as i128) as u128;
            if digits >= 10u128.pow(count) {
                return (digits / 10, exponent + 1 + offset);
            }
            // A value that only rounds up to a power of ten belongs to the exponent below.
            if digits > 10u128.pow(count - 1) || value.shifted(-exponent) >= Self::one() {
                return (digits, exponent + offset);
            }
            exponent -= 1;
        }
    }

    /// Multiplies by 2ⁿ.
    pub(super) fn scaled(self, exponent: i32) -> Self {
        Self { hi: libm::scalbn(self.hi, exponent), lo: libm::scalbn(self.lo, exponent) }
    }
}

impl From<f64> for Dd {
    #[inline(always)]
    fn from(hi: f64) -> Self {
        Self { hi, lo: 0.0 }
    }
}

impl Storage for Dd {
    type Wide = Self;
    const PRECISION: Precision = Precision::Dd;

    #[inline(always)]
    fn narrow(value: Self) -> Self {
        value
    }
    #[inline(always)]
    fn widen(self) -> Self {
        self
    }
    fn to_parts(self) -> [f64; 2] {
        [self.hi, self.lo]
    }
    fn from_parts([hi, lo]: [f64; 2]) -> Self {
        Self { hi, lo }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl $name for Dd {
            type Output = Dd;

            #[inline]
            fn $method(self, $b: Dd) -> Dd {
                let $a = self;
                $body
            }
        }

        impl $name<f64> for Dd {
            type Output = Dd;

            #[inline]
            fn $method(self, other: f64) -> Dd {
                self.$method(Dd::from(other))
            }
        }
    };
}

operator!(Add, add, |a, b| Dd::from_pair(a.pair().careful_add(b.pair())));
operator!(Sub, sub, |a, b| a + -b);
operator!(Mul, mul, |a, b| Dd::from_pair(a.pair() * b.pair()));
operator!(Div, div, |a, b| long_division(a, b));
operator!(Rem, rem, |a, b| remainder(a, b));

fn long_division(dividend: Dd, divisor: Dd) -> Dd {
    let first = dividend.hi / divisor.hi;
    let rest = dividend - divisor * first;
    let second = rest.hi / divisor.hi;
    Dd::new(first, second) + (rest - divisor * second).hi / divisor.hi
}

fn remainder(dividend: Dd, divisor: Dd) -> Dd {
    let ratio = dividend / divisor;
    dividend - divisor * if ratio.hi < 0.0 { -(-ratio).floor() } else { ratio.floor() }
}

impl Neg for Dd {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { hi: -self.hi, lo: -self.lo }
    }
}

impl Zero for Dd {
    fn zero() -> Self {
        Self::from(0.0)
    }
    fn is_zero(&self) -> bool {
        self.hi == 0.0
    }
}

impl One for Dd {
    fn one() -> Self {
        Self::from(1.0)
    }
}

/// Complex arithmetic requires this trait. Its parser reads to `f64` accuracy only.
impl Num for Dd {
    type FromStrRadixErr = <f64 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Self::from)
    }
}

impl fmt::LowerExp for Dd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = out.precision().unwrap_or(31).clamp(1, 33);
        if self.hi == 0.0 || !(self.hi + self.lo).is_finite() {
            return write!(out, "{:.decimals$e}", self.hi + self.lo);
        }
        let (sign, magnitude) = if self.hi < 0.0 { ("-", -*self) } else { ("", *self) };
        let (digits, exponent) = magnitude.decimal(decimals as u32 + 1);
        let unit = 10u128.pow(decimals as u32);
        write!(out, "{sign}{}.{:0decimals$}e{exponent}", digits / unit, digits % unit)
    }
}

impl fmt::Display for Dd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerExp::fmt(self, out)
    }
}
