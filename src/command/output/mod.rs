//! Everything that a run writes.

mod conventions;
mod export;
mod figures;
pub mod summary;
mod tables;

pub use conventions::CONVENTIONS;
pub use tables::Writer;

use crate::command::job::Job;
use crate::files::failure::Failure;
use crate::files::names::{finer_file, mode_file};
use crate::files::spool::rows;
use crate::study::{Report, StrainError};
use crate::{Complex, Observer};

/// Compares the waveforms of the two runs of `--check`.
pub fn add_strain_errors(
    job: &Job,
    writer: &mut Writer<'_>,
    report: &mut Report,
) -> Result<(), Failure> {
    writer.spool.flush()?;
    for &mode in job.study.modes() {
        let own = rows(&writer.spool.path(&mode_file("h", mode, Observer::Scri)))?;
        let mut error = StrainError::default();
        for (own, finer) in own.zip(rows(&writer.spool.path(&finer_file(mode)))?) {
            let ([_, re, im], [_, finer_re, finer_im]) = (own?, finer?);
            error.push(Complex::new(re, im), Complex::new(finer_re, finer_im));
        }
        error.report(mode, report);
    }
    Ok(())
}

/// Writes the files that come after the evolution.
pub fn finish(job: &Job, writer: &mut Writer<'_>, report: &Report) -> Result<(), Failure> {
    writer.spool.flush()?;
    export::write(job, &mut writer.spool)?;
    figures::write(job, &mut writer.spool, report)?;
    writer.spool.sync().map(drop)
}
