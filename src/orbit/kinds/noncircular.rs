//! An eccentric inspiral or an encounter, under noncircular radiation reaction.

use core::fmt::Arguments;

use super::earlier_orbits::EarlierOrbits;
use super::eccentric::Eccentric;
use super::ending::{Ending, Forecast};
use super::geodesic::Geodesic;
use super::model::{Kind, Model, Parameters, warn_if_held, warn_of_mass_ratio};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_finite};
use crate::geometry::{Hole, tortoise_of};
use crate::orbit::dynamics::Law;
use crate::orbit::eob::{Eob, Force};
use crate::orbit::far_start::{Start, deadline_before, far_start, switch_off_after};
use crate::orbit::free_fall::TurningPoints;
use crate::orbit::integrator::State;
use crate::orbit::needs::{Demands, Extent, Pace, Past, Schedule, Signal};
use crate::orbit::worldline::MAX_DURATION;
use crate::source::{Particle, Window};

impl Eob {
    fn ensure_noncircular(&self) -> Result<()> {
        self.ensure_series("radiation reaction off circular orbits")?;
        let template = "these initial data need the noncircular force; the paper's holds only for \
                        orbits that shrink through circles";
        ensure(self.force() == Force::Noncircular, ErrorKind::NoSuchOrbit, template, [])
    }

    /// Initial data at the apoapsis r = p/(1 − e) of a bound geodesic, with φ = 0 and
    /// L = p/√(p − 3 − e²), for 0 ≤ e < 1 and 6 + 2e < p ≤ 100. They need [`Force::Noncircular`].
    pub fn eccentric_data(&self, p: f64, e: f64) -> Result<Particle> {
        self.ensure_noncircular()?;
        ensure_finite("p", p).and(ensure_finite("e", e))?;
        let template = "e = {}, but an eccentric inspiral needs 0 <= e < 1; give an unbound orbit by \
                        its energy and angular momentum";
        ensure((0.0..1.0).contains(&e), ErrorKind::NoSuchOrbit, template, [e])?;
        let template = "p = {} must be above the separatrix p = 6 + 2e = {}; give an orbit that \
                        falls straight in by its energy and angular momentum";
        ensure(p - 6.0 - 2.0 * e > 0.0, ErrorKind::NoSuchOrbit, template, [p, 6.0 + 2.0 * e])?;
        Eccentric::new(Hole::default(), p, e)?;
        Ok(Particle::new(tortoise_of(p / (1.0 - e)), 0.0, 0.0, p / libm::sqrt(p - 3.0 - e * e)))
    }

    /// Initial data that move inward through 3 < r0 ≤ 1e5, with φ = 0 and the given energy (at most
    /// 5) and angular momentum per unit mass. They need [`Force::Noncircular`].
    pub fn encounter_data(&self, energy: f64, angular_momentum: f64, r0: f64) -> Result<Particle> {
        self.ensure_noncircular()?;
        let error = match Geodesic::new(Hole::default(), energy, angular_momentum, r0) {
            Ok(geodesic) => return Ok(geodesic.initial()),
            Err(error) if error.kind() != ErrorKind::NoSuchOrbit || energy <= 0.0 => {
                return Err(error);
            }
            Err(error) => error,
        };
        let TurningPoints { periapsis, apoapsis } = TurningPoints::new(energy, angular_momentum);
        let (nearest, farthest) = (periapsis.unwrap_or(3.0), apoapsis.unwrap_or(1e5).min(1e5));
        if farthest <= nearest * (1.0 + 1e-6) {
            return Err(error);
        }
        let template = "r0 = {} is out of reach: with this energy and angular momentum, r0 must be \
                        from {} to {}";
        let range = [libm::ceil(1e3 * nearest) / 1e3, libm::floor(1e3 * farthest) / 1e3];
        Err(Error::new(ErrorKind::NoSuchOrbit, template, [r0, range[0], range[1]]))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Beginning {
    Apoapsis { p: f64, e: f64, before: EarlierOrbits },
    Approach { energy: f64, angular_momentum: f64, r0: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Noncircular {
    eob: Eob,
    beginning: Beginning,
    initial: Particle,
    forecast: Forecast,
}

impl Noncircular {
    pub fn eccentric(eob: Eob, p: f64, e: f64) -> Result<Self> {
        let eob = Eob::new(eob.nu(), eob.flux())?.with_force(Force::Noncircular);
        let initial = eob.eccentric_data(p, e)?;
        let beginning =
            Beginning::Apoapsis { p, e, before: EarlierOrbits::new(eob, initial, p, e)? };
        Ok(Self { eob, beginning, initial, forecast: Forecast::new(eob, initial)? })
    }

    pub fn encounter(eob: Eob, energy: f64, angular_momentum: f64, r0: f64) -> Result<Self> {
        let eob = Eob::new(eob.nu(), eob.flux())?.with_force(Force::Noncircular);
        let initial = eob.encounter_data(energy, angular_momentum, r0)?;
        let beginning = Beginning::Approach { energy, angular_momentum, r0 };
        Ok(Self { eob, beginning, initial, forecast: Forecast::new(eob, initial)? })
    }
}

impl Model for Noncircular {
    fn parameters(&self) -> Parameters {
        let (nu, flux) = (self.eob.nu(), self.eob.flux());
        match self.beginning {
            Beginning::Apoapsis { p, e, .. } => {
                Parameters { nu, flux, p, e, ..Parameters::zero(Kind::EccentricInspiral) }
            }
            Beginning::Approach { energy, angular_momentum, r0 } => {
                let zero = Parameters::zero(Kind::Encounter);
                Parameters { nu, flux, energy, angular_momentum, r0, ..zero }
            }
        }
    }

    fn dynamics(&self) -> Result<(Law, State)> {
        Ok((Law::Radiating(self.eob), self.initial.to_array()))
    }

    fn pace(&self) -> Pace {
        Pace { hole: self.eob.hole(), energy: self.initial.energy(), frequency: 0.0 }
    }

    fn largest_energy(&self, start: f64) -> Result<f64> {
        match self.beginning {
            Beginning::Apoapsis { before, .. } if before.covers(start) => Ok(before.largest_energy),
            _ => Ok(self.trajectory(start)?.particle(start)?.energy().max(self.pace().energy)),
        }
    }

    fn signal(&self) -> Signal {
        let past = match self.beginning {
            Beginning::Apoapsis { before, .. } if before.is_from_afar => Past::Unknown,
            Beginning::Apoapsis { .. } => Past::Orbiting,
            Beginning::Approach { .. } => Past::Geodesic,
        };
        Signal::Transient { past, reports_merger: true }
    }

    fn duration(&self) -> Result<f64> {
        self.forecast.ensure_within_limit()?;
        let Ending::DistantMerger { .. } = self.forecast.ending else {
            return self.rough_duration();
        };
        let light_ring = self.trajectory(0.0)?.crossing(3.0, 0.0, 2.0 * MAX_DURATION)?;
        let template = "this inspiral does not merge within {} M";
        let never = Error::new(ErrorKind::Limit, template, [2.0 * MAX_DURATION]);
        Ok(light_ring.ok_or(never)? + self.eob.hole().ringdown_time())
    }

    fn rough_duration(&self) -> Result<f64> {
        Ok(self.forecast.rough_duration())
    }

    fn extent(&self, start: f64, switched_off: Option<f64>) -> Result<Extent> {
        let Forecast { ending, closest_approach, first_apoapsis } = self.forecast;
        if let Beginning::Apoapsis { before, .. } = self.beginning
            && before.covers(start)
        {
            return Ok(before.extent.with_plunge());
        }
        let mut trajectory = self.trajectory(start)?;
        if let Ending::Scattering { back } = ending {
            return trajectory.extent(start, switched_off.unwrap_or(back).min(MAX_DURATION));
        }
        let farthest = match (first_apoapsis, ending, self.beginning) {
            (Some(apoapsis), ..) => apoapsis,
            (None, Ending::DistantMerger { .. }, Beginning::Approach { .. }) => MAX_DURATION,
            _ => 0.0,
        };
        let until = farthest.min(switched_off.unwrap_or(MAX_DURATION).max(closest_approach));
        Ok(trajectory.extent(start, until)?.with_plunge())
    }

    fn schedule(&self, demands: &Demands) -> Result<Schedule> {
        if demands.until.is_none() {
            self.forecast.ensure_within_limit()?;
        }
        let Forecast { ending, closest_approach, first_apoapsis } = self.forecast;
        let r0 = match self.beginning {
            Beginning::Approach { r0, .. } => r0,
            Beginning::Apoapsis { p, before, .. } => {
                let mut window = before.switch_on(demands);
                let extrapolates_start = before.is_from_afar && demands.given_switch_on.is_none();
                if before.is_from_afar && !demands.follows {
                    // One grid cannot afford so distant a start.
                    window = Window { centre: 0.02 * window.centre, width: 0.02 * window.width };
                }
                let switch_on = demands.switch_on(window, 1.5);
                let extent = self.extent(switch_on.start().min(0.0), None)?;
                return Ok(Schedule {
                    extrapolates_start,
                    ..Schedule::circling(switch_on, extent, p)
                });
            }
        };
        let deadline = deadline_before(self.eob.hole(), self.initial, closest_approach)?;
        let start = far_start(self.initial, r0, deadline, demands)?
            .unwrap_or(Start::usual(deadline, demands));
        let switch_on = demands.switch_on(start.window, 2.5);

        // A particle that is still on its way out when the output ends need not be followed further.
        let end = demands.until.unwrap_or(self.forecast.rough_duration());
        let leaves = match ending {
            Ending::Scattering { .. } => true,
            Ending::Merger { passages: 0, .. } => false,
            _ => first_apoapsis.is_none_or(|apoapsis| 2.0 * end < apoapsis),
        };
        let mut switch_off = None;
        if leaves {
            switch_off = Some(switch_off_after(&mut self.trajectory(0.0)?, end)?);
        }
        let extent =
            self.extent(switch_on.start().min(0.0), switch_off.map(|window| window.end()))?;
        let extrapolates_start = start.is_extrapolated;
        Ok(Schedule { switch_off, extrapolates_start, ..Schedule::new(switch_on, extent) })
    }

    fn caveats(&self, start: f64, warn: &mut dyn FnMut(Arguments<'_>)) -> Result<()> {
        warn_of_mass_ratio(self.eob.nu(), warn);
        if let Beginning::Approach { .. } = self.beginning {
            warn_if_held(&self.trajectory(start)?, warn);
        }
        Ok(())
    }

    fn foretell(&self, tell: &mut dyn FnMut(Arguments<'_>)) {
        if let Beginning::Approach { .. } = self.beginning {
            self.forecast.foretell(tell);
        }
    }
}
