//! The turning points of an orbit, and the radii that it crosses on its way into the hole.

use super::trajectory::Trajectory;
use crate::error::Result;
use crate::geometry::Hole;
use crate::source::Particle;

/// Inside this radius, a particle on its last approach needs the long grid of a plunge.
pub(crate) const PLUNGE_RADIUS: f64 = 4.6;

/// That radius for a particle that goes counter-clockwise about any hole.
pub(crate) fn plunge_radius(hole: Hole) -> f64 {
    if hole.spins() { 0.5 * (hole.last_stable_orbit() + hole.light_ring()) } else { PLUNGE_RADIUS }
}

/// What a particle has passed since t = 0. All but the count are times.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Landmarks {
    /// The number of periapses.
    pub passages: u32,
    pub first_periapsis: Option<f64>,
    pub first_apoapsis: Option<f64>,
    pub last_apoapsis: Option<f64>,
    /// When it has crossed the last stable orbit, [`PLUNGE_RADIUS`] and the light ring on its latest approach.
    pub last_stable_orbit: Option<f64>,
    pub plunge_radius: Option<f64>,
    pub light_ring: Option<f64>,
    /// How far it has been followed, and whether it is then moving outward.
    pub time: f64,
    pub is_leaving: bool,
}

impl Landmarks {
    /// Follows `trajectory` to the next landmark. Returns `false` if there is none by the time
    /// `until`, or the particle has already crossed the light ring.
    pub fn advance(&mut self, trajectory: &mut Trajectory, until: f64) -> Result<bool> {
        let (hole, seen) = trajectory.holes();
        let (outer, inner) = (seen.last_stable_orbit(), seen.light_ring());
        let (radius, crossing) = match self {
            Self { light_ring: Some(_), .. } => return Ok(false),
            Self { last_stable_orbit: crossing @ None, .. } => (outer, crossing),
            Self { plunge_radius: crossing @ None, .. } => (plunge_radius(seen), crossing),
            Self { light_ring: crossing, .. } => (inner, crossing),
        };
        let (rstar, is_leaving) = (hole.tortoise_of(radius), self.is_leaving);
        if self.time == 0.0 && trajectory.particle(0.0)?.rstar <= rstar {
            *crossing = Some(0.0);
            return Ok(true);
        }
        let is_landmark = |_, particle: Particle| match is_leaving {
            true => particle.p_rstar < 0.0,
            false => particle.p_rstar > 0.0 || particle.rstar <= rstar,
        };
        let Some(time) = trajectory.first(self.time, until, is_landmark)? else {
            self.time = until;
            return Ok(false);
        };
        self.time = time;
        if is_leaving {
            self.first_apoapsis.get_or_insert(time);
            (self.last_apoapsis, self.is_leaving) = (Some(time), false);
        } else if trajectory.particle(time)?.rstar <= rstar {
            *crossing = Some(time);
        } else {
            self.first_periapsis.get_or_insert(time);
            (self.passages, self.is_leaving) = (self.passages + 1, true);
            (self.last_stable_orbit, self.plunge_radius) = (None, None);
        }
        Ok(true)
    }

    /// Follows `trajectory` on to the time `until`, or to the light ring.
    pub fn reach(&mut self, trajectory: &mut Trajectory, until: f64) -> Result<()> {
        while self.advance(trajectory, until)? {}
        Ok(())
    }

    /// The time of [`PLUNGE_RADIUS`] for the grids, or `None` if the particle does not get there.
    /// One that starts inside that radius has crossed it since the `start` of its trajectory.
    pub fn plunge_time(&self, trajectory: &mut Trajectory, start: f64) -> Result<Option<f64>> {
        match self.plunge_radius {
            Some(0.0) => trajectory.crossing(plunge_radius(trajectory.holes().1), start, 0.0),
            time => Ok(time),
        }
    }
}
