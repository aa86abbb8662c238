//! The compiled part of the Python package. It converts arguments and results, and has no numerics of its own.
//!
//! The names that users see are in `python/blowup_fem`, and `_core.pyi` there describes these.

#![cfg(feature = "python")]

mod callable;
#[path = "../../cli/commands/mod.rs"]
mod commands;
mod error;
mod matrices;
mod problem;
mod solution;
mod solving;
mod worker;

use pyo3::prelude::*;

/// Runs the `blowup` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| commands::run(arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<callable::Points>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<solution::Snapshot>()?;
    module.add_class::<solution::Solution>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(matrices::matrices, module)?)?;
    module.add_function(wrap_pyfunction!(solving::solve, module)?)?;
    module.add_function(wrap_pyfunction!(solving::sweep, module)?)
}
