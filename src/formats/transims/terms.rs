//! The weights and limits that a control file states, or that the Router has where it is silent.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::control::Control;
use super::ranges;
use super::uses::{BUS, STOP_KINDS};
use crate::base::{Letter, LetterSet, StopKind};
use crate::formats::table::value;
use crate::lang::{Term, Terms};

/// Where a key is absent. The limits are in the keys' own units.
const ROUTER_DEFAULTS: [(&str, f64); 12] = [
    ("WALK_TIME_VALUE", 20.0),
    ("BICYCLE_TIME_VALUE", 15.0),
    ("FIRST_WAIT_VALUE", 20.0),
    ("TRANSFER_WAIT_VALUE", 20.0),
    ("MAX_WALK_DISTANCE", 2000.0),
    ("MAX_BICYCLE_DISTANCE", 10_000.0),
    ("MAX_WAIT_TIME", 60.0),
    ("MAX_NUMBER_OF_TRANSFERS", 3.0),
    ("MAX_PARK_RIDE_PERCENTAGE", 50.0),
    ("MAX_KISS_RIDE_PERCENTAGE", 35.0),
    ("KISS_RIDE_TIME_FACTOR", 2.5),
    ("MAX_KISS_RIDE_DROPOFF_WALK", 100.0),
];
/// The way through a park-and-ride or kiss-and-ride lot is at most so many times the direct one.
const ROUTER_DETOUR: f64 = 2.0;

/// The impedance of a second at weight 1. Absent weights are equal to it.
pub fn cost_unit(control: &Control<'_>) -> f64 {
    control.number("VEHICLE_TIME_VALUE", 0.0..=1000.0).filter(|value| *value > 0.0).unwrap_or(10.0)
}

fn number(control: &Control<'_>, key: &str, range: RangeInclusive<f64>) -> Option<f64> {
    let usual = ROUTER_DEFAULTS.iter().find(|(known, _)| control.follows_router && *known == key);
    if control.is_lifted(key) { None } else { control.number(key, range).or(usual.map(|(_, value)| *value)) }
}

/// Sets a term from a key for which 0 asks for nothing.
fn set_amount(terms: &mut Terms, control: &Control<'_>, (key, term, most, scale): (&str, Term, f64, f64)) {
    if let Some(value) = number(control, key, 0.0..=most).filter(|value| *value > 0.0) {
        terms.set(term, value * scale);
    }
}

/// For all modes.
pub fn defaults(control: &Control<'_>) -> Terms {
    let mut terms = weights(control);
    let unit = cost_unit(control);
    for amount in [
        ("DISTANCE_VALUE", Term::Kilometre, 1000.0, 1000.0 / unit),
        ("COST_VALUE", Term::Cent, 1000.0, 1.0 / unit),
        ("TRANSFER_PENALTY", Term::Transfer, 1e6, 1.0 / unit),
        ("STOP_WAITING_PENALTY", Term::BoardingAt(StopKind::Stop), 1e6, 1.0 / unit),
        ("STATION_WAITING_PENALTY", Term::BoardingAt(StopKind::Station), 1e6, 1.0 / unit),
        ("STATION_WAITING_PENALTY", Term::BoardingAt(StopKind::Other), 1e6, 1.0 / unit),
        ("BUS_BIAS_CONSTANT", Term::RidePenalty(BUS), 1e6, 1.0 / unit),
        ("LEFT_TURN_PENALTY", Term::LeftTurn, 1e6, 1.0 / unit),
        ("RIGHT_TURN_PENALTY", Term::RightTurn, 1e6, 1.0 / unit),
        ("U_TURN_PENALTY", Term::UTurn, 1e6, 1.0 / unit),
        ("MIN_WAIT_TIME", Term::MinWait, 86_400.0, 1.0),
        ("MAX_WALK_DISTANCE", Term::MaxWalk, 1e7, 1.0),
        ("MAX_BICYCLE_DISTANCE", Term::MaxBicycle, 1e7, 1.0),
        ("MAX_WAIT_TIME", Term::MaxWait, 1e4, 60.0),
        // TRANSIMS gives the whole width of the spread, half of which lies on each side.
        ("PERCENT_RANDOM_IMPEDANCE", Term::Noise, 100.0, 0.5),
    ] {
        set_amount(&mut terms, control, amount);
    }
    if let Some(constant) = number(control, "RAIL_BIAS_CONSTANT", -1e6..=0.0).filter(|constant| *constant < 0.0) {
        for letter in LetterSet::TRANSIT - BUS.into() {
            terms.set(Term::RideBonus(letter), -constant / unit);
        }
    }
    const TRANSFERS: &str = "MAX_NUMBER_OF_TRANSFERS";
    match number(control, TRANSFERS, 0.0..=100.0) {
        Some(limit) if limit.fract() > 0.0 => control.log.report(control.fault(TRANSFERS, "expected a whole number")),
        Some(limit) => terms.set(Term::MaxTransfers, limit),
        None => {}
    }
    let choices = [
        (Term::AdjacentParking, control.flag("LIMIT_PARKING_ACCESS").unwrap_or(control.follows_router)),
        (Term::NextRunOnly, control.follows_router),
        (Term::LotPenalties, control.text("PARKING_PENALTY_FILE").is_some()),
        (Term::BoardingPenalties, control.text("TRANSIT_PENALTY_FILE").is_some()),
    ];
    for (term, _) in choices.into_iter().filter(|(_, is_on)| *is_on) {
        terms.set(term, 1.0);
    }
    terms
}

fn weights(control: &Control<'_>) -> Terms {
    let mut terms = Terms::default();
    let unit = cost_unit(control);
    let each = |letters: LetterSet, term: fn(Letter) -> Term| letters.into_iter().map(term).collect::<Vec<_>>();
    for (key, affected, unit) in [
        ("WALK_TIME_VALUE", each(LetterSet::WALK, Term::Weight), unit),
        ("BICYCLE_TIME_VALUE", vec![Term::Weight(Letter::BICYCLE)], unit),
        ("VEHICLE_TIME_VALUE", each(LetterSet::STREET | LetterSet::TRANSIT, Term::Weight), unit),
        ("FIRST_WAIT_VALUE", vec![Term::FirstWait], unit),
        ("TRANSFER_WAIT_VALUE", vec![Term::TransferWait], unit),
        ("BUS_BIAS_FACTOR", vec![Term::Bias(BUS)], 1.0),
        ("RAIL_BIAS_FACTOR", each(LetterSet::TRANSIT - BUS.into(), Term::Bias), 1.0),
    ] {
        if let Some(value) = number(control, key, 0.0..=Terms::MAX_WEIGHT * unit).filter(|value| *value != unit) {
            for term in affected {
                terms.set(term, value / unit);
            }
        }
    }
    terms
}

/// For the modes that have keys of their own, by code and by name.
pub fn mode_defaults(control: &Control<'_>, defaults: &Terms) -> BTreeMap<String, Terms> {
    let by_lot = |share| {
        let mut terms = defaults.clone();
        if let Some(percent) = number(control, share, 0.0..=100.0).filter(|percent| (1.0..100.0).contains(percent)) {
            terms.set(Term::MaxDriveShare, percent);
        }
        if control.follows_router {
            terms.set(Term::MaxDetour, ROUTER_DETOUR);
        }
        terms
    };
    let park = by_lot("MAX_PARK_RIDE_PERCENTAGE");
    let mut kiss = by_lot("MAX_KISS_RIDE_PERCENTAGE").without(Term::LotPenalties);
    set_amount(&mut kiss, control, ("MAX_KISS_RIDE_DROPOFF_WALK", Term::MaxDropOff, 1e4, 1.0));
    if let Some(factor) = number(control, "KISS_RIDE_TIME_FACTOR", 0.0..=100.0).filter(|factor| *factor != 1.0) {
        for letter in LetterSet::STREET {
            kiss.set(Term::Weight(letter), factor * defaults.weight(letter));
        }
    }
    let kinds = |text: &str| {
        let kind = |word: &str| value::meaning(word, &STOP_KINDS);
        if text.eq_ignore_ascii_case("ALL") {
            Some(StopKind::ALL.to_vec())
        } else {
            ranges::items(text).map(kind).collect()
        }
    };
    if let Some(listed) = control.parsed("KISS_RIDE_STOP_TYPES", "some of STOP, STATION and EXTERNAL", kinds) {
        for kind in StopKind::ALL.into_iter().filter(|kind| !listed.contains(kind)) {
            kiss.set(Term::NoDropOffAt(kind), 1.0);
        }
    }
    // A mode map gives the codes other meanings.
    let has_map = control.text("MODE_MAP_FILE").is_some();
    let modes = [("ParkAndRide", &park), ("KissAndRide", &kiss), ("5", &park), ("13", &kiss)];
    modes[..if has_map { 2 } else { 4 }].iter().map(|(name, terms)| ((*name).to_owned(), (*terms).clone())).collect()
}
