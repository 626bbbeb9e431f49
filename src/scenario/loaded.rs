//! Sources that have been read once, for any number of jobs.
//!
//! Single trips share one graph. Each other job builds its own, as the command line does, since a graph depends on the
//! modes and the places of its demand. A city's is built from what was read; the other sources are read again.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::city::CityReading;
use super::demand::DemandOptions;
use super::source::{Source, Supply};
use super::sources::Sources;
use crate::base::{Lazy, LetterSet};
use crate::formats::{Error, InputLog};

pub struct Loaded {
    pub sources: Sources,
    city: Option<Arc<CityReading>>,
    supply: Lazy<Supply>,
    stamps: Vec<(PathBuf, Stamp)>,
}

/// A file's size and time. `None` where it is gone.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()))
}

impl Loaded {
    /// All that the `log` has met by the end is watched for changes.
    pub fn read(sources: Sources, log: &InputLog) -> Result<Loaded, Error> {
        let nobody = DemandOptions::default();
        sources.open(&nobody, log)?;
        let city = sources.is_city().then(|| log.finish(sources.city(&nobody)?.read(log))).transpose()?.map(Arc::new);
        let supply = Lazy::default();
        // Only a graph can tell whether delays are sound.
        if city.is_none() || sources.delays.is_some() {
            let read = log.finish(sources.open_with(city.clone(), &nobody, log)?.supply(log))?;
            supply.get_or_init(|| read);
        }
        let files = log.input_paths().into_iter();
        // A folder changes with a table that is added to it.
        let folders = sources.gtfs.iter().chain(&sources.gmns).cloned();
        let stamps = files.chain(folders).map(|path| (path.clone(), stamp(&path))).collect();
        Ok(Loaded { sources, city, supply, stamps })
    }

    pub fn has_changed(&self) -> bool {
        self.stamps.iter().any(|(path, then)| stamp(path) != *then)
    }

    pub fn source<'a>(&self, demand: &DemandOptions, log: &'a InputLog) -> Result<Box<dyn Source + 'a>, Error> {
        self.sources.open_with(self.city.clone(), demand, log)
    }

    /// Whether [`Loaded::supply`] will do for a trip that names these places. A GMNS network is built for the nodes that are
    /// named beside its zones, and for a third place, where the car stands.
    pub fn serves(&self, places: &[&str]) -> bool {
        let has = |place: &&str| self.supply().places.find(&self.supply().graph, place).is_ok();
        self.sources.gmns.is_none() || (places.len() <= 2 && places.iter().all(has))
    }

    /// For all modes. It needs no file.
    pub fn supply(&self) -> &Supply {
        let build = || self.city.as_ref().expect("any other source is built when it is read").build(LetterSet::ALL);
        self.supply.get_or_init(build)
    }
}
