//! Everything that a run writes.

pub mod export;
mod figures;
pub mod summary;
mod tables;

use std::io::Write;

use crate::study::Report;
use indicatif::{ProgressBar, ProgressStyle};
pub use tables::Writer;

use crate::command::job::Job;
use crate::files::failure::Failure;

/// What every file says of itself.
pub const CONVENTIONS: [&str; 6] = [
    "Units: G = c = M = 1, with M the hole's mass, mu the small mass, nu = mu/M and R the distance.",
    "Sign: h_plus - i h_cross = sum h_lm (-2)Y_lm, with (-2)Y_22 = sqrt(5/(64 pi)) (1 + cos theta)^2 exp(2 i phi); psi4 = d^2(h_plus - i h_cross)/dt^2.",
    "Normalisation: R h_lm/mu = sqrt((l+2)!/(l-2)!) Psi_lm, times i where l + m is odd. Fluxes are per mu^2 and sum m and -m.",
    "Time origin: u = t - r*, with r* = r + 2 ln(r/2 - 1). The initial data are at t = 0, where a built-in orbit has phi = 0.",
    "Negative m: h_l,-m = (-1)^l conj(h_lm).",
    "The m = 0 modes are linear in mu, and hold no nonlinear memory.",
];

/// A line on standard error. A closed stream is no reason to stop a run.
pub fn tell(message: &str) {
    writeln!(std::io::stderr(), "rwz: {message}").ok();
}

/// A bar on standard error, if that is a terminal.
pub struct Progress {
    bar: ProgressBar,
    total: f64,
}

impl Progress {
    const TICKS: f64 = 1e6;

    pub fn new(total: f64) -> Self {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self { bar: ProgressBar::new(Self::TICKS as u64).with_style(style), total }
    }

    pub fn show(&self, done: f64) {
        self.bar.set_position((Self::TICKS * done / self.total) as u64);
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

/// Writes the files that come after the evolution.
pub fn finish(job: &Job, writer: &mut Writer<'_>, report: &Report) -> Result<(), Failure> {
    writer.spool.flush()?;
    export::write(job, &mut writer.spool)?;
    figures::write(job, &mut writer.spool, report)?;
    writer.spool.sync().map(drop)
}
