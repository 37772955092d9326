//! A worldline that is given as samples.

use super::interface::{Fit, Motion, Outline, Problem, digest};
use crate::error::{ErrorKind, Result, ensure};
use crate::orbit::{Demands, radiation_to_come};
use crate::solver::Course;
use crate::study::analysis::{Analysis, LeftOut, Passage, RadiatedTotals};
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::study::report::Report;
use crate::{Config, Hole, Particle, Preset, Scheme, Table, Worldline};

/// A force above this fraction of gravity is more than the radiation reaction of a small body.
const LARGE_FORCE: f64 = 0.03;

pub(crate) struct SampledWorldline {
    table: Table<Box<[u8]>>,
    force_ratio: f64,
}

impl SampledWorldline {
    pub fn new(table: Table<Box<[u8]>>) -> Self {
        Self { force_ratio: table.force_ratio(), table }
    }

    fn hole(&self) -> Hole {
        Worldline::<f64>::hole(&self.table)
    }

    fn table(&self, options: &Options, is_check: bool) -> Result<Table<Box<[u8]>>> {
        let (follows, given_switch_on) = (options.can_start_far(self.hole()), options.switch_on);
        let (until, is_gentle) = (options.t_end, options.needs_gentle_start(self.hole()));
        let demands =
            Demands { is_check, is_gentle, follows, given_switch_on, until, ..Demands::USUAL };
        self.table.clone().refitted(&demands)
    }

    /// Whether the rows show one encounter, whose waves are a burst: the particle turns at most
    /// once, and is free to go much farther out than it comes in.
    fn is_one_encounter(&self) -> bool {
        let particles = self.table.particles();
        let pairs = particles.clone().zip(particles.clone().skip(1));
        let turns = pairs.filter(|(a, b)| (a.p_rstar > 0.0) != (b.p_rstar > 0.0)).count();
        let nearest = particles
            .clone()
            .map(|particle| self.hole().radius_at(particle.rstar))
            .fold(f64::MAX, f64::min);
        // By Kepler's laws, 1 − E² = 2/(periapsis + apoapsis).
        let binding = particles.last().map_or(1.0, |last| 1.0 - self.hole().energy(last).powi(2));
        turns <= 1 && binding * nearest < 0.2 && self.force_ratio <= LARGE_FORCE
    }

    /// What the geodesic that continues a plunge leaves out.
    fn handover_warning(&self) -> Option<String> {
        let (time, last) = (self.table.handover_time()?, self.table.particles().next_back()?);
        let (hole, r) = (self.hole(), self.hole().radius_at(last.rstar));
        if self.table.is_cut() {
            return Some(format!(
                "inside r = {r:.2} the worldline's model parts from the hole's spacetime by \
                 more than 1 %, as one with a mass ratio does; a geodesic takes over at t = {time:.1}"
            ));
        }
        // A torque changes the frequency three times as much, and the phase by its double integral.
        let remaining = self.table.duration() - hole.ringdown_time() - time;
        let dephasing = 1.5 * self.table.final_force_ratio() * remaining * remaining / r.powi(3);
        if last.rstar < hole.light_ring_rstar(last.p_phi) || dephasing < 1e-2 {
            return None;
        }
        Some(format!(
            "the worldline ends at t = {time:.1} and r = {r:.2}, from where a geodesic takes it into \
             the hole. Without your force, the merger's phase is off by roughly {dephasing:.0e} \
             radians; extend the worldline to r < {}",
            crate::error::roughly(hole.seen_with(last.p_phi).light_ring())
        ))
    }
}

impl Problem for SampledWorldline {
    fn scheme(&self, preset: Preset, highest: [u32; 2]) -> Scheme {
        Scheme::resolving(preset, highest, self.table.pace())
    }

    fn fit(&self, scheme: Scheme, options: &Options, is_check: bool) -> Result<Fit> {
        let known_until = self.table.duration();
        let duration = options.t_end.unwrap_or(known_until);
        let template = "t_end = {}, but the worldline determines the waves only until {}";
        let is_covered = self.table.handover_time().is_some() || duration <= known_until;
        ensure(is_covered, ErrorKind::OutOfRange, template, [duration, known_until])?;
        let mut config = Config::for_table(scheme, &self.table(options, is_check)?);
        if let Some(window) = options.switch_on {
            (config.switch_on, config.start_time) = (Some(window), window.start());
            config.extrapolates_start = options.extrapolates_start;
        }
        let course = Some(Course::with_energy(self.table.pace().energy));
        Ok(Fit { config, course, duration, clock: Clock::Observer })
    }

    fn motion(&self, plan: &Plan) -> Result<Option<Motion>> {
        Ok(Some(Motion::Table(Box::new(self.table(&plan.options, plan.is_check)?))))
    }

    fn outline(&self, plan: &Plan) -> Result<Outline> {
        let mut passage = Passage::until(plan.duration);
        if self.table.handover_time().is_some() {
            passage.light_ring = Some(self.table.duration() - self.hole().ringdown_time());
        } else if self.is_one_encounter() {
            let last: Particle = self.table.clone().at(plan.duration)?;
            passage.left_out = Some(LeftOut {
                after: radiation_to_come(self.hole(), last)?,
                ..LeftOut::default()
            });
        }
        let analysis = Analysis::RadiatedTotals(RadiatedTotals::new(plan, passage));
        Ok(Outline { end: plan.duration, plunge_time: None, analysis })
    }

    fn warnings(&self, _: &Plan) -> Result<Vec<String>> {
        let (mut warnings, error) = (Vec::new(), self.table.interpolation_error());
        if error > 1e-5 {
            warnings.push(format!(
                "the worldline's rows are too sparse or too noisy to interpolate to better than \
                 about {error:.0e} in r* and phi; the waves are no better"
            ));
        }
        if self.force_ratio > LARGE_FORCE {
            warnings.push(format!(
                "force_ratio = {:.2}: the worldline departs from a geodesic by that fraction of \
                 gravity, and the waves are wrong by about as much. Likely causes: its time is \
                 proper time or Mino time and not Schwarzschild's t; its r is isotropic or \
                 harmonic; its units are not M and radians; its columns are others than assumed; \
                 its orbit is inclined, or about a hole of another --spin; or the particle is driven",
                self.force_ratio
            ));
        }
        warnings.extend(self.handover_warning());
        Ok(warnings)
    }

    fn report(&self, report: &mut Report) {
        report.totals.push("force_ratio", Some(self.force_ratio));
        if let Some(time) = self.table.handover_time() {
            report.totals.push("t_handover", Some(time));
        }
    }

    fn identity(&self) -> Vec<f64> {
        vec![digest(self.table.as_bytes())]
    }
}
