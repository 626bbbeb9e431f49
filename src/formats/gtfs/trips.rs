//! `trips.txt`: the trips that run on the date or around it.

use super::archive::Archive;
use super::calendar::Calendar;
use super::days::Days;
use super::ids::Ids;
use super::routes::Routes;
use crate::base::{Duration, Id, Time};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::formats::table::Row;
use crate::network::PlaceId;

/// In `bikes_allowed`. A trip that does not say is taken to allow them.
const NO_BICYCLES: &str = "2";

/// What the trips of one line have in common at a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StopTime {
    pub stop: PlaceId,
    pub can_board: bool,
    pub can_alight: bool,
}

/// A period in which a run starts at every headway.
pub struct Frequency {
    pub start: Time,
    pub end: Time,
    pub headway: Duration,
}

impl Frequency {
    pub fn run_count(&self) -> u64 {
        (self.end - self.start).ticks().div_ceil(self.headway.ticks()).into()
    }

    pub fn starts(&self) -> impl Iterator<Item = Time> {
        (self.start.ticks()..self.end.ticks()).step_by(self.headway.ticks() as usize).map(Time::from_ticks)
    }
}

pub struct Trip {
    pub id: Id,
    pub route: usize,
    pub days: Days,
    pub shape: Option<Box<str>>,
    /// The trips of one block and day are made by one vehicle.
    pub block: Option<Box<str>>,
    pub bars_bicycles: bool,
    /// Where there are any, `times` are only a model for runs that start this often.
    pub headways: Vec<Frequency>,
    pub stop_times: Vec<StopTime>,
    /// Arrival and departure at each stop.
    pub times: Vec<[Time; 2]>,
    pub is_broken: bool,
}

#[derive(Default)]
pub struct Trips {
    pub all: Vec<Trip>,
    /// `None` for a trip that is not wanted.
    pub(super) ids: Ids<Option<usize>>,
    pub skipped: Skipped,
}

impl Trips {
    /// `place` is the file and line to blame.
    pub fn break_trip(&mut self, index: usize, cause: &'static str, place: impl FnOnce() -> String) {
        let trip = &mut self.all[index];
        if !std::mem::replace(&mut trip.is_broken, true) {
            self.skipped.add(cause, || format!("trip {} ({})", quoted(&trip.id.to_string()), place()));
        }
    }

    pub fn sound(&self) -> impl Iterator<Item = &Trip> {
        self.all.iter().filter(|trip| !trip.is_broken)
    }
}

pub fn read(archive: &mut Archive, calendar: &Calendar, routes: &Routes, log: &InputLog) -> Result<Trips, Fault> {
    let (mut table, [id, route, service]) =
        archive.required("trips.txt", [&["TRIP_ID"], &["ROUTE_ID"], &["SERVICE_ID"]])?;
    let [shape, block, bicycles] = [&["SHAPE_ID"], &["BLOCK_ID"], &["BIKES_ALLOWED"]].map(|names| table.column(names));
    let mut trips = Trips::default();
    table.for_each(log, |row| {
        let place = || format!("trips.txt:{}", row.line);
        let name = row.text(id);
        let days = calendar.days(row.text(service));
        let route = routes.ids.get(row.text(route));
        let is_wanted = days.is_none_or(|days| days.contains(&true));
        let cause = match (trips.ids.get_exactly(name).copied(), days, route) {
            _ if name.is_empty() => Some("no id"),
            (Some(Some(twin)), ..) => {
                trips.break_trip(twin, "an id that is used twice", place);
                return Ok(());
            }
            (Some(None), ..) => Some("an id that is used twice"),
            (_, None, _) => Some("a service that is in no calendar"),
            (.., None) => Some("a route that is not in routes.txt"),
            _ => None,
        };
        if let Some(cause) = cause.filter(|_| is_wanted) {
            trips.skipped.add(cause, || format!("trip {} ({})", quoted(name), place()));
        }
        let kept = days.zip(route).filter(|_| is_wanted && cause.is_none());
        trips.ids.set(row, id, kept.map(|_| trips.all.len()));
        trips.all.extend(kept.map(|(days, &route)| Trip {
            id: name.into(),
            route,
            days,
            shape: row.optional(shape, Row::filled).ok().flatten().map(Into::into),
            block: row.optional(block, Row::filled).ok().flatten().map(Into::into),
            bars_bicycles: row.id_text(bicycles) == NO_BICYCLES,
            headways: Vec::new(),
            stop_times: Vec::new(),
            times: Vec::new(),
            is_broken: false,
        }));
        Ok(())
    });
    Ok(trips)
}
