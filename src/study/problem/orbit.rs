//! One of the library's own orbits.

use core::f64::consts::TAU;

use super::interface::{Fit, Motion, Outline, Problem, widen_for_tail};
use crate::error::Result;
use crate::orbit::{Demands, Past, RINGDOWN, Signal, radiation_to_come};
use crate::solver::{Course, PLUNGE_RADIUS};
use crate::study::analysis::{Analysis, LeftOut, MeanFluxes, Passage, RadiatedTotals};
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::{Config, Orbit, Particle, Preset, Scheme, Trajectory};

/// Finds when a plunging particle crosses the last stable orbit and the light ring. Returns the
/// [`Course::plunge_time`], if the plan has a use for it.
fn follow_plunge(orbit: &Orbit, plan: &Plan, passage: &mut Passage) -> Result<Option<f64>> {
    let (mut trajectory, until) = (Trajectory::new(orbit, plan.config.start_time)?, plan.horizon());
    // The crossings are sought in their order, so that the orbit is integrated once.
    passage.last_stable_orbit = trajectory.crossing(6.0, 0.0, until)?;
    let (mut passed, mut plunge_time) = (passage.last_stable_orbit.unwrap_or(until), None);
    if plan.course.is_some_and(|course| course.plunge_time.is_some()) {
        // An orbit that starts inside that radius has crossed it during the lead-in.
        let from = if passed == 0.0 { plan.config.start_time } else { passed };
        let time = trajectory.crossing(PLUNGE_RADIUS, from, until)?.unwrap_or(until);
        (passed, plunge_time) = (time.max(0.0), Some(time));
    }
    passage.light_ring = trajectory.crossing(3.0, passed, until)?;
    if let Some(time) = passage.light_ring {
        passage.orbits = Some(trajectory.particle(time)?.phi / TAU);
        if plan.options.t_end.is_none() && passage.reports_merger {
            passage.end = time + RINGDOWN;
        }
    }
    Ok(plunge_time)
}

/// What a geodesic radiates before u = 0 and after the `end`. The waves at the retarded time u
/// are those of the particle at about t = u, and its past is the future of the reversed motion.
fn left_out(orbit: &Orbit, end: f64) -> Result<LeftOut> {
    let mut trajectory = Trajectory::new(orbit, 0.0)?;
    let start = trajectory.particle(0.0)?;
    let before = radiation_to_come(Particle { p_rstar: -start.p_rstar, ..start })?;
    // Once the particle is deep inside the light ring, nothing depends on how deep.
    let last = trajectory.particle(end.min(orbit.duration()?))?;
    Ok(LeftOut { before, after: radiation_to_come(last)? })
}

impl Problem for Orbit {
    fn scheme(&self, preset: Preset, lmax: u32) -> Scheme {
        Scheme::for_orbit(preset, self, lmax)
    }

    fn fit(&self, scheme: Scheme, options: &Options, is_check: bool) -> Result<Fit> {
        let natural_end = self.model().rough_duration()?;
        let (until, duration) = (options.t_end, options.t_end.unwrap_or(natural_end));
        // A plunge that is followed past its ringdown is wanted for its tail.
        let demands = Demands {
            until,
            reaches_tail: duration > natural_end,
            is_check,
            follows: !options.fixed_grid,
            given_switch_on: options.switch_on,
            ..Demands::USUAL
        };
        let mut config = Config::for_orbit_with(scheme, *self, demands)?;
        if config.domain.plunge {
            widen_for_tail(&mut config, duration - natural_end);
        }
        let mut course = Course::of(self);
        if course.is_quasi_circular {
            course.plunge_time = Some((natural_end - RINGDOWN).max(0.0));
        }
        if config.domain.plunge && demands.reaches_tail {
            course.patience = None;
        }
        Ok(Fit { config, course: Some(course), duration, clock: Clock::Observer })
    }

    fn motion(&self, plan: &Plan) -> Result<Option<Motion>> {
        Ok(Some(Motion::Orbit(Box::new(Trajectory::new(self, plan.config.start_time)?))))
    }

    fn outline(&self, plan: &Plan) -> Result<Outline> {
        let (mut end, mut plunge_time) = (plan.duration, None);
        let analysis = match self.model().signal() {
            Signal::Periodic { circular_radius } => {
                let period = self.period()?;
                let frequency = Trajectory::new(self, 0.0)?.particle(period)?.phi / period;
                Analysis::MeanFluxes(MeanFluxes::new(plan, period, frequency, circular_radius))
            }
            Signal::Transient { past, reports_merger } => {
                let mut passage = Passage { past, reports_merger, ..Passage::until(end) };
                if plan.config.domain.plunge {
                    plunge_time = follow_plunge(self, plan, &mut passage)?;
                }
                if past == Past::Geodesic {
                    passage.left_out = Some(left_out(self, passage.end)?);
                }
                end = passage.end;
                Analysis::RadiatedTotals(RadiatedTotals::new(plan, passage))
            }
        };
        Ok(Outline { end, plunge_time, analysis })
    }

    fn warnings(&self, plan: &Plan) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        self.model()
            .caveats(plan.config.start_time, &mut |text| warnings.push(text.to_string()))?;
        Ok(warnings)
    }

    fn identity(&self) -> Vec<f64> {
        self.model().parameters().to_numbers().to_vec()
    }
}
