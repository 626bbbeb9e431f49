//! The links' capacities and equations. Only an assignment needs them, so only it hears of their faults.

use super::folder::quantity;
use crate::base::Window;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Capacities, Capacity, CapacityChange, Equation, LinkId};

pub const CAPACITY: Names = &["CAPACITY"];
/// Vehicles an hour in a lane, where a link gives none.
const ASSUMED_CAPACITY: f64 = 800.0;

/// What a row of `link.csv` says besides `capacity` and `lanes`, in path4gmns's columns.
#[derive(Clone, Copy)]
pub struct Vdf {
    /// Of the whole link.
    capacity: Option<f64>,
    equation: Equation,
}

/// What holds for a link at some hours.
pub struct Lanes {
    pub window: Window,
    pub capacity: Option<f64>,
    pub lanes: Option<f64>,
}

#[derive(Default)]
pub struct LinkCapacities {
    /// osm2gmns's are for the whole link.
    are_by_lane: bool,
    roads: Vec<Capacity>,
    changes: Vec<CapacityChange>,
    faults: Vec<Fault>,
    assumed: Unread,
    note: Option<Fault>,
}

impl LinkCapacities {
    pub fn of(links: &Table<'_>, has_config: bool) -> LinkCapacities {
        let are_by_lane = has_config || !links.column(&["OSM_WAY_ID"]).exists();
        let cause = "it is osm2gmns's, so `capacity` is taken as that of the whole link, and not of a lane";
        let note = (!are_by_lane).then(|| Fault::in_file(links.name(), cause));
        LinkCapacities { are_by_lane, note, ..LinkCapacities::default() }
    }

    pub fn vdf_columns(links: &Table<'_>) -> [Column; 3] {
        [&["VDF_CAP1"][..], &["VDF_ALPHA1"], &["VDF_BETA1"]].map(|names| links.column(names))
    }

    /// A fault is kept for later.
    pub fn cell(&mut self, row: &Row<'_>, column: Column) -> Option<f64> {
        quantity(row, column).map_err(|fault| self.faults.push(fault)).ok().flatten()
    }

    pub fn vdf(&mut self, row: &Row<'_>, columns: [Column; 3]) -> Vdf {
        let [capacity, alpha, beta] = columns.map(|column| self.cell(row, column));
        Vdf { capacity, equation: Equation::bpr(alpha.unwrap_or(0.15), beta.unwrap_or(4.0)) }
    }

    /// For the next link. `blame` is for a road.
    pub fn add(
        &mut self,
        vdf: Vdf,
        usual: Lanes,
        others: impl Iterator<Item = Lanes>,
        blame: Option<impl FnOnce() -> Fault>,
    ) {
        let given = |number: Option<f64>| number.filter(|number| *number > 0.0);
        let usual_lanes = given(usual.lanes).unwrap_or(1.0);
        let per_hour = |state: &Lanes| {
            let lanes = given(state.lanes).unwrap_or(usual_lanes);
            match given(state.capacity) {
                Some(whole) if !self.are_by_lane => whole * lanes / usual_lanes,
                by_lane => by_lane.unwrap_or(ASSUMED_CAPACITY) * lanes,
            }
        };
        let shares: Vec<_> = others.map(|state| (state.window, per_hour(&state) / per_hour(&usual))).collect();
        let capacity = Capacity::of(given(vdf.capacity).unwrap_or(per_hour(&usual)), vdf.equation);
        for road in LinkId::new(self.roads.len() / 2).roads() {
            self.roads.push(capacity);
            let changed = shares.iter().filter(|(_, share)| *share != 1.0);
            self.changes.extend(changed.map(|&(window, share)| CapacityChange { road, window, share }));
        }
        if let Some(blame) = blame.filter(|_| given(vdf.capacity).or(given(usual.capacity)).is_none()) {
            self.assumed.add(blame());
        }
    }

    pub fn finish(self, log: &InputLog) -> Capacities {
        self.faults.into_iter().for_each(|fault| log.report(fault));
        self.note.into_iter().for_each(|note| log.note(note));
        self.assumed.warn(log, &format!("{ASSUMED_CAPACITY} vehicles an hour in each lane are taken"));
        Capacities { changes: self.changes, ..Capacities::new(self.roads) }
    }
}
