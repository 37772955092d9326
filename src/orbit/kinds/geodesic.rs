//! A geodesic that passes the hole once: infall, capture, zoom-whirl or scattering.

use core::fmt::Arguments;

use super::model::{Kind, Model, Parameters, warn_if_held};
use crate::error::{ErrorKind, Result, ensure, ensure_finite, ensure_within};
use crate::geometry::Hole;
use crate::orbit::dynamics::Law;
use crate::orbit::far_start::{Start, deadline_before, far_start, switch_off_after};
use crate::orbit::free_fall::{Fate, fate};
use crate::orbit::geodesic_equation::{Barrier, RadialMotion, circular, least_energy};
use crate::orbit::integrator::State;
use crate::orbit::needs::{Demands, Extent, Pace, Past, RISE, Schedule, Signal};
use crate::orbit::worldline::{MAX_DURATION, MAX_ENERGY};
use crate::source::{Particle, Window};

/// With E² nearer than this to the top of the barrier, round-off decides how long the whirl lasts.
const SEPARATRIX_GAP: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Geodesic {
    hole: Hole,
    energy: f64,
    angular_momentum: f64,
    r0: f64,
    /// Whether it is the one that spirals off the last stable orbit.
    leaves_last_stable_orbit: bool,
}

impl Geodesic {
    pub fn new(hole: Hole, energy: f64, angular_momentum: f64, r0: f64) -> Result<Self> {
        ensure_finite("energy", energy)?;
        ensure_within("angular_momentum", angular_momentum, -1e6, 1e6)?;
        ensure_finite("r0", r0)?;
        let template =
            "r0 = {}, but a geodesic must start above {}, the light ring, and at most at 1e5";
        let lowest = hole.seen_with(angular_momentum).light_ring();
        ensure(r0 > lowest && r0 <= 1e5, ErrorKind::NoSuchOrbit, template, [r0, lowest])?;
        let template = "energy = {}, but the limit is {}: a faster particle outruns the grid's \
                        resolution and keeps up with the junk of its start";
        ensure(energy <= MAX_ENERGY, ErrorKind::Limit, template, [energy, MAX_ENERGY])?;
        let least = least_energy(hole, angular_momentum, r0);
        let template = "energy = {}, but a particle with angular_momentum = {} needs at least {} \
                        to be at r0 = {}; change r0 or the energy";
        let values = [energy, angular_momentum, least, r0];
        ensure(energy >= least * (1.0 - 1e-14), ErrorKind::NoSuchOrbit, template, values)?;
        Ok(Self { hole, energy, angular_momentum, r0, leaves_last_stable_orbit: false })
    }

    pub fn from_last_stable_orbit(hole: Hole, r0: f64) -> Result<Self> {
        ensure_finite("r0", r0)?;
        let template = "r0 = {}, but the plunge from the last stable orbit must start above {} \
                        and at most at {}";
        let last_stable = hole.last_stable_orbit();
        let (lowest, highest) = (hole.light_ring(), libm::floor(1e3 * last_stable - 0.5) / 1e3);
        ensure(
            r0 > lowest && r0 <= highest,
            ErrorKind::NoSuchOrbit,
            template,
            [r0, lowest, highest],
        )?;
        let energy = libm::sqrt(1.0 - 2.0 / (3.0 * last_stable));
        let angular_momentum = circular(hole, last_stable, 0.0).p_phi;
        Ok(Self { hole, energy, angular_momentum, r0, leaves_last_stable_orbit: true })
    }

    /// The barrier, if the particle has it still before it.
    fn barrier_ahead(&self) -> Option<Barrier> {
        RadialMotion::new(self.hole, self.energy, self.angular_momentum)
            .barrier()
            .filter(|barrier| self.r0 > barrier.radius * (1.0 - 1e-6))
    }

    /// Fails on the separatrix, where the particle whirls for ever on an unstable circular orbit.
    pub fn ensure_decided(&self) -> Result<()> {
        let Some(Barrier { radius, clearance, .. }) = self.barrier_ahead() else { return Ok(()) };
        let template = "energy = {} and angular_momentum = {} lie on the separatrix: the particle \
                        whirls for ever at r = {}, unless round-off decides. Change either by 1e-9 \
                        or more, or use `circular` for the whirl itself";
        let values = [self.energy, self.angular_momentum, radius];
        let is_decided = clearance.abs() > SEPARATRIX_GAP * self.energy * self.energy;
        ensure(is_decided, ErrorKind::NoSuchOrbit, template, values)
    }

    /// The particle at t = 0, where p_r* is r²/(r² + a²) times the radial velocity.
    pub fn initial(&self) -> Particle {
        let Self { hole, energy, angular_momentum, r0, .. } = *self;
        let velocity_squared = if self.leaves_last_stable_orbit {
            // This form has no cancellation near that orbit.
            let last_stable = hole.last_stable_orbit();
            libm::pow(last_stable / r0 - 1.0, 3.0) / (1.5 * last_stable)
        } else {
            RadialMotion::new(hole, energy, angular_momentum).velocity_squared(r0)
        };
        let p_rstar =
            -libm::sqrt(velocity_squared.max(0.0)) / (1.0 + (hole.a() / r0) * (hole.a() / r0));
        Particle::new(hole.tortoise_of(r0), 0.0, p_rstar, angular_momentum)
    }

    /// The time at which the particle crosses the light ring, or turns.
    fn closest_approach(&self) -> Result<f64> {
        let (Fate::Capture { light_ring: time } | Fate::Scattering { periapsis: time }) =
            fate(self.hole, self.initial())?;
        Ok(time)
    }

    /// The error of the azimuth after a whirl. The whirl lasts for some ln(1/clearance)
    /// radians, so the drift of the integrated energy shows in it.
    fn whirl_error(&self) -> Result<f64> {
        let Some(Barrier { radius, clearance, well }) = self.barrier_ahead() else {
            return Ok(0.0);
        };
        let energy = self.hole.energy(self.trajectory(0.0)?.particle(self.closest_approach()?)?);
        let drift = 2.0 * energy * ((energy - self.energy).abs() + f64::EPSILON * energy);
        Ok(drift / (clearance.abs() * libm::sqrt((well - radius) / (well + radius))))
    }
}

impl Model for Geodesic {
    fn parameters(&self) -> Parameters {
        let Self { hole, energy, angular_momentum, r0, .. } = *self;
        if self.leaves_last_stable_orbit {
            Parameters { hole, r0, ..Parameters::zero(Kind::LsoPlunge) }
        } else {
            Parameters { hole, energy, angular_momentum, r0, ..Parameters::zero(Kind::Geodesic) }
        }
    }

    fn dynamics(&self) -> Result<(Law, State)> {
        Ok((Law::Geodesic(self.hole), self.initial().to_array()))
    }

    fn pace(&self) -> Pace {
        Pace { hole: self.hole, energy: self.energy, frequency: 0.0 }
    }

    fn signal(&self) -> Signal {
        let past = if self.leaves_last_stable_orbit { Past::Adiabatic } else { Past::Geodesic };
        Signal::Transient { past, reports_merger: false }
    }

    /// To the end of the ringdown, or until the particle is back at r0.
    fn duration(&self) -> Result<f64> {
        Ok(match fate(self.hole, self.initial())? {
            Fate::Capture { light_ring } => light_ring + self.hole.ringdown_time(),
            Fate::Scattering { periapsis } => periapsis + periapsis.max(self.hole.ringdown_time()),
        })
    }

    fn extent(&self, start: f64, switched_off: Option<f64>) -> Result<Extent> {
        let mut trajectory = self.trajectory(start)?;
        match fate(self.hole, self.initial())? {
            Fate::Capture { light_ring } => Ok(trajectory.extent(start, light_ring)?.with_plunge()),
            Fate::Scattering { periapsis } => {
                trajectory.extent(start, switched_off.unwrap_or(2.0 * periapsis).min(MAX_DURATION))
            }
        }
    }

    fn schedule(&self, demands: &Demands) -> Result<Schedule> {
        let deadline = deadline_before(self.hole, self.initial(), self.closest_approach()?)?;
        let mut start = Start::usual(deadline, demands);
        if !self.leaves_last_stable_orbit {
            start = far_start(self.initial(), self.r0, deadline, demands)?.unwrap_or(start);
        }
        let scatters = matches!(fate(self.hole, self.initial())?, Fate::Scattering { .. });
        if self.hole.spins() && scatters && self.energy < 1.0 {
            // Its past is periodic. The strain is integrated twice, and so keeps more of a switch-on
            // that is short against the period.
            start.window = Window::between(deadline - 5.0 * RISE, deadline - RISE);
        }
        let (switch_on, extrapolates_start) =
            (demands.switch_on(start.window, 2.5), start.is_extrapolated);
        let mut switch_off = None;
        if scatters {
            let end = demands.until.map_or_else(|| self.duration(), Ok)?;
            switch_off = Some(switch_off_after(&mut self.trajectory(0.0)?, end)?);
        }
        let extent =
            self.extent(switch_on.start().min(0.0), switch_off.map(|window| window.end()))?;
        Ok(Schedule { switch_off, extrapolates_start, ..Schedule::new(switch_on, extent) })
    }

    fn caveats(&self, start: f64, warn: &mut dyn FnMut(Arguments<'_>)) -> Result<()> {
        warn_if_held(&self.trajectory(start)?, warn);
        let error = self.whirl_error()?;
        if error > 1e-5 {
            warn(format_args!(
                "this geodesic is so near the separatrix that round-off changes the length of its \
                 whirl, and the phase of all that follows, by about {error:.0e} radians"
            ));
        }
        Ok(())
    }
}
