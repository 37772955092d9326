//! The geodesic equation, in Hamiltonian form.

use super::integrator::State;
use crate::error::{ErrorKind, Result, ensure, ensure_finite};
use crate::geometry::{Hole, Radius};
use crate::real::Scalar;
use crate::source::Particle;

/// The rates of (r*, φ, p_r*, L) on a geodesic. [`Hole`] gives them with spin. Without,
///
/// ```text
/// ṙ* = p/E      φ̇ = AL/(r²E)      ṗ = −A/(Er²) [1 − L²(r−3)/r²]      L̇ = 0
/// ```
pub(super) fn geodesic_rates(hole: Hole, particle: Particle) -> State {
    let Particle { rstar, p_rstar: p, p_phi: l, .. } = particle;
    if let Some(place) = hole.kerr().map(|kerr| kerr.at(rstar)) {
        let rates = place.rates(place.energy(p, l), p, l);
        return [rates.rstar, rates.phi, rates.p_rstar, 0.0];
    }
    let radius @ Radius { r, a } = Radius::at(rstar);
    let energy = particle.energy_at(radius);
    let pull = a / (r * r * energy);
    [p / energy, pull * l, pull * (l * l * (r - 3.0) / (r * r) - 1.0), 0.0]
}

/// The circular geodesic of radius `r0` at time `t`:
///
/// ```text
/// φ = t/(r^(3/2) + a)        L = (r − 2a/√r + a²/r)/√(r − 3 + 2a/√r)
/// ```
pub(super) fn circular<T: Scalar>(hole: Hole, r0: f64, t: T) -> Particle<T> {
    let (r, a) = (T::from(r0), T::from(hole.a()));
    let drag = a * 2.0 / r.sqrt();
    let p_phi = (r - drag + a * a / r) / (r - 3.0 + drag).sqrt();
    Particle::new(hole.tortoise_of(r), t / (r * r.sqrt() + a), T::zero(), p_phi)
}

/// r² − 6r + 8a√r − 3a², which is r² times the square of the radial over the orbital frequency of a
/// circular orbit. It vanishes on the last stable one.
pub(super) fn stability(hole: Hole, r: f64) -> f64 {
    r * (r - 6.0) + hole.a() * (8.0 * libm::sqrt(r) - 3.0 * hole.a())
}

pub(super) fn ensure_circular_radius(hole: Hole, r0: f64) -> Result<()> {
    ensure_finite("r0", r0)?;
    let template =
        "r0 = {}, but a circular orbit must be above {}, the light ring, and at most 100";
    let lowest = hole.light_ring();
    ensure(r0 > lowest && r0 <= 100.0, ErrorKind::NoSuchOrbit, template, [r0, lowest])
}

/// The motion in radius of a geodesic: with u = 1/r,
///
/// ```text
/// (dr/d(proper time))² = E² − 1 + 2u − Ku² + 2β²u³        K = L² − a²(E² − 1)        β = L − aE
/// ```
#[derive(Clone, Copy)]
pub(super) struct RadialMotion {
    hole: Hole,
    energy: f64,
    centrifugal: f64,
    beta_squared: f64,
}

/// The top of the centrifugal barrier, which is an unstable circular orbit.
pub(super) struct Barrier {
    pub radius: f64,
    /// The square of the radial velocity there. The separatrix is where this vanishes.
    pub clearance: f64,
    /// The radius of the well outside it.
    pub well: f64,
}

impl RadialMotion {
    pub fn new(hole: Hole, energy: f64, angular_momentum: f64) -> Self {
        let (a, l) = (hole.a(), angular_momentum);
        let centrifugal = l * l - a * a * (energy * energy - 1.0);
        Self { hole, energy, centrifugal, beta_squared: (l - a * energy) * (l - a * energy) }
    }

    pub fn of(hole: Hole, particle: Particle) -> Self {
        Self::new(hole, hole.energy(particle), particle.p_phi)
    }

    /// It is negative where the particle cannot be.
    pub fn velocity_squared(&self, r: f64) -> f64 {
        let attraction = (2.0 - (self.centrifugal - 2.0 * self.beta_squared / r) / r) / r;
        (self.energy - 1.0) * (self.energy + 1.0) + attraction
    }

    /// There is none for K² ≤ 12β², or inside the horizon.
    pub fn barrier(&self) -> Option<Barrier> {
        let discriminant = self.centrifugal * self.centrifugal - 12.0 * self.beta_squared;
        if discriminant <= 0.0 || self.centrifugal <= 0.0 {
            return None;
        }
        let well = 0.5 * (self.centrifugal + libm::sqrt(discriminant));
        let radius = 3.0 * self.beta_squared / well;
        let barrier = Barrier { radius, clearance: self.velocity_squared(radius), well };
        Some(barrier).filter(|_| radius > self.hole.horizon())
    }
}

/// The least energy with which a particle with that angular momentum can be at the radius `r`.
pub(super) fn least_energy(hole: Hole, angular_momentum: f64, r: f64) -> f64 {
    hole.energy(Particle::new(hole.tortoise_of(r), 0.0, 0.0, angular_momentum))
}

/// Whether the barrier stands between `particle` and the hole, with room to spare.
pub(super) fn is_outside_barrier(hole: Hole, particle: Particle) -> bool {
    let barrier = RadialMotion::of(hole, particle).barrier();
    barrier.is_some_and(|own| own.clearance < -1e-6 && hole.radius_at(particle.rstar) > own.radius)
}
