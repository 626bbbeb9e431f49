//! The transit fare table.

use super::control::Control;
use super::ranges::{self, Ranges};
use super::rules::money;
use super::uses::TRANSIT_MODES;
use crate::base::{Duration, LetterSet, Time, Window};
use crate::formats::error::Fault;
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Fare, FareMode, FareModes};

/// In the order that a range such as `BUS..TROLLEY` follows. The first is no ride.
const MODES: [&[&str]; 9] = [
    &["NONE", "NO_MODE", "NO_TRANSIT", "N/A", "0"],
    &["BUS", "LOCAL_BUS"],
    &["EXPRESS", "EXPRESS_BUS"],
    &["TROLLEY"],
    &["STREETCAR"],
    &["LIGHTRAIL"],
    &["RAPIDRAIL"],
    &["REGIONRAIL", "REGIONALRAIL", "COMMUTERRAIL"],
    &["FERRY"],
];
const CLASSES: [&[&str]; 3] = [&["CASH"], &["CARD"], &["SPECIAL"]];

/// The places in a table of names that a list of names and ranges covers.
fn listed(text: &str, names: &[&[&str]]) -> Option<Vec<usize>> {
    let place = |word: &str| names.iter().position(|names| names.contains(&word));
    let range = |item: &str| {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        Some(place(first)?..=place(last)?).filter(|range| !range.is_empty())
    };
    Some(ranges::items(text).map(range).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
}

/// To the Router, `BUS` is a local bus alone.
fn modes(control: &Control<'_>, row: &Row<'_>, column: Column) -> Result<FareModes, Fault> {
    let text = row.text(column).to_uppercase();
    let places = match text.as_str() {
        "" | "ALL" => return Ok(FareModes::ALL),
        "ANY" | "ANY_MODE" => (1..MODES.len()).collect(),
        "BUS" if !control.follows_router => vec![1, 2],
        _ => listed(&text, &MODES)
            .ok_or_else(|| row.expected(column, "transit modes such as BUS, EXPRESS or LIGHTRAIL"))?,
    };
    let mode = |place: usize| match TRANSIT_MODES.iter().find(|(name, _)| *name == MODES[place][0]) {
        Some(("EXPRESS", _)) => FareMode::EXPRESS,
        Some((_, letter)) => FareMode::of(*letter),
        None => FareMode::default(),
    };
    Ok(places.into_iter().map(mode).collect())
}

fn classes(row: &Row<'_>, column: Column) -> Result<[bool; 3], Fault> {
    match row.text(column).to_uppercase().as_str() {
        "" | "ALL" | "ANY" | "0" => Ok([true; 3]),
        text => {
            let places =
                listed(text, &CLASSES).ok_or_else(|| row.expected(column, "some of CASH, CARD and SPECIAL"))?;
            Ok(std::array::from_fn(|class| places.contains(&class)))
        }
    }
}

fn periods(row: &Row<'_>, column: Column) -> Result<Vec<Window>, Fault> {
    let text = if row.text(column) == "0" { "" } else { row.text(column) };
    let windows = ranges::windows(text).ok_or_else(|| row.expected(column, ranges::WINDOWS_WANTED))?;
    let is_all_day = |window: &Window| window.start == Time::ZERO && window.end - window.start >= Duration::DAY;
    Ok(if windows.iter().any(is_all_day) { vec![Window::ALWAYS] } else { windows })
}

pub fn read(control: &Control<'_>) -> Result<Vec<Fare>, Fault> {
    let Some(text_file) = control.text_file(&["NET_TRANSIT_FARE_TABLE", "TRANSIT_FARE_FILE"])? else {
        return Ok(Vec::new());
    };
    let required: [Names; 3] =
        [&["FROM_ZONE", "FROMZONE", "FROM", "BOARD"], &["TO_ZONE", "TOZONE", "TO", "ALIGHT"], &["FARE", "COST"]];
    let (mut table, [from, to, cents]) = Table::open(text_file, required)?;
    let optional: [Names; 5] = [
        &["TO_MODE", "TOMODE", "MODE"],
        &["FROM_MODE", "FROMMODE"],
        &["PERIOD", "TIME", "TIME_PERIOD", "TIME_RANGE"],
        &["CLASS", "TYPE"],
        &["TRANSFER", "XFER_FARE"],
    ];
    let [mode, after, period, class, transfer] = optional.map(|names| table.column(names));
    let after_a_ride: FareModes = LetterSet::TRANSIT.into_iter().map(FareMode::of).chain([FareMode::EXPRESS]).collect();
    let mut fares = Vec::new();
    let mut general = Vec::new();
    let mut names_first_rides = false;
    table.for_each(control.log, |row| {
        let zones = |column| Ranges::parse(row.text(column)).ok_or_else(|| row.expected(column, Ranges::WANTED));
        let (origins, destinations, windows) = (zones(from)?.0, zones(to)?.0, periods(row, period)?);
        let (modes, classes, last_rides) =
            (modes(control, row, mode)?, classes(row, class)?, modes(control, row, after)?);
        let mut prices = vec![(last_rides, money(row, cents)?)];
        prices.extend(row.optional(transfer, money)?.map(|cents| (after_a_ride, cents)));
        names_first_rides |= last_rides != FareModes::ALL && last_rides.contains(FareMode::default());
        let first = fares.len();
        for (from_zones, to_zones) in origins.iter().flat_map(|from| destinations.iter().map(move |to| (from, to))) {
            for (&window, &(after, cents)) in
                windows.iter().flat_map(|window| prices.iter().map(move |price| (window, price)))
            {
                fares.push(Fare {
                    from_zones: from_zones.clone(),
                    to_zones: to_zones.clone(),
                    modes,
                    after,
                    window,
                    classes,
                    cents,
                });
            }
        }
        if row.text(after).to_uppercase().starts_with("ANY") && !transfer.exists() {
            general.push(first..fares.len());
        }
        Ok(())
    });
    // After `ANY` means after some ride, but a table with no fares for first rides cannot mean them to be free.
    if !names_first_rides && !control.follows_router {
        for index in general.into_iter().flatten() {
            fares[index].after = FareModes::ALL;
        }
    }
    Ok(fares)
}
