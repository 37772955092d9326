//! The commands, for the Python package, which is built together with this crate.
//!
//! Nothing here is part of the crate's stable API.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use clap::ArgAction;
use serde_json::{Value, json};

use super::args::{self, Command, Problem};
use super::driver::{self, advance, begin};
use super::job::Job;
use super::options::Precision;
use super::output::{self, Rows, Sink, Writer, summary};
pub use super::watcher::Watcher;
use super::watcher::{announce, conclude};
pub use crate::files::failure::Failure;
use crate::files::folder::{Earlier, Folder};
use crate::files::names::{finer_file, results_of};
use crate::files::spool::Spool;
use crate::real::Storage;
use crate::study::{Report, Run};
use crate::{Dd, Real, Scalar};

/// One of a run's text files, as numbers.
#[derive(Default)]
pub struct Table {
    /// Its `#` lines.
    pub header: String,
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f64>,
    /// In double-double, the low part of each value. Otherwise it is empty.
    pub low_parts: Vec<f64>,
}

impl Table {
    /// Hands `write` each row as a line of text.
    pub fn lines(&self, write: &mut dyn FnMut(&str) -> Result<(), Failure>) -> Result<(), Failure> {
        let (mut text, columns) = (String::new(), self.columns.max(1));
        for (index, row) in self.values.chunks(columns).enumerate() {
            text.clear();
            match self.low_parts.get(index * columns..(index + 1) * columns) {
                Some(low_parts) => {
                    let whole = |(&high, &low): (&f64, &f64)| Dd::from_parts([high, low]);
                    output::format_row(
                        &mut text,
                        &row.iter().zip(low_parts).map(whole).collect::<Vec<_>>(),
                    );
                }
                None => output::format_row(&mut text, row),
            }
            write(&text)?;
        }
        Ok(())
    }
}

/// By the names of their files.
pub type Tables = BTreeMap<String, Table>;

impl Sink for Tables {
    const KEEPS_PSI4: bool = true;

    fn row<T: Scalar>(
        &mut self,
        name: &str,
        header: &dyn Fn() -> String,
        values: &[T],
    ) -> Result<(), Failure> {
        let table = match self.get_mut(name) {
            Some(table) => table,
            None => {
                self.entry(name.into()).or_insert(Table { header: header(), ..Table::default() })
            }
        };
        table.columns = values.len();
        let is_paired = T::PRECISION == crate::Precision::Dd;
        let low_count = if is_paired { values.len() } else { 0 };
        if table
            .values
            .try_reserve(values.len())
            .and(table.low_parts.try_reserve(low_count))
            .is_err()
        {
            return Err(Failure::Other("the results do not fit in memory".into()));
        }
        for value in values {
            let [high, low] = value.to_parts();
            table.values.push(high + 0.0);
            if is_paired {
                table.low_parts.push(low);
            }
        }
        Ok(())
    }
}

/// Each command with its options, as the command line defines them.
pub fn grammar() -> Value {
    let option = |arg: &clap::Arg| {
        let id = arg.get_value_parser().type_id();
        let is_flag = matches!(arg.get_action(), ArgAction::SetTrue);
        let kind = match () {
            _ if is_flag => "bool",
            _ if id == TypeId::of::<f64>() => "float",
            _ if id == TypeId::of::<u32>()
                || id == TypeId::of::<i32>()
                || id == TypeId::of::<usize>() =>
            {
                "int"
            }
            _ if id == TypeId::of::<crate::Mode>() => "mode",
            _ if id == TypeId::of::<std::path::PathBuf>() => "path",
            _ => "str",
        };
        let choices = arg.get_possible_values().into_iter().filter(|_| !is_flag);
        json!({
            "name": arg.get_id().as_str(),
            "flag": arg.get_long(),
            "help": arg.get_help().map(ToString::to_string),
            "kind": kind,
            "is_list": matches!(arg.get_action(), ArgAction::Append),
            "is_required": arg.is_required_set(),
            "default": arg.get_default_values().first().map(|text| text.to_string_lossy()),
            "choices": choices.map(|choice| choice.get_name().to_owned()).collect::<Vec<_>>(),
        })
    };
    let command = |command: &clap::Command| {
        let options: Vec<Value> = command.get_arguments().map(option).collect();
        let about = command.get_about().map(ToString::to_string);
        (command.get_name().to_owned(), json!({ "about": about, "options": options }))
    };
    Value::Object(args::grammar().get_subcommands().map(command).collect())
}

fn parse(arguments: Vec<OsString>) -> Result<Problem, Failure> {
    match args::parse(arguments) {
        Ok(Command::Evolve(problem)) => Ok(problem),
        Ok(_) => Err(Failure::BadInput("that command evolves nothing".into())),
        Err(mistake) => {
            let text = mistake.to_string();
            let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Err(Failure::BadInput(cause.split_whitespace().collect::<Vec<_>>().join(" ")))
        }
    }
}

/// Does what the command does with these `arguments`, and returns the summary.
pub fn run_in_folder(
    arguments: Vec<OsString>,
    watcher: &mut dyn Watcher,
) -> Result<Value, Failure> {
    driver::run(parse(arguments)?, watcher)
}

/// The same with no files, if the results take at most `room` bytes.
pub fn run_in_memory(
    arguments: Vec<OsString>,
    room: f64,
    watcher: &mut dyn Watcher,
) -> Result<(Value, Tables), Failure> {
    let job = &Job::new(parse(arguments)?, false)?;
    let (config, common, end) = (job.study.config(), job.common(), job.study.duration());
    let per_mode = 6 * (1 + config.observers().len()) + 3 * usize::from(common.check);
    let values = (per_mode * job.study.modes().len() + 15) as f64 * end / common.dt_out
        + 6.0 * (end - config.start_time.max(-1e5)) / common.dt_out.min(0.5);
    // A table that grows may have twice the room that it needs.
    let bytes = 2.0 * values * if common.precision == Precision::Dd { 16.0 } else { 8.0 };
    if bytes > room {
        return Err(Failure::BadInput(format!(
            "the results would take {:.1} GB of memory, but only {:.1} GB is free; raise dt_out, \
             lower lmax or t_end, or run the rwz command, which writes them to files",
            bytes / 1e9,
            room / 1e9
        )));
    }
    match common.precision {
        Precision::F32 => complete::<f32, f64>(job, watcher),
        Precision::F64 => complete::<f64, f64>(job, watcher),
        Precision::Dd => complete::<Dd, Dd>(job, watcher),
    }
}

fn evolve<R: Real>(
    job: &Job,
    (mut run, is_main): (Run<R>, bool),
    writer: &mut Writer<'_, Tables>,
    watcher: &mut dyn Watcher,
) -> Result<Report, Failure> {
    loop {
        match advance(job, &mut run, is_main, writer)? {
            (Some(report), _) => return Ok(report),
            (None, share) if watcher.progress(share)? => {
                return Err(Failure::Other("stopped".into()));
            }
            _ => {}
        }
    }
}

fn complete<R: Real, C: Real>(
    job: &Job,
    watcher: &mut dyn Watcher,
) -> Result<(Value, Tables), Failure> {
    let (known, mut writer) = (announce(job, watcher), Writer::new(job, Tables::new()));
    let mut report = evolve(job, (begin::<R>(job, &mut writer)?, true), &mut writer, watcher)?;
    if let Some(refined) = &job.refined {
        report.estimate_errors(&evolve(
            job,
            (Run::<C>::new(refined)?, false),
            &mut writer,
            watcher,
        )?);
    }
    let mut tables = writer.sink;
    if job.refined.is_some() && !job.is_tail {
        let read = |name: &str| {
            let rows = tables[name].values.as_chunks().0.iter().map(|&row| Ok(row));
            Ok(Box::new(rows) as Rows<'_>)
        };
        output::add_strain_errors(job.study.modes(), &read, &mut report)?;
        for &mode in job.study.modes() {
            tables.remove(&finer_file(mode));
        }
    }
    conclude(job, &known, &mut report, watcher);
    Ok((summary::to_json(job, &report), tables))
}

/// Writes the folder that the command would have, from a run's `summary` and tables. `table` gives
/// the table of a name, if the run has one.
pub fn save(
    mut summary: Value,
    table: &mut dyn FnMut(&str) -> Result<Option<Table>, Failure>,
    out: &Path,
    force: bool,
) -> Result<(), Failure> {
    if !summary["settings"].is_object() {
        return Err(Failure::BadInput("the run's summary has lost its settings".into()));
    }
    let names = results_of(&summary["settings"]);
    summary["files"] = names.clone().into();
    let earlier = if force { Earlier::Replace } else { Earlier::Refuse };
    let folder = Folder::open(out, names.clone(), earlier)?;
    let mut spool = Spool::new(&folder, &BTreeMap::new());
    for name in &names {
        if let Some(table) = table(name)? {
            table.lines(&mut |line| spool.append(name, &|| table.header.clone(), line))?;
        }
    }
    output::finish(&summary, &mut spool, 1)?;
    folder.publish()
}

/// The summary as the command prints it.
pub fn describe(summary: &Value) -> String {
    summary::for_people(summary).unwrap_or_default()
}
