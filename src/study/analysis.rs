//! Which analysis a problem gets, and what is known of its orbit before the waves are.

use serde::{Deserialize, Serialize};

use super::burst::Burst;
use super::part::Stream;
use super::steady::Steady;
use super::tail::Decay;
use super::{Problem, Report, Study};
use crate::error::Result;
use crate::orbit::{Kind, RINGDOWN};
use crate::source::SUPPORT;
use crate::{Precision, Trajectory, Wave, Worldline};

/// The landmarks of a run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Survey {
    /// The time at which the output ends.
    pub end: f64,
    /// When the particle crosses r = 6 and r = 3, and the turns that it has made by then.
    pub last_stable_orbit: Option<f64>,
    pub light_ring: Option<f64>,
    pub orbits: Option<f64>,
    /// The time from which the source needs the long grid, if the run starts on the short one.
    pub leaves_short_grid: Option<f64>,
}

impl Survey {
    pub fn new(study: &Study) -> Result<Self> {
        let (config, mut survey) = (&study.config, Self { end: study.duration, ..Self::default() });
        let orbit = match &study.problem {
            Problem::Orbit(orbit) if config.domain.plunge => orbit,
            Problem::Table(table) if table.plunges() => {
                return Ok(Self { light_ring: Some(table.duration() - RINGDOWN), ..survey });
            }
            _ => return Ok(survey),
        };
        // A short run need not follow a long inspiral much beyond its own end.
        let until = study.options.t_end.map_or(2e9, |_| (study.span() + 1e4).min(2e9));
        let mut trajectory = Trajectory::new(orbit, config.start_time)?;
        survey.last_stable_orbit = trajectory.crossing(6.0, 0.0, until)?;
        // The crossings are sought in their order, so that the orbit is integrated once.
        let mut passed = survey.last_stable_orbit.unwrap_or(until);
        if study.starts_short() {
            let edge = crate::radius(
                SUPPORT * config.scheme.resolved_delta_width() + config.scheme.spacing,
            )?;
            let from = if edge < 6.0 && passed > 0.0 { passed } else { config.start_time };
            let leaves = trajectory.crossing(edge, from, until)?.unwrap_or(until);
            survey.leaves_short_grid = Some(leaves);
            passed = if edge > 3.0 { passed.max(leaves) } else { passed };
        }
        survey.light_ring = trajectory.crossing(3.0, passed, until)?;
        if let Some(time) = survey.light_ring {
            survey.orbits =
                Some(Worldline::<f64>::at(&mut trajectory, time)?.phi / core::f64::consts::TAU);
            if study.options.t_end.is_none() && matches!(orbit.0, Kind::Inspiral { .. }) {
                survey.end = time + RINGDOWN;
            }
        }
        Ok(survey)
    }
}

/// The running sums of a run.
#[derive(Serialize, Deserialize)]
pub(super) enum Analysis {
    Steady(Steady),
    Burst(Burst),
    Decay(Decay),
}

/// The time between the samples that are analysed. It resolves all that the grid does.
pub(super) fn cadence(study: &Study) -> f64 {
    study.config.scheme.time_step().max(0.1)
}

impl Analysis {
    /// Appends the streams that the analysis reads to `streams`.
    pub fn new(study: &Study, survey: &Survey, streams: &mut Vec<Stream>) -> Result<Self> {
        Ok(match (&study.problem, study.steady_orbit()) {
            (Problem::Tail(tail), _) => Self::Decay(Decay::new(study, tail, streams)),
            (_, Some(orbit)) => Self::Steady(Steady::new(study, orbit, streams)?),
            _ => Self::Burst(Burst::new(study, survey, streams)),
        })
    }

    /// Takes sample `index` of its own stream number `own`.
    pub fn push(&mut self, own: usize, stream: &Stream, index: u64, waves: &[Wave]) -> Result<()> {
        match self {
            Self::Steady(steady) => steady.push(own, stream, index, waves),
            Self::Burst(burst) => return burst.push(stream, index, waves),
            Self::Decay(decay) => decay.push(own, stream, index, &waves[0]),
        }
        Ok(())
    }

    pub fn report(
        &self,
        study: &Study,
        survey: &Survey,
        precision: Precision,
        report: &mut Report,
    ) -> Result<()> {
        match self {
            Self::Steady(steady) => return steady.report(study, report),
            Self::Burst(burst) => return burst.report(study, survey, precision, report),
            Self::Decay(decay) => decay.report(study, precision, report),
        }
        Ok(())
    }
}
