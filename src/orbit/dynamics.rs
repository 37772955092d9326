//! The laws of motion that a trajectory can follow.

use super::eob::Eob;
use super::geodesic_equation::geodesic_rates;
use super::integrator::{Equations, State};
use crate::geometry::{Hole, tortoise_of};
use crate::source::Particle;

/// What moves the particle, and in which variables.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Law {
    /// The state is (r*, φ, p_r*, L).
    Geodesic(Hole),
    /// The same on the circle of radius `r0`, which needs no integration and cannot drift.
    Circular { hole: Hole, r0: f64 },
    /// The same, with radiation reaction.
    Radiating(Eob),
    /// A bound geodesic r = p/(1 + e cos χ) without spin, with the state (χ, φ). Its turning points are exact,
    /// so it cannot drift across the separatrix.
    Bound { p: f64, e: f64 },
}

/// p − 6 − 2e cos χ, without cancellation near the separatrix.
fn separatrix_gap(p: f64, e: f64, chi: f64) -> f64 {
    let half = libm::sin(0.5 * chi);
    (p - 6.0 - 2.0 * e) + 4.0 * e * half * half
}

impl Equations for Law {
    fn free_rates(&self, state: State) -> State {
        match *self {
            Self::Geodesic(_) | Self::Circular { .. } | Self::Radiating(_) => {
                geodesic_rates(self.hole(), Particle::from_array(state))
            }
            Self::Bound { p, e } => {
                let (gap, closeness) =
                    (separatrix_gap(p, e, state[0]), 1.0 + e * libm::cos(state[0]));
                let norm = p * libm::sqrt(p * ((p - 2.0) * (p - 2.0) - 4.0 * e * e));
                let frequency = (gap + 4.0) * closeness * closeness / norm;
                [frequency * libm::sqrt(gap / p), frequency, 0.0, 0.0]
            }
        }
    }

    fn force(&self, state: State) -> State {
        match self {
            Self::Radiating(eob) => eob.reaction(Particle::from_array(state)),
            _ => [0.0; 4],
        }
    }
}

impl Law {
    pub fn hole(&self) -> Hole {
        match *self {
            Self::Geodesic(hole) | Self::Circular { hole, .. } => hole,
            Self::Radiating(eob) => eob.hole(),
            Self::Bound { .. } => Hole::default(),
        }
    }

    pub fn particle(&self, state: State) -> Particle {
        let Self::Bound { p, e } = *self else { return Particle::from_array(state) };
        let ((sin, cos), binding) = (libm::sincos(state[0]), p - 3.0 - e * e);
        let p_rstar = e * sin * libm::sqrt(separatrix_gap(p, e, state[0]) / (p * binding));
        Particle::new(tortoise_of(p / (1.0 + e * cos)), state[1], p_rstar, p / libm::sqrt(binding))
    }
}
