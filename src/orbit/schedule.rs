//! What each orbit needs of a run: its lead-in, the radii that it covers, and its duration.
//!
//! A source that is switched on radiates junk. The outgoing part leaves at once, the ingoing part
//! comes back 2r* later, and both leave a power-law tail. So the source is switched on slowly, in
//! the worldline's past, and early enough for all of that to be gone by u = 0.

use super::dynamics::Law;
use super::integrator::State;
use super::kinds::MAX_DURATION;
use super::{Kind, Orbit, Trajectory};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::tortoise_of;
use crate::real::polynomial::bisect;
use crate::source::{PLUNGE_END, Particle, Window};

/// A plunge is followed this long after the light ring.
pub(crate) const RINGDOWN: f64 = 250.0;
/// The time that the switch-on takes, twelve widths, for orbits near the last stable one.
pub(super) const RISE: f64 = 600.0;
/// The junk of a geodesic's start has passed at least this long before the particle reaches the hole.
pub(crate) const JUNK_GAP: f64 = 350.0;
/// A geodesic that has neither fallen in nor come back by then is refused.
const PATIENCE: f64 = 1e8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    /// The run starts where this window does.
    pub switch_on: Window,
    pub switch_off: Option<Window>,
    /// The least and the greatest r* of the source. [`PLUNGE_END`] marks a plunge.
    pub extent: [f64; 2],
    /// The width that the outer layer needs to resolve the potential and the near zone.
    pub outer_width: f64,
}

impl Schedule {
    /// For a source that moves between two values of r*, at the pace of an orbit there.
    pub fn generic(switch_on: Window, extent: [f64; 2]) -> Self {
        Self { switch_on, switch_off: None, extent, outer_width: (0.5 * extent[1]).max(30.0) }
    }
}

/// The latest time by which a switch-on must end for its ingoing junk to be back by the retarded
/// time `clear`. `rstar(t, depth)` gives the past, and is asked for no time before `depth`.
pub(super) fn switch_on_deadline(
    clear: f64,
    mut rstar: impl FnMut(f64, f64) -> Result<f64>,
) -> Result<f64> {
    // The last 20 M of a window are too flat to radiate.
    let mut is_late = |t: f64, depth: f64| rstar(t, depth).map(|rstar| t + rstar > clear + 20.0);
    if !is_late(0.0, 0.0)? {
        return Ok(0.0);
    }
    let mut depth = -RISE;
    while is_late(depth, depth)? {
        depth *= 2.0;
    }
    Ok(libm::floor(bisect(depth, 0.0, |t| is_late(t, depth).unwrap_or(true))))
}

/// The geodesic through `initial` at t = 0, rebuilt when it is asked for a deeper past.
pub(super) fn geodesic_past(initial: State) -> impl FnMut(f64, f64) -> Result<Particle> {
    let mut built: Option<(f64, Trajectory)> = None;
    move |t, depth| match &mut built {
        Some((known, trajectory)) if *known == depth => trajectory.particle(t),
        _ => {
            built.insert((depth, Trajectory::through(Law::Geodesic, initial, depth)?)).1.particle(t)
        }
    }
}

/// How a geodesic ends: the time at which it crosses the light ring for good or is back at its
/// start, and whether it falls in.
pub(super) fn fate(initial: State) -> Result<(f64, bool)> {
    let mut trajectory = Trajectory::through(Law::Geodesic, initial, 0.0)?;
    let light_ring = tortoise_of(3.0);
    let falls = |particle: Particle| particle.rstar <= light_ring;
    let never = |limit: f64| {
        let template = "this geodesic neither falls in nor returns to r0 within {} M; \
                        `circular` and `eccentric` cover orbits that stay";
        Error::new(ErrorKind::NoSuchOrbit, template, [limit])
    };
    let turn = trajectory.first(0.0, PATIENCE, |_, state| falls(state) || state.p_rstar > 0.0)?;
    let turn = turn.ok_or(never(PATIENCE))?;
    if falls(trajectory.particle(turn)?) {
        return Ok((turn, true));
    }
    // The way out mirrors the way in.
    Ok((2.0 * turn, false))
}

impl Orbit {
    /// The retarded time to which a run should go, in M: 250 past the light ring for a plunge,
    /// the return to r0 for a scattering, and enough for an average for a bound geodesic.
    ///
    /// For an inspiral this integrates the whole orbit.
    pub fn duration(&self) -> Result<f64> {
        match self.0 {
            Kind::Circular { .. } => {
                self.period().map(|period| period * libm::ceil(100.0 / period))
            }
            Kind::Eccentric { .. } => self.period(),
            Kind::Geodesic { .. } | Kind::LsoPlunge { .. } => {
                let (end, falls) = fate(self.law()?.1)?;
                Ok(if falls { end + RINGDOWN } else { end.max(0.5 * end + RINGDOWN) })
            }
            Kind::Inspiral { .. } => {
                let crossing =
                    Trajectory::new(self, 0.0)?.crossing(3.0, 0.0, 2.0 * MAX_DURATION)?;
                let template = "this inspiral does not merge within {} M";
                let never = Error::new(ErrorKind::Limit, template, [2.0 * MAX_DURATION]);
                Ok(crossing.ok_or(never)? + RINGDOWN)
            }
        }
    }

    /// The least and the greatest r* from `start` on. A geodesic that leaves counts until the
    /// source is `switched_off`, or else until it is back at r0.
    pub(crate) fn extent(
        &self,
        trajectory: &mut Trajectory,
        start: f64,
        switched_off: Option<f64>,
    ) -> Result<[f64; 2]> {
        let (end, falls) = match self.0 {
            Kind::Circular { r0 } => return Ok(turning_points(r0, 0.0)),
            Kind::Eccentric { p, e } => return Ok(turning_points(p, e)),
            Kind::Inspiral { .. } => (0.0, true),
            Kind::Geodesic { .. } | Kind::LsoPlunge { .. } => fate(self.law()?.1)?,
        };
        let end = if falls { end } else { switched_off.unwrap_or(end).min(MAX_DURATION) };
        let [lowest, highest] = trajectory.extent(start, end)?;
        Ok([if falls { PLUNGE_END } else { lowest }, highest])
    }

    /// `until` is the last retarded time that must be right, if it is not [`Orbit::duration`].
    /// `patience` stretches the switch-on of a bound orbit. For a geodesic, 1/4 is good to about 1e-5, 1 to 1e-10.
    pub(crate) fn schedule(&self, until: Option<f64>, patience: f64) -> Result<Schedule> {
        match self.0 {
            Kind::Circular { r0 } => Ok(steady(r0, 0.0, patience)),
            Kind::Eccentric { p, e } => Ok(steady(p, e, patience)),
            Kind::Inspiral { r0, .. } => {
                let start =
                    -12.0 * libm::ceil(patience * RISE / 12.0 * libm::pow(r0 / 7.0, 1.5).max(1.0));
                let extent = self.extent(&mut Trajectory::new(self, start)?, start, None)?;
                Ok(quasi_circular(Window::between(start, 0.0), extent, r0))
            }
            Kind::Geodesic { .. } | Kind::LsoPlunge { .. } => self.passage(until),
        }
    }

    /// The schedule of a geodesic that passes the hole once.
    fn passage(&self, until: Option<f64>) -> Result<Schedule> {
        let initial = self.law()?.1;
        let mut past = geodesic_past(initial);
        let (end, falls) = fate(initial)?;
        let burst = if falls { end } else { 0.5 * end };
        let clear = (burst - JUNK_GAP).min(0.0);
        let deadline = switch_on_deadline(clear, |t, depth| Ok(past(t, depth)?.rstar))?;
        let switch_on = Window::between(deadline - RISE, deadline);
        let mut trajectory = Trajectory::new(self, switch_on.start())?;
        let mut switch_off = None;
        if !falls {
            // Once the particle is behind the last wavefront that counts, it can go.
            let last = until.map_or_else(|| self.duration(), Ok)? + 20.0;
            let behind = trajectory.first(0.0, MAX_DURATION, |t, state| t - state.rstar > last)?;
            let behind = libm::ceil(behind.unwrap_or(MAX_DURATION));
            switch_off = Some(Window::between(behind, behind + 60.0));
        }
        let switched_off = switch_off.map(|window| window.end());
        let extent = self.extent(&mut trajectory, switch_on.start(), switched_off)?;
        Ok(Schedule { switch_off, ..Schedule::generic(switch_on, extent) })
    }
}

fn turning_points(p: f64, e: f64) -> [f64; 2] {
    [p / (1.0 + e), p / (1.0 - e)].map(tortoise_of)
}

/// Slow orbits have a wide near zone, in which the weak modes fall off by many orders of magnitude.
fn quasi_circular(switch_on: Window, extent: [f64; 2], radius: f64) -> Schedule {
    let generic = Schedule::generic(switch_on, extent);
    Schedule { outer_width: generic.outer_width.max(3.0 * radius), ..generic }
}

/// A bound geodesic. The tail of its switch-on sets the error of the averages, and comes from the
/// source's spectrum near zero frequency. On a circle a window that is wide against the period
/// removes that part. An eccentric orbit has it anyway, and must wait for the tail to decay.
fn steady(p: f64, e: f64, patience: f64) -> Schedule {
    let (extent, radian) = (turning_points(p, e), libm::pow(p, 1.5));
    let (width, settling) = match e {
        0.0 => ((3.0 * radian).max(60.0), 4.0),
        _ => (radian.max(40.0), 27.0),
    };
    let [width, settling] =
        [width, settling * width + 28.0 * e * extent[1]].map(|time| libm::ceil(patience * time));
    quasi_circular(Window::between(-settling - 12.0 * width, -settling), extent, p)
}
