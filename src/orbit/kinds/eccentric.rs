//! A bound geodesic, r = p/(1 + e cos χ).

use core::f64::consts::{PI, TAU};

use super::model::{Kind, Model, Parameters};
use crate::error::{ErrorKind, Result, ensure, ensure_finite, ensure_within, roughly};
use crate::geometry::tortoise_of;
use crate::orbit::dynamics::Law;
use crate::orbit::integrator::{Integrator, State};
use crate::orbit::needs::{Demands, Extent, Pace, Schedule, Signal};
use crate::orbit::worldline::MAX_DURATION;
use crate::real::polynomial::bisect;
use crate::source::Window;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Eccentric {
    p: f64,
    e: f64,
}

impl Eccentric {
    pub fn new(p: f64, e: f64) -> Result<Self> {
        ensure_within("p", p, 0.0, 100.0)?;
        ensure_finite("e", e)?;
        let template = "e = {}, but a bound orbit needs 0 <= e < 1; `geodesic` covers unbound ones";
        ensure((0.0..1.0).contains(&e), ErrorKind::NoSuchOrbit, template, [e])?;
        let template = "p = {} is not outside the separatrix p = 6 + 2e = {}, so the particle \
                        falls in; `geodesic` covers such orbits";
        ensure(p - 6.0 - 2.0 * e > 0.0, ErrorKind::NoSuchOrbit, template, [p, 6.0 + 2.0 * e])?;
        let kepler = TAU * libm::pow(p / (1.0 - e * e), 1.5);
        let template = "e = {} gives a period of about {} M, but the limit is {} M";
        let values = [e, roughly(kepler), MAX_DURATION];
        ensure(kepler <= MAX_DURATION, ErrorKind::Limit, template, values)?;
        Ok(Self { p, e })
    }
}

impl Model for Eccentric {
    fn parameters(&self) -> Parameters {
        Parameters { p: self.p, e: self.e, ..Parameters::zero(Kind::Eccentric) }
    }

    fn dynamics(&self) -> Result<(Law, State)> {
        Ok((Law::Bound { p: self.p, e: self.e }, [0.0; 4]))
    }

    /// The particle does not stay at its periapsis, so the frequency there counts only so far.
    fn pace(&self) -> Pace {
        Pace { energy: 1.0, frequency: libm::pow(self.p / (1.0 + self.e), -1.5).min(0.075) }
    }

    fn signal(&self) -> Signal {
        Signal::Periodic { circular_radius: None }
    }

    fn duration(&self) -> Result<f64> {
        self.period()
    }

    /// Twice the time in which χ goes from 0 to π.
    fn period(&self) -> Result<f64> {
        let (law, initial) = self.dynamics()?;
        let mut integrator = Integrator::new(0.0, initial);
        while integrator.at(integrator.end)[0] < PI {
            integrator.advance(f64::MAX, &law)?;
        }
        Ok(2.0 * bisect(integrator.start, integrator.end, |t| integrator.at(t)[0] >= PI))
    }

    fn extent(&self, _: f64, _: Option<f64>) -> Result<Extent> {
        let (periapsis, apoapsis) = (self.p / (1.0 + self.e), self.p / (1.0 - self.e));
        Ok(Extent { lowest: tortoise_of(periapsis), highest: tortoise_of(apoapsis) })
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
