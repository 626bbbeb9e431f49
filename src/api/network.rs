//! Opening a network. Its jobs are in the files beside this one.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::monitor::Monitor;
use super::reading::{Reading, on_own_threads};
use crate::formats::Error;
use crate::run::check;
use crate::scenario::{DemandOptions, Sources};

/// Streets, places and timetables, ready to be searched. A clone shares them.
///
/// Each job that takes a [`Monitor`] gives what the command line would: it first reads the files again if any has changed.
#[derive(Clone)]
pub struct Network {
    reading: Arc<Mutex<Arc<Reading>>>,
    warnings: Arc<[String]>,
}

impl Network {
    /// From any sources, with all the settings that the command line has.
    pub fn open(sources: Sources, monitor: &Monitor) -> Result<Network, Error> {
        let reading = Reading::new(sources, monitor)?;
        Ok(Network { warnings: reading.warnings.clone(), reading: Arc::new(Mutex::new(Arc::new(reading))) })
    }

    /// From the tables that a TRANSIMS control file names.
    pub fn from_control(control_file: impl AsRef<Path>) -> Result<Network, Error> {
        Network::open_quietly(Sources { control: Some(control_file.as_ref().into()), ..Sources::default() })
    }

    /// From the files that a MATSim config names.
    pub fn from_matsim(config: impl AsRef<Path>) -> Result<Network, Error> {
        Network::open_quietly(Sources { matsim: Some(config.as_ref().into()), ..Sources::default() })
    }

    /// From a folder of GMNS tables.
    pub fn from_gmns(folder: impl AsRef<Path>) -> Result<Network, Error> {
        Network::open_quietly(Sources { gmns: Some(folder.as_ref().into()), ..Sources::default() })
    }

    /// From a plain arc file: `from,to,label,time[,slope][,start][,end]`.
    pub fn from_arcs(arc_file: impl AsRef<Path>) -> Result<Network, Error> {
        Network::open_quietly(Sources { arcs: Some(arc_file.as_ref().into()), ..Sources::default() })
    }

    /// From an OpenStreetMap extract, GTFS feeds, or both. Feeds need a `date`, such as `2014-10-28`.
    pub fn from_city(osm: Option<&Path>, gtfs: &[&Path], date: Option<&str>) -> Result<Network, Error> {
        let (osm, gtfs) = (osm.map(PathBuf::from), gtfs.iter().map(PathBuf::from).collect());
        Network::open_quietly(Sources { osm, gtfs, date: date.map(str::to_owned), ..Sources::default() })
    }

    fn open_quietly(sources: Sources) -> Result<Network, Error> {
        Network::open(sources, &Monitor::default())
    }

    /// What was skipped or not honoured in its files, when it was opened.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What `modec check` prints of the network's size and islands. It fails for the faults that that finds.
    pub fn check(&self, demand: &DemandOptions, monitor: &Monitor) -> Result<String, Error> {
        let reading = self.up_to_date(monitor)?;
        monitor.watch(&reading.warnings, |log, _| {
            let source = reading.loaded.source(demand, log)?;
            let lines = on_own_threads(None, || check::run(&*source, &reading.modes, log))?;
            log.check().map(|()| lines.join("\n") + "\n")
        })
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Reading>> {
        self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn as_last_read(&self) -> Arc<Reading> {
        self.lock().clone()
    }

    pub(super) fn up_to_date(&self, monitor: &Monitor) -> Result<Arc<Reading>, Error> {
        let mut reading = self.lock();
        if reading.loaded.has_changed() {
            *reading = Arc::new(Reading::new(reading.loaded.sources.clone(), monitor)?);
        }
        Ok(reading.clone())
    }
}
