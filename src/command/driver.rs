//! Running a job to its end: progress, checkpoints, signals and the error check.

use std::panic::resume_unwind;
use std::path::Path;
use std::time::Instant;

use serde_json::Value;

use super::args::Problem;
use super::checkpoint::{Checkpoint, ensure_same, is_of_first_release};
use super::job::Job;
use super::options::Precision;
use super::output::{self, Rows, Sink, Writer, summary};
use super::watcher::{Watcher, announce, conclude};
use crate::files::failure::{Context, Failure};
use crate::files::folder::{Earlier, Folder, earlier_results};
use crate::files::names::{SUMMARY, results_of};
use crate::files::spool::{Spool, rows};
use crate::study::{Report, Run, Study};
use crate::{Dd, Real};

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

/// Leaves the results in their folder, and returns their summary.
pub fn run(problem: Problem, watcher: &mut dyn Watcher) -> Result<Value, Failure> {
    let common = problem.common();
    let begun_by_first_release = common.resume && is_of_first_release(&common.destination.out);
    let job = &Job::new(problem, begun_by_first_release)?;
    let (common, out) = (job.common(), &job.common().destination.out);
    if common.resume && out.join(SUMMARY).exists() {
        let summary = read_summary(&out.join(SUMMARY), job)?;
        Folder::tidy(out);
        watcher.inform("this run has already finished");
        return Ok(summary);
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
            Precision::F32 => complete::<f32, f64>(job, &folder, watcher),
            Precision::F64 => complete::<f64, f64>(job, &folder, watcher),
            Precision::Dd => complete::<Dd, Dd>(job, &folder, watcher),
        }?;
    }
    let summary = read_summary(&folder.work.join(SUMMARY), job)?;
    folder.publish()?;
    Ok(summary)
}

/// Leaves all files in the work folder. The run has the precision `R`, and its check `C`.
fn complete<R: Real, C: Real>(
    job: &Job,
    folder: &Folder,
    watcher: &mut dyn Watcher,
) -> Result<(), Failure> {
    let checkpoint = Checkpoint::rewind(folder, &job.settings)?;
    checkpoint.write(folder)?;
    let known = announce(job, watcher);
    let writer = Writer::new(job, Spool::new(folder, &checkpoint.lengths));
    let mut driver = Driver { job, folder, checkpoint, writer, watcher };
    let mut finish = || {
        let mut report = driver.report::<R, C>()?;
        conclude(job, &known, &mut report, driver.watcher);
        output::finish(&summary::to_json(job, &report), &mut driver.writer.sink, job.threads)
    };
    finish().map_err(|failure| match failure {
        Failure::Other(message) => {
            Failure::Other(format!("{message}\nrwz: add --resume to the same command to go on"))
        }
        other => other,
    })
}

/// Sets the main run up and writes its trajectory. Each follows the whole orbit, so a second thread
/// halves the time.
pub(super) fn begin<R: Real>(
    job: &Job,
    writer: &mut Writer<'_, impl Sink>,
) -> Result<Run<R>, Failure> {
    let set_up = || Run::new(&job.study);
    std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, set_up).ok();
        let helper = (job.threads > 1).then(spawn).flatten();
        let written = writer.trajectory::<R::Wide>();
        let joined =
            helper.map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        let run = joined.unwrap_or_else(set_up)?;
        written.map(|()| run)
    })
}

/// Advances the main run or its check a little, and writes what that gives. Returns its report if
/// it is over, and the share of the whole job that is done.
pub(super) fn advance<R: Real>(
    job: &Job,
    run: &mut Run<R>,
    is_main: bool,
    writer: &mut Writer<'_, impl Sink>,
) -> Result<(Option<Report>, f64), Failure> {
    let mut written = Ok(());
    let report = run.advance(|sample| {
        if written.is_ok() {
            written = if is_main { writer.push(sample) } else { writer.push_finer(sample) };
        }
    })?;
    let first = job.study.work() / job.work();
    let share =
        if is_main { first * run.progress() } else { first + (1.0 - first) * run.progress() };
    written.map(|()| (report, share))
}

struct Driver<'a> {
    job: &'a Job,
    folder: &'a Folder,
    checkpoint: Checkpoint,
    writer: Writer<'a, Spool<'a>>,
    watcher: &'a mut dyn Watcher,
}

impl Driver<'_> {
    fn save(&mut self, run: Vec<u8>) -> Result<(), Failure> {
        (self.checkpoint.lengths, self.checkpoint.run) = (self.writer.sink.sync()?, run);
        self.checkpoint.write(self.folder)
    }

    /// Takes the main run, and then its check, from wherever the checkpoint has them to their end.
    fn report<R: Real, C: Real>(&mut self) -> Result<Report, Failure> {
        let job = self.job;
        let mut report = match self.checkpoint.report.clone() {
            Some(report) => report,
            None => self.evolve::<R>(&job.study, true)?,
        };
        let Some(refined) = &job.refined else { return Ok(report) };
        if self.checkpoint.report.replace(report.clone()).is_none() {
            self.save(Vec::new())?;
        }
        report.estimate_errors(&self.evolve::<C>(refined, false)?);
        if !job.is_tail {
            self.writer.sink.flush()?;
            let read = |name: &str| Ok(Box::new(rows(&self.writer.sink.path(name))?) as Rows<'_>);
            output::add_strain_errors(job.study.modes(), &read, &mut report)?;
        }
        Ok(report)
    }

    fn evolve<R: Real>(&mut self, study: &Study, is_main: bool) -> Result<Report, Failure> {
        let mut run = match std::mem::take(&mut self.checkpoint.run) {
            saved if saved.is_empty() && is_main => begin::<R>(self.job, &mut self.writer)?,
            saved if saved.is_empty() => Run::new(study)?,
            saved => Run::restore(study, &saved)
                .map_err(|error| Failure::BadInput(format!("{error}; --force starts afresh")))?,
        };
        self.watcher.progress(0.0)?;
        let mut saved_at = Instant::now();
        loop {
            let (report, share) = advance(self.job, &mut run, is_main, &mut self.writer)?;
            let stops = self.watcher.progress(share)?;
            if let Some(report) = report {
                return Ok(report);
            }
            if stops || saved_at.elapsed().as_secs_f64() >= self.job.common().checkpoint_every {
                self.save(run.save()?)?;
                saved_at = Instant::now();
            }
            if stops {
                return Err(Failure::Other(
                    "stopped by a signal, after saving a checkpoint".into(),
                ));
            }
        }
    }
}
