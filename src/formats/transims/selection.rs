//! What the keys of a control file make of each trip: whether it is routed, by which mode, and at what prices.

use std::ops::RangeInclusive;

use super::control::Control;
use super::demand_cells::{location, number, occupants, trip_mode};
use super::households::Records;
use super::ranges::{self, Ranges};
use super::settings::Dialect;
use crate::base::{Draw, Duration, Id};
use crate::formats::demand_rows::{DemandRow, Entry};
use crate::formats::table::value;
use crate::lang::Modes;
use crate::network::FareClass;
use crate::planner::{Handling, Travel, Trip};

const KISS_AND_RIDE: i64 = 13;
/// In a version 4 activity file, these modes mark a pool's passengers.
const POOLS: RangeInclusive<i64> = 10..=12;
/// Sets the draws of fare classes apart from all others.
const FARE_DRAWS: u64 = 0xFA2E;

pub struct Selection {
    follows_router: bool,
    modes: Ranges,
    pub purposes: Ranges,
    pub origins: Ranges,
    pub destinations: Ranges,
    pub specified_mode: Option<i64>,
    records: Option<Records>,
    passenger_modes: Vec<i64>,
    first_number: i64,
    /// By purpose, from 1. Without them, parking is free.
    parking_hours: Option<Vec<f64>>,
    /// By fare class.
    fare_shares: Vec<f64>,
    /// That of every trip, whichever it names.
    only_vehicle: Option<Id>,
    seed: Draw,
}

/// A trip of a person's day.
struct Candidate<'a> {
    household: i64,
    person: i64,
    number: i64,
    ends: [i64; 2],
    /// That of the activity which it leads to.
    stay: Option<Duration>,
    travel: &'a mut Travel,
}

impl Selection {
    pub fn new(control: &Control<'_>, modes: &Modes, records: Option<Records>, seed: u64) -> Selection {
        let ranges = |key| control.parsed(key, Ranges::WANTED, Ranges::parse).unwrap_or_else(Ranges::all);
        let numbers = |key, most: f64, count: usize| {
            let number = |item: &str| {
                value::decimal(if item.eq_ignore_ascii_case("N/A") { "0" } else { item })
                    .filter(|number| (0.0..=most).contains(number))
            };
            let parse = |text: &str| {
                ranges::items(text).map(number).collect::<Option<Vec<f64>>>().filter(|all| all.len() <= count)
            };
            control.parsed(key, format!("up to {count} numbers from 0 to {most}"), parse)
        };
        let is_chapter = Dialect::of(control) == Dialect::Chapter;
        let has_own_meaning =
            |code: &i64| is_chapter || control.text("MODE_MAP_FILE").is_some() || modes.is_users(&code.to_string());
        Selection {
            follows_router: control.follows_router,
            modes: ranges("ROUTE_SELECTED_MODES"),
            purposes: ranges("ROUTE_SELECTED_PURPOSES"),
            origins: ranges("ROUTE_FROM_SPECIFIED_LOCATIONS"),
            destinations: ranges("ROUTE_TO_SPECIFIED_LOCATIONS"),
            specified_mode: control.integer("ROUTE_WITH_SPECIFIED_MODE", 1..=i64::from(i32::MAX)),
            records,
            passenger_modes: POOLS.filter(|code| !has_own_meaning(code)).collect(),
            first_number: is_chapter.into(),
            parking_hours: numbers("PARKING_HOURS_BY_PURPOSE", 24.0, 1000),
            fare_shares: numbers("FARE_CLASS_DISTRIBUTION", 100.0, FareClass::ALL.len()).unwrap_or_default(),
            only_vehicle: (control.follows_router && control.is_on("IGNORE_VEHICLE_ID")).then_some(Id::Number(1)),
            seed: Draw::from_seed(seed).with(FARE_DRAWS),
        }
    }

    /// For one household's rows, each person's in order.
    pub fn amend(&self, rows: &mut [DemandRow]) {
        for day in rows.chunk_by_mut(|a, b| a.person == b.person) {
            let [household, person] = [&day[0].household, &day[0].person].map(number);
            let mut last_place = None;
            for (row, index) in day.iter_mut().zip(0..) {
                match &mut row.entry {
                    Entry::Trip(Trip { number, from, to, travel, .. }) => {
                        let ends = [from, to].map(|end| location(end));
                        self.amend_trip(Candidate { household, person, number: *number, ends, stay: None, travel });
                    }
                    Entry::Record(_) => {}
                    Entry::Activity(activity) | Entry::LastActivity(activity) => {
                        let number = self.first_number + 2 * index - 1;
                        let here = location(&activity.endpoint);
                        let is_near = self.origins.contains(here) || self.destinations.contains(here);
                        activity.is_omitted = !is_near || !self.is_listed(household, person, number);
                        if let Some(from) = last_place.replace(here) {
                            let stay = Some(activity.usual_duration());
                            self.amend_trip(Candidate {
                                household,
                                person,
                                number,
                                ends: [from, here],
                                stay,
                                travel: &mut activity.travel,
                            });
                        }
                    }
                }
            }
        }
    }

    fn is_listed(&self, household: i64, person: i64, trip: i64) -> bool {
        self.records
            .as_ref()
            .is_none_or(|records| records.has_person(household, person) || records.names_trip(household, person, trip))
    }

    fn amend_trip(&self, Candidate { household, person, number, ends: [from, to], stay, travel }: Candidate<'_>) {
        let stated = travel.mode.number().unwrap_or(0);
        let is_passenger = stay.is_some() && self.passenger_modes.contains(&stated) && travel.others.is_empty();
        travel.handling = if is_passenger { Handling::Carried } else { Handling::ByMode };
        let is_selected = self.is_listed(household, person, number)
            && self.modes.contains(trip_mode(travel))
            && self.purposes.contains(travel.purpose)
            && self.origins.contains(from)
            && self.destinations.contains(to)
            && (from != to || !self.follows_router);
        if !is_selected {
            travel.handling = Handling::Omitted;
        } else if self.specified_mode.is_some() {
            travel.handling = Handling::ByMode;
        }
        if let Some(mode) = self.specified_mode {
            (travel.mode, travel.occupants) = (Id::Number(mode), occupants(mode, 0));
        }
        let drops_off = self.specified_mode.unwrap_or(stated) == KISS_AND_RIDE;
        if drops_off && self.follows_router {
            travel.occupants = 2;
        }
        if self.only_vehicle.is_some() && travel.others.is_empty() {
            travel.vehicle.clone_from(&self.only_vehicle);
        }
        travel.finds_car_at_origin =
            self.records.as_ref().is_some_and(|records| records.names_trip(household, person, number));
        travel.parks_for = if drops_off { Duration::ZERO } else { self.parking_time(stay, travel.purpose) };
        travel.fare_class = self.fare_class([household, person, number]);
    }

    /// In tenths of an hour. An activity's own duration wins.
    fn parking_time(&self, stay: Option<Duration>, purpose: i64) -> Duration {
        let Some(by_purpose) = &self.parking_hours else { return Duration::ZERO };
        let listed = || by_purpose.get(usize::try_from(purpose).ok()?.checked_sub(1)?).copied();
        let hours =
            stay.filter(|stay| *stay > Duration::ZERO).map(|stay| stay.fractional_seconds() / 3600.0).or_else(listed);
        Duration::from_fractional_seconds((hours.unwrap_or(0.0) * 10.0).round() * 360.0)
    }

    fn fare_class(&self, trip: [i64; 3]) -> FareClass {
        let draw = trip.iter().fold(self.seed, |draw, id| draw.with(id.cast_unsigned()));
        let mut left = draw.unit() * self.fare_shares.iter().sum::<f64>();
        let is_drawn = |share: &f64| {
            left -= share;
            left < 0.0
        };
        self.fare_shares.iter().position(is_drawn).map(|class| FareClass::ALL[class]).unwrap_or_default()
    }
}
