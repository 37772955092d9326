//! An estimate of how long a bound orbit takes to decay, where following it would take too long.
//!
//! The orbit is taken to pass through geodesics. Its energy and angular momentum change by the
//! averages of the force along each.

use core::f64::consts::PI;

use super::dynamics::Law;
use super::eob::Eob;
use super::free_fall::TurningPoints;
use super::integrator::Equations;
use crate::source::Particle;

/// The points at which half a radial period is sampled.
const SAMPLES: u32 = 24;

/// The energy and the size of the angular momentum, per unit mass, or their rates of change.
#[derive(Clone, Copy)]
struct Constants {
    energy: f64,
    angular_momentum: f64,
}

impl Constants {
    fn after(self, rates: Self, time: f64) -> Self {
        Self {
            energy: self.energy + time * rates.energy,
            angular_momentum: self.angular_momentum + time * rates.angular_momentum,
        }
    }
}

/// The mean rates on the geodesic with these constants, and its period. `None` if it plunges.
fn mean_rates(eob: &Eob, constants: Constants) -> Option<(Constants, f64)> {
    let TurningPoints { periapsis, apoapsis } =
        TurningPoints::new(constants.energy, constants.angular_momentum);
    let (periapsis, apoapsis) = (periapsis?, apoapsis?);
    let e = (apoapsis - periapsis) / (apoapsis + periapsis);
    let law = Law::Bound { p: periapsis * (1.0 + e), e };
    let (mut loss, mut time) = (Constants { energy: 0.0, angular_momentum: 0.0 }, 0.0);
    for sample in 0..SAMPLES {
        let state = [PI * (f64::from(sample) + 0.5) / f64::from(SAMPLES), 0.0, 0.0, 0.0];
        let interval = PI / f64::from(SAMPLES) / law.free_rates(state)[0];
        let particle = law.particle(state);
        let [_, _, push, torque] = eob.reaction(particle);
        let power = push * particle.p_rstar / particle.energy() + torque * particle.frequency();
        loss = loss.after(Constants { energy: power, angular_momentum: torque }, interval);
        time += interval;
    }
    // The samples miss the slow apoapsis of a wide orbit, where Kepler's period holds.
    let half_period = time.max(PI * libm::pow(0.5 * (periapsis + apoapsis), 1.5));
    let rates = Constants {
        energy: loss.energy / half_period,
        angular_momentum: loss.angular_momentum / half_period,
    };
    Some((rates, 2.0 * half_period)).filter(|_| rates.energy < 0.0)
}

/// The time from `particle` to its plunge. It is good to some 10 % if many passages remain.
pub(super) fn lifetime(eob: &Eob, particle: Particle) -> f64 {
    let mut constants =
        Constants { energy: particle.energy(), angular_momentum: particle.p_phi.abs() };
    let (mut time, mut share) = (0.0, 0.02);
    for _ in 0..2000 {
        let Some((rates, period)) = mean_rates(eob, constants) else { break };
        // A step changes the binding energy by that share, or else is one whole passage.
        let step = share * (constants.energy - 1.0) / rates.energy;
        if step <= period {
            (constants, time) = (constants.after(rates, period), time + period);
            continue;
        }
        let halfway = mean_rates(eob, constants.after(rates, 0.5 * step));
        match halfway.map(|(rates, _)| constants.after(rates, step)) {
            Some(next) if mean_rates(eob, next).is_some() => {
                (constants, time) = (next, time + step)
            }
            // The separatrix is within this step.
            _ => share *= 0.5,
        }
    }
    time
}
