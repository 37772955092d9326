//! The orbits that the library can follow by itself.
//!
//! Each kind is a [`Model`] in a file of its own. This file has their entry points.

mod circular;
mod earlier_orbits;
mod eccentric;
mod ending;
mod geodesic;
mod inspiral;
mod model;
mod noncircular;

use circular::Circular;
use eccentric::Eccentric;
use geodesic::Geodesic;
use inspiral::Inspiral;
use model::Model;
pub(crate) use model::{Kind, Parameters};
use noncircular::Noncircular;

use super::eob::Eob;
use super::trajectory::Trajectory;
use crate::error::Result;
use crate::geometry::Hole;

#[derive(Clone, Copy, Debug, PartialEq)]
enum AnyModel {
    Circular(Circular),
    Eccentric(Eccentric),
    Geodesic(Geodesic),
    Inspiral(Inspiral),
    Noncircular(Noncircular),
}

/// An equatorial orbit, with φ = 0 at t = 0. Lengths are in M.
///
/// Every constructor checks that the orbit exists. [`Trajectory`] follows it. The constructors here
/// are for a hole without spin, and [`Hole`] has those for any. With A = 1 − 2/r,
/// p = p_r* and L = p_φ, a geodesic has the energy E = √(A (1 + L²/r²) + p²), and obeys
///
/// ```text
/// ṙ* = p/E      φ̇ = AL/(r²E)      ṗ = −A/(Er²) [1 − L²(r−3)/r²]      L̇ = 0
/// ```
///
/// An inspiral or an encounter adds the radiation reaction of [`Eob`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit(AnyModel);

impl Orbit {
    /// The circular geodesic of radius 3 < r0 ≤ 100. It is unstable below 6.
    pub fn circular(r0: f64) -> Result<Self> {
        Hole::default().circular(r0)
    }

    /// The bound geodesic r = p/(1 + e cos χ), for 0 ≤ e < 1 and 6 + 2e < p ≤ 100. It is at its
    /// periapsis at t = 0. An e below 1e-12 gives the circular orbit.
    pub fn eccentric(p: f64, e: f64) -> Result<Self> {
        Hole::default().eccentric(p, e)
    }

    /// The geodesic that moves inward through 3 < r0 ≤ 1e5 at t = 0, with the given energy (at
    /// most 5) and angular momentum per unit mass. It ends in the hole, or back at r0. The
    /// separatrix between the two, on which the particle whirls for ever, is refused.
    pub fn geodesic(energy: f64, angular_momentum: f64, r0: f64) -> Result<Self> {
        Hole::default().geodesic(energy, angular_momentum, r0)
    }

    /// The geodesic that spirals off the last stable orbit (E² = 8/9, L² = 12), and passes
    /// 3 < r0 ≤ 5.999 at t = 0.
    pub fn lso_plunge(r0: f64) -> Result<Self> {
        Hole::default().lso_plunge(r0)
    }

    /// The inspiral and plunge from post-circular initial data at r0, about the hole of `eob`.
    pub fn inspiral(eob: Eob, r0: f64) -> Result<Self> {
        Ok(Self(AnyModel::Inspiral(Inspiral::new(eob, r0)?)))
    }

    /// The inspiral and plunge from [`Eob::eccentric_data`]. It has the mass ratio and the flux of
    /// `eob`, and always [`Force::Noncircular`](super::Force::Noncircular).
    pub fn eccentric_inspiral(eob: Eob, p: f64, e: f64) -> Result<Self> {
        Ok(Self(AnyModel::Noncircular(Noncircular::eccentric(eob, p, e)?)))
    }

    /// The same from [`Eob::encounter_data`]. The particle either scatters, and ends back at r0,
    /// or is captured and falls in. [`Domain::plunge`](crate::Domain::plunge) of its settings says
    /// which.
    pub fn encounter(eob: Eob, energy: f64, angular_momentum: f64, r0: f64) -> Result<Self> {
        Ok(Self(AnyModel::Noncircular(Noncircular::encounter(eob, energy, angular_momentum, r0)?)))
    }

    /// The time from one periapsis to the next, or that of one turn of a circular orbit, in M.
    /// Other orbits have none.
    pub fn period(&self) -> Result<f64> {
        self.model().period()
    }

    /// The retarded time to which a run should go, in M: 250 past the light ring for a plunge,
    /// the return to r0 for a scattering, and enough for an average for a bound geodesic.
    ///
    /// For an inspiral this integrates the whole orbit.
    pub fn duration(&self) -> Result<f64> {
        self.model().duration()
    }

    /// The hole that it is about.
    pub fn hole(&self) -> Hole {
        self.model().parameters().hole
    }

    pub(crate) fn model(&self) -> &dyn Model {
        match &self.0 {
            AnyModel::Circular(model) => model,
            AnyModel::Eccentric(model) => model,
            AnyModel::Geodesic(model) => model,
            AnyModel::Inspiral(model) => model,
            AnyModel::Noncircular(model) => model,
        }
    }

    /// The inverse of [`Model::parameters`].
    pub(crate) fn from_parameters(parameters: &Parameters) -> Result<Self> {
        let Parameters { kind, r0, p, e, energy, angular_momentum, nu, flux, hole } = *parameters;
        let eob = || Eob::new(nu, flux)?.around(hole);
        match kind {
            Kind::Circular => hole.circular(r0),
            Kind::Eccentric => hole.eccentric(p, e),
            Kind::Geodesic => hole.geodesic(energy, angular_momentum, r0),
            Kind::LsoPlunge => hole.lso_plunge(r0),
            Kind::Inspiral => Self::inspiral(eob()?, r0),
            Kind::EccentricInspiral => Self::eccentric_inspiral(eob()?, p, e),
            Kind::Encounter => Self::encounter(eob()?, energy, angular_momentum, r0),
        }
    }

    /// The same for an orbit that has been stored. Release 0.1.0 accepted the separatrix.
    pub(crate) fn from_stored(parameters: &Parameters) -> Result<Self> {
        let Parameters { kind, energy, angular_momentum, r0, hole, .. } = *parameters;
        if kind == Kind::Geodesic {
            return Ok(Self(AnyModel::Geodesic(Geodesic::new(
                hole,
                energy,
                angular_momentum,
                r0,
            )?)));
        }
        Self::from_parameters(parameters)
    }
}

/// The geodesics about any hole. They go counter-clockwise, unless their angular momentum is negative.
impl Hole {
    /// As [`Orbit::circular`], from the light ring outward.
    pub fn circular(self, r0: f64) -> Result<Orbit> {
        Ok(Orbit(AnyModel::Circular(Circular::new(self, r0)?)))
    }

    /// As [`Orbit::eccentric`], outside this hole's separatrix. With spin, an e below 1e-7 gives the
    /// circular orbit.
    pub fn eccentric(self, p: f64, e: f64) -> Result<Orbit> {
        let (eccentric, least) =
            (Eccentric::new(self, p, e)?, if self.spins() { 1e-7 } else { 1e-12 });
        if e < least { self.circular(p) } else { Ok(Orbit(AnyModel::Eccentric(eccentric))) }
    }

    /// As [`Orbit::geodesic`], from the light ring outward.
    pub fn geodesic(self, energy: f64, angular_momentum: f64, r0: f64) -> Result<Orbit> {
        let geodesic = Geodesic::new(self, energy, angular_momentum, r0)?;
        geodesic.ensure_decided()?;
        Ok(Orbit(AnyModel::Geodesic(geodesic)))
    }

    /// As [`Orbit::lso_plunge`], with r0 between the light ring and the last stable orbit.
    pub fn lso_plunge(self, r0: f64) -> Result<Orbit> {
        Ok(Orbit(AnyModel::Geodesic(Geodesic::from_last_stable_orbit(self, r0)?)))
    }
}

impl Trajectory {
    /// The motion along `orbit` for times from `start` ≤ 0 on.
    pub fn new(orbit: &Orbit, start: f64) -> Result<Self> {
        orbit.model().trajectory(start)
    }
}
