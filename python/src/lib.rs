//! `modec._native`: the library's public face for the Python files beside it, which give it docstrings and Python's types.

mod errors;
mod job;
mod language;
mod network;
mod options;
mod run;

/// Runs the `modec` command, and gives its exit status.
#[pyo3::pyfunction]
fn command(py: pyo3::Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| modec::command(arguments))
}

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::language::{Language, compile};
    #[pymodule_export]
    use super::network::{Network, open_network, write_demo_town};
    #[pymodule_export]
    use super::run::{Run, merge_runs, merge_skims, open_run, write_skim_report};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
