//! Following an orbit in time, through its past and its future.

use super::dynamics::Law;
use super::eob::Force;
use super::geodesic_equation::{circular, is_outside_barrier};
use super::integrator::{Integrator, State};
use super::needs::Extent;
use super::worldline::{MAX_DURATION, Worldline};
use crate::error::{ErrorKind, Result, ensure, ensure_within};
use crate::geometry::Hole;
use crate::real::Scalar;
use crate::real::polynomial::bisect;
use crate::source::Particle;

/// The past is integrated backward once and remembered at this many times. Following it forward
/// restarts from each, so that an unstable orbit cannot stray from its initial data.
const SEGMENTS: usize = 16;

/// A past that rises from below this r* has come out of the hole.
pub(super) fn white_hole(hole: Hole) -> f64 {
    hole.light_ring_rstar(hole.a()).min(1.0) - 6.0
}

/// The particle's motion along an [`Orbit`](crate::Orbit), from a start time on.
///
/// The state at a time does not depend on what was asked before, but asking in increasing order
/// is fastest. Circular orbits are exact in any precision; the others are integrated in `f64` to
/// about 1e-13 a step. A geodesic or an encounter whose past comes out of the hole is instead held at its
/// apoapsis until it falls.
///
/// ```
/// use rwz::{Eob, Flux, Orbit, Trajectory};
/// let orbit = Orbit::inspiral(Eob::new(1e-2, Flux::Pn5)?, 7.0)?;
/// let light_ring = Trajectory::new(&orbit, 0.0)?.crossing(3.0, 0.0, 1e4)?;
/// assert!(light_ring.is_some_and(|t| (t - 586.989).abs() < 1e-3));
/// # Ok::<(), rwz::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trajectory {
    law: Law,
    start: f64,
    /// Free motion begins at this time, which is `start` unless the particle is held.
    release: f64,
    /// The states at even intervals from `release` to 0.
    waypoints: [State; SEGMENTS + 1],
    /// The waypoint that `integrator` last started from.
    segment: usize,
    integrator: Integrator,
}

/// Integrates backward from t = 0 to `start`. If that past comes out of the hole, returns the time
/// of the latest apoapsis.
fn apoapsis_after_white_hole(law: Law, initial: State, start: f64) -> Result<Option<f64>> {
    if is_outside_barrier(law.hole(), Particle::from_array(initial)) {
        return Ok(None);
    }
    let mut integrator = Integrator::new(0.0, initial);
    let mut apoapsis = (initial[2] > 0.0).then_some(0.0);
    while integrator.end > start {
        integrator.advance(start, &law)?;
        let [rstar, _, p_rstar, _] = integrator.at(integrator.end);
        if p_rstar > 0.0 && apoapsis.is_none() {
            apoapsis =
                Some(bisect(integrator.end, integrator.start, |t| integrator.at(t)[2] <= 0.0));
        }
        if p_rstar > 0.0 && rstar < white_hole(law.hole()) {
            return Ok(apoapsis);
        }
    }
    Ok(None)
}

impl Trajectory {
    /// The motion that has the state `initial` at t = 0.
    pub(super) fn through(law: Law, initial: State, start: f64) -> Result<Self> {
        ensure_within("start_time", start, -MAX_DURATION, 0.0)?;
        let held = match law {
            Law::Geodesic(_) => apoapsis_after_white_hole(law, initial, start)?,
            Law::Radiating(eob) if eob.force() == Force::Noncircular => {
                apoapsis_after_white_hole(law, initial, start)?
            }
            _ => None,
        };
        let mut trajectory = Self {
            law,
            start,
            release: held.unwrap_or(start),
            waypoints: [initial; SEGMENTS + 1],
            segment: SEGMENTS,
            integrator: Integrator::new(0.0, initial),
        };
        if let Law::Circular { .. } = law {
            return Ok(trajectory);
        }
        let mut backward = Integrator::new(0.0, initial);
        for segment in (0..SEGMENTS).rev() {
            let time = trajectory.waypoint_time(segment);
            while backward.end > time {
                backward.advance(time, &law)?;
            }
            trajectory.waypoints[segment] = backward.at(backward.end);
        }
        Ok(trajectory)
    }

    /// The hole, and the same in the mirror image in which the particle goes counter-clockwise.
    pub(super) fn holes(&self) -> (Hole, Hole) {
        (self.law.hole(), self.law.hole().seen_with(self.waypoints[SEGMENTS][3]))
    }

    fn waypoint_time(&self, segment: usize) -> f64 {
        match segment {
            0..=SEGMENTS => self.release * ((SEGMENTS - segment) as f64 / SEGMENTS as f64),
            _ => f64::MAX,
        }
    }

    /// The time until which the particle is held at its apoapsis, if it is.
    pub(super) fn held_until(&self) -> Option<f64> {
        (self.release > self.start).then_some(self.release)
    }

    /// Brings the integrator to the one step with start < `time` ≤ end.
    fn seek(&mut self, time: f64) -> Result<()> {
        let segment = (0..=SEGMENTS).rev().find(|&k| self.waypoint_time(k) <= time).unwrap_or(0);
        if segment != self.segment || time <= self.integrator.start {
            self.integrator = Integrator::new(self.waypoint_time(segment), self.waypoints[segment]);
            self.segment = segment;
        }
        let (law, limit) = (self.law, self.waypoint_time(segment + 1));
        while self.integrator.end < time {
            self.integrator.advance(limit, &law)?;
        }
        Ok(())
    }

    pub(crate) fn particle(&mut self, time: f64) -> Result<Particle> {
        if let Law::Circular { hole, r0 } = self.law {
            return Ok(circular(hole, r0, time));
        }
        if time < self.release {
            return Ok(self
                .law
                .particle(self.waypoints[0])
                .held_for(self.law.hole(), time - self.release));
        }
        self.seek(time)?;
        Ok(self.law.particle(self.integrator.at(time)))
    }

    /// The first time after `from`, up to `until`, at which `condition` holds. It is tested
    /// several times in each step of the integrator, so it must not hold only for an instant.
    pub(super) fn first(
        &mut self,
        from: f64,
        until: f64,
        mut condition: impl FnMut(f64, Particle) -> bool,
    ) -> Result<Option<f64>> {
        let mut before = from;
        while before < until {
            let just_after = before + 1e-14 * (1.0 + before.abs());
            self.particle(just_after)?;
            let step_end = match self.law {
                Law::Circular { .. } => until,
                _ if before < self.release => self.release,
                _ => self.integrator.end.max(just_after),
            };
            let (begin, end) = (before, step_end.min(until));
            for k in 1..=8 {
                let time = if k == 8 { end } else { begin + (end - begin) * f64::from(k) / 8.0 };
                if condition(time, self.particle(time)?) {
                    let holds = |t: f64| self.particle(t).is_ok_and(|state| condition(t, state));
                    return Ok(Some(bisect(before, time, holds)));
                }
                before = time;
            }
        }
        Ok(None)
    }

    /// The least and the greatest r* between two times, as far as sampling finds them.
    pub(super) fn extent(&mut self, from: f64, until: f64) -> Result<Extent> {
        let (mut time, mut extent) = (from, Extent::at(self.particle(from)?.rstar));
        // The extremes are at the ends and at the turning points, where p_r* changes sign.
        while time < until {
            let outward = self.particle(time)?.p_rstar > 0.0;
            let turn = self.first(time, until, |_, state| (state.p_rstar > 0.0) != outward)?;
            time = turn.map_or(until, |turn| turn.max(time + 1.0).min(until));
            extent.include(self.particle(time)?.rstar);
        }
        Ok(extent)
    }

    /// The first time from `from` to `until` at which the particle is at or inside the radius `r`:
    /// without spin, 6 is the last stable orbit and 3 the light ring.
    pub fn crossing(&mut self, r: f64, from: f64, until: f64) -> Result<Option<f64>> {
        ensure_covered(from, self.start)?;
        ensure_covered(until, from)?;
        let rstar = self.law.hole().tortoise(r)?;
        if self.particle(from)?.rstar <= rstar {
            return Ok(Some(from));
        }
        self.first(from, until, |_, particle| particle.rstar <= rstar)
    }
}

/// Fails unless `time` lies from `start` to the longest time that any worldline is followed.
pub(super) fn ensure_covered(time: f64, start: f64) -> Result<()> {
    let template = "t = {}, but this worldline covers the times from {} to {}";
    let covered = start..=2.0 * MAX_DURATION;
    ensure(covered.contains(&time), ErrorKind::OutOfRange, template, [time, start, *covered.end()])
}

impl<T: Scalar> Worldline<T> for Trajectory {
    fn at(&mut self, t: T) -> Result<Particle<T>> {
        ensure_covered(t.to_f64(), self.start)?;
        match self.law {
            Law::Circular { hole, r0 } => Ok(circular(hole, r0, t)),
            _ => self.particle(t.to_f64()).map(Particle::widen),
        }
    }

    fn hole(&self) -> Hole {
        self.law.hole()
    }
}
