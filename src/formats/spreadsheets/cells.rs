//! What the places and times of a table of trips or activities mean.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::columns::{Columns, note_renamed};
use super::coordinates::point;
use super::names::EndNames;
use super::points::Points;
use super::times::TimeReader;
use crate::base::Id;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Row};
use crate::planner::Endpoint;

/// Whether a cell is empty, or holds what R and pandas write for that.
pub fn is_missing(cell: &str) -> bool {
    ["", "NA", "NaN", "NULL"].iter().any(|none| none.eq_ignore_ascii_case(cell))
}

/// The zones and nodes of a network that a table names, as far as it has been read.
pub struct NetworkPlaces {
    /// Whether latitudes and longitudes can be placed on it. They then go before ids.
    takes_points: bool,
    named: Mutex<BTreeSet<Id>>,
}

impl NetworkPlaces {
    pub fn new(takes_points: bool) -> NetworkPlaces {
        NetworkPlaces { takes_points, named: Mutex::default() }
    }

    fn named(&self) -> MutexGuard<'_, BTreeSet<Id>> {
        self.named.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// It also keeps what is to be said of the table, which is opened more than once.
pub struct CellRules {
    points: Option<Points>,
    places: Option<NetworkPlaces>,
    pub times: TimeReader,
    renamed: OnceLock<Vec<String>>,
    uses_points: AtomicBool,
}

#[derive(Clone, Copy)]
pub enum EndColumns {
    Coordinates([Column; 2]),
    Id(Column),
}

impl CellRules {
    pub fn new(points: Option<Points>, places: Option<NetworkPlaces>, times: TimeReader) -> CellRules {
        CellRules { points, places, times, renamed: OnceLock::new(), uses_points: AtomicBool::new(false) }
    }

    pub(super) fn end_columns(&self, columns: &mut Columns<'_, '_>, names: &EndNames) -> Result<EndColumns, Fault> {
        if let Some(places) = self.places.as_ref().filter(|_| self.points.is_none())
            && !(places.takes_points && columns.has(names.lat))
        {
            return columns
                .require(if !columns.has(names.id) && columns.has(names.zone) { names.zone } else { names.id })
                .map(EndColumns::Id);
        }
        match (columns.has(names.id), &self.points) {
            (true, Some(_)) => {
                self.uses_points.store(true, Ordering::Relaxed);
                columns.require(names.id).map(EndColumns::Id)
            }
            (true, None) if !columns.has(names.lat) && !columns.has(names.lon) => {
                let [lat, lon] = [names.lat, names.lon].map(|names| names[0].to_lowercase());
                let cause = format!(
                    "it names places by id and has no {lat} and {lon}; give their coordinates with --points FILE"
                );
                Err(columns.table.header_fault(cause))
            }
            _ => Ok(EndColumns::Coordinates([columns.require(names.lat)?, columns.require(names.lon)?])),
        }
    }

    pub(super) fn endpoint(&self, row: &Row<'_>, columns: EndColumns) -> Result<Endpoint, Fault> {
        match (columns, &self.points) {
            (EndColumns::Coordinates(columns), _) => point(row, columns).map(Endpoint::Point),
            (EndColumns::Id(id), Some(points)) => Ok(points.endpoint(row.id(id)?)),
            (EndColumns::Id(id), None) => {
                let id = row.id(id)?;
                self.places.iter().for_each(|places| _ = places.named().insert(id.clone()));
                Ok(Endpoint::Location(id))
            }
        }
    }

    /// Those of the network, once the table has been read.
    pub fn named_places(&self) -> BTreeSet<Id> {
        self.places.as_ref().map(|places| places.named().clone()).unwrap_or_default()
    }

    /// Once all columns have been found.
    pub(super) fn keep(&self, columns: Columns<'_, '_>) {
        self.renamed.get_or_init(|| columns.renamed);
    }

    pub fn say_how_it_was_read(&self, file: &str, log: &InputLog) {
        note_renamed(self.renamed.get().map_or(&[], Vec::as_slice), file, log);
        if let Some(doubt) = self.times.doubt() {
            log.warn(Fault::in_file(file, doubt));
        }
        if self.points.is_some() && !self.uses_points.load(Ordering::Relaxed) {
            log.warn(Fault::in_file(file, "it names no place by id, so --points is not used"));
        }
    }
}
