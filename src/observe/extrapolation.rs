//! Extrapolation from finite radii to infinity.

use super::least_squares::LeastSquares;
use crate::error::{ErrorKind, Result, ensure, ensure_length, ensure_within};
use crate::real::power;

const MAX_UNKNOWNS: usize = 12;

/// f₀ in the least-squares fit of f(r) = Σ fₖ/rᵏ, k = 0..=`order`, to `values` at the areal `radii`.
///
/// Apply it to a mode's amplitude and to its unwrapped phase, at one retarded time. It needs more
/// distinct radii than `order`, which is at most 11.
///
/// ```
/// let radii = [100.0, 200.0, 400.0];
/// let values = radii.map(|r| 2.0 + 3.0 / r);
/// assert!((rwz::extrapolate(&radii, &values, 1)? - 2.0).abs() < 1e-14);
/// # Ok::<(), rwz::Error>(())
/// ```
pub fn extrapolate(radii: &[f64], values: &[f64], order: u32) -> Result<f64> {
    ensure_within("order", order.into(), 0.0, (MAX_UNKNOWNS - 1) as f64)?;
    ensure_length("values", values.len(), radii.len())?;
    let nearest = radii.iter().copied().fold(f64::MAX, f64::min);
    let (mut fit, mut distinct) = (LeastSquares::<MAX_UNKNOWNS>::new(order as usize + 1), 0u32);
    for (index, (&r, &value)) in radii.iter().zip(values).enumerate() {
        ensure_within("radius", r, 2.0, 1e15)?;
        ensure_within("value", value, -1e130, 1e130)?;
        distinct += u32::from(distinct <= order && !radii[..index].contains(&r));
        fit.push(|k| power(nearest / r, k as u32).into(), value.into());
    }
    let template = "order = {} needs more distinct radii than that, but there are {}";
    ensure(distinct > order, ErrorKind::Length, template, [order.into(), distinct.into()])?;
    let limit = fit.solve()[0].re;
    let template = "the radii are too close together for order = {}";
    ensure(limit.is_finite(), ErrorKind::Numerical, template, [order.into()]).map(|()| limit)
}
