//! The tortoise coordinate and its inverse.

use crate::error::{ErrorKind, Result, ensure, ensure_finite};
use crate::real::Scalar;

/// The tortoise coordinate r* = r + 2 ln(r/2 − 1) of the areal radius r > 2.
pub fn tortoise<T: Scalar>(r: T) -> Result<T> {
    ensure_finite("r", r.to_f64())?;
    let template = "r = {}, but it must be above 2, the horizon";
    ensure(r > T::from(2.0), ErrorKind::OutOfRange, template, [r.to_f64()])?;
    Ok(tortoise_of(r))
}

/// The areal radius r = 2 + 2 W(exp(r*/2 − 1)) at the tortoise coordinate r*.
pub fn radius<T: Scalar>(rstar: T) -> Result<T> {
    ensure_finite("rstar", rstar.to_f64())?;
    Ok(Radius::at(rstar).r)
}

/// [`tortoise`], for a radius that is known to be outside the horizon.
pub(crate) fn tortoise_of<T: Scalar>(r: T) -> T {
    r + (r * 0.5 - 1.0).ln() * 2.0
}

/// The areal radius with A = 1 − 2/r, which near the horizon cannot be recovered from r.
#[derive(Clone, Copy)]
pub(crate) struct Radius<T> {
    pub r: T,
    pub a: T,
}

impl<T: Scalar> Radius<T> {
    pub fn at(rstar: T) -> Self {
        let z = (rstar * 0.5 - 1.0).lambert_w_of_exp();
        Self { r: (z + 1.0) * 2.0, a: z / (z + 1.0) }
    }
}
