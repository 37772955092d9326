//! A bound geodesic, r = p/(1 + e cos χ).

use core::f64::consts::{PI, TAU};

use super::model::{Kind, Model, Parameters};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_finite, ensure_within, roughly};
use crate::geometry::Hole;
use crate::orbit::dynamics::Law;
use crate::orbit::geodesic_equation::{RadialMotion, least_energy};
use crate::orbit::integrator::{Integrator, State};
use crate::orbit::needs::{Demands, Extent, Pace, Schedule, Signal};
use crate::orbit::worldline::MAX_DURATION;
use crate::real::polynomial::bisect;
use crate::source::{Particle, Window};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Eccentric {
    hole: Hole,
    p: f64,
    e: f64,
}

/// The particle at its periapsis, with the L for which both turning points have the same energy.
/// It is `None` inside the separatrix.
fn at_periapsis(hole: Hole, p: f64, e: f64) -> Option<Particle> {
    let (near, far) = (p / (1.0 + e), p / (1.0 - e));
    if near <= hole.light_ring() {
        return None;
    }
    let l = bisect(0.0, 100.0, |l| least_energy(hole, l, near) > least_energy(hole, l, far));
    let particle = Particle::new(hole.tortoise_of(near), 0.0, 0.0, l);
    let barrier = RadialMotion::of(hole, particle).barrier()?;
    Some(particle).filter(|_| {
        barrier.radius < near && barrier.clearance < -1e-12 && hole.energy(particle) < 1.0
    })
}

impl Eccentric {
    pub fn new(hole: Hole, p: f64, e: f64) -> Result<Self> {
        ensure_within("p", p, 0.0, 100.0)?;
        ensure_finite("e", e)?;
        let template = "e = {}, but a bound orbit needs 0 <= e < 1; `geodesic` covers unbound ones";
        ensure((0.0..1.0).contains(&e), ErrorKind::NoSuchOrbit, template, [e])?;
        if hole.spins() {
            // A smaller e would leave the two turning points too alike.
            let exists = |p: f64| at_periapsis(hole, p, e.max(1e-7)).is_some();
            let template = "p = {} is not outside the separatrix p = {} of this e and spin, so the \
                            particle falls in; `geodesic` covers such orbits";
            if !exists(p) {
                let separatrix = libm::ceil(1e4 * bisect(1.0, 20.0, exists)) / 1e4;
                return Err(Error::new(ErrorKind::NoSuchOrbit, template, [p, separatrix]));
            }
        }
        let template = "p = {} is not outside the separatrix p = 6 + 2e = {}, so the particle \
                        falls in; `geodesic` covers such orbits";
        let is_outside = hole.spins() || p - 6.0 - 2.0 * e > 0.0;
        ensure(is_outside, ErrorKind::NoSuchOrbit, template, [p, 6.0 + 2.0 * e])?;
        let kepler = TAU * libm::pow(p / (1.0 - e * e), 1.5);
        let template = "e = {} gives a period of about {} M, but the limit is {} M";
        let values = [e, roughly(kepler), MAX_DURATION];
        ensure(kepler <= MAX_DURATION, ErrorKind::Limit, template, values)?;
        Ok(Self { hole, p, e })
    }
}

impl Model for Eccentric {
    fn parameters(&self) -> Parameters {
        Parameters { hole: self.hole, p: self.p, e: self.e, ..Parameters::zero(Kind::Eccentric) }
    }

    fn dynamics(&self) -> Result<(Law, State)> {
        let Self { hole, p, e } = *self;
        Ok(match hole.spin().and_then(|_| at_periapsis(hole, p, e)) {
            Some(particle) => (Law::Geodesic(hole), particle.to_array()),
            None => (Law::Bound { p, e }, [0.0; 4]),
        })
    }

    /// The particle does not stay at its periapsis, so the frequency there counts only so far.
    fn pace(&self) -> Pace {
        Pace {
            hole: self.hole,
            energy: 1.0,
            frequency: libm::pow(self.p / (1.0 + self.e), -1.5).min(0.075),
        }
    }

    fn signal(&self) -> Signal {
        Signal::Periodic { circular_radius: None }
    }

    fn duration(&self) -> Result<f64> {
        self.period()
    }

    /// Twice the time from the periapsis to the apoapsis.
    fn period(&self) -> Result<f64> {
        if self.hole.spins() {
            let turn =
                self.trajectory(0.0)?.first(1.0, MAX_DURATION, |_, own| own.p_rstar < 0.0)?;
            return Ok(2.0 * turn.unwrap_or(MAX_DURATION));
        }
        let (law, initial) = self.dynamics()?;
        let mut integrator = Integrator::new(0.0, initial);
        while integrator.at(integrator.end)[0] < PI {
            integrator.advance(f64::MAX, &law)?;
        }
        Ok(2.0 * bisect(integrator.start, integrator.end, |t| integrator.at(t)[0] >= PI))
    }

    fn extent(&self, _: f64, _: Option<f64>) -> Result<Extent> {
        let (periapsis, apoapsis) = (self.p / (1.0 + self.e), self.p / (1.0 - self.e));
        Ok(Extent {
            lowest: self.hole.tortoise_of(periapsis),
            highest: self.hole.tortoise_of(apoapsis),
        })
    }

    /// The source has power near zero frequency, so its switch-on leaves a tail however gentle it
    /// is. The run waits for that tail to decay.
    fn schedule(&self, demands: &Demands) -> Result<Schedule> {
        let (extent, usual_width) = (self.extent(0.0, None)?, libm::pow(self.p, 1.5).max(40.0));
        let width = libm::ceil(demands.patience * usual_width);
        let usual_wait = 27.0 * usual_width + 28.0 * self.e * extent.highest;
        let wait = libm::ceil(demands.patience * usual_wait);
        let switch_on = demands.switch_on(Window::between(-wait - 12.0 * width, -wait), 1.5);
        Ok(Schedule::circling(switch_on, extent, self.p))
    }
}
