//! A network and its jobs.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::errors::Error;
use crate::job::watched;
use crate::options::Options;
use crate::run::Run;

#[pyclass(frozen, module = "modec._native")]
pub struct Network(modec::Network);

#[pyfunction]
pub fn open_network(options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<Network> {
    let sources = options.sources()?;
    watched(watcher, |monitor| modec::Network::open(sources, monitor)).map(Network)
}

#[pyfunction]
pub fn write_demo_town(options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<usize> {
    let folder: PathBuf = options.require("folder")?;
    let (blocks, households) = (options.require("blocks")?, options.require("households")?);
    watched(watcher, move |_| modec::write_demo_town(&folder, blocks, households))
}

#[pymethods]
impl Network {
    /// The trip as JSON, and as directions.
    fn path(&self, options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<(String, String)> {
        let (network, path) = (self.0.clone(), options.path()?);
        let trip = watched(watcher, move |monitor| network.path(&path, monitor))?;
        Ok((serde_json::to_string(&trip).map_err(|error| Error::new_err(error.to_string()))?, trip.to_string()))
    }

    fn route(&self, options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<Run> {
        let (network, batch) = (self.0.clone(), options.batch()?);
        watched(watcher, move |monitor| network.route(&batch, monitor)).map(Run)
    }

    fn assign(&self, options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<Run> {
        let (network, batch, assignment) = (self.0.clone(), options.batch()?, options.assignment()?);
        watched(watcher, move |monitor| network.assign(&batch, &assignment, monitor)).map(Run)
    }

    fn skim(&self, options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<()> {
        let (network, skim) = (self.0.clone(), options.skim()?);
        watched(watcher, move |monitor| network.skim(&skim, monitor).map(drop))
    }

    fn check(&self, options: Options<'_>, watcher: &Bound<'_, PyAny>) -> PyResult<String> {
        let (network, demand) = (self.0.clone(), options.demand()?);
        watched(watcher, move |monitor| network.check(&demand, monitor))
    }
}
