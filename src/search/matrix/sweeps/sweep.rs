//! Along the streets: from the labels that are pending to every slot that they improve.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::levels::Levels;
use super::network::Sweeps;
use super::offers::Offers;
use super::own_edges::{OwnEdges, OwnSearch};
use super::slots::{Slot, StageSlots, WORD};
use super::trail::{Mark, Trail};
use crate::base::Time;
use crate::network::{Edge, NodeId};
use crate::search::costs::Cost;
use crate::search::matrix::streets::State;
use crate::search::stages::StageId;
use crate::search::matrix::stretch::Weight;

/// A slot that has been improved.
#[derive(Clone, Copy)]
pub struct Reached<W> {
    pub slot: Slot,
    pub weight: W,
    pub mark: Mark,
}

/// What a search from one origin keeps of the streets.
#[derive(Default)]
pub struct StreetLabels<W: Weight> {
    pub offers: Offers<W>,
    pub bounds: Levels<W>,
    /// By level, then by slot: how it came by its bound, if it did so at that level.
    pub marks: Vec<Vec<Mark>>,
    /// By slot: whether a ride, a live drive or an edge of the origin starts there.
    pub is_watched: Vec<bool>,
    /// Those of them that the last crossing improved, and the destinations.
    pub reached: Vec<Reached<W>>,
    pub trail: Trail,
    queue: BinaryHeap<Reverse<(W, Slot)>>,
    pub own: OwnSearch<W>,
}

/// One crossing of the streets.
pub struct Crossing<'a, W: Weight> {
    pub network: &'a Sweeps<'a, W>,
    pub trip: &'a OwnEdges<'a>,
    /// When the weight was nothing.
    pub base: Time,
    pub level: usize,
    /// No label is of use that weighs more.
    pub ceiling: W,
    pub labels: &'a mut StreetLabels<W>,
}

impl<W: Weight> Crossing<'_, W> {
    /// From what has been offered, and what waits to take the trip's own edges.
    pub fn finish(&mut self) {
        self.follow_own_edges();
        let slots = &self.network.slots;
        self.labels.reached.clear();
        let words = |stage: &StageSlots| stage.slots.start / WORD..stage.slots.end / WORD;
        while let Some(stage) =
            slots.stages.iter().find(|stage| self.labels.offers.pending[words(stage)].iter().any(|word| *word != 0))
        {
            let first = self.labels.reached.len();
            if stage.is_live {
                self.drive(stage);
            } else {
                let ceiling = self.ceiling_of(stage);
                self.rise(words(stage), ceiling);
                self.fall(words(stage), ceiling);
            }
            for index in first..self.labels.reached.len() {
                let reached = self.labels.reached[index];
                if !stage.is_live {
                    self.offer_live_arcs(reached, |_, _| {});
                }
                let node = slots.states[reached.slot as usize].0;
                if Some(node) == self.trip.query.car || self.trip.leaving(node).next().is_some() {
                    self.go_on_from(reached);
                }
            }
            self.follow_own_edges();
        }
        for word in slots.first_sink() / WORD..self.labels.offers.pending.len() {
            while let Some(sink) = self.labels.offers.first_in(word) {
                let reached = self.settle(sink, self.ceiling);
                self.labels.reached.extend(reached);
            }
        }
    }

    fn ceiling_of(&self, stage: &StageSlots) -> W {
        let Some(car) = self.trip.query.car.filter(|_| stage.is_bound_for_car) else { return self.ceiling };
        let offered =
            self.network.slots.ends.get(&(car, stage.stage)).map(|slot| self.labels.offers.labels[*slot as usize]);
        let known = self.labels.own.weight((car, stage.stage));
        offered.map(|label| W::untagged(label).0).into_iter().chain(known).fold(self.ceiling, W::min)
    }

    fn rise(&mut self, words: std::ops::Range<usize>, ceiling: W) {
        let StreetLabels { offers, bounds, trail, .. } = self.labels;
        let (bounds, arcs) = (bounds.at(self.level), &self.network.slots.rising.arcs);
        for word in words {
            let mut passed = 0;
            while let bits @ 1.. = offers.pending[word] & !passed {
                let slot = WORD * word + bits.trailing_zeros() as usize;
                passed |= bits & bits.wrapping_neg();
                let (weight, before) = W::untagged(offers.labels[slot]);
                if weight >= bounds[slot] || weight > ceiling {
                    offers.take(slot);
                } else if let arcs @ [_, ..] = &arcs[slot] {
                    offers.offer_all(arcs, weight, trail.reach(before, slot as Slot));
                }
            }
        }
    }

    fn fall(&mut self, words: std::ops::Range<usize>, ceiling: W) {
        let arcs = &self.network.slots.falling.arcs;
        for word in words.rev() {
            while let bits @ 1.. = self.labels.offers.pending[word] {
                let slot = WORD * word + bits.ilog2() as usize;
                if let Some(reached) = self.settle(slot, ceiling) {
                    self.labels.offers.offer_all(&arcs[slot], reached.weight, reached.mark);
                    if self.labels.is_watched[slot] {
                        self.labels.reached.push(reached);
                    }
                }
            }
        }
    }

    /// Takes a slot's label, and keeps it if it is an improvement.
    #[inline]
    fn settle(&mut self, slot: usize, ceiling: W) -> Option<Reached<W>> {
        let StreetLabels { offers, bounds, marks, trail, .. } = self.labels;
        let (weight, before) = offers.take(slot);
        if weight >= bounds.at(self.level)[slot] || weight > ceiling {
            return None;
        }
        bounds.lower(self.level, slot, weight);
        let mark = trail.reach(before, slot as Slot);
        if !bounds.is_on_trial() {
            marks[self.level][slot] = mark;
        }
        Some(Reached { slot: slot as Slot, weight, mark })
    }

    /// Dijkstra's search, for a stage whose drives are live.
    fn drive(&mut self, stage: &StageSlots) {
        let mut queue = std::mem::take(&mut self.labels.queue);
        let pending = stage.slots.clone().filter(|slot| self.labels.offers.is_pending(*slot));
        queue.extend(pending.map(|slot| Reverse((W::untagged(self.labels.offers.labels[slot]).0, slot as Slot))));
        while let Some(Reverse((_, slot))) = queue.pop() {
            let Some(reached) = self.settle(slot as usize, self.ceiling) else { continue };
            let mut enqueue = |head: Slot, weight| {
                queue.extend(stage.slots.contains(&(head as usize)).then_some(Reverse((weight, head))))
            };
            for arc in &self.network.slots.falling.arcs[slot as usize] {
                self.labels.offers.offer(arc.head as usize, reached.weight + arc.weight, reached.mark);
                enqueue(arc.head, reached.weight + arc.weight);
            }
            self.offer_live_arcs(reached, enqueue);
            if self.labels.is_watched[slot as usize] {
                self.labels.reached.push(reached);
            }
        }
        self.labels.queue = queue;
    }

    /// Tells `note` of each that is better than what its head has.
    #[inline]
    fn offer_live_arcs(&mut self, Reached { slot, weight, mark }: Reached<W>, mut note: impl FnMut(Slot, W)) {
        let slots = &self.network.slots;
        for arc in &slots.live[slot as usize] {
            let query = self.network.streets.plain();
            let (head, bound) = (arc.head as usize, self.labels.bounds.at(self.level)[arc.head as usize]);
            if bound <= weight {
                continue;
            }
            let Some(leave) = query.arrival(&arc.edge, arc.letter, self.base + weight.time()) else { continue };
            let weight = W::new(Cost::ZERO, leave + slots.after_drives[arc.then as usize].time - self.base);
            if weight < bound.min(W::untagged(self.labels.offers.labels[head]).0) {
                self.labels.offers.offer(head, weight, mark);
                note(arc.head, weight);
            }
        }
    }

    pub fn set_out(&mut self) {
        let mark = self.labels.trail.start(self.base);
        self.reach_own((self.trip.query.from, StageId::START), W::default(), mark);
    }

    /// Has a slot's label take the trip's own edges.
    pub fn go_on_from(&mut self, Reached { slot, weight, mark }: Reached<W>) {
        self.labels.own.push(self.network.slots.states[slot as usize], weight, mark);
    }

    fn reach_own(&mut self, state: State, weight: W, mark: Mark) {
        if let Some(slot) = self.network.slots.ends.get(&state).map(|slot| *slot as usize) {
            if weight >= self.labels.bounds.at(self.level)[slot] {
                return;
            }
            self.labels.offers.offer(slot, weight, mark);
        }
        self.labels.own.push(state, weight, mark);
    }

    /// Among them are those by which the car is started.
    fn follow_own_edges(&mut self) {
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
            let mark = self.labels.trail.follow(mark, stretch);
            self.reach_own((edge.to, next), weight, mark);
        }
    }
}
