//! GTFS feeds, as the stops and lines of one date.
//!
//! The day has its own trips, and those of the days before that run past its start. A broken trip is skipped and
//! counted; a broken stop, route or calendar is a fault.

mod archive;
mod calendar;
mod frequencies;
mod lines;
mod routes;
mod shapes;
mod stop_times;
mod stops;
mod transfers;
mod trips;

use std::path::Path;
use std::sync::Arc;

pub use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::error::{Fault, Intake, quoted};
use super::input::{Column, Row};
use crate::network::{Connector, Line, Place, Station, TransferRule};
use archive::Archive;
pub use calendar::parse_date;

/// Its stops are numbered from 0.
pub struct Feed {
    pub stops: Vec<Place>,
    pub stations: Vec<Station>,
    pub lines: Vec<Line>,
    pub rules: Vec<TransferRule>,
    /// The walks between two stops that `transfers.txt` names.
    pub walks: Vec<Connector>,
    pub time_zone: Option<String>,
}

pub struct Request<'a> {
    pub path: &'a Path,
    /// What outputs call the feed.
    pub name: Arc<str>,
    pub date: Option<Date>,
    /// In metres a second.
    pub walk_speed: f64,
    /// Whether there are streets, whose walkers could take the feed's walks too.
    pub has_streets: bool,
}

pub fn read(request: &Request<'_>, intake: &Intake) -> Result<Feed, Fault> {
    let mut archive = Archive::open(request.path, &request.name, intake)?;
    let calendar = calendar::read(&mut archive, request.date, intake)?;
    let (stops, routes) = (stops::read(&mut archive, intake)?, routes::read(&mut archive, intake)?);
    let mut trips = trips::read(&mut archive, &calendar, &routes, intake)?;
    frequencies::read(&mut archive, &mut trips, intake)?;
    stop_times::read(&mut archive, &stops, &mut trips, intake)?;
    frequencies::check_size(&archive.name, &trips)?;
    let shapes = shapes::read(&mut archive, &trips, intake)?;
    let lines = lines::build(&request.name, &trips, &routes, &stops.places, &shapes);
    trips.skipped.warn(intake, &archive.name, "broken trip");
    calendar.require_service(&archive.name, &trips, !lines.is_empty(), intake)?;
    let (rules, walks) = transfers::read(&mut archive, &stops, request, intake)?;
    let time_zone = time_zone(&mut archive);
    Ok(Feed { stops: stops.places, stations: stops.stations, lines, rules, walks, time_zone })
}

/// Only a warning depends on it, so a feed without one is still read.
fn time_zone(archive: &mut Archive) -> Option<String> {
    let (mut table, [zone]) = archive.optional("agency.txt", [&["AGENCY_TIMEZONE"]]).ok()??;
    Some(table.next_row()?.ok()?.text(zone).to_owned())
}

/// The ids of one table, each with its line.
struct Ids<T>(FxHashMap<Box<str>, (u64, T)>);

impl<T> Default for Ids<T> {
    fn default() -> Self {
        Ids(FxHashMap::default())
    }
}

impl<T> Ids<T> {
    fn add(&mut self, row: &Row<'_>, column: Column, entry: T) -> Result<(), Fault> {
        let id = row.filled(column)?;
        match self.0.get(id) {
            Some((line, _)) => {
                Err(row.fault_in(column, format!("duplicate id {}; it is also on line {line}", quoted(id))))
            }
            None => {
                self.0.insert(id.into(), (row.line, entry));
                Ok(())
            }
        }
    }

    /// A spreadsheet may have turned `12` into `12.0` in just one of two tables.
    fn get(&self, id: &str) -> Option<&T> {
        let respelt =
            || id.strip_suffix(".0").map_or_else(|| self.0.get(format!("{id}.0").as_str()), |whole| self.0.get(whole));
        self.0.get(id).or_else(respelt).map(|(_, entry)| entry)
    }
}
