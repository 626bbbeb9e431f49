//! Along the streets: from the labels that are pending to every slot that they improve.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::network::Sweeps;
use super::slots::{Slot, SlotArc, StageSlots, WORD};
use super::trail::{Mark, Trail};
use crate::base::Time;
use crate::network::{Edge, NodeId};
use crate::search::costs::Cost;
use crate::search::matrix::streets::State;
use crate::search::matrix::stretch::Weight;
use crate::search::matrix::zone::Site;
use crate::search::query::Query;
use crate::search::stages::StageId;

/// A slot that has been improved.
#[derive(Clone, Copy)]
pub struct Reached<W> {
    pub slot: Slot,
    pub weight: W,
    pub mark: Mark,
}

/// The labels that have been offered to some numbered things, and not yet taken.
pub struct Offers<W: Weight> {
    pub labels: Vec<W::Tagged>,
    /// As bits: those that may have one.
    pub pending: Vec<u64>,
}

impl<W: Weight> Default for Offers<W> {
    fn default() -> Self {
        Offers { labels: Vec::new(), pending: Vec::new() }
    }
}

impl<W: Weight> Offers<W> {
    /// All must have been taken.
    pub fn resize(&mut self, count: usize) {
        self.labels.resize(count, W::NO_LABEL);
        self.pending.resize(count.div_ceil(WORD), 0);
    }

    #[inline]
    pub fn offer(&mut self, at: usize, weight: W, mark: Mark) {
        let label = &mut self.labels[at];
        *label = weight.tagged(mark).min(*label);
        self.pending[at / WORD] |= 1 << (at % WORD);
    }

    #[inline]
    fn offer_all(&mut self, arcs: &[SlotArc<W>], weight: W, mark: Mark) {
        for arc in arcs {
            self.offer(arc.head as usize, weight + arc.weight, mark);
        }
    }

    #[inline]
    pub fn take(&mut self, at: usize) -> (W, Mark) {
        self.pending[at / WORD] &= !(1 << (at % WORD));
        W::untagged(std::mem::replace(&mut self.labels[at], W::NO_LABEL))
    }

    #[inline]
    pub fn is_pending(&self, at: usize) -> bool {
        self.pending[at / WORD] >> (at % WORD) & 1 == 1
    }

    /// The lowest that is pending in a word.
    #[inline]
    pub fn first_in(&self, word: usize) -> Option<usize> {
        let bits = self.pending[word];
        (bits != 0).then(|| WORD * word + bits.trailing_zeros() as usize)
    }
}

/// What a search from one origin keeps of the streets.
#[derive(Default)]
pub struct StreetLabels<W: Weight> {
    pub offers: Offers<W>,
    /// By level, then by slot: the least weight so far. No level's is above that of the level before it, from 1 on.
    pub bounds: Vec<Vec<W>>,
    /// By slot: whether a ride, a live drive or an edge of the origin starts there.
    pub is_watched: Vec<bool>,
    /// Those of them that the last crossing improved, and the destinations.
    pub reached: Vec<Reached<W>>,
    pub trail: Trail,
    queue: BinaryHeap<Reverse<(W, Slot)>>,
    own_queue: BinaryHeap<Reverse<(W, State, Mark)>>,
    own_weights: FxHashMap<State, W>,
}

/// One crossing of the streets.
pub struct Crossing<'a, 'b, W: Weight> {
    pub network: &'b Sweeps<'a, W>,
    pub site: &'b Site<'a>,
    pub query: &'b Query<'a>,
    /// When the weight was nothing.
    pub base: Time,
    pub level: usize,
    /// Of the levels that are kept at or below this one, the last.
    pub top: usize,
    pub labels: &'b mut StreetLabels<W>,
}

impl<W: Weight> Crossing<'_, '_, W> {
    pub fn set_out(&mut self) {
        let mark = self.labels.trail.start(self.base);
        self.labels.own_weights.clear();
        self.reach_own((self.site.zone.node, StageId::START), W::default(), mark);
        self.follow_own_edges();
        self.finish();
    }

    /// After rides, whose alightings have been offered.
    pub fn go_on(&mut self) {
        self.labels.own_weights.clear();
        self.finish();
    }

    fn finish(&mut self) {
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
                let ceiling = self.ceiling(stage);
                self.rise(words(stage), ceiling);
                self.fall(words(stage), ceiling);
            }
            for index in first..self.labels.reached.len() {
                let reached @ Reached { slot, weight, mark } = self.labels.reached[index];
                if !stage.is_live {
                    self.offer_live_arcs(reached, |_, _| {});
                }
                let state @ (node, _) = slots.states[slot as usize];
                if Some(node) == self.site.zone.car || self.site.leaving(node).next().is_some() {
                    self.labels.own_queue.push(Reverse((weight, state, mark)));
                    self.labels.own_weights.insert(state, weight);
                }
            }
            self.follow_own_edges();
        }
        for word in slots.first_sink() / WORD..self.labels.offers.pending.len() {
            while let Some(sink) = self.labels.offers.first_in(word) {
                let reached = self.settle(sink, W::NONE);
                self.labels.reached.extend(reached);
            }
        }
    }

    /// No label of a stage is of use that weighs more.
    fn ceiling(&self, stage: &StageSlots) -> W {
        let Some(car) = self.site.zone.car.filter(|_| stage.is_bound_for_car) else { return W::NONE };
        let offered =
            self.network.slots.ends.get(&(car, stage.stage)).map(|slot| self.labels.offers.labels[*slot as usize]);
        let known = self.labels.own_weights.get(&(car, stage.stage)).copied();
        offered.map(|label| W::untagged(label).0).into_iter().chain(known).fold(W::NONE, W::min)
    }

    fn rise(&mut self, words: std::ops::Range<usize>, ceiling: W) {
        let StreetLabels { offers, bounds, trail, .. } = self.labels;
        let (bounds, arcs) = (&bounds[self.level][..], &self.network.slots.rising.arcs);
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
        let StreetLabels { offers, bounds, trail, .. } = self.labels;
        let (weight, before) = offers.take(slot);
        if weight >= bounds[self.level][slot] || weight > ceiling {
            return None;
        }
        for bounds in &mut bounds[self.level..=self.top] {
            if bounds[slot] <= weight {
                break;
            }
            bounds[slot] = weight;
        }
        Some(Reached { slot: slot as Slot, weight, mark: trail.reach(before, slot as Slot) })
    }

    /// Dijkstra's search, for a stage whose drives are live.
    fn drive(&mut self, stage: &StageSlots) {
        let mut queue = std::mem::take(&mut self.labels.queue);
        let pending = stage.slots.clone().filter(|slot| self.labels.offers.is_pending(*slot));
        queue.extend(pending.map(|slot| Reverse((W::untagged(self.labels.offers.labels[slot]).0, slot as Slot))));
        while let Some(Reverse((_, slot))) = queue.pop() {
            let Some(reached) = self.settle(slot as usize, W::NONE) else { continue };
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
            let (head, bound) = (arc.head as usize, self.labels.bounds[self.level][arc.head as usize]);
            if bound <= weight {
                continue;
            }
            let Some(leave) = self.query.arrival(&arc.edge, arc.letter, self.base + weight.time()) else { continue };
            let weight = W::new(Cost::ZERO, leave + slots.after_drives[arc.then as usize].time - self.base);
            if weight < bound.min(W::untagged(self.labels.offers.labels[head]).0) {
                self.labels.offers.offer(head, weight, mark);
                note(arc.head, weight);
            }
        }
    }

    fn reach_own(&mut self, state: State, weight: W, mark: Mark) {
        if let Some(slot) = self.network.slots.ends.get(&state).map(|slot| *slot as usize) {
            if weight >= self.labels.bounds[self.level][slot] {
                return;
            }
            self.labels.offers.offer(slot, weight, mark);
        }
        self.labels.own_weights.insert(state, weight);
        self.labels.own_queue.push(Reverse((weight, state, mark)));
    }

    /// Dijkstra's search along the origin's own edges, and those by which its car is started.
    fn follow_own_edges(&mut self) {
        let (streets, site) = (&self.network.streets, self.site);
        while let Some(Reverse((weight, state @ (node, stage), mark))) = self.labels.own_queue.pop() {
            if self.labels.own_weights.get(&state) != Some(&weight) {
                continue;
            }
            for edge in site.leaving(node) {
                self.take_own(node, edge, streets.after(stage, edge), weight, mark);
            }
            if Some(node) == site.zone.car {
                for edge in site.leaving(node).chain(streets.outgoing(node)) {
                    self.take_own(node, edge, streets.after_ignition(stage, edge), weight, mark);
                }
            }
        }
    }

    fn take_own(&mut self, from: NodeId, edge: &Edge, next: Option<StageId>, weight: W, mark: Mark) {
        let Some(next) = next else { return };
        let (streets, letter) = (&self.network.streets, next.letter_of(edge));
        let stretch = match streets.is_live {
            true => streets.timed(self.query, from, edge, letter, self.base + weight.time()),
            false => streets.stretch(self.query, from, edge, letter),
        };
        let Some(stretch) = stretch else { return };
        let weight = weight + (self.network.weigh)(&stretch);
        if weight < self.labels.own_weights.get(&(edge.to, next)).copied().unwrap_or(W::NONE) {
            let mark = self.labels.trail.follow(mark, stretch);
            self.reach_own((edge.to, next), weight, mark);
        }
    }
}
