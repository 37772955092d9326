//! Whoever waits for a run: a terminal, or a program.

use std::time::Duration;

use indicatif::HumanDuration;

use super::job::Job;
use super::options::Precision;
use crate::Backend;
use crate::files::failure::Failure;
use crate::study::Report;

/// It hears what a run has to say, and can stop it.
pub trait Watcher {
    /// Something that limits the results.
    fn warn(&mut self, warning: &str);

    /// What the run is going to do.
    fn inform(&mut self, news: &str);

    /// The `share` of the work that is done. Returns whether the run is to stop.
    fn progress(&mut self, share: f64) -> Result<bool, Failure>;
}

/// A guess at the run's time, from the speeds of a server core of 2020. Machines differ threefold.
fn expected_time(job: &Job) -> Duration {
    let common = job.common();
    let per_stage = match common.precision {
        Precision::F32 => 0.8e-9,
        Precision::F64 => 1.3e-9,
        Precision::Dd => 14e-9,
    };
    let slowness = match job.study.backend() {
        Backend::Avx512 => 1.0,
        Backend::Avx2 => 1.4,
        _ => 3.0,
    };
    let scheme = job.study.config().scheme;
    let each =
        per_stage * f64::from(scheme.stages) * (0.5 + f64::from(scheme.order) / 16.0) * slowness;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (modes, duration) = (job.study.modes().len(), job.study.duration());
    let evolving = job.work() * each / job.threads.min(cores).min(modes) as f64;
    // Following the orbit, and analysing and writing the waves, take their time however few the cells.
    let runs = if job.refined.is_some() { 2.0 } else { 1.0 };
    let (samples, rows) = (duration / scheme.time_step().max(0.1), duration / common.dt_out);
    let reading = samples * (4e-6 + 0.25e-6 * modes as f64) + rows * 0.4e-6 * modes as f64;
    Duration::from_secs_f64((evolving + runs * reading).max(1.0))
}

/// Tells `watcher` what is known before the run, and returns the warnings among it.
pub(super) fn announce(job: &Job, watcher: &mut dyn Watcher) -> Vec<String> {
    let mut known = job.warnings.clone();
    known.extend(job.study.warnings());
    for warning in &known {
        watcher.warn(warning);
    }
    if let Some(forecast) = job.study.forecast() {
        watcher.inform(&forecast);
    }
    let (modes, end) = (job.study.modes().len(), job.study.duration());
    let time = HumanDuration(expected_time(job));
    watcher
        .inform(&format!("evolving {modes} mode(s) for about {end:.0} M; expected time: {time}"));
    known
}

/// Tells it the warnings of `report` that were not `known` before, and completes their list.
pub(super) fn conclude(
    job: &Job,
    known: &[String],
    report: &mut Report,
    watcher: &mut dyn Watcher,
) {
    for warning in report.warnings.iter().filter(|warning| !known.contains(warning)) {
        watcher.warn(warning);
    }
    report.warnings.splice(0..0, job.warnings.iter().cloned());
}
