//! The `rwz` command: options, files and plots around [`rwz::study`].

mod args;
mod checkpoint;
mod driver;
mod failure;
mod folder;
mod job;
mod output;
mod plot;
mod reproduce;
mod worldline_file;

use std::process::ExitCode;

use args::Command;
use failure::Failure;
use job::Job;

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Reproduce(args) => reproduce::run(&args),
        Command::Evolve(problem) => driver::run(&Job::new(problem)?),
    }
}

fn main() -> ExitCode {
    match run(args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::tell(&format!("error: {failure}"));
            failure.exit_code()
        }
    }
}
