//! What a run shows while it works.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::signals;
use super::watcher::Watcher;
use crate::files::failure::{Context, Failure};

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

/// The watcher of the command.
pub struct Terminal {
    progress: Progress,
    /// Set by a signal. Until there is something to save, signals have their usual effect.
    stop: Option<Arc<AtomicBool>>,
}

impl Terminal {
    pub fn new() -> Self {
        Self { progress: Progress::new(1.0), stop: None }
    }
}

impl Watcher for Terminal {
    fn warn(&mut self, warning: &str) {
        self.inform(&format!("warning: {warning}"));
    }

    fn inform(&mut self, news: &str) {
        match self.stop {
            Some(_) => self.progress.bar.suspend(|| tell(news)),
            None => tell(news),
        }
    }

    fn progress(&mut self, share: f64) -> Result<bool, Failure> {
        if self.stop.is_none() {
            self.stop = Some(signals::watch().context("watch for signals to", Path::new("rwz"))?);
        }
        if share > 0.0 {
            self.progress.show(share);
        }
        Ok(self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed)))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.progress.clear();
    }
}
