//! The switch-on of a particle that comes from afar, and the switch-off of one that leaves.
//!
//! Its field falls off as slowly as its waves do, so a switch-on at the radius r leaves a tail in the
//! strain of about 2/r of the peak, which is still there when the particle arrives. The start is
//! therefore put far back, and extrapolated to the infinite past by a sum of three windows.

use super::free_fall::{geodesic_past, geodesic_through};
use super::needs::{Demands, RISE, switch_on_deadline};
use super::trajectory::Trajectory;
use super::worldline::MAX_DURATION;
use crate::error::Result;
use crate::geometry::Hole;
use crate::source::{Particle, Window};

/// The latest of the three windows lies no nearer than this radius.
const NEAREST: f64 = 1000.0;
/// The junk of the start has passed at least this long before the particle reaches the hole.
const JUNK_GAP: f64 = 350.0;
/// A check starts this many times as early.
const CHECK_FACTOR: f64 = 2.5;

#[derive(Clone, Copy)]
pub(super) struct Start {
    pub window: Window,
    /// Whether copies at a half and a quarter of its times extrapolate it.
    pub is_extrapolated: bool,
}

impl Start {
    /// The short switch-on that ends at `deadline`.
    pub fn usual(deadline: f64, demands: &Demands) -> Self {
        Self {
            window: Window::between(deadline - demands.rise(), deadline),
            is_extrapolated: false,
        }
    }
}

/// The start for a particle that is at `r0` at t = 0, and came along the geodesic through
/// `particle`. It is `None` if the usual one, which ends at `deadline`, must do. So it must
/// with spin, where no grid follows the particle.
pub(super) fn far_start(
    particle: Particle,
    r0: f64,
    deadline: f64,
    demands: &Demands,
) -> Result<Option<Start>> {
    if !demands.follows || demands.given_switch_on.is_some() {
        return Ok(None);
    }
    // The time to come from there, at about the mean speed of a particle that is not bound.
    let (far, energy) = (NEAREST.max(4.0 * r0), particle.energy().max(1.0));
    let speed = libm::sqrt(1.0 - (1.0 - 3.0 / far) / (energy * energy));
    let latest = (far / speed).max(4.0 * (RISE - deadline));
    // What extrapolation leaves grows with the time, until that is as long as the lead-in.
    let latest = libm::ceil((3.0 * demands.until.unwrap_or(0.0)).clamp(latest, 10.0 * latest));
    let window = Window::between(-6.0 * latest, -2.0 * latest);

    // A bound particle's past is used only as far back as its last apoapsis.
    let mut reversed = geodesic_through(
        Hole::default(),
        Particle { p_rstar: -particle.p_rstar, ..particle },
        0.0,
    )?;
    let is_falling = |_, state: Particle| state.p_rstar < 0.0;
    let Some(age) = reversed.first(0.0, -CHECK_FACTOR * window.start(), is_falling)? else {
        return Ok(Some(Start { window, is_extrapolated: true }));
    };
    let earliest = libm::ceil(-age / CHECK_FACTOR);
    let start = Start { window: Window::between(earliest, deadline), is_extrapolated: false };
    Ok(Some(start).filter(|_| earliest < deadline - RISE))
}

/// The time by which the switch-on must end, for a `particle` at t = 0 that comes nearest to the
/// hole at the time `closest_approach`.
pub(super) fn deadline_before(
    hole: Hole,
    particle: Particle,
    closest_approach: f64,
) -> Result<f64> {
    switch_on_deadline((closest_approach - JUNK_GAP).min(0.0), geodesic_past(hole, particle))
}

/// The switch-off once the particle is behind the wavefront of the last retarded time, `end`.
pub(super) fn switch_off_after(trajectory: &mut Trajectory, end: f64) -> Result<Window> {
    let is_behind = |t: f64, particle: Particle| t - particle.rstar > end + 20.0;
    let behind =
        libm::ceil(trajectory.first(0.0, MAX_DURATION, is_behind)?.unwrap_or(MAX_DURATION));
    Ok(Window::between(behind, behind + 60.0))
}
