//! Lines and transfer rules, as a reader states them.

use std::sync::Arc;

use super::call::Call;
use super::fares::Fare;
use super::places::PlaceId;
use super::tariff::Tariff;
use crate::base::{Duration, Id, Letter, StopKind, Time, index_type};

index_type!(LineId);

#[derive(Clone, Debug, Default)]
pub struct Transit {
    pub lines: Vec<Line>,
    /// The last that matches a ride applies.
    pub fares: Vec<Fare>,
    /// For the lines that name one.
    pub tariffs: Vec<Tariff>,
    /// The first that matches a transfer applies.
    pub transfers: Vec<TransferRule>,
    /// By place, as far as it goes.
    pub stop_kinds: Vec<StopKind>,
    /// Whether a rider must leave a stop by a process link before boarding again, and nobody can walk through one.
    pub has_one_way_stops: bool,
    /// The stops of which that holds in any case.
    pub one_way_stops: Vec<PlaceId>,
}

/// The runs of a route that make the same calls. They may overtake each other.
#[derive(Clone, Debug)]
pub struct Line {
    pub route: Id,
    /// The feed that it came from.
    pub source: Option<Arc<str>>,
    pub name: Option<Arc<str>>,
    pub letter: Letter,
    /// Only fares tell an express from a local.
    pub is_express: bool,
    pub bars_bicycles: bool,
    /// Among the tariffs.
    pub tariff: Option<usize>,
    pub calls: Vec<Call>,
    pub runs: Vec<Run>,
    /// Where its vehicles go on under other names, with their riders aboard. Nobody boards there, or later.
    pub continuations: Vec<Continuation>,
}

impl Line {
    /// With no calls or runs yet.
    pub fn new(route: Id, name: Option<Arc<str>>, letter: Letter) -> Line {
        Line {
            route,
            source: None,
            name,
            letter,
            is_express: false,
            bars_bicycles: false,
            tariff: None,
            calls: Vec::new(),
            runs: Vec::new(),
            continuations: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Continuation {
    /// Its first call, among those of the line. The hop to that is the layover.
    pub position: usize,
    pub route: Id,
    pub name: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub id: Id,
    /// Arrival and departure at each call. They never decrease.
    pub times: Vec<[Time; 2]>,
    /// Empty, or for boarding at each call. It takes no time, but weighs as much as this would.
    pub penalties: Vec<Duration>,
    /// One for each continuation of its line.
    pub later_ids: Vec<Id>,
}

impl Run {
    pub fn new(id: Id, times: Vec<[Time; 2]>) -> Run {
        Run { id, times, penalties: Vec::new(), later_ids: Vec::new() }
    }

    pub(super) fn penalty(&self, position: usize) -> Duration {
        self.penalties.get(position).copied().unwrap_or_default()
    }
}

/// What holds between alighting at one stop and next boarding at another, or the same, whichever way one walks.
#[derive(Clone, Debug)]
pub struct TransferRule {
    pub from: RideFilter,
    pub to: RideFilter,
    /// From the one vehicle's arrival to the other's departure. `None` forbids the transfer.
    pub minimum: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct RideFilter {
    pub stop: PlaceId,
    pub route: Option<Id>,
    pub run: Option<Id>,
}

impl RideFilter {
    /// Whether it tells the rides at its stop apart.
    pub fn names_a_ride(&self) -> bool {
        self.route.is_some() || self.run.is_some()
    }
}
