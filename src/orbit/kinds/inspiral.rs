//! A quasi-circular inspiral, through its plunge.

use core::fmt::Arguments;

use super::model::{Kind, Model, Parameters, warn_of_mass_ratio};
use crate::error::{Error, ErrorKind, Result, ensure, roughly};
use crate::orbit::dynamics::Law;
use crate::orbit::eob::{Eob, Force};
use crate::orbit::geodesic_equation::stability;
use crate::orbit::integrator::State;
use crate::orbit::needs::{Demands, Extent, Pace, Past, RISE, Schedule, Signal};
use crate::orbit::trajectory::white_hole;
use crate::orbit::worldline::MAX_DURATION;
use crate::real::polynomial::bisect;
use crate::source::Window;

/// Post-circular initial data hold while the [`Inspiral::haste`] is below this.
const ADIABATIC: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Inspiral {
    eob: Eob,
    r0: f64,
}

impl Inspiral {
    pub fn new(eob: Eob, r0: f64) -> Result<Self> {
        Eob::new(eob.nu(), eob.flux())?;
        eob.initial_data(r0)?;
        let template = "a quasi-circular inspiral has the paper's force; for the noncircular one, \
                        make an eccentric inspiral with e = 0";
        ensure(eob.force() == Force::QuasiCircular, ErrorKind::NoSuchOrbit, template, [])?;
        let inspiral = Self { eob, r0 };
        let duration = inspiral.rough_duration()?;
        let template = "nu = {} from r0 = {} takes about {} M to merge, but the limit is {} M; \
                        raise nu or lower r0";
        let values = [eob.nu(), r0, roughly(duration), MAX_DURATION];
        ensure(duration <= MAX_DURATION, ErrorKind::Limit, template, values)?;
        Ok(inspiral)
    }

    /// The relative change of the radial speed during one radian of an epicycle, |dṙ/dr|/κ with
    /// κ the radial frequency. An inspiral passes through circular orbits only while this is small.
    fn haste(&self, r: f64) -> f64 {
        let hole = self.eob.hole();
        let step = 1e-3 * (r - hole.last_stable_orbit());
        let slope = (self.eob.adiabatic_speed(r + step) - self.eob.adiabatic_speed(r)) / step;
        slope.abs() * r / (hole.orbital_frequency(r) * libm::sqrt(stability(hole, r)))
    }

    /// The radius, rounded up, outside which the haste is below `limit`.
    fn radius_of_haste(&self, limit: f64) -> f64 {
        let lowest = self.eob.hole().last_stable_orbit() + 1e-4;
        libm::ceil(100.0 * bisect(lowest, 30.0, |r| self.haste(r) < limit)) / 100.0
    }
}

impl Model for Inspiral {
    fn parameters(&self) -> Parameters {
        let (nu, flux) = (self.eob.nu(), self.eob.flux());
        Parameters {
            hole: self.eob.hole(),
            nu,
            flux,
            r0: self.r0,
            ..Parameters::zero(Kind::Inspiral)
        }
    }

    fn dynamics(&self) -> Result<(Law, State)> {
        Ok((Law::Radiating(self.eob), self.eob.initial_data(self.r0)?.to_array()))
    }

    fn pace(&self) -> Pace {
        Pace { hole: self.eob.hole(), energy: 1.0, frequency: 0.0 }
    }

    fn signal(&self) -> Signal {
        Signal::Transient { past: Past::Adiabatic, reports_merger: true }
    }

    fn duration(&self) -> Result<f64> {
        let hole = self.eob.hole();
        let light_ring =
            self.trajectory(0.0)?.crossing(hole.light_ring(), 0.0, 2.0 * MAX_DURATION)?;
        let template = "this inspiral does not merge within {} M";
        let never = Error::new(ErrorKind::Limit, template, [2.0 * MAX_DURATION]);
        Ok(light_ring.ok_or(never)? + hole.ringdown_time())
    }

    /// The adiabatic inspiral by the midpoint rule, and then the plunge, whose length scales as
    /// ν^(−1/5). It is good to some 10 %.
    fn rough_duration(&self) -> Result<f64> {
        let last_stable = self.eob.hole().last_stable_orbit();
        let slice = (self.r0 - last_stable) / 64.0;
        let mut adiabatic = 0.0;
        for k in 0..64 {
            adiabatic +=
                slice / self.eob.adiabatic_speed(last_stable + (f64::from(k) + 0.5) * slice).abs();
        }
        let plunge = 100.0 * libm::pow(self.eob.nu(), -0.2) * libm::pow(last_stable / 6.0, 1.5);
        Ok(adiabatic + plunge + self.eob.hole().ringdown_time())
    }

    fn extent(&self, start: f64, _: Option<f64>) -> Result<Extent> {
        let past = self.trajectory(start)?.extent(start, 0.0)?;
        if past.lowest < white_hole(self.eob.hole()) {
            let template = "r0 = {} is too near the last stable orbit for nu = {}: post-circular \
                            initial data there fall so fast that their past comes out of the \
                            hole. Raise r0 to {} or more";
            let values = [self.r0, self.eob.nu(), self.radius_of_haste(ADIABATIC)];
            return Err(Error::new(ErrorKind::NoSuchOrbit, template, values));
        }
        Ok(past.with_plunge())
    }

    /// The switch-on takes a fixed number of turns.
    fn schedule(&self, demands: &Demands) -> Result<Schedule> {
        let gentleness = if demands.reaches_tail || demands.is_gentle { 2.0 } else { 1.0 };
        let width = libm::ceil(gentleness * RISE / 12.0 * libm::pow(self.r0 / 7.0, 1.5).max(1.0));
        let switch_on = demands.switch_on(Window::between(-12.0 * width, 0.0), 1.5);
        Ok(Schedule::circling(switch_on, self.extent(switch_on.start().min(0.0), None)?, self.r0))
    }

    fn caveats(&self, _: f64, warn: &mut dyn FnMut(Arguments<'_>)) -> Result<()> {
        let (nu, r0) = (self.eob.nu(), self.r0);
        warn_of_mass_ratio(nu, warn);
        if self.haste(r0) > ADIABATIC {
            let mut settled = Self { r0: self.radius_of_haste(0.03), ..*self }.trajectory(0.0)?;
            let time = settled.crossing(r0, 0.0, MAX_DURATION)?.unwrap_or(0.0);
            let ratio = self.eob.initial_data(r0)?.p_rstar / settled.particle(time)?.p_rstar;
            warn(format_args!(
                "r0 = {r0} is too near the last stable orbit for a quasi-circular start at nu = \
                 {nu}: the particle starts inward {ratio:.2} times as fast as one that has \
                 spiralled in. Raise r0 to {} or more",
                self.radius_of_haste(ADIABATIC)
            ));
        }
        Ok(())
    }
}
