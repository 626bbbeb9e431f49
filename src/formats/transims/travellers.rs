//! Who travels: the people of the trip and activity files, or else one for each path that the keys specify.

use std::sync::Arc;

use super::control::Control;
use super::demand_cells::{number, occupants};
use super::households::{self, Chosen};
use super::plans::PlanLayouts;
use super::process_links::FIRST_GENERATED_LOCATION;
use super::ranges::Ranges;
use super::selection::Selection;
use super::{activities, mode_map, settings};
use crate::base::{Duration, Id, Time, Window};
use crate::formats::demand::{Amend, Demand};
use crate::formats::demand_rows::{DemandRow, DemandRows, DemandSource, Entry, RowPlace};
use crate::formats::error::Fault;
use crate::lang::Modes;
use crate::network::{Place, PlaceKind};
use crate::planner::{Conventions, Deadline, Endpoint, Travel, Trip};

const FILES: [&str; 2] = ["TRIP_FILE", "ACTIVITY_FILE"];
const ENDS: [&str; 2] = ["ROUTE_FROM_SPECIFIED_LOCATIONS", "ROUTE_TO_SPECIFIED_LOCATIONS"];
const DRIVE: i64 = 2;

/// Whether paths are wanted between locations, for want of a file.
pub fn are_specified(control: &Control<'_>) -> bool {
    let has_any = |keys: [&str; 2]| keys.iter().any(|key| control.text(key).is_some());
    !has_any(FILES) && has_any(ENDS)
}

pub fn exist(control: &Control<'_>) -> bool {
    FILES.iter().chain(&ENDS).any(|key| control.text(key).is_some())
}

/// `places` are needed only where paths [are specified](are_specified).
pub fn demand(
    control: &Control<'_>,
    modes: &Modes,
    places: &[Place],
    layouts: &PlanLayouts,
    seed: u64,
) -> Result<Demand, Fault> {
    if !exist(control) && !control.is_on("UPDATE_PLAN_RECORDS") {
        return Err(control.fault("ACTIVITY_FILE", "this key or TRIP_FILE is required"));
    }
    let conventions = Conventions {
        optional_drives: mode_map::optional_drives(control, modes),
        ..settings::conventions(control, layouts.new.lists_nodes)
    };
    let Chosen { households, records } =
        if are_specified(control) { Chosen::default() } else { households::read(control)? };
    let mut selection = Selection::new(control, modes, records, seed);
    let mut sources = activities::sources(control, &conventions)?;
    if are_specified(control) {
        selection.purposes = Ranges::all();
        sources.push(Specified::new(control, &selection, &conventions, places).source(control.name()));
    }
    let amend: Amend = Box::new(move |rows| selection.amend(rows));
    // To the Router's scripts, a partition with no trips is as any other.
    let may_be_empty = sources.is_empty() || control.call.is_some();
    Ok(Demand {
        may_be_empty,
        sources,
        conventions,
        seed,
        selection: households,
        amend: Some(amend),
        must_ascend: layouts.old.is_some(),
        ..Demand::none()
    })
}

/// From each origin to each destination, at each time.
struct Specified {
    origins: Vec<i64>,
    destinations: Vec<i64>,
    times: Vec<Time>,
    mode: i64,
    conventions: Conventions,
}

impl Specified {
    fn new(control: &Control<'_>, selection: &Selection, conventions: &Conventions, places: &[Place]) -> Specified {
        let locations = places.iter().filter(|place| place.kind == PlaceKind::Location).map(|place| number(&place.id));
        let among = |ranges: &Ranges| {
            locations.clone().filter(|id| *id < FIRST_GENERATED_LOCATION && ranges.contains(*id)).collect()
        };
        let minutes = control.integer("ROUTE_BY_TIME_INCREMENT", 0..=1440).filter(|minutes| *minutes > 0);
        let step = minutes.map_or(Duration::FOREVER, |minutes| Duration::from_seconds(60 * minutes as u32));
        let within = |window: &Window| {
            let end = if *window == Window::ALWAYS { Time::ZERO + Duration::DAY } else { window.end };
            std::iter::successors(Some(window.start), move |time| Some(*time + step))
                .take_while(move |time| *time < end)
        };
        Specified {
            origins: among(&selection.origins),
            destinations: among(&selection.destinations),
            times: conventions.departures.as_deref().unwrap_or_default().iter().flat_map(within).collect(),
            mode: selection.specified_mode.unwrap_or(DRIVE),
            conventions: conventions.clone(),
        }
    }

    fn source(self, name: &str) -> DemandSource {
        let specified = Arc::new(self);
        let rows = move || {
            let specified = specified.clone();
            let count = specified.times.len() * specified.origins.len() * specified.destinations.len();
            let trips = (0..count).filter_map(move |index| specified.trip(index));
            let row = |((person, trip), household)| {
                Ok(DemandRow {
                    household: Id::Number(household),
                    person: Id::Number(person),
                    order: [0; 2],
                    place: RowPlace::on_line(1),
                    entry: Entry::Trip(trip),
                })
            };
            Ok(Box::new(trips.zip(1..).map(row)) as DemandRows)
        };
        DemandSource { name: name.to_owned(), unique: None, rows: Box::new(rows) }
    }

    /// With its person's id. Drives go by time first, and are person 0's. The rest go by time last, and end by
    /// midnight.
    fn trip(&self, index: usize) -> Option<(i64, Trip)> {
        let is_drive = [DRIVE, 10, 11, 12].contains(&self.mode);
        let pairs = self.origins.len() * self.destinations.len();
        let (time, pair) = if is_drive {
            (index / pairs, index % pairs)
        } else {
            (index % self.times.len(), index / self.times.len())
        };
        let (from, to) =
            (self.origins[pair / self.destinations.len()], self.destinations[pair % self.destinations.len()]);
        let (depart, due) = (self.times[time], Time::ZERO + Duration::DAY);
        let trip = Trip {
            number: 1,
            from: Endpoint::Location(Id::Number(from)),
            to: Endpoint::Location(Id::Number(to)),
            depart,
            due,
            deadline: if is_drive { Deadline::None } else { self.conventions.deadline(depart, due) },
            travel: Travel {
                occupants: occupants(self.mode, 0),
                purpose: 1,
                ..Travel::new(Id::Number(self.mode), Some(Id::Number(1)))
            },
        };
        (from != to).then_some(((!is_drive).into(), trip))
    }
}
