//! Finished runs and skims.

use std::path::{Path, PathBuf};

use modec::Skims;
use pyo3::prelude::*;

use crate::errors::Raise;
use crate::job::watched;
use crate::options::format;

#[pyclass(frozen, module = "modec._native")]
pub struct Run(pub modec::Run);

#[pyfunction]
pub fn open_run(folder: PathBuf) -> PyResult<Run> {
    modec::Run::open(folder).map(Run).map_err(Raise::exception)
}

#[pyfunction]
pub fn merge_runs(shards: Vec<PathBuf>, out: PathBuf, watcher: &Bound<'_, PyAny>) -> PyResult<Run> {
    watched(watcher, move |monitor| modec::Run::merge(&shards, &out, monitor)).map(Run)
}

#[pyfunction]
pub fn merge_skims(shards: Vec<PathBuf>, out: PathBuf, watcher: &Bound<'_, PyAny>) -> PyResult<()> {
    watched(watcher, move |monitor| Skims::merge(&shards, &out, monitor).map(drop))
}

#[pyfunction]
pub fn write_skim_report(file: PathBuf, watcher: &Bound<'_, PyAny>) -> PyResult<PathBuf> {
    watched(watcher, |_| Skims::at(file).write_report())
}

#[pymethods]
impl Run {
    fn folder(&self) -> &Path {
        self.0.folder()
    }

    fn summary(&self) -> String {
        self.0.to_string()
    }

    fn table(&self, name: String, watcher: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
        let run = self.0.clone();
        watched(watcher, move |_| run.table(&name))
    }

    fn geometry(&self, watcher: &Bound<'_, PyAny>) -> PyResult<Option<Vec<Vec<u8>>>> {
        let run = self.0.clone();
        watched(watcher, move |_| run.geometry())
    }

    fn is_geometry_in_degrees(&self) -> bool {
        self.0.is_geometry_in_degrees()
    }

    fn save(&self, folder: PathBuf, table_format: &str, watcher: &Bound<'_, PyAny>) -> PyResult<Run> {
        let (run, format) = (self.0.clone(), format(table_format)?);
        watched(watcher, move |_| run.save(folder, format)).map(Run)
    }

    fn write_report(&self, watcher: &Bound<'_, PyAny>) -> PyResult<PathBuf> {
        let run = self.0.clone();
        watched(watcher, move |monitor| run.write_report(monitor))
    }
}
