//! The geodesic equation, in Hamiltonian form.

use super::integrator::State;
use crate::error::{ErrorKind, Result, ensure, ensure_finite};
use crate::geometry::{Radius, tortoise_of};
use crate::real::Scalar;
use crate::source::Particle;

/// The rates of (r*, φ, p_r*, L) on a geodesic, and the radius and energy that went into them:
///
/// ```text
/// ṙ* = p/E      φ̇ = AL/(r²E)      ṗ = −A/(Er²) [1 − L²(r−3)/r²]      L̇ = 0
/// ```
pub(super) fn geodesic_rates(particle: Particle) -> (State, f64, f64) {
    let radius @ Radius { r, a } = Radius::at(particle.rstar);
    let (energy, l) = (particle.energy_at(radius), particle.p_phi);
    let pull = a / (r * r * energy);
    (
        [particle.p_rstar / energy, pull * l, pull * (l * l * (r - 3.0) / (r * r) - 1.0), 0.0],
        r,
        energy,
    )
}

/// The circular geodesic of radius `r0` at time `t`: φ = t/r0^(3/2) and L = r0/√(r0 − 3).
pub(super) fn circular<T: Scalar>(r0: f64, t: T) -> Particle<T> {
    let r = T::from(r0);
    Particle::new(tortoise_of(r), t / (r * r.sqrt()), T::zero(), r / (r - 3.0).sqrt())
}

pub(super) fn ensure_circular_radius(r0: f64) -> Result<()> {
    ensure_finite("r0", r0)?;
    let template = "r0 = {}, but a circular orbit must be above 3, the light ring, and at most 100";
    ensure(r0 > 3.0 && r0 <= 100.0, ErrorKind::NoSuchOrbit, template, [r0])
}

/// The effective potential A (1 + L²/r²), in terms of which p_r*² = E² − potential.
pub(super) fn effective_potential(angular_momentum: f64, r: f64) -> f64 {
    (1.0 - 2.0 / r) * (1.0 + (angular_momentum / r) * (angular_momentum / r))
}

/// The top of the centrifugal barrier, which is an unstable circular orbit.
pub(super) struct Barrier {
    pub radius: f64,
    /// E² less the effective potential there. The separatrix is where this vanishes.
    pub clearance: f64,
}

impl Barrier {
    /// There is none for L² ≤ 12. Otherwise it lies at r = 6/(1 + √(1 − 12/L²)).
    pub fn new(energy: f64, angular_momentum: f64) -> Option<Self> {
        let discriminant = 1.0 - 12.0 / (angular_momentum * angular_momentum);
        if discriminant <= 0.0 {
            return None;
        }
        let radius = 6.0 / (1.0 + libm::sqrt(discriminant));
        let clearance = energy * energy - effective_potential(angular_momentum, radius);
        Some(Self { radius, clearance })
    }
}

/// Whether the barrier stands between `particle` and the hole, with room to spare.
pub(super) fn is_outside_barrier(particle: Particle) -> bool {
    let barrier = Barrier::new(particle.energy(), particle.p_phi);
    barrier.is_some_and(|own| own.clearance < -1e-6 && particle.radius() > own.radius)
}
