//! Orbits.

use super::constants::*;
use super::fault::Outcome;
use super::pointers::{
    Sized64, choose, constant, ensure_size, hole_in, output, reserved_for, struct_input,
};
use super::status::{call, rwz_error};
use crate::orbit::Parameters;
use crate::{Error, ErrorKind, Hole, Orbit};

/// An orbit that the library can follow, with phi = 0 at t = 0. Start from zeros, and set `size`,
/// `kind` and the parameters that the kind names.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rwz_orbit {
    /// `sizeof(rwz_orbit)`.
    pub size: i64,
    /// One of RWZ_ORBIT_*.
    pub kind: i32,
    /// One of RWZ_FLUX_*.
    pub flux: i32,
    /// The radius at t = 0.
    pub r0: f64,
    /// The semi-latus rectum.
    pub p: f64,
    /// The eccentricity.
    pub e: f64,
    /// The energy per unit mass.
    pub energy: f64,
    /// The angular momentum per unit mass.
    pub angular_momentum: f64,
    /// The mass ratio.
    pub nu: f64,
    /// Zeros, unless rwz_orbit_set_spin has written here.
    pub reserved: [f64; 8],
}

impl Sized64 for rwz_orbit {}

impl rwz_orbit {
    pub(super) fn hole(&self) -> Outcome<Hole> {
        hole_in("orbit.reserved", &self.reserved)
    }

    pub(super) fn to_rust(self) -> Outcome<Option<Orbit>> {
        ensure_size::<Self>("orbit", self.size)?;
        let hole = self.hole()?;
        let flux = choose("orbit.flux", self.flux, &FLUXES)?;
        let Some(kind) = choose("orbit.kind", self.kind, &ORBITS)? else { return Ok(None) };
        let Self { r0, p, e, energy, angular_momentum, nu, .. } = self;
        let parameters = Parameters { kind, r0, p, e, energy, angular_momentum, nu, flux, hole };
        Ok(Some(Orbit::from_parameters(&parameters)?))
    }

    pub(super) fn from_rust(orbit: Option<Orbit>, hole: Hole) -> Self {
        let none = Self { size: Self::SIZE, reserved: reserved_for(hole), ..Self::default() };
        let Some(orbit) = orbit else { return none };
        let Parameters { kind, r0, p, e, energy, angular_momentum, nu, flux, .. } =
            orbit.model().parameters();
        let (kind, flux) = (constant(Some(kind), &ORBITS), constant(flux, &FLUXES));
        Self { kind, flux, r0, p, e, energy, angular_momentum, nu, ..none }
    }
}

/// An orbit of any kind but RWZ_ORBIT_NONE.
pub(super) unsafe fn required_orbit(orbit: *const rwz_orbit) -> Outcome<Orbit> {
    let none =
        Error::new(ErrorKind::NoSuchOrbit, "orbit.kind = 0, but an orbit is needed here", []);
    Ok(struct_input("orbit", orbit)?.to_rust()?.ok_or(none)?)
}

/// Gives the hole the spin a = J/M^2, from -0.99 to 0.99. A negative one is retrograde. Settings made
/// from this orbit then solve Teukolsky's equation, even with RWZ_ORBIT_NONE or a spin of 0. The
/// limits on r0 and p move with the light ring, the last stable orbit and the separatrix. It also
/// sets `flux` to RWZ_FLUX_NUMERICAL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_orbit_set_spin(
    orbit: *mut rwz_orbit,
    spin: f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let (old, reserved) = (struct_input("orbit", orbit)?, reserved_for(Hole::spinning(spin)?));
        output("orbit", orbit)?.write(rwz_orbit { flux: RWZ_FLUX_NUMERICAL, reserved, ..old });
        Ok(())
    })
}

/// The retarded time to which a run of `orbit` should go: 250 past the light ring for a plunge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_orbit_duration(
    orbit: *const rwz_orbit,
    duration: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("duration", duration)?.write(required_orbit(orbit)?.duration()?);
        Ok(())
    })
}

/// The time between two periapses, or of one turn of a circular orbit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_orbit_period(
    orbit: *const rwz_orbit,
    period: *mut f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        output("period", period)?.write(required_orbit(orbit)?.period()?);
        Ok(())
    })
}
