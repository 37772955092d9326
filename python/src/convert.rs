//! Errors, choices and arrays between Rust and Python.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use rwz::command::embedded::Failure;

/// Bad input is a `ValueError`, and any other failure a `RuntimeError`.
pub fn exception(failure: Failure) -> PyErr {
    match failure {
        Failure::BadInput(message) => PyValueError::new_err(message),
        Failure::Other(message) => PyRuntimeError::new_err(message),
    }
}

pub fn bug(panic: Box<dyn Any + Send>) -> Failure {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
    Failure::Other(format!("this is a bug in rwz: {text}"))
}

/// Does `work`, and turns its failure or its panic into an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(bug(panic))).map_err(exception)
}

/// The value that `given` names among the `choices` for the argument `name`.
pub fn choose<T: Copy>(name: &str, given: &str, choices: &[(&str, T)]) -> Result<T, Failure> {
    let found = choices.iter().find(|(own, _)| *own == given);
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(own, _)| own).collect();
        Failure::BadInput(format!("{name} = {given:?}, but it must be one of {}", names.join(", ")))
    })
}

pub fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytemuck::pod_collect_to_vec(bytes)
}

pub fn bytes<'py>(py: Python<'py>, values: &[f64]) -> Bound<'py, PyByteArray> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}
