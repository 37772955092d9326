//! From geometric to physical units.

use crate::error::{Result, ensure_within};

/// GM☉/c³ in seconds, from the IAU's nominal GM☉ = 1.3271244e20 m³/s² (2015 Resolution B3).
const SOLAR_TIME: f64 = 1.327_124_4e20 / (LIGHT * LIGHT * LIGHT);
const LIGHT: f64 = 299_792_458.0;
/// A megaparsec in metres: 648000e6/π astronomical units.
const MEGAPARSEC: f64 = 149_597_870_700.0 * 648e9 / core::f64::consts::PI;

/// The scales that turn output into what a detector sees.
///
/// At cosmological distances, give the redshifted mass (1 + z) M and the luminosity distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PhysicalUnits {
    /// Seconds per M.
    pub time: f64,
    /// The strain h per unit of R h/μ, which is Gμ/(c²R).
    pub strain: f64,
}

impl PhysicalUnits {
    /// For a hole of `mass` solar masses, the mass ratio `nu`, and a `distance` in megaparsecs.
    pub fn new(mass: f64, nu: f64, distance: f64) -> Result<Self> {
        ensure_within("mass", mass, 1e-20, 1e15)?;
        crate::Eob::new(nu, crate::Flux::Pn5)?;
        ensure_within("distance", distance, 1e-20, 1e9)?;
        let time = mass * SOLAR_TIME;
        Ok(Self { time, strain: nu * time * LIGHT / (distance * MEGAPARSEC) })
    }
}
