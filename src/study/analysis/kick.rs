//! The recoil of a run, with the velocity that the system had before u = 0.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::observe::MomentumFlux;
use crate::orbit::Past;
use crate::study::plan::Plan;
use crate::study::report::Report;
use crate::study::sampling::Sampling;
use crate::{Complex, Observer, Recoil, Wave, Window, momentum_flux};

/// The time between samples of the lead-in. The flux of momentum changes far more slowly than a wave.
const LEAD_IN_INTERVAL: f64 = 3.0;

/// The velocity at u = 0 of a system that was on average at rest during the lead-in.
///
/// It is −∫wF du with a weight w that rises smoothly to 1. The second weight rises over the later
/// part of the lead-in alone, and so shows how much the past matters.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct InitialVelocity {
    whole: Complex<f64>,
    later: Complex<f64>,
}

impl InitialVelocity {
    /// The samples that it needs: over as long as the switch-on takes, which the lead-in of every
    /// mode covers.
    pub fn sampling(plan: &Plan) -> Option<Sampling> {
        let first = plan.config.switch_on.map(|window| window.start().max(-12.0 * window.width))?;
        let first = Some(first + 10.0).filter(|&u| u < -100.0)?;
        Some(Sampling::spanning(Observer::Scri, first, 0.0, LEAD_IN_INTERVAL))
    }

    pub fn push(&mut self, sampling: &Sampling, index: u64, waves: &[Wave]) -> Result<()> {
        let (u, mut impulse) = (waves[0].time, momentum_flux(waves)? * sampling.interval);
        if index + 1 == sampling.count {
            // The trapezoidal rule, with the first correction of Euler and Maclaurin at its end.
            let slope = MomentumFlux::of(waves.len(), |index| waves[index])?.slope;
            impulse = impulse * 0.5 - slope * (sampling.interval * sampling.interval / 12.0);
        }
        let weight = |first: f64| Window { centre: 0.5 * first, width: -first / 5.0 }.at(u);
        self.whole -= impulse * weight(sampling.first_time);
        self.later -= impulse * weight(0.7 * sampling.first_time);
        Ok(())
    }

    /// Starts the recoil, and its second sum.
    pub fn start(&self, recoil: &mut Recoil, later: &mut Recoil) {
        (recoil.velocity, later.velocity) = (self.whole, self.later);
    }
}

/// The recoil of a particle with that `past`, and a second sum that starts otherwise.
pub(super) fn start(past: Past) -> (Recoil, Option<Recoil>) {
    match past {
        Past::Adiabatic => (Recoil::from_inspiral(), Some(Recoil::from_inspiral())),
        Past::Orbiting => (Recoil::from_rest(), Some(Recoil::from_rest())),
        Past::Geodesic | Past::Unknown => (Recoil::from_rest(), None),
    }
}

pub(super) fn report(
    recoil: Option<Recoil>,
    later: Option<Recoil>,
    past: Past,
    report: &mut Report,
) {
    let kick = recoil.map(|recoil| recoil.velocity().norm());
    // An error that turns with the orbit changes by half of itself in half a radian.
    let error = match (recoil, later) {
        (Some(recoil), Some(later)) => 2.0 * (recoil.velocity() - later.velocity()).norm(),
        _ => 0.0,
    };
    report.totals.push_uncertain("kick_end", kick, error);
    report.totals.push_uncertain("kick_max", recoil.map(|recoil| recoil.max_speed()), error);
    if kick.is_some_and(|kick| error > 1e-2 * kick) {
        let why = match past {
            Past::Orbiting => "the kicks of the passages before t = 0 do not average out",
            _ => "the orbit shrinks too fast at r0 for its earlier recoil to be known; raise r0",
        };
        report.warnings.push(format!("the recoil is uncertain by {error:.0e}, because {why}"));
    }
}
