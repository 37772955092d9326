//! One of the library's own orbits.

use core::f64::consts::TAU;

use super::interface::{Fit, Motion, Outline, Problem, widen_for_tail};
use crate::error::Result;
use crate::orbit::{Demands, Landmarks, Past, Signal, radiation_to_come};
use crate::solver::Course;
use crate::study::analysis::{Analysis, Balance, LeftOut, MeanFluxes, Passage, RadiatedTotals};
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::{Config, Orbit, Particle, Preset, Scheme, Trajectory};

/// Fills in what the particle passes on its way. Returns the [`Course::plunge_time`], if the plan
/// has a use for it.
fn follow(orbit: &Orbit, plan: &Plan, passage: &mut Passage) -> Result<Option<f64>> {
    let (start, until) = (plan.config.start_time, plan.horizon());
    let (mut trajectory, mut passed) = (Trajectory::new(orbit, start)?, Landmarks::default());
    let initial = trajectory.particle(0.0)?;
    let (plunges, end) = (plan.config.domain.plunge, plan.options.t_end);
    let mut balance = Balance::new(orbit, initial);
    // The orbit is integrated once, so the balance takes what it needs on the way.
    let last = if plunges { end.unwrap_or(until) } else { passage.end };
    loop {
        let goes_on = passed.advance(&mut trajectory, last)?;
        if let Some(balance) = &mut balance {
            balance.consider(&passed, trajectory.particle(passed.time)?, plunges);
        }
        if !goes_on {
            break;
        }
    }
    passage.balance = balance.map(|own| own.without_horizon(orbit)).transpose()?;
    if !plunges {
        passage.passages = Some(1);
        return Ok(None);
    }
    passed.reach(&mut trajectory, until)?;
    passage.light_ring = passed.light_ring;
    if passage.past == Past::Adiabatic || passed.light_ring.is_some() {
        (passage.last_stable_orbit, passage.passages) =
            (passed.last_stable_orbit, Some(passed.passages));
    }
    if let Some(time) = passage.light_ring {
        passage.orbits = Some(trajectory.particle(time)?.phi / TAU);
        if end.is_none() && passage.reports_merger {
            passage.end = time + orbit.hole().ringdown_time();
        }
    }
    if plan.course.is_none_or(|course| course.plunge_time.is_none()) {
        return Ok(None);
    }
    Ok(Some(passed.plunge_time(&mut trajectory, start)?.unwrap_or(until)))
}

/// What a geodesic radiates before u = 0 and after the `end`. The waves at the retarded time u
/// are those of the particle at about t = u, and its past is the future of the reversed motion.
fn left_out(orbit: &Orbit, &Passage { end, light_ring, .. }: &Passage) -> Result<LeftOut> {
    let mut trajectory = Trajectory::new(orbit, 0.0)?;
    let (hole, start) = (orbit.hole(), trajectory.particle(0.0)?);
    let before = radiation_to_come(hole, Particle { p_rstar: -start.p_rstar, ..start })?;
    // Once the particle is deep inside the light ring, nothing depends on how deep.
    let last =
        trajectory.particle(light_ring.map_or(end, |time| end.min(time + hole.ringdown_time())))?;
    Ok(LeftOut { before, after: radiation_to_come(hole, last)? })
}

impl Problem for Orbit {
    fn scheme(&self, preset: Preset, highest: [u32; 2]) -> Scheme {
        Scheme::resolving(preset, highest, self.model().pace())
    }

    fn fit(&self, scheme: Scheme, options: &Options, is_check: bool) -> Result<Fit> {
        let natural_end = self.model().rough_duration()?;
        let (until, duration) = (options.t_end, options.t_end.unwrap_or(natural_end));
        // A plunge that is followed past its ringdown is wanted for its tail.
        let demands = Demands {
            until,
            reaches_tail: duration > natural_end,
            is_check,
            is_gentle: options.needs_gentle_start(scheme.hole),
            follows: options.can_start_far(scheme.hole),
            lmin: options.lmin(),
            given_switch_on: options.switch_on,
            ..Demands::USUAL
        };
        let mut config = Config::for_orbit_with(scheme, *self, demands)?;
        if config.domain.plunge {
            widen_for_tail(&mut config, duration - natural_end);
        }
        let mut course = Course::of(self, config.start_time.min(0.0))?;
        if course.is_spiral {
            course.plunge_time = Some((natural_end - scheme.hole.ringdown_time()).max(0.0));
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
                if plan.config.domain.plunge || reports_merger {
                    plunge_time = follow(self, plan, &mut passage)?;
                }
                if past == Past::Geodesic {
                    passage.left_out = Some(left_out(self, &passage)?);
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

    fn forecast(&self) -> Option<String> {
        let mut forecast = None;
        self.model().foretell(&mut |text| forecast = Some(text.to_string()));
        forecast
    }

    fn identity(&self) -> Vec<f64> {
        self.model().parameters().to_numbers().to_vec()
    }
}
