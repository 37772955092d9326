//! The orbits that the library can follow by itself.

use core::f64::consts::{PI, TAU};

use super::dynamics::{Law, circular};
use super::integrator::{Integrator, State};
use super::{Eob, RINGDOWN};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_finite, ensure_within, roughly};
use crate::geometry::tortoise_of;
use crate::real::polynomial::bisect;
use crate::source::Particle;

/// No orbit is followed for longer than this, in M.
pub(super) const MAX_DURATION: f64 = 1e9;
/// The largest energy per unit mass. The lead-in and the grid both grow as its square.
pub(super) const MAX_ENERGY: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Circular { r0: f64 },
    Eccentric { p: f64, e: f64 },
    Geodesic { energy: f64, angular_momentum: f64, r0: f64 },
    LsoPlunge { r0: f64 },
    Inspiral { eob: Eob, r0: f64 },
}

/// An equatorial orbit, with φ = 0 at t = 0. Lengths are in M.
///
/// Every constructor checks that the orbit exists. [`Trajectory`](super::Trajectory) follows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit(pub(crate) Kind);

/// p_r*² = E² − A (1 + L²/r²).
fn radial_momentum_squared(energy: f64, angular_momentum: f64, r: f64) -> f64 {
    energy * energy - (1.0 - 2.0 / r) * (1.0 + (angular_momentum / r) * (angular_momentum / r))
}

impl Orbit {
    /// The circular geodesic of radius 3 < r0 ≤ 100. It is unstable below 6.
    pub fn circular(r0: f64) -> Result<Self> {
        ensure_finite("r0", r0)?;
        let template =
            "r0 = {}, but a circular orbit must be above 3, the light ring, and at most 100";
        ensure(r0 > 3.0 && r0 <= 100.0, ErrorKind::NoSuchOrbit, template, [r0])?;
        Ok(Self(Kind::Circular { r0 }))
    }

    /// The bound geodesic r = p/(1 + e cos χ), for 0 ≤ e < 1 and 6 + 2e < p ≤ 100. It is at its
    /// periapsis at t = 0. An e below 1e-12 gives the circular orbit.
    pub fn eccentric(p: f64, e: f64) -> Result<Self> {
        ensure_within("p", p, 0.0, 100.0)?;
        ensure_finite("e", e)?;
        let template = "e = {}, but a bound orbit needs 0 <= e < 1; `geodesic` covers unbound ones";
        ensure((0.0..1.0).contains(&e), ErrorKind::NoSuchOrbit, template, [e])?;
        let template = "p = {} is not outside the separatrix p = 6 + 2e = {}, so the particle \
                        falls in; `geodesic` covers such orbits";
        ensure(p - 6.0 - 2.0 * e > 0.0, ErrorKind::NoSuchOrbit, template, [p, 6.0 + 2.0 * e])?;
        let kepler = TAU * libm::pow(p / (1.0 - e * e), 1.5);
        let template = "e = {} gives a period of about {} M, but the limit is {} M";
        let values = [e, roughly(kepler), MAX_DURATION];
        ensure(kepler <= MAX_DURATION, ErrorKind::Limit, template, values)?;
        Ok(Self(if e < 1e-12 { Kind::Circular { r0: p } } else { Kind::Eccentric { p, e } }))
    }

    /// The geodesic that moves inward through 3 < r0 ≤ 1e5 at t = 0, with the given energy (at
    /// most 5) and angular momentum per unit mass. It ends in the hole, or back at r0.
    pub fn geodesic(energy: f64, angular_momentum: f64, r0: f64) -> Result<Self> {
        ensure_finite("energy", energy)?;
        ensure_within("angular_momentum", angular_momentum, -1e6, 1e6)?;
        ensure_finite("r0", r0)?;
        let template =
            "r0 = {}, but a geodesic must start above 3, the light ring, and at most at 1e5";
        ensure(r0 > 3.0 && r0 <= 1e5, ErrorKind::NoSuchOrbit, template, [r0])?;
        let template = "energy = {}, but the limit is {}: a faster particle outruns the grid's \
                        resolution and keeps up with the junk of its start";
        ensure(energy <= MAX_ENERGY, ErrorKind::Limit, template, [energy, MAX_ENERGY])?;
        let least = libm::sqrt(-radial_momentum_squared(0.0, angular_momentum, r0));
        let template = "energy = {}, but a particle with angular_momentum = {} needs at least {} \
                        to be at r0 = {}; change r0 or the energy";
        let values = [energy, angular_momentum, least, r0];
        ensure(energy >= least * (1.0 - 1e-14), ErrorKind::NoSuchOrbit, template, values)?;
        Ok(Self(Kind::Geodesic { energy, angular_momentum, r0 }))
    }

    /// The geodesic that spirals off the last stable orbit (E² = 8/9, L² = 12), and passes
    /// 3 < r0 ≤ 5.999 at t = 0.
    pub fn lso_plunge(r0: f64) -> Result<Self> {
        ensure_finite("r0", r0)?;
        let template = "r0 = {}, but the plunge from the last stable orbit must start above 3 \
                        and at most at 5.999";
        ensure(r0 > 3.0 && r0 <= 5.999, ErrorKind::NoSuchOrbit, template, [r0])?;
        Ok(Self(Kind::LsoPlunge { r0 }))
    }

    /// The inspiral and plunge from post-circular initial data at r0 > 6.
    pub fn inspiral(eob: Eob, r0: f64) -> Result<Self> {
        eob.initial_data(r0)?;
        let orbit = Self(Kind::Inspiral { eob, r0 });
        let duration = orbit.rough_duration()?;
        let template = "nu = {} from r0 = {} takes about {} M to merge, but the limit is {} M; \
                        raise nu or lower r0";
        let values = [eob.nu(), r0, roughly(duration), MAX_DURATION];
        ensure(duration <= MAX_DURATION, ErrorKind::Limit, template, values)?;
        Ok(orbit)
    }

    /// The time from one periapsis to the next, or that of one turn of a circular orbit, in M.
    /// Other orbits have none.
    pub fn period(&self) -> Result<f64> {
        match self.0 {
            Kind::Circular { r0 } => Ok(TAU * r0 * libm::sqrt(r0)),
            Kind::Eccentric { p, e } => {
                let mut integrator = Integrator::new(0.0, [0.0; 4]);
                while integrator.at(integrator.end)[0] < PI {
                    integrator.advance(f64::MAX, |state| Law::Bound { p, e }.rates(state))?;
                }
                Ok(2.0 * bisect(integrator.start, integrator.end, |t| integrator.at(t)[0] >= PI))
            }
            _ => Err(Error::new(ErrorKind::NoSuchOrbit, "this orbit is not periodic", [])),
        }
    }

    /// [`Orbit::duration`], at once: for an inspiral it is an estimate, good to some 10 %.
    pub(crate) fn rough_duration(&self) -> Result<f64> {
        let Kind::Inspiral { eob, r0 } = self.0 else { return self.duration() };
        // The adiabatic inspiral by the midpoint rule, then the plunge, which scales as ν^(−1/5).
        let slice = (r0 - 6.0) / 64.0;
        let speeds = (0..64).map(|k| eob.adiabatic_speed(6.0 + (f64::from(k) + 0.5) * slice));
        let adiabatic: f64 = speeds.map(|speed| slice / speed.abs()).sum();
        Ok(adiabatic + 100.0 * libm::pow(eob.nu(), -0.2) + RINGDOWN)
    }

    /// The equations of motion, and their state at t = 0.
    pub(super) fn law(&self) -> Result<(Law, State)> {
        let inward = |r0: f64, momentum_squared: f64, angular_momentum: f64| {
            let p_rstar = -libm::sqrt(momentum_squared.max(0.0));
            (
                Law::Geodesic,
                Particle::new(tortoise_of(r0), 0.0, p_rstar, angular_momentum).to_array(),
            )
        };
        Ok(match self.0 {
            Kind::Circular { r0 } => (Law::Geodesic, circular(r0, 0.0).to_array()),
            Kind::Eccentric { p, e } => (Law::Bound { p, e }, [0.0; 4]),
            Kind::Geodesic { energy, angular_momentum, r0 } => {
                inward(r0, radial_momentum_squared(energy, angular_momentum, r0), angular_momentum)
            }
            Kind::LsoPlunge { r0 } => {
                inward(r0, libm::pow(6.0 / r0 - 1.0, 3.0) / 9.0, libm::sqrt(12.0))
            }
            Kind::Inspiral { eob, r0 } => (Law::Radiating(eob), eob.initial_data(r0)?.to_array()),
        })
    }
}
