//! Running a job to its end: progress, checkpoints, signals and the error check.

use std::panic::resume_unwind;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use serde_json::Value;

use super::args::{Precision, Problem};
use super::checkpoint::{Checkpoint, ensure_same, is_of_first_release};
use super::job::Job;
use super::output::{self, Writer, summary};
use super::signals;
use super::terminal::{Progress, tell};
use crate::files::failure::{Context, Failure};
use crate::files::folder::{Earlier, Folder, earlier_results};
use crate::files::names::{SUMMARY, results_of};
use crate::files::write_atomically;
use crate::study::{Report, Run, Study};
use crate::{Backend, Dd, Real};

fn read_summary(path: &Path, job: &Job) -> Result<Value, Failure> {
    let summary: Value = serde_json::from_slice(&std::fs::read(path).context("read", path)?)
        .context("read", path)?;
    ensure_same(&summary["settings"], &job.settings).map(|()| summary)
}

/// `--force` must not delete the worldline that the run reads.
fn ensure_input_survives(job: &Job, out: &Path) -> Result<(), Failure> {
    let Some(input) = job.input.as_ref().and_then(|input| input.canonicalize().ok()) else {
        return Ok(());
    };
    let is_input = |name: &String| out.join(name).canonicalize().is_ok_and(|path| path == input);
    if earlier_results(out).iter().any(is_input) {
        let problem =
            "is a result in the output folder, and would be replaced; choose another --out";
        return Err(Failure::BadInput(format!("{} {problem}", input.display())));
    }
    Ok(())
}

pub fn run(problem: Problem) -> Result<(), Failure> {
    let common = problem.common();
    let begun_by_first_release = common.resume && is_of_first_release(&common.destination.out);
    let job = &Job::new(problem, begun_by_first_release)?;
    let (common, out) = (job.common(), &job.common().destination.out);
    if common.resume && out.join(SUMMARY).exists() {
        let summary = read_summary(&out.join(SUMMARY), job)?;
        Folder::tidy(out);
        tell("this run has already finished");
        return summary::print(&summary, common.json, out);
    }
    ensure_input_survives(job, out)?;
    let earlier = match (common.resume, common.destination.force) {
        (true, _) => Earlier::Resume,
        (_, true) => Earlier::Replace,
        _ => Earlier::Refuse,
    };
    let folder = Folder::open(out, results_of(&job.settings), earlier)?;
    if !folder.work.join(SUMMARY).exists() {
        match common.precision {
            Precision::F32 => complete::<f32, f64>(job, &folder),
            Precision::F64 => complete::<f64, f64>(job, &folder),
            Precision::Dd => complete::<Dd, Dd>(job, &folder),
        }?;
    }
    let summary = read_summary(&folder.work.join(SUMMARY), job)?;
    folder.publish()?;
    summary::print(&summary, common.json, out)
}

/// A guess at the run's time, from the speeds of a server core of 2020. Machines differ threefold.
fn expected_time(job: &Job, work: f64) -> Duration {
    let common = job.common();
    let per_stage = match common.precision {
        Precision::F32 => 0.8e-9,
        Precision::F64 => 1.3e-9,
        Precision::Dd => 14e-9,
    };
    let is_portable =
        Backend::from(common.machine.backend) == Backend::Portable || !Backend::Avx2.is_available();
    let scheme = job.study.config().scheme;
    let each = per_stage
        * f64::from(scheme.stages)
        * (0.5 + f64::from(scheme.order) / 16.0)
        * if is_portable { 3.0 } else { 1.0 };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (modes, duration) = (job.study.modes().len(), job.study.duration());
    let evolving = work * each / job.threads.min(cores).min(modes) as f64;
    // Following the orbit, and analysing and writing the waves, take their time however few the cells.
    let runs = if job.refined.is_some() { 2.0 } else { 1.0 };
    let (samples, rows) = (duration / scheme.time_step().max(0.1), duration / common.dt_out);
    let reading = samples * (4e-6 + 0.25e-6 * modes as f64) + rows * 0.4e-6 * modes as f64;
    Duration::from_secs_f64((evolving + runs * reading).max(1.0))
}

/// Leaves all files in the work folder. The run has the precision `R`, and its check `C`.
fn complete<R: Real, C: Real>(job: &Job, folder: &Folder) -> Result<(), Failure> {
    let checkpoint = Checkpoint::rewind(folder, &job.settings)?;
    checkpoint.write(folder)?;
    let mut known = job.warnings.clone();
    known.extend(job.study.warnings());
    for warning in &known {
        tell(&format!("warning: {warning}"));
    }
    if let Some(forecast) = job.study.forecast() {
        tell(&forecast);
    }
    let work = job.study.work() + job.refined.as_ref().map_or(0.0, Study::work);
    let (modes, end, time) =
        (job.study.modes().len(), job.study.duration(), expected_time(job, work));
    tell(&format!(
        "evolving {modes} mode(s) for about {end:.0} M; expected time: {}",
        HumanDuration(time)
    ));

    let writer = Writer::new(job, folder, &checkpoint.lengths);
    let mut driver = Driver {
        job,
        folder,
        checkpoint,
        writer,
        stop: None,
        progress: Progress::new(work),
        done: 0.0,
    };
    let resumable = |failure| match failure {
        Failure::Other(message) => {
            Failure::Other(format!("{message}\nrwz: add --resume to the same command to go on"))
        }
        other => other,
    };
    let mut report = match driver.checkpoint.report.clone() {
        Some(report) => report,
        None => driver.evolve::<R>(&job.study, true).map_err(resumable)?,
    };
    if let Some(refined) = &job.refined {
        if driver.checkpoint.report.replace(report.clone()).is_none() {
            driver.save(Vec::new()).map_err(resumable)?;
        }
        driver.done = job.study.work();
        report.estimate_errors(&driver.evolve::<C>(refined, false).map_err(resumable)?);
        if !job.is_tail {
            output::add_strain_errors(job, &mut driver.writer, &mut report).map_err(resumable)?;
        }
    }
    driver.progress.clear();
    for warning in report.warnings.iter().filter(|warning| !known.contains(warning)) {
        tell(&format!("warning: {warning}"));
    }
    report.warnings.splice(0..0, job.warnings.iter().cloned());

    let mut finish = || {
        output::finish(job, &mut driver.writer, &report)?;
        let text = format!("{:#}\n", summary::to_json(job, &report));
        write_atomically(&folder.work.join(SUMMARY), text.as_bytes())
    };
    finish().map_err(resumable)
}

struct Driver<'a> {
    job: &'a Job,
    folder: &'a Folder,
    checkpoint: Checkpoint,
    writer: Writer<'a>,
    /// Set by a signal. Until there is something to save, signals have their usual effect.
    stop: Option<Arc<AtomicBool>>,
    progress: Progress,
    /// The work of the studies before the present one.
    done: f64,
}

impl Driver<'_> {
    fn save(&mut self, run: Vec<u8>) -> Result<(), Failure> {
        (self.checkpoint.lengths, self.checkpoint.run) = (self.writer.spool.sync()?, run);
        self.checkpoint.write(self.folder)
    }

    /// Sets the main run up and writes its trajectory. Each follows the whole orbit, so a second
    /// thread halves the time.
    fn begin<R: Real>(&mut self) -> Result<Run<R>, Failure> {
        let set_up = || Run::new(&self.job.study);
        std::thread::scope(|scope| {
            let spawn = || std::thread::Builder::new().spawn_scoped(scope, set_up).ok();
            let helper = (self.job.threads > 1).then(spawn).flatten();
            let written = self.writer.trajectory::<R::Wide>();
            let joined =
                helper.map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
            let run = joined.unwrap_or_else(set_up)?;
            written.map(|()| run)
        })
    }

    fn evolve<R: Real>(&mut self, study: &Study, is_main: bool) -> Result<Report, Failure> {
        let mut run = match std::mem::take(&mut self.checkpoint.run) {
            saved if saved.is_empty() && is_main => self.begin::<R>()?,
            saved if saved.is_empty() => Run::new(study)?,
            saved => Run::restore(study, &saved)
                .map_err(|error| Failure::BadInput(format!("{error}; --force starts afresh")))?,
        };
        if self.stop.is_none() {
            self.stop = Some(signals::watch().context("watch for signals to", Path::new("rwz"))?);
        }
        let mut saved_at = Instant::now();
        loop {
            let mut written = Ok(());
            let report = run.advance(|sample| {
                if written.is_ok() {
                    written = if is_main {
                        self.writer.push(sample)
                    } else {
                        self.writer.push_finer(sample)
                    };
                }
            })?;
            written?;
            self.progress.show(self.done + run.progress() * study.work());
            if let Some(report) = report {
                return Ok(report);
            }
            let stops = self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed));
            if stops || saved_at.elapsed().as_secs_f64() >= self.job.common().checkpoint_every {
                self.save(run.save()?)?;
                saved_at = Instant::now();
            }
            if stops {
                self.progress.clear();
                return Err(Failure::Other(
                    "stopped by a signal, after saving a checkpoint".into(),
                ));
            }
        }
    }
}
