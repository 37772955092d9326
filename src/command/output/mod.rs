//! Everything that a run writes.

mod conventions;
mod export;
mod figures;
mod page;
mod rwzhyp;
pub mod summary;
mod tables;

pub use conventions::CONVENTIONS;
pub use tables::{Sink, Writer, format_row};

use serde_json::Value;

use crate::files::failure::Failure;
use crate::files::names::{PAGE, SUMMARY, finer_file, mode_file};
use crate::files::spool::Spool;
use crate::files::write_atomically;
use crate::study::{Report, StrainError};
use crate::{Complex, Mode, Observer};

/// The rows of a table with three columns.
pub type Rows<'a> = Box<dyn Iterator<Item = Result<[f64; 3], Failure>> + 'a>;

/// Compares the waveforms of the two runs of `--check`, whose tables `read` gives.
pub fn add_strain_errors<'a>(
    modes: &[Mode],
    read: &dyn Fn(&str) -> Result<Rows<'a>, Failure>,
    report: &mut Report,
) -> Result<(), Failure> {
    for &mode in modes {
        let mut error = StrainError::default();
        for (own, finer) in
            read(&mode_file("h", mode, Observer::Scri))?.zip(read(&finer_file(mode))?)
        {
            let ([_, re, im], [_, finer_re, finer_im]) = (own?, finer?);
            error.push(Complex::new(re, im), Complex::new(finer_re, finer_im));
        }
        error.report(mode, report);
    }
    Ok(())
}

/// Writes the files that follow from the tables in `spool`, and last of all the `summary` itself.
pub fn finish(summary: &Value, spool: &mut Spool<'_>, threads: usize) -> Result<(), Failure> {
    spool.flush()?;
    export::write(&summary["settings"], spool)?;
    let draw = |spool: &mut Spool<'_>| figures::write(summary, spool);
    let drawings = if threads > 1 { spool.syncing_meanwhile(draw) } else { draw(spool) }?;
    spool.append(PAGE, &String::new, &page::html(summary, &drawings))?;
    spool.sync()?;
    write_atomically(&spool.path(SUMMARY), format!("{summary:#}\n").as_bytes())
}
