//! The `rwz` command as a library: options, result folders and exports around [`study`].
//! It needs the feature `cli`.
//!
//! [`study`]: crate::study

mod args;
mod checkpoint;
mod driver;
#[doc(hidden)]
pub mod embedded;
mod job;
mod options;
mod output;
mod reproduce;
mod signals;
mod terminal;
mod watcher;

use std::ffi::OsString;

use crate::files::failure::Failure;
use args::Command;

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Reproduce(args) => reproduce::run(&args),
        Command::Completions { shell } => output::summary::show(&args::completions(shell)),
        Command::Evolve(problem) => {
            let (json, out) = (problem.common().json, problem.common().destination.out.clone());
            let summary = driver::run(problem, &mut terminal::Terminal::new())?;
            output::summary::print(&summary, json, &out)
        }
    }
}

/// Does all that the `rwz` program does with these arguments, the first of which is its name.
///
/// It prints, writes files and handles signals, so it suits a process of its own. It returns the
/// exit status: 0 when done, 2 for bad input, and 1 for any other failure.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match args::parse(arguments.into_iter().collect()) {
        Ok(command) => command,
        Err(help_or_mistake) => {
            // A closed stream leaves no one to tell.
            help_or_mistake.print().ok();
            return if help_or_mistake.use_stderr() { 2 } else { 0 };
        }
    };
    match run(command) {
        Ok(()) => 0,
        Err(failure) => {
            terminal::tell(&format!("error: {failure}"));
            failure.exit_status()
        }
    }
}
