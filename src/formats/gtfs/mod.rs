//! GTFS feeds, as the stops and lines of one date.
//!
//! The day has its own trips, and those of the days before that run past its start. A broken trip is skipped and
//! counted; a broken stop, route or calendar is a fault.

mod archive;
mod calendar;
mod frequencies;
mod ids;
mod lines;
mod request;
mod routes;
mod shapes;
mod stop_times;
mod stops;
mod transfers;
mod trips;

use super::error::Fault;
use super::input_log::InputLog;
use crate::network::{Connector, Line, Place, Station, TransferRule};
use archive::Archive;
pub use calendar::parse_date;
pub use request::Request;
use transfers::Transfers;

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

pub fn read(request: &Request<'_>, log: &InputLog) -> Result<Feed, Fault> {
    let mut archive = Archive::open(request.path, &request.name, log)?;
    let calendar = calendar::read(&mut archive, request.date, log)?;
    let stops = stops::read(&mut archive, log)?;
    let routes = routes::read(&mut archive, log)?;
    let mut trips = trips::read(&mut archive, &calendar, &routes, log)?;
    frequencies::read(&mut archive, &mut trips, log)?;
    stop_times::read(&mut archive, &stops, &mut trips, log)?;
    frequencies::check_size(&archive.name, &trips)?;
    let shapes = shapes::read(&mut archive, &trips, log)?;
    let lines = lines::build(&request.name, &trips, &routes, &stops.places, &shapes);
    trips.skipped.warn(log, &archive.name, "broken trip");
    let has_trips = trips.all.iter().any(|trip| trip.days[0]);
    calendar.require_service(&archive.name, has_trips, !lines.is_empty(), log)?;
    let Transfers { rules, walks } = transfers::read(&mut archive, &stops, request, log)?;
    let time_zone = time_zone(&mut archive);
    Ok(Feed { stops: stops.places, stations: stops.stations, lines, rules, walks, time_zone })
}

/// Only a warning depends on it, so a feed without one is still read.
fn time_zone(archive: &mut Archive) -> Option<String> {
    let (mut table, [zone]) = archive.optional("agency.txt", [&["AGENCY_TIMEZONE"]]).ok()??;
    Some(table.next_row()?.ok()?.text(zone).to_owned())
}
