//! How an orbit with noncircular radiation reaction ends, found before its waves are.

use core::f64::consts::TAU;
use core::fmt::Arguments;

use crate::error::{ErrorKind, Result, ensure, roughly};
use crate::geometry::Hole;
use crate::orbit::dynamics::Law;
use crate::orbit::eob::Eob;
use crate::orbit::landmarks::Landmarks;
use crate::orbit::lifetime::lifetime;
use crate::orbit::trajectory::Trajectory;
use crate::orbit::worldline::MAX_DURATION;
use crate::source::Particle;

/// The orbit is followed for this many turns. What is left of it is then estimated.
const MOST_TURNS: f64 = 40.0;
/// Beyond this r* a particle radiates too little to change its fate.
const CLEAR: f64 = 2000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    /// The particle passes once, and is back at its first radius at this time.
    Scattering { back: f64 },
    /// It crosses the light ring at this time, after so many periapses.
    Merger { light_ring: f64, passages: u32 },
    /// It is bound, and will cross the light ring at about this time.
    DistantMerger { estimate: f64 },
}

/// The ending, with what comes before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Forecast {
    pub ending: Ending,
    /// The time of the first periapsis, or of the light ring if there is none.
    pub closest_approach: f64,
    /// That of the first apoapsis after it. Later ones are nearer to the hole.
    pub first_apoapsis: Option<f64>,
}

impl Forecast {
    pub fn new(eob: Eob, initial: Particle) -> Result<Self> {
        let mut trajectory = Trajectory::through(Law::Radiating(eob), initial.to_array(), 0.0)?;
        let mut passed = Landmarks::default();
        let ending = loop {
            let now = trajectory.particle(passed.time)?;
            if let Some(light_ring) = passed.light_ring {
                break Ending::Merger { light_ring, passages: passed.passages };
            }
            if now.phi.abs() > TAU * MOST_TURNS || passed.time >= MAX_DURATION {
                break Ending::DistantMerger { estimate: passed.time + lifetime(&eob, now) };
            }
            if passed.is_leaving
                && passed.passages == 1
                && let Some(back) = escape(&mut trajectory.clone(), passed.time, initial.rstar)?
            {
                break Ending::Scattering { back };
            }
            // An orbit that has no turning points must not be followed for ever.
            let until = passed.time + 2.0 * TAU * libm::pow(now.radius(), 1.5);
            passed.advance(&mut trajectory, until.max(1.2 * passed.time).min(MAX_DURATION))?;
        };
        let closest_approach = passed.first_periapsis.or(passed.light_ring).unwrap_or(passed.time);
        Ok(Self { ending, closest_approach, first_apoapsis: passed.first_apoapsis })
    }

    /// The retarded time at which the output should end, if need be as an estimate.
    pub fn rough_duration(&self) -> f64 {
        let ringdown = Hole::default().ringdown_time();
        match self.ending {
            Ending::Scattering { back } => back.max(self.closest_approach + ringdown),
            Ending::Merger { light_ring: time, .. } | Ending::DistantMerger { estimate: time } => {
                time + ringdown
            }
        }
    }

    /// Fails if the orbit lasts too long to be followed to its end.
    pub fn ensure_within_limit(&self) -> Result<()> {
        let template = "this orbit is bound, and takes about {} M to merge, but the limit is {} M; \
                        raise nu, or give t_end for its beginning alone";
        let values = [roughly(self.rough_duration()), MAX_DURATION];
        ensure(self.rough_duration() <= MAX_DURATION, ErrorKind::Limit, template, values)
    }

    pub fn foretell(&self, tell: &mut dyn FnMut(Arguments<'_>)) {
        match self.ending {
            Ending::Scattering { back } => {
                tell(format_args!("the particle scatters, and is back at r0 at t = {back:.0}"))
            }
            Ending::Merger { light_ring, passages } => tell(format_args!(
                "the particle is captured, and merges at t = {light_ring:.0} after {passages} passage(s)"
            )),
            Ending::DistantMerger { estimate } => tell(format_args!(
                "the particle is captured, and merges at about t = {:e}",
                roughly(estimate)
            )),
        }
    }
}

/// If the particle that leaves its `periapsis` never returns: when it is back at `rstar`.
fn escape(trajectory: &mut Trajectory, periapsis: f64, rstar: f64) -> Result<Option<f64>> {
    let mut beyond = |from: f64, rstar: f64| {
        let is_decided = |_, state: Particle| state.rstar >= rstar || state.p_rstar < 0.0;
        let time = trajectory.first(from, MAX_DURATION, is_decided)?.unwrap_or(MAX_DURATION);
        trajectory.particle(time).map(|particle| (time, particle))
    };
    let (back, _) = beyond(periapsis, rstar)?;
    let (_, far) = beyond(back, CLEAR)?;
    Ok(Some(back).filter(|_| far.energy() >= 1.0))
}
