//! Putting a table's zones on the network.

use super::record::RecordedZone;
use crate::base::Time;
use crate::formats::{Error, Fault, InputLog, quoted};
use crate::planner::{Endpoint, Mode, PlacedZones, Planner, Problem};
use crate::run::folder::Shard;
use crate::run::path::find_place;
use crate::scenario::{ListedZone, Supply, ZonePlace, ZoneTable};
use crate::search::Scratch;

/// So many zones get a warning each. The rest are named in one.
const EXPLAINED: usize = 20;

pub struct SkimZones {
    pub placed: PlacedZones,
    /// By zone of the table: its number among those.
    pub numbers: Vec<Option<usize>>,
    /// The other way round.
    pub listed: Vec<usize>,
    pub recorded: Vec<RecordedZone>,
}

fn names<'a>(zones: impl Iterator<Item = &'a ListedZone>) -> String {
    zones.map(|zone| quoted(&zone.id.to_string())).collect::<Vec<_>>().join(", ")
}

impl SkimZones {
    /// Warns of those that it cannot place, and fails if that is all of them.
    pub fn place(table: &ZoneTable, supply: &Supply, planner: &Planner, log: &InputLog) -> Result<SkimZones, Error> {
        let mut zones =
            SkimZones { placed: PlacedZones::default(), numbers: Vec::new(), listed: Vec::new(), recorded: Vec::new() };
        let mut unplaced = Vec::new();
        for (index, zone) in table.zones.iter().enumerate() {
            let endpoint = match &zone.place {
                ZonePlace::Point(point) => Ok(Endpoint::Point(*point)),
                ZonePlace::Name(name) => find_place(supply, planner, name).map_err(|error| error.cause().to_owned()),
            };
            let placed =
                endpoint.and_then(|endpoint| zones.placed.add(planner, endpoint).map_err(|problem| problem.reason));
            let placed = placed.map_err(|reason| unplaced.push((zone, reason))).ok();
            zones.numbers.push(placed.map(|(number, _)| number));
            zones.listed.extend(placed.map(|_| index));
            zones.recorded.push(RecordedZone { id: zone.id.to_string(), at: placed.map(|(_, at)| [at.x, at.y]) });
        }
        for (zone, reason) in unplaced.iter().take(EXPLAINED) {
            log.warn(Fault::at(
                &table.name,
                zone.line,
                format!("zone {} has no paths: {reason}", names([*zone].into_iter())),
            ));
        }
        if unplaced.len() > EXPLAINED {
            let others = names(unplaced[EXPLAINED..].iter().map(|(zone, _)| *zone));
            log.warn(Fault::in_file(&table.name, format!("these zones are not on the network either: {others}")));
        }
        if zones.listed.is_empty() {
            Err(Fault::in_file(&table.name, "none of its zones is on the network").into())
        } else {
            Ok(zones)
        }
    }

    /// Of those that lie on the network, but not near the streets that a mode needs.
    pub fn warn_of_mode(&self, table: &ZoneTable, planner: &Planner, name: &str, mode: &Mode, log: &InputLog) {
        let far =
            self.listed.iter().enumerate().filter(|(number, _)| self.placed.is_out_of_reach(planner, *number, mode));
        let far = names(far.map(|(_, zone)| &table.zones[*zone]));
        if !far.is_empty() {
            log.warn(Fault::in_file(
                &table.name,
                format!("these zones are too far from any street that {} can use: {far}", quoted(name)),
            ));
        }
    }

    /// Why there is no path from a shard's first zone to the last of all, if there is none.
    pub fn failed_example(
        &self,
        table: &ZoneTable,
        planner: &Planner,
        mode: &Mode,
        depart: Time,
        shard: Shard,
    ) -> Option<String> {
        let pair = [self.listed.iter().position(|zone| shard.owns(*zone as u64))?, self.listed.len() - 1];
        let Problem { reason, .. } = self.placed.plan(planner, mode, pair, depart, &mut Scratch::default()).err()?;
        let [from, to] = pair.map(|zone| quoted(&table.zones[self.listed[zone]].id.to_string()));
        Some(format!("from {from} to {to}, {reason}"))
    }
}
