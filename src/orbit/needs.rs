//! What a source asks of a run: its lead-in, the radii that it covers, and the analysis that suits it.
//!
//! Switching a source on sends out spurious waves, known as junk radiation. The outgoing part
//! leaves at once, the ingoing part comes back 2r* later, and both leave a power-law tail. So the
//! source is switched on slowly, in the worldline's past, and early enough for all of that to be
//! gone by u = 0. That stretch before t = 0 is the lead-in.

use super::worldline::MAX_DURATION;
use crate::error::{ErrorKind, Result, ensure};
use crate::geometry::Hole;
use crate::real::polynomial::bisect;
use crate::source::{PLUNGE_END, Particle, Window};

/// The time that the switch-on takes, twelve widths, for orbits near the last stable one.
pub(super) const RISE: f64 = 600.0;

/// The least and the greatest r* of a source. A least r* of [`PLUNGE_END`] marks a plunge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub lowest: f64,
    pub highest: f64,
}

impl Extent {
    pub fn at(rstar: f64) -> Self {
        Self { lowest: rstar, highest: rstar }
    }

    pub fn include(&mut self, rstar: f64) {
        (self.lowest, self.highest) = (self.lowest.min(rstar), self.highest.max(rstar));
    }

    /// The same, for a particle that goes on into the hole.
    pub fn with_plunge(self) -> Self {
        Self { lowest: PLUNGE_END, ..self }
    }

    pub fn plunges(&self) -> bool {
        self.lowest <= PLUNGE_END
    }
}

/// What sets the shortest wavelength that a source excites.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    pub hole: Hole,
    /// The largest energy per unit mass.
    pub energy: f64,
    /// The largest orbital frequency of an orbit that lasts, or 0 for one that passes or plunges.
    pub frequency: f64,
}

impl Pace {
    pub fn include(&mut self, particle: Particle) {
        self.energy = self.energy.max(self.hole.energy(particle));
        self.frequency = self.frequency.max(self.hole.frequency(particle).abs());
    }
}

/// What a run asks of a source's schedule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demands {
    /// The last retarded time that must be right, if it is not the orbit's own duration.
    pub until: Option<f64>,
    /// How many digits the scheme can make use of, as a factor on the lead-in of a bound geodesic:
    /// 1/4 is good to about 1e-5, and 1 to 1e-10.
    pub patience: f64,
    /// Whether the output goes on into the late tail, which that of the switch-on must not hide.
    pub reaches_tail: bool,
    /// Whether the run is the check of another. Its lead-in is then longer, so that the difference
    /// between the two shows the junk.
    pub is_check: bool,
    /// Whether the grids follow the particle, so that a start from very far away is affordable.
    pub follows: bool,
    /// Whether the switch-on must be twice as long. With spin, m = 0 needs that, since its strain
    /// comes from two integrations.
    pub is_gentle: bool,
    /// The lowest ℓ. The tail of the switch-on decays the faster, the higher that is.
    pub lmin: u32,
    /// The user's own switch-on, in place of the one that the source would choose.
    pub given_switch_on: Option<Window>,
}

impl Demands {
    pub const USUAL: Self = Self {
        until: None,
        patience: 1.0,
        reaches_tail: false,
        is_check: false,
        follows: false,
        is_gentle: false,
        lmin: 2,
        given_switch_on: None,
    };

    /// The time that the usual switch-on takes.
    pub(super) fn rise(&self) -> f64 {
        if self.is_gentle { 2.0 * RISE } else { RISE }
    }

    /// The source's own `window`, unless another is given. A check's lies `factor` times as far back.
    pub fn switch_on(&self, window: Window, factor: f64) -> Window {
        let window = self.given_switch_on.unwrap_or(window);
        let factor = if self.is_check { factor } else { 1.0 };
        Window { centre: factor * window.centre, width: factor * window.width }
    }
}

/// When and where a source acts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    /// The run starts where this window does.
    pub switch_on: Window,
    /// Whether later copies of that window extrapolate it to the infinite past.
    pub extrapolates_start: bool,
    pub switch_off: Option<Window>,
    pub extent: Extent,
    /// The width that the outer layer needs to resolve the potential and the near zone.
    pub outer_width: f64,
}

impl Schedule {
    /// For a source that moves at the pace of an orbit within `extent`.
    pub fn new(switch_on: Window, extent: Extent) -> Self {
        let outer_width = (0.5 * extent.highest).max(30.0);
        Self { switch_on, extrapolates_start: false, switch_off: None, extent, outer_width }
    }

    /// For a particle that circles at about `radius`. A slow orbit has a wide near zone, in which
    /// the weak modes fall off by many orders of magnitude.
    pub fn circling(switch_on: Window, extent: Extent, radius: f64) -> Self {
        let usual = Self::new(switch_on, extent);
        Self { outer_width: usual.outer_width.max(3.0 * radius), ..usual }
    }
}

/// What the waves are like, which decides how they are analysed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Signal {
    /// They repeat, so their fluxes are averaged. A circle has one frequency in each mode.
    Periodic { circular_radius: Option<f64> },
    /// They end, so their fluxes are summed.
    Transient {
        past: Past,
        /// Whether the times of the merger, its peaks and its ringdown are wanted.
        reports_merger: bool,
    },
}

/// What the particle did before t = 0, as far as that bears on the totals and the recoil.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Past {
    /// It spiralled in slowly, for ever.
    Adiabatic,
    /// It went round on an eccentric orbit, through all of the lead-in.
    Orbiting,
    /// It came in along a geodesic, or very nearly one.
    Geodesic,
    /// Nothing is assumed, and the totals and the recoil count from u = 0.
    Unknown,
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
        let template = "the particle comes in so nearly at the speed of light that no start after \
                        t = {} leaves its junk behind";
        ensure(depth > -MAX_DURATION, ErrorKind::Limit, template, [-MAX_DURATION])?;
    }
    Ok(libm::floor(bisect(depth, 0.0, |t| is_late(t, depth).unwrap_or(true))))
}

/// The switch-on of a particle of which nothing is known but its `rstar` at each time.
pub(crate) fn lead_in_along(
    demands: &Demands,
    mut rstar: impl FnMut(f64) -> Result<f64>,
) -> Result<Window> {
    let deadline = switch_on_deadline(0.0, |t, _| rstar(t))?;
    Ok(demands.switch_on(Window::between(deadline - RISE, deadline), 2.5))
}
