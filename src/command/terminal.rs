//! What a run shows while it works.

use std::io::Write;

use indicatif::{ProgressBar, ProgressStyle};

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
