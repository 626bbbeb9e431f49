//! A table of trips from zone to zone, and the single trips that it stands for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::folder::{given, quantity};
use crate::base::{Draw, Duration, Id, Window};
use crate::formats::demand::Demand;
use crate::formats::demand_rows::{DemandRow, DemandRows, DemandSource, Entry, RowPlace};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Unread;
use crate::formats::table::{Names, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::planner::{Deadline, Endpoint, Travel, Trip};

const ORIGIN: Names = &["O_ZONE_ID", "ORIG_TAZ", "ORIGIN", "FROM_ZONE_ID", "FROM"];
const DESTINATION: Names = &["D_ZONE_ID", "DEST_TAZ", "DESTINATION", "TO_ZONE_ID", "TO"];
const VOLUME: Names = &["VOLUME", "TOTAL", "TRIPS", "DEMAND", "FLOW"];
const MAX_TRIPS: f64 = 1e9;

/// How a table's volumes become trips.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    pub departures: Window,
    pub seed: u64,
}

/// All rows of one pair and mode.
struct Flow {
    zones: [Id; 2],
    mode: Id,
    volume: f64,
    /// Of its first row.
    line: u64,
}

pub struct Flows {
    name: String,
    flows: Vec<Flow>,
    has_modes: bool,
}

impl Flows {
    /// `is_zone` is told of each zone that has trips.
    pub fn read(file: &TableFile, mut is_zone: impl FnMut(&Id) -> bool, log: &InputLog) -> Result<Flows, Fault> {
        let mut table = Table::open_with_some_of(TextFile::of(file)?, &[ORIGIN, DESTINATION, VOLUME])?;
        table.require([ORIGIN, DESTINATION, VOLUME])?;
        let [origin, destination, volume] =
            [table.column_by_any(ORIGIN)?, table.column_by_any(DESTINATION)?, table.column_by_any(VOLUME)?];
        let mode = table.column(&["MODE"]);
        let (mut flows, mut known, mut total) = (Vec::<Flow>::new(), FxHashMap::default(), 0.0);
        let mut blank = Unread::default();
        table.for_each(log, |row| {
            let (zones, trips) = ([row.id(origin)?, row.id(destination)?], quantity(row, volume)?);
            let Some(trips) = trips else {
                blank.add(row.fault_in(volume, "the cell is empty"));
                return Ok(());
            };
            if let Some((_, column)) =
                zones.iter().zip([origin, destination]).find(|(zone, _)| trips > 0.0 && !is_zone(zone))
            {
                return Err(
                    row.fault_in(column, format!("the network has no zone or node {}", quoted(row.text(column))))
                );
            } else if total + trips > MAX_TRIPS {
                return Err(row.fault(format!("the table is past the limit of {MAX_TRIPS} trips")));
            }
            total += trips;
            let mode = given(row, mode).map_or("Drive", |_| row.id_text(mode));
            let index = *known.entry((zones, Id::from(mode))).or_insert_with_key(|(zones, mode)| {
                flows.push(Flow { zones: zones.clone(), mode: mode.clone(), volume: 0.0, line: row.line });
                flows.len() - 1
            });
            flows[index].volume += trips;
            Ok(())
        });
        blank.warn(log, "there are no trips");
        Ok(Flows { name: table.name().to_owned(), flows, has_modes: mode.exists() })
    }

    pub fn demand(self, spread: Spread) -> Demand {
        let (name, flows) = (self.name.clone(), Arc::new(self));
        let rows = move || {
            let flows = flows.clone();
            Ok(Box::new((0..flows.flows.len()).flat_map(move |index| flows.trips(index, spread)).map(Ok)) as DemandRows)
        };
        Demand {
            is_grouped: true,
            seed: spread.seed,
            ..Demand::of(DemandSource { name, unique: None, rows: Box::new(rows) })
        }
    }

    /// A fraction of a trip is the chance of one more. Each draw depends on the seed, the zones and the mode alone.
    fn trips(&self, index: usize, Spread { departures, seed }: Spread) -> impl Iterator<Item = DemandRow> + use<> {
        let Flow { zones: [from, to], mode, volume, line } = &self.flows[index];
        let draw = [from, to, mode].iter().fold(Draw::from_seed(seed), |draw, id| draw.with(id.stable_hash()));
        let parts = [from, to].into_iter().chain(self.has_modes.then_some(mode));
        let prefix = parts.map(|id| id.to_string().replace('_', "__")).collect::<Vec<_>>().join("_");
        let [from, to] = [from, to].map(|zone| Endpoint::Location(zone.clone()));
        let (travel, place) = (Travel::new(mode.clone(), None), RowPlace::on_line(*line));
        (1..=(volume + draw.unit()) as u64).map(move |number| {
            let seconds = draw.with(number).unit() * f64::from((departures.end - departures.start).seconds());
            let depart = departures.start + Duration::from_seconds(seconds as u32);
            let trip = Trip {
                number: 1,
                from: from.clone(),
                to: to.clone(),
                depart,
                due: depart,
                deadline: Deadline::None,
                travel: travel.clone(),
            };
            let household = Id::Text(format!("{prefix}_{number}").into());
            DemandRow { household, person: Id::Number(1), order: [0, 0], place, entry: Entry::Trip(trip) }
        })
    }
}
