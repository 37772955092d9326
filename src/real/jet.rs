//! Quantities with their first two time derivatives, so that a formula differentiates itself.

use core::ops::{Add, Div, Mul, Sub};

use super::Scalar;

/// What a formula may be evaluated in: a [`Scalar`], or a [`Jet`] of one.
pub(crate) trait Number:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
}

impl<T: Scalar> Number for T {}
impl<T: Scalar> Number for Jet<T> {}

#[derive(Clone, Copy)]
pub(crate) struct Jet<T> {
    pub value: T,
    pub rate: T,
    pub acceleration: T,
}

impl<T: Scalar> Jet<T> {
    pub fn constant(value: T) -> Self {
        Self { value, rate: T::zero(), acceleration: T::zero() }
    }

    /// The quantity that has this `value`, and whose time derivative is `rate`.
    pub fn integral(value: T, rate: Self) -> Self {
        Self { value, rate: rate.value, acceleration: rate.rate }
    }
}

/// Implements an operator from the value, rate and acceleration of its result.
macro_rules! operator {
    ($name:ident<$other:ty>::$method:ident, |$a:ident, $b:ident| $parts:expr) => {
        impl<T: Scalar> $name<$other> for Jet<T> {
            type Output = Self;

            #[inline]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                let [value, rate, acceleration] = $parts;
                Self { value, rate, acceleration }
            }
        }
    };
}

operator!(Add<Self>::add, |a, b| [
    a.value + b.value,
    a.rate + b.rate,
    a.acceleration + b.acceleration
]);
operator!(Sub<Self>::sub, |a, b| [
    a.value - b.value,
    a.rate - b.rate,
    a.acceleration - b.acceleration
]);
operator!(Add<f64>::add, |a, b| [a.value + b, a.rate, a.acceleration]);
operator!(Mul<f64>::mul, |a, b| [a.value * b, a.rate * b, a.acceleration * b]);
operator!(Mul<Self>::mul, |a, b| [
    a.value * b.value,
    a.rate * b.value + a.value * b.rate,
    a.acceleration * b.value + a.rate * b.rate * 2.0 + a.value * b.acceleration,
]);
operator!(Div<Self>::div, |a, b| {
    let value = a.value / b.value;
    let rate = (a.rate - value * b.rate) / b.value;
    [value, rate, (a.acceleration - rate * b.rate * 2.0 - value * b.acceleration) / b.value]
});
