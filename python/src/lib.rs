//! The compiled part of the Python package. `python/rwz` gives it its Python form.
//!
//! Arrays cross as the bytes of doubles, so that building needs nothing of NumPy.

mod convert;
mod formulas;
mod runs;
mod solver;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::formulas::{eob_initial_data, eob_rhs, harmonic, physical_units};
    #[pymodule_export]
    use super::runs::{Task, command, describe, grammar, save, write_table};
    #[pymodule_export]
    use super::solver::Solver;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
