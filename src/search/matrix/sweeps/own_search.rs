//! Along a trip's own edges, between the sweeps.

use super::sweep::{Crossing, Reached, StreetLabels};
use super::trail::Mark;
use crate::network::{Edge, NodeId};
use crate::search::matrix::streets::State;
use crate::search::matrix::stretch::Weight;
use crate::search::stages::StageId;

impl<W: Weight> Crossing<'_, W> {
    pub fn set_out(&mut self) {
        let mark = self.labels.trail.start(self.base);
        self.reach_own((self.trip.query.from, StageId::START), W::default(), mark);
    }

    /// Has a slot's label take the trip's own edges.
    pub fn go_on_from(&mut self, reached: Reached<W>) {
        let (slots, StreetLabels { offers, bounds, trail, own, .. }) = (&self.network.slots, &mut *self.labels);
        let mark = reached.mark(slots, trail);
        own.push(slots.states[reached.slot], reached.weight, mark);
        // Two short cuts in a row are no better than one.
        let jumps =
            if trail.is_jump_to(reached.course.from, reached.slot) { &[] } else { self.trip.jumps_from(reached.slot) };
        for jump in jumps {
            let weight = reached.weight + jump.weight;
            if weight <= self.ceiling && weight < bounds.at(self.level)[jump.to].min(offers.weight(jump.to)) {
                offers.offer(jump.to, weight, trail.follow(mark, *jump.stretch, Some(jump.to)));
            }
        }
    }

    fn reach_own(&mut self, state: State, weight: W, mark: Mark) {
        if let Some(slot) = self.network.slots.ends.get(&state).map(|slot| *slot as usize) {
            // A label that the origin's edges brought here has yet to try the destination's.
            let bound = self.labels.bounds.at(self.level)[slot];
            if weight > bound || (weight == bound && self.trip.sink.is_none()) {
                return;
            }
            self.labels.offers.offer(slot, weight, mark);
        }
        self.labels.own.push(state, weight, mark);
    }

    /// Among them are those by which the car is started.
    pub(super) fn follow_own_edges(&mut self) {
        let (streets, trip) = (&self.network.streets, self.trip);
        while let Some(((node, stage), weight, mark)) = self.labels.own.pop() {
            if let Some(sink) = trip.sink.filter(|_| node == trip.query.to && streets.accepts(stage)) {
                self.labels.offers.offer(sink, weight, mark);
                continue;
            }
            for edge in trip.leaving(node) {
                self.take_own(node, edge, streets.after(stage, edge), weight, mark);
            }
            if Some(node) == trip.query.car {
                for edge in trip.leaving(node).chain(streets.outgoing(node)) {
                    self.take_own(node, edge, streets.after_ignition(stage, edge), weight, mark);
                }
            }
        }
    }

    fn take_own(&mut self, from: NodeId, edge: &Edge, next: Option<StageId>, weight: W, mark: Mark) {
        let Some(next) = next else { return };
        let (streets, query, letter) = (&self.network.streets, &self.trip.query, next.letter_of(edge));
        let stretch = match streets.is_live {
            true => streets.timed(query, from, edge, letter, self.base + weight.time()),
            false => streets.stretch(query, from, edge, letter),
        };
        let Some(stretch) = stretch else { return };
        let weight = weight + (self.network.weigh)(&stretch);
        if weight <= self.ceiling && weight < self.labels.own.weight((edge.to, next)).unwrap_or(W::NONE) {
            let mark = self.labels.trail.follow(mark, stretch, None);
            self.reach_own((edge.to, next), weight, mark);
        }
    }
}
