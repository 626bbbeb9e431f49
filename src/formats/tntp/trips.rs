//! `NAME_trips.tntp`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::files::ProblemFiles;
use crate::base::{Id, Time};
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandRows, DemandSource, Entry, RowPlace};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::planner::{Deadline, Endpoint, Travel, Trip};

const ZONES: &str = "NUMBER OF ZONES";
const TOTAL: &str = "TOTAL OD FLOW";
/// The published tables are rounded, so their totals are off by up to this share.
const TOTAL_TOLERANCE: f64 = 1e-3;

struct Pair {
    zones: [usize; 2],
    trips: f64,
    line: u64,
}

/// The pairs of different zones that have trips, in order.
pub struct TripTable {
    name: String,
    pairs: Vec<Pair>,
}

impl TripTable {
    pub fn read(files: &ProblemFiles, zones: usize, log: &InputLog) -> Result<TripTable, Fault> {
        let mut file = files.require("trips", log)?;
        if let Some(line) = file.stated(ZONES).filter(|_| file.count(ZONES, zones) != Ok(zones)) {
            return Err(line.fault(format!("<{ZONES}> is {}, but the network has {zones}", quoted(line.text))));
        }
        let (mut pairs, mut origin, mut total) = (BTreeMap::new(), None, 0.0);
        file.for_each(log, |line| {
            let mut text = line.text;
            if let Some((_, rest)) = text.split_at_checked(6).filter(|(word, _)| word.eq_ignore_ascii_case("origin")) {
                let (zone, rest) = rest.trim().split_once(char::is_whitespace).unwrap_or((rest.trim(), ""));
                let zone = line.ordinal("origin", zone, zones);
                // The lines after a faulty one are not blamed too.
                origin = Some(zone.as_ref().ok().copied());
                zone?;
                text = rest;
            }
            for entry in text.split(';').map(str::trim).filter(|entry| !entry.is_empty()) {
                let unread =
                    || line.fault(format!("expected `Origin 1` or `destination : trips;`, found {}", quoted(entry)));
                let (zone, trips) = entry.split_once(':').ok_or_else(unread)?;
                let Some(from) = origin.ok_or_else(|| line.fault("these trips come before any `Origin`"))? else {
                    break;
                };
                let zones = [from, line.ordinal("destination", zone.trim(), zones)?];
                let trips = line.number("trips", trips.trim(), 0.0..=1e12)?;
                if let Some(Pair { line: first, .. }) = pairs.insert(zones, Pair { zones, trips, line: line.number }) {
                    return Err(line.fault(format!("the trips from {from} to {} are also on line {first}", zones[1])));
                }
                total += trips;
            }
            Ok(())
        })?;
        if let Some(line) = file.stated(TOTAL) {
            let stated = line.number(&format!("<{TOTAL}>"), line.text, 0.0..=1e15)?;
            if (total - stated).abs() > TOTAL_TOLERANCE * stated {
                log.warn(
                    line.fault(format!(
                        "<{TOTAL}> is {stated}, but the trips add up to {total:.1}; is the file whole?"
                    )),
                );
            }
        }
        let pairs = pairs.into_values().filter(|pair| pair.trips > 0.0 && pair.zones[0] != pair.zones[1]);
        Ok(TripTable { name: file.name().to_owned(), pairs: pairs.collect() })
    }

    /// By pair.
    pub fn trips(&self) -> Vec<f64> {
        self.pairs.iter().map(|pair| pair.trips).collect()
    }

    /// Each pair is a household that makes one drive, at midnight.
    pub fn demand(self) -> Demand {
        let pairs = Arc::new(self.pairs);
        let rows = move || {
            let (pairs, travel) = (pairs.clone(), Travel::new("Drive".into(), None));
            Ok(Box::new((0..pairs.len()).map(move |index| Ok(pairs[index].row(&travel)))) as DemandRows)
        };
        Demand { is_grouped: true, ..Demand::of(DemandSource { name: self.name, unique: None, rows: Box::new(rows) }) }
    }
}

impl Pair {
    fn row(&self, travel: &Travel) -> DemandRow {
        let household = Id::Text(format!("{}_{}", self.zones[0], self.zones[1]).into());
        let [from, to] = self.zones.map(|zone| Endpoint::Location(Id::Number(zone as i64)));
        let trip = Trip {
            number: 1,
            from,
            to,
            depart: Time::ZERO,
            due: Time::ZERO,
            deadline: Deadline::None,
            travel: travel.clone(),
        };
        DemandRow {
            household,
            person: Id::Number(1),
            order: [0, 0],
            place: RowPlace::on_line(self.line),
            entry: Entry::Trip(trip),
        }
    }
}
