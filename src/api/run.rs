//! A finished run: its tables, its report and its copies.

use std::fmt;
use std::path::{Path, PathBuf};

use super::monitor::Monitor;
use super::reading::on_own_threads;
use crate::formats::results::tables::TextIds;
use crate::formats::results::wkb;
use crate::formats::{Error, Fault, quoted};
use crate::report::write_report;
use crate::run::batch::Finished;
use crate::run::folder::{Format, Kind, Output, RunRecord, is_same_file, names, read_as_parquet};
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

    /// Joins the folders of all shards, as `modec merge` does.
    pub fn merge(shards: &[PathBuf], out: &Path, monitor: &Monitor) -> Result<Run, Error> {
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
                Ok(read_as_parquet(&path, self.record.text_ids(&self.folder)?)?)
            }
            None if file == names::ITERATIONS && self.record.assignment.is_some() => {
                Ok(read_as_parquet(&self.folder.join(file), TextIds::default())?)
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
        if is_same_file(&folder, &self.folder) && format == self.record.table_format() {
            return Ok(self.clone());
        }
        Ok(Run { record: copy(&self.folder, &self.record, &folder, format)?, folder })
    }

    /// Writes `report.html` into its folder, as `modec report` does, and gives that file.
    pub fn write_report(&self, monitor: &Monitor) -> Result<PathBuf, Error> {
        monitor.watch(&[], |log, _| on_own_threads(None, || write_report(&self.folder, log)))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.record.fmt(f)
    }
}
