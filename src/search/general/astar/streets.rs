//! Driving. The lots along a road are queued as one entry, under the bound of what follows parking.

use super::search::{Search, Task, Via};
use crate::base::{Letter, Time};
use crate::lang::plan::Car;
use crate::network::{Edge, EdgeId, Node, RoadId};
use crate::search::cch::UNREACHABLE;
use crate::search::labels::LabelId;
use crate::search::stages::StageId;

impl Search<'_> {
    /// The stage at the end of a road, for one who is on the streets.
    #[inline]
    fn along_road(&self, stage: StageId) -> Option<StageId> {
        if stage.car() == Car::Driving {
            stage.drive(self.setup.dfa)
        } else {
            stage.step(self.setup.dfa, Letter::DRIVEN)
        }
    }

    /// `afoot` is the bound for one who leaves the car at the road's start, or else 0.
    #[inline]
    pub(super) fn reach_road(
        &mut self,
        road: RoadId,
        stage: StageId,
        time: Time,
        parent: LabelId,
        via: Via,
        afoot: u32,
    ) {
        let node = self.query.view.graph.id(Node::Road(road));
        let Some(next) = self.along_road(stage) else { return };
        let Some(id) = self.improve(node, stage, time, parent, via) else { return };
        let facts = &self.potential.bounds.overlay.roads[road.index()];
        let onward = self.potential.at_vertex(next, facts.head, self.to_car(time));
        self.enqueue(id, Task::Scan, time + facts.least, onward);
        let rough = afoot.saturating_sub(self.exit_walks.get(road.index()).map_or(u32::MAX, |walk| walk.ticks()));
        self.labels[id].extra = rough;
        if self.potential.is_marked(node) {
            self.enqueue(id, Task::Park, time, 0);
        } else if facts.has_lots {
            // Far from the end of the drive, a rough bound keeps the road's lots out of the way as well as a good one.
            let is_far = rough / 2 > onward && !facts.has_park_and_ride;
            let parked = if is_far { rough } else { self.after_parking(road, next, time) };
            self.enqueue(id, Task::Park, time, parked);
        }
    }

    /// The bound for one who parks along a road.
    fn after_parking(&mut self, road: RoadId, stage: StageId, time: Time) -> u32 {
        let overlay = &self.potential.bounds.overlay;
        let to_car = self.to_car(time);
        let mut least = UNREACHABLE;
        let out_of_lot =
            stage.step(self.setup.dfa, Letter::LOT_EXIT).filter(|_| overlay.roads[road.index()].has_park_and_ride);
        for afoot in stage.step(self.setup.dfa, Letter::WALK).into_iter().chain(out_of_lot) {
            for &exit in &overlay.parking_exits[road.index()] {
                least = least.min(self.potential.at_vertex(afoot, exit, to_car));
            }
        }
        least
    }

    pub(super) fn drive(&mut self, id: LabelId, road: RoadId) {
        let view = self.query.view;
        let overlay = &self.potential.bounds.overlay;
        let label = self.labels[id];
        let (Some(next), facts) = (self.along_road(label.stage), &overlay.roads[road.index()]) else { return };
        let turns = &view.graph.edges.items()[facts.first_edge as usize..][..facts.turns as usize];
        let onward = turns.iter().filter_map(|turn| view.graph.road_at(turn.to));
        // Reading all the next roads at once lets their cache misses overlap.
        let passes_lots = onward.clone().fold(false, |any, onto| any | overlay.roads[onto.index()].has_lots);
        // The bound on foot falls by at most each road's walk, so it is looked up again only once it has run low.
        let mut afoot = if self.along_road(next) == Some(next) { label.extra } else { 0 };
        if afoot / 4 <= self.potential.at_vertex(next, facts.head, 0) && passes_lots {
            let parked = self.along_road(next).and_then(|beyond| beyond.step(self.setup.dfa, Letter::WALK));
            let to_car = if self.to_car(label.time) > 0 { u32::MAX } else { 0 };
            afoot = parked.map_or(0, |parked| self.potential.at_vertex(parked, facts.head, to_car));
        }
        let driver = self.query.driver;
        let through = |edge: &Edge| view.arrival(edge, next.letter_of(edge), label.time, driver);
        let for_all = facts.is_plain.then(|| through(&Edge::plain_drive(road)));
        for (onto, edge) in onward.zip((facts.first_edge as usize..).map(EdgeId::new)) {
            let time = for_all.unwrap_or_else(|| through(view.edge(edge)));
            self.reach_road(onto, next, time, id, Via::Edge(edge), afoot);
        }
    }
}
