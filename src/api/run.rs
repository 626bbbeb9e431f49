//! A finished run: its tables, its report and its copies.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::monitor::Monitor;
use super::reading::on_own_threads;
use crate::formats::results::tables::{TextIds, to_parquet};
use crate::formats::results::wkb;
use crate::formats::{Error, Fault, quoted};
use crate::report::write_report;
use crate::run::batch::Finished;
use crate::run::folder::{Format, Kind, Output, RunRecord, is_same_file, iterations_table, names, refuse_strangers};
use crate::run::{copy, merge};

/// The folder of a finished run. It displays as the summary that the command line prints.
#[derive(Clone, Debug)]
pub struct Run {
    folder: PathBuf,
    record: RunRecord,
}

impl From<Finished> for Run {
    fn from(Finished { record, folder }: Finished) -> Run {
        Run { folder, record }
    }
}

impl Run {
    /// One from this release or any earlier one.
    pub fn open(folder: impl Into<PathBuf>) -> Result<Run, Error> {
        let folder = folder.into();
        Ok(Run { record: RunRecord::read(&folder)?, folder })
    }

    /// Joins the folders of all shards, as `modec merge` does. It replaces only an earlier run's files.
    pub fn merge(shards: &[PathBuf], out: &Path, monitor: &Monitor) -> Result<Run, Error> {
        if let Some(first) = shards.first() {
            let paths: Vec<PathBuf> = RunRecord::read(first)?.files.iter().map(|file| out.join(&file.name)).collect();
            refuse_strangers(out, &paths)?;
        }
        let record = monitor.watch(&[], |log, _| merge(shards, out, log))?;
        Ok(Run { folder: out.to_owned(), record })
    }

    /// Where its files are.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// A table as the bytes of a Parquet file, however the run stores it: `trips`, `legs` or `loads`, and of an assignment
    /// also `links`, `iterations` or `paths`. It fails for a file that has been changed since.
    pub fn table(&self, name: &str) -> Result<Vec<u8>, Error> {
        let file = format!("{name}.csv");
        let is_named = |output: &&Output| output.as_table().map_or(output.name.as_str(), |(name, _)| name) == file;
        let is_own = [names::TRIPS, names::LEGS, names::LOADS, names::LINKS, names::PATHS].contains(&file.as_str());
        match self.record.files.iter().find(is_named).filter(|_| is_own) {
            Some(output) => {
                output.verify(&self.folder)?;
                let path = self.folder.join(&output.name);
                if output.name != file {
                    return Ok(std::fs::read(&path).map_err(|error| Fault::unreadable(&path, error))?);
                }
                let ids = self.record.text_ids(&self.folder)?;
                Ok(File::open(&path)
                    .and_then(|text| to_parquet(text, ids))
                    .map_err(|error| Fault::unreadable(&path, error))?)
            }
            // The file may be that of a later assignment, which was stopped.
            None if let Some(assignment) = self.record.assignment.as_ref().filter(|_| file == names::ITERATIONS) => {
                to_parquet(&iterations_table(&assignment.iterations)[..], TextIds::default()).map_err(Error::new)
            }
            None => Err(Error::new(format!("this run has no table {}", quoted(name)))),
        }
    }

    /// The course of each leg as well-known binary, in the order of the legs. `None` for a run without `geojson`.
    pub fn geometry(&self) -> Result<Option<Vec<Vec<u8>>>, Error> {
        let is_routes = |file: &&Output| file.name == names::ROUTES && file.kind == Kind::geojson();
        let Some(routes) = self.record.files.iter().find(is_routes) else { return Ok(None) };
        routes.verify(&self.folder)?;
        Ok(Some(wkb::from_routes(&self.folder.join(&routes.name))?))
    }

    /// Whether those are longitudes and latitudes, and not a projected network's own coordinates.
    pub fn is_geometry_in_degrees(&self) -> bool {
        self.record.geographic || self.record.settings.contains_key("--crs")
    }

    /// Writes it to another folder, as if it had been run there with that format. It replaces only an earlier run's files.
    pub fn save(&self, folder: impl Into<PathBuf>, format: Format) -> Result<Run, Error> {
        let folder = folder.into();
        self.verify()?;
        match is_same_file(&folder, &self.folder) {
            true if format == self.record.table_format() => Ok(self.clone()),
            true => Err(Error::new(format!("{} holds this run already, in the other format", folder.display()))),
            false => Ok(Run { record: copy(&self.folder, &self.record, &folder, format)?, folder }),
        }
    }

    /// Writes `report.html` into its folder, as `modec report` does, and gives that file.
    pub fn write_report(&self, monitor: &Monitor) -> Result<PathBuf, Error> {
        self.verify()?;
        monitor.watch(&[], |log, _| on_own_threads(None, || write_report(&self.folder, log)))
    }

    /// Another run may have been written to its folder since.
    fn verify(&self) -> Result<(), Error> {
        self.record.files.iter().try_for_each(|file| file.verify(&self.folder))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.record.fmt(f)
    }
}
