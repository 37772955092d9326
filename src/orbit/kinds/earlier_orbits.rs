//! The lead-in of an eccentric inspiral, which lies on its earlier and wider orbits.
//!
//! Such an orbit has a mean quadrupole of about (er)², where r is its apoapsis. So a switch-on at the
//! time −T leaves a tail of about (er)²/T³ in the strain, however gentle it is.

use crate::error::Result;
use crate::orbit::dynamics::Law;
use crate::orbit::eob::Eob;
use crate::orbit::needs::{Demands, Extent};
use crate::orbit::trajectory::Trajectory;
use crate::source::{Particle, Window};

/// The tail that is left by u = 0.
const TAIL: f64 = 5e-9;
/// No lead-in is made longer than this.
const LONGEST: f64 = 1e6;

/// The usual lead-in, and what the particle does on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct EarlierOrbits {
    /// The width of the switch-on, and the time T since its middle.
    width: f64,
    age: f64,
    /// Whether the particle was captured on the way. Its start is then extrapolated, as that of
    /// any other that comes from afar.
    pub is_from_afar: bool,
    pub extent: Extent,
    pub largest_energy: f64,
}

impl EarlierOrbits {
    /// For the particle that is at the apoapsis of the orbit (`p`, `e`) at t = 0.
    pub fn new(eob: Eob, initial: Particle, p: f64, e: f64) -> Result<Self> {
        let width = libm::ceil((2.0 * libm::pow(p, 1.5)).max(50.0));
        // The recoil needs the time of one more switch-on to settle.
        let age_for = |r: f64| libm::cbrt(e * e * r * r / TAIL).clamp(18.0 * width, LONGEST);
        let mut age = libm::ceil(1.1 * age_for(initial.radius()));
        loop {
            let mut own = Self {
                width,
                age,
                is_from_afar: false,
                extent: Extent::at(0.0),
                largest_energy: 0.0,
            };
            let start = own.switch_on(&Demands::USUAL).start();
            let mut past = Trajectory::through(Law::Radiating(eob), initial.to_array(), start)?;
            own.largest_energy = past.particle(start)?.energy();
            (own.extent, own.is_from_afar) = (past.extent(start, 0.0)?, own.largest_energy >= 1.0);
            let needed = age_for(own.extent.highest);
            if own.is_from_afar || needed <= 1.15 * age {
                return Ok(own);
            }
            age = libm::ceil(1.1 * needed);
        }
    }

    pub fn switch_on(&self, demands: &Demands) -> Window {
        let patience = if demands.reaches_tail { 2.0 } else { demands.patience.max(1.0) };
        if self.is_from_afar {
            let latest = (10.0 * self.age).max(3.0 * demands.until.unwrap_or(0.0)).min(LONGEST);
            return Window::between(-6.0 * latest, -2.0 * latest);
        }
        // The tails of higher multipoles decay much faster.
        let age = if demands.lmin > 4 { (0.25 * self.age).max(9.0 * self.width) } else { self.age };
        Window { centre: -libm::ceil(patience * age), width: patience * self.width }
    }

    /// Whether a run from the time `start` stays within this lead-in.
    pub fn covers(&self, start: f64) -> bool {
        start >= -self.age - 6.0 * self.width
    }
}
