//! How the work of a run is spread over its time. Work is counted in updates of a grid point.

use super::plan::Plan;
use super::problem::Problem;
use crate::error::Result;
use crate::{Config, Worldline};

/// The orbit is followed for at most this many samples. The rest is taken to be like them.
const MAX_SAMPLES: usize = 20_000;

/// The work that has been done by increasing times τ.
#[derive(Clone, Debug)]
pub(super) struct Workload {
    knots: Vec<(f64, f64)>,
}

impl Workload {
    /// That of one band, whose solver has the settings `config`.
    pub fn of(problem: &dyn Problem, band: &Plan, config: &Config) -> Result<Self> {
        let fields = config.work_per_point(band.modes().iter().copied());
        let (start, end) = (config.start_time, config.start_time + band.span(config));
        let moves_between_grids = config.subgrids().any(|subgrid| subgrid.is_far());
        let mut motion = if moves_between_grids { problem.motion(band)? } else { None };
        // For each grid: its work in each M, when it stops, and when it last had a source.
        let mut grids = Vec::new();
        for subgrid in config.subgrids() {
            let (grid, own) = (subgrid.grid(&config.scheme), subgrid.scheme(&config.scheme));
            // A step with more stages counts for more.
            let steps = f64::from(own.stages) / f64::from(config.scheme.stages) / own.time_step();
            let stops = band.duration + grid.rho::<f64>((grid.points - 1) as f64);
            grids.push((subgrid, grid.points as f64 * fields * steps, stops, None));
        }
        let (mut time, mut work, mut knots) = (start, 0.0, vec![(start, 0.0)]);
        while time < end && knots.len() < MAX_SAMPLES {
            let (rstar, interval) = match &mut motion {
                Some(motion) => {
                    let rstar: f64 = motion.at(time)?.rstar;
                    (rstar, (0.1 * rstar.abs()).max(20.0))
                }
                None => (0.0, (0.1 * (end - time)).max(20.0)),
            };
            let has_source = config.has_source(time + interval, rstar);
            for (subgrid, rate, stops, sourced_at) in &mut grids {
                if !config.is_following()
                    || has_source && subgrid.share.is_near(time, rstar, interval)
                {
                    *sourced_at = Some(time);
                }
                let decay_time = subgrid.decay_time.unwrap_or(f64::MAX);
                if has_source && sourced_at.is_some_and(|then| time - then > decay_time) {
                    *sourced_at = None;
                }
                if sourced_at.is_some() && time < *stops {
                    work += *rate * interval.min(end - time);
                }
            }
            time = end.min(time + interval);
            knots.push((time, work));
        }
        if time < end {
            knots.push((end, work * (end - start) / (time - start)));
        }
        Ok(Self { knots })
    }

    pub fn total(&self) -> f64 {
        self.knots[self.knots.len() - 1].1
    }

    /// The work that is done when the share `elapsed` of the run's time has passed.
    pub fn done_after(&self, elapsed: f64) -> f64 {
        let (start, end) = (self.knots[0].0, self.knots[self.knots.len() - 1].0);
        let time = start + elapsed * (end - start);
        match self.knots.partition_point(|&(knot, _)| knot <= time) {
            0 => 0.0,
            next if next == self.knots.len() => self.total(),
            next => {
                let ((t0, w0), (t1, w1)) = (self.knots[next - 1], self.knots[next]);
                w0 + (w1 - w0) * (time - t0) / (t1 - t0)
            }
        }
    }
}
