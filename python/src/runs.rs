//! Whole runs, each on a thread of its own, so that Python stays free to handle Ctrl-C.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};
use rwz::command::embedded::{self, Failure, Table, Tables, Watcher};
use serde_json::Value;

use crate::convert::{bug, bytes, doubles, exception, guarded};

/// A table's header, the number of its columns, its values and their low parts.
type TableOut<'py> = (String, usize, Bound<'py, PyByteArray>, Bound<'py, PyByteArray>);
type TableIn<'py> = (String, usize, Bound<'py, PyBytes>, Bound<'py, PyBytes>);

fn table_of((header, columns, values, low_parts): TableIn<'_>) -> Table {
    let (values, low_parts) = (doubles(values.as_bytes()), doubles(low_parts.as_bytes()));
    Table { header, columns, values, low_parts }
}

/// What the run's thread and Python tell each other.
#[derive(Default)]
struct Status {
    warnings: Vec<String>,
    news: Vec<String>,
    progress: f64,
    is_cancelled: bool,
    outcome: Option<Result<(Value, Tables), Failure>>,
}

#[derive(Clone, Default)]
struct Shared(Arc<(Mutex<Status>, Condvar)>);

impl Shared {
    fn status(&self) -> MutexGuard<'_, Status> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Watcher for Shared {
    fn warn(&mut self, warning: &str) {
        self.status().warnings.push(warning.into());
    }

    fn inform(&mut self, news: &str) {
        self.status().news.push(news.into());
    }

    fn progress(&mut self, share: f64) -> Result<bool, Failure> {
        let mut status = self.status();
        status.progress = status.progress.max(share);
        Ok(status.is_cancelled)
    }
}

#[pyclass(frozen)]
pub struct Task(Shared);

#[pymethods]
impl Task {
    /// Starts the command with these `arguments`: in `room` bytes of memory, or else in its folder.
    #[new]
    fn new(arguments: Vec<OsString>, room: Option<f64>) -> PyResult<Self> {
        let shared = Shared::default();
        let mut watcher = shared.clone();
        let work = move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| match room {
                Some(room) => embedded::run_in_memory(arguments, room, &mut watcher),
                None => Ok((embedded::run_in_folder(arguments, &mut watcher)?, Tables::new())),
            }));
            watcher.status().outcome = Some(outcome.unwrap_or_else(|panic| Err(bug(panic))));
            watcher.0.1.notify_all();
        };
        std::thread::Builder::new().stack_size(8 << 20).spawn(work)?;
        Ok(Self(shared))
    }

    /// Waits for at most `seconds`. Returns whether the run is over.
    fn wait(&self, py: Python<'_>, seconds: f64) -> bool {
        py.detach(|| {
            let (time, is_running) =
                (Duration::from_secs_f64(seconds), |status: &mut Status| status.outcome.is_none());
            let waited = self.0.0.1.wait_timeout_while(self.0.status(), time, is_running);
            waited.unwrap_or_else(PoisonError::into_inner).0.outcome.is_some()
        })
    }

    /// The share that is done, and the warnings and the news since the last call.
    fn poll(&self) -> (f64, Vec<String>, Vec<String>) {
        let mut status = self.0.status();
        (status.progress, std::mem::take(&mut status.warnings), std::mem::take(&mut status.news))
    }

    fn cancel(&self) {
        self.0.status().is_cancelled = true;
    }

    /// The summary as JSON, and the tables, of a run that is over.
    fn result<'py>(&self, py: Python<'py>) -> PyResult<(String, BTreeMap<String, TableOut<'py>>)> {
        let outcome = self.0.status().outcome.take();
        let (summary, tables) = outcome
            .unwrap_or(Err(Failure::Other("the run is not over".into())))
            .map_err(exception)?;
        let convert = |(name, table): (String, Table)| {
            let (values, low_parts) = (bytes(py, &table.values), bytes(py, &table.low_parts));
            (name, (table.header, table.columns, values, low_parts))
        };
        Ok((summary.to_string(), tables.into_iter().map(convert).collect()))
    }
}

fn parsed(summary: &str) -> Result<Value, Failure> {
    serde_json::from_str(summary)
        .map_err(|error| Failure::BadInput(format!("bad summary: {error}")))
}

/// Writes a run's folder. `table` gives the table of a file's name, or `None`.
#[pyfunction]
pub fn save(
    py: Python<'_>,
    summary: &str,
    table: Py<PyAny>,
    out: PathBuf,
    force: bool,
) -> PyResult<()> {
    let mut raised = None;
    let mut fetch = |name: &str| {
        let fetched = Python::attach(|py| {
            py.check_signals()?;
            let table: Option<TableIn<'_>> = table.bind(py).call1((name,))?.extract()?;
            Ok::<_, PyErr>(table.map(table_of))
        });
        fetched.map_err(|error| {
            raised = Some(error);
            Failure::Other(String::new())
        })
    };
    let saved = py.detach(|| guarded(|| embedded::save(parsed(summary)?, &mut fetch, &out, force)));
    raised.map_or(saved, Err)
}

/// Writes one table as text, with all its digits.
#[pyfunction]
pub fn write_table(py: Python<'_>, table: TableIn<'_>, path: PathBuf) -> PyResult<()> {
    let (table, mut file) =
        (table_of(table), std::io::BufWriter::new(std::fs::File::create(path)?));
    file.write_all(table.header.as_bytes())?;
    let mut write = |line: &str| {
        file.write_all(line.as_bytes()).map_err(|error| Failure::Other(error.to_string()))
    };
    py.detach(|| guarded(|| table.lines(&mut write)))?;
    Ok(file.flush()?)
}

#[pyfunction]
pub fn describe(summary: &str) -> PyResult<String> {
    guarded(|| Ok(embedded::describe(&parsed(summary)?)))
}

/// The commands and their options, as JSON.
#[pyfunction]
pub fn grammar() -> String {
    embedded::grammar().to_string()
}

/// The `rwz` command itself. Returns its exit status.
#[pyfunction]
pub fn command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    py.detach(|| guarded(|| Ok(rwz::command::main(arguments))))
}
