//! Equations of motion.

use super::Eob;
use super::integrator::State;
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

/// What moves the particle, and in which variables.
#[derive(Clone, Copy, Debug)]
pub(super) enum Law {
    /// The state is (r*, φ, p_r*, L).
    Geodesic,
    /// The same, with radiation reaction.
    Radiating(Eob),
    /// A bound geodesic r = p/(1 + e cos χ), with the state (χ, φ). Its turning points are exact,
    /// so it cannot drift across the separatrix.
    Bound { p: f64, e: f64 },
}

/// p − 6 − 2e cos χ, without cancellation near the separatrix.
fn separatrix_gap(p: f64, e: f64, chi: f64) -> f64 {
    let half = libm::sin(0.5 * chi);
    (p - 6.0 - 2.0 * e) + 4.0 * e * half * half
}

impl Law {
    pub fn rates(&self, state: State) -> State {
        match *self {
            Self::Geodesic => geodesic_rates(Particle::from_array(state)).0,
            Self::Radiating(eob) => eob.rates(Particle::from_array(state)),
            Self::Bound { p, e } => {
                let (gap, closeness) =
                    (separatrix_gap(p, e, state[0]), 1.0 + e * libm::cos(state[0]));
                let norm = p * libm::sqrt(p * ((p - 2.0) * (p - 2.0) - 4.0 * e * e));
                let frequency = (gap + 4.0) * closeness * closeness / norm;
                [frequency * libm::sqrt(gap / p), frequency, 0.0, 0.0]
            }
        }
    }

    pub fn particle(&self, state: State) -> Particle {
        let Self::Bound { p, e } = *self else { return Particle::from_array(state) };
        let ((sin, cos), binding) = (libm::sincos(state[0]), p - 3.0 - e * e);
        let p_rstar = e * sin * libm::sqrt(separatrix_gap(p, e, state[0]) / (p * binding));
        Particle::new(tortoise_of(p / (1.0 + e * cos)), state[1], p_rstar, p / libm::sqrt(binding))
    }
}
