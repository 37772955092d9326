//! A worldline of the host's own. Its needs are found by following it once.

use std::sync::Mutex;

use super::interface::{Fit, Motion, Outline, Problem, digest};
use crate::error::{ErrorKind, Result, ensure};
use crate::orbit::{Demands, Extent, Pace, Schedule, geodesic_through, lead_in_along};
use crate::solver::Course;
use crate::source::fade;
use crate::study::analysis::{Analysis, Passage, RadiatedTotals};
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::{Config, Hole, Particle, Preset, Scheme, Trajectory, Worldline};

/// Without a `t_end`, a particle that has not plunged by this time is refused.
const LONGEST_WAIT: f64 = 1e7;

/// A worldline that is asked no more once it has ceased to count. A geodesic then takes over.
struct UntilGone<W> {
    worldline: W,
    gone_at: f64,
    onward: Trajectory,
}

impl<W: Worldline> Worldline for UntilGone<W> {
    fn at(&mut self, t: f64) -> Result<Particle> {
        if t >= self.gone_at { self.onward.at(t - self.gone_at) } else { self.worldline.at(t) }
    }

    fn hole(&self) -> Hole {
        self.worldline.hole()
    }
}

/// What following the worldline has shown.
struct Findings {
    schedule: Schedule,
    pace: Pace,
    light_ring: Option<f64>,
    /// When the source has gone, and the particle then.
    gone: (f64, Particle),
    /// Of the particle's states.
    digest: f64,
}

pub(crate) struct HostWorldline<W> {
    /// It is only ever cloned. The lock lets threads share a study whatever the host's type is.
    original: Mutex<W>,
    findings: Findings,
}

/// Follows `worldline` forward until its waves have passed the retarded time `t_end`, or it has
/// fallen in.
fn follow(
    original: &(impl Worldline + Clone),
    options: &Options,
    is_check: bool,
) -> Result<Findings> {
    let (t_end, hole) = (options.t_end, original.hole());
    let is_gentle = options.needs_gentle_start(hole);
    let demands =
        Demands { is_check, is_gentle, given_switch_on: options.switch_on, ..Demands::USUAL };
    let switch_on = lead_in_along(&demands, |t| Ok(original.clone().at(t)?.rstar))?;
    let (mut worldline, mut time) = (original.clone(), switch_on.start());
    let (mut extent, mut sums) = (Extent::at(worldline.at(time)?.rstar), [0.0; 4]);
    let (mut pace, mut light_ring) = (Pace { hole, energy: 0.0, frequency: 0.01 }, None);
    let (last, plunges) = loop {
        let particle = worldline.at(time)?;
        particle.validate_with_energy()?;
        extent.include(particle.rstar);
        pace.include(particle);
        for (sum, value) in sums.iter_mut().zip(particle.to_array()) {
            *sum += value;
        }
        if particle.rstar >= hole.light_ring_rstar(particle.p_phi) {
            light_ring = None;
        } else if light_ring.is_none() {
            // Within the last step, the particle has been all but free.
            let crossing = geodesic_through(hole, particle, -1.0)?.crossing(
                hole.seen_with(particle.p_phi).light_ring(),
                -1.0,
                0.0,
            )?;
            light_ring = Some(time + crossing.unwrap_or(0.0));
        }
        if particle.rstar <= fade(hole).start() - 1.0 {
            break (particle, true);
        }
        if t_end.is_some_and(|end| time - particle.rstar > end + 100.0) && light_ring.is_none() {
            break (particle, false);
        }
        let template = "the worldline has not plunged by t = {}, so the options need a t_end";
        ensure(t_end.is_some() || time < LONGEST_WAIT, ErrorKind::Limit, template, [LONGEST_WAIT])?;
        time += 1.0;
    };
    // Between the times sampled, it can reach a little farther.
    extent = Extent { lowest: extent.lowest - 0.5, highest: extent.highest + 0.5 };
    let mut schedule = Schedule::new(switch_on, extent);
    if plunges {
        (schedule.extent, pace.frequency) = (extent.with_plunge(), 0.0);
    } else {
        // Once the particle is behind the last wavefront that counts, it can go.
        schedule.switch_off = Some(crate::Window::between(time - 60.0, time));
    }
    Ok(Findings {
        schedule,
        pace,
        light_ring,
        gone: (time, last),
        digest: digest(bytemuck::cast_slice(&sums)),
    })
}

impl<W: Worldline + Clone> HostWorldline<W> {
    pub fn new(worldline: W, options: &Options) -> Result<Self> {
        options.validate()?;
        Ok(Self { findings: follow(&worldline, options, false)?, original: Mutex::new(worldline) })
    }

    fn copy(&self) -> W {
        self.original.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).clone()
    }
}

impl<W: Worldline + Clone + Send + 'static> Problem for HostWorldline<W> {
    fn scheme(&self, preset: Preset, highest: [u32; 2]) -> Scheme {
        Scheme::resolving(preset, highest, self.findings.pace)
    }

    fn fit(&self, scheme: Scheme, options: &Options, is_check: bool) -> Result<Fit> {
        let schedule = match is_check {
            true => follow(&self.copy(), options, true)?.schedule,
            false => self.findings.schedule,
        };
        let natural_end =
            self.findings.light_ring.unwrap_or(0.0).max(0.0) + scheme.hole.ringdown_time();
        let duration = options.t_end.unwrap_or(natural_end);
        let course = Some(Course::with_energy(self.findings.pace.energy));
        Ok(Fit {
            config: Config::fitted(scheme, schedule),
            course,
            duration,
            clock: Clock::Observer,
        })
    }

    fn motion(&self, _: &Plan) -> Result<Option<Motion>> {
        let (gone_at, last) = self.findings.gone;
        let worldline = UntilGone {
            worldline: self.copy(),
            gone_at,
            onward: geodesic_through(self.findings.pace.hole, last, 0.0)?,
        };
        Ok(Some(Motion::Host(Box::new(worldline))))
    }

    fn outline(&self, plan: &Plan) -> Result<Outline> {
        let passage =
            Passage { light_ring: self.findings.light_ring, ..Passage::until(plan.duration) };
        let analysis = Analysis::RadiatedTotals(RadiatedTotals::new(plan, passage));
        Ok(Outline { end: plan.duration, plunge_time: None, analysis })
    }

    fn identity(&self) -> Vec<f64> {
        vec![self.findings.digest]
    }
}
