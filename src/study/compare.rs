//! Comparisons between waves: across radii, and with the orbit that they drain.

use crate::error::{ErrorKind, Result, ensure, ensure_length};
use crate::{Complex, Eob, Particle, Wave, extrapolate};

/// How a strain falls short of a reference.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// φ(reference) − φ(other) in radians, within ±π, where h = A e^(−iφ).
    pub phase: f64,
    /// 1 − A(other)/A(reference).
    pub amplitude: f64,
}

impl Difference {
    /// Compares two values of one mode at one retarded time.
    pub fn new(reference: Complex<f64>, other: Complex<f64>) -> Result<Self> {
        let (ratio, template) = (other / reference, "strains of size {} and {} cannot be compared");
        ensure(
            ratio.is_finite(),
            ErrorKind::Numerical,
            template,
            [reference.norm(), other.norm()],
        )?;
        Ok(Self { phase: ratio.arg(), amplitude: 1.0 - ratio.norm() })
    }
}

/// One mode's strain at infinity, from its `strains` at the areal `radii` and one retarded time.
/// Amplitude and phase are each fitted by [`extrapolate`]. The phases must lie within π of the last.
pub fn extrapolate_strain(
    radii: &[f64],
    strains: &[Complex<f64>],
    order: u32,
) -> Result<Complex<f64>> {
    ensure_length("strains", strains.len(), radii.len())?;
    let last = strains.last().copied().unwrap_or_default();
    let differences: Vec<Difference> =
        strains.iter().map(|&strain| Difference::new(last, strain)).collect::<Result<_>>()?;
    let limit = |part: fn(&Difference) -> f64| {
        extrapolate(radii, &differences.iter().map(part).collect::<Vec<_>>(), order)
    };
    Ok(last * Complex::from_polar(1.0 - limit(|own| own.amplitude)?, limit(|own| own.phase)?))
}

/// (J̇ₘ − J̇)/J̇ₘ: how far the angular momentum that `eob` takes from `particle`, at the time t,
/// exceeds what the `waves` carry through null infinity at u = t.
pub fn angular_momentum_imbalance(eob: &Eob, particle: Particle, waves: &[Wave]) -> Result<f64> {
    let mechanical = -eob.rhs(particle)?[3] / eob.nu();
    let imbalance = 1.0 - waves.iter().map(Wave::angular_momentum_flux).sum::<f64>() / mechanical;
    let template =
        "the orbit loses angular momentum at the rate {}, which leaves nothing to compare";
    ensure(imbalance.is_finite(), ErrorKind::Numerical, template, [mechanical]).map(|()| imbalance)
}
