//! Along the streets: from the labels that have been offered to every slot that they improve.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::levels::Levels;
use super::network::Sweeps;
use super::offers::Offers;
use super::own_edges::{OwnEdges, OwnSearch};
use super::slots::{GROUP, Slot, SlotArc, Slots, StageSlots};
use super::trail::{Course, Mark, Trail};
use crate::base::Time;
use crate::search::costs::Cost;
use crate::search::matrix::stretch::Weight;

/// A slot that has been improved.
#[derive(Clone, Copy)]
pub struct Reached<W> {
    pub slot: usize,
    pub weight: W,
    pub course: Course,
}

impl<W: Weight> Reached<W> {
    #[inline]
    pub fn mark(&self, slots: &Slots<W>, trail: &mut Trail<W>) -> Mark {
        trail.mark(self.course, slots.letter(self.slot), self.weight)
    }
}

/// What a search from one origin keeps of the streets.
#[derive(Default)]
pub struct StreetLabels<W: Weight> {
    pub offers: Offers<W>,
    pub bounds: Levels<W>,
    /// By level, then by slot: how it came by its bound, if it is busy and did so at that level.
    pub courses: Vec<Vec<Course>>,
    /// By slot: whether a ride, a live drive or an edge of the trip's own starts there.
    pub is_watched: Vec<bool>,
    /// Those of them that the last crossing improved.
    pub reached: Vec<Reached<W>>,
    /// The same for the destinations, each with its weight.
    pub arrivals: Vec<(usize, W, Mark)>,
    pub trail: Trail<W>,
    pub own: OwnSearch<W>,
    queue: BinaryHeap<Reverse<(W, Slot)>>,
    busy: Vec<Reached<W>>,
}

/// One crossing of the streets.
pub struct Crossing<'a, W: Weight> {
    pub network: &'a Sweeps<'a, W>,
    pub trip: &'a OwnEdges<'a, W>,
    /// When the weight was nothing.
    pub base: Time,
    pub level: usize,
    /// No label is of use that weighs more.
    pub ceiling: W,
    pub labels: &'a mut StreetLabels<W>,
}

fn offer_listed<W: Weight>(
    from: Reached<W>,
    arcs: &[SlotArc<W>],
    slots: &Slots<W>,
    bounds: &[W],
    offers: &mut Offers<W>,
    trail: &mut Trail<W>,
) {
    for arc in arcs {
        let (head, weight) = (arc.head as usize, from.weight + arc.weight);
        if weight < bounds[head].min(offers.weight(head)) {
            let mark = from.mark(slots, trail);
            offers.offer(head, weight, trail.follow_shared(mark, arc.content));
        }
    }
}

fn groups(stage: &StageSlots) -> Range<usize> {
    stage.slots.start / GROUP..stage.slots.end / GROUP
}

impl<W: Weight> Crossing<'_, W> {
    /// From what has been offered, and what waits to take the trip's own edges.
    pub fn finish(&mut self) {
        let slots = &self.network.slots;
        self.follow_own_edges();
        self.labels.reached.clear();
        self.labels.arrivals.clear();
        while let Some(stage) = slots.stages.iter().find(|stage| self.labels.offers.first(groups(stage)).is_some()) {
            let first = self.labels.reached.len();
            if stage.is_live {
                self.drive(stage);
            } else {
                let ceiling = self.ceiling_of(stage);
                self.rise(groups(stage), ceiling);
                self.fall(groups(stage), ceiling);
            }
            for index in first..self.labels.reached.len() {
                let reached = self.labels.reached[index];
                if !stage.is_live && self.network.streets.is_live {
                    self.offer_live_arcs(reached, |_, _| {});
                }
                if self.trip.entries.binary_search(&reached.slot).is_ok() {
                    self.go_on_from(reached);
                }
            }
            self.follow_own_edges();
        }
        let mut sinks = slots.first_sink() / GROUP..self.labels.offers.flags.len();
        while let Some(group) = self.labels.offers.first(sinks.clone()) {
            (self.labels.offers.flags[group], sinks.start) = (0, group + 1);
            for sink in GROUP * group..GROUP * (group + 1) {
                if let Some(Reached { weight, course, .. }) = self.settle(sink) {
                    self.labels.arrivals.push((sink - slots.first_sink(), weight, course.from));
                }
            }
        }
    }

    fn ceiling_of(&self, stage: &StageSlots) -> W {
        let Some(car) = self.trip.query.car.filter(|_| stage.is_bound_for_car) else { return self.ceiling };
        let offered =
            self.network.slots.ends.get(&(car, stage.stage)).and_then(|slot| self.labels.offers.get(*slot as usize));
        offered
            .map(|(weight, _)| weight)
            .into_iter()
            .chain(self.labels.own.weight((car, stage.stage)))
            .fold(self.ceiling, W::min)
    }

    /// It leaves each label for the fall.
    #[inline(never)]
    fn rise(&mut self, mut groups: Range<usize>, ceiling: W) {
        let StreetLabels { offers, bounds, trail, .. } = self.labels;
        let (bounds, slots) = (bounds.at(self.level), &self.network.slots);
        while let Some(group) = offers.first(groups.clone()) {
            groups.start = group + 1;
            for slot in GROUP * group..GROUP * (group + 1) {
                if let Some((weight, course)) =
                    offers.get(slot).filter(|(weight, _)| *weight < bounds[slot] && *weight <= ceiling)
                {
                    offers.spread(weight, course, slots.plain.rising(slot));
                    if let arcs @ [_, ..] = slots.listed.rising(slot) {
                        offer_listed(Reached { slot, weight, course }, arcs, slots, bounds, offers, trail);
                    }
                }
            }
        }
    }

    #[inline(never)]
    fn fall(&mut self, mut groups: Range<usize>, ceiling: W) {
        let StreetLabels { offers, bounds, trail, .. } = self.labels;
        let (mut bounds, slots, is_busy) = (bounds.open(self.level), &self.network.slots, &self.network.is_busy[..]);
        let mut busy = std::mem::take(&mut self.labels.busy);
        while let Some(group) = offers.last(groups.clone()) {
            groups.end = group;
            for slot in (GROUP * group..GROUP * (group + 1)).rev() {
                if let Some((weight, course)) =
                    offers.take(slot).filter(|(weight, _)| *weight < bounds.values[slot] && *weight <= ceiling)
                {
                    bounds.lower(slot, weight);
                    offers.spread(weight, course, slots.plain.falling(slot));
                    if is_busy[slot] {
                        let reached = Reached { slot, weight, course };
                        offer_listed(reached, slots.listed.falling(slot), slots, bounds.values, offers, trail);
                        busy.push(reached);
                    }
                }
            }
            offers.flags[group] = 0;
        }
        busy.drain(..).for_each(|reached| self.note(reached));
        self.labels.busy = busy;
    }

    /// Takes a slot's label, and keeps it if it is an improvement.
    #[inline]
    fn settle(&mut self, slot: usize) -> Option<Reached<W>> {
        let StreetLabels { offers, bounds, .. } = self.labels;
        let (weight, course) =
            offers.take(slot).filter(|(weight, _)| *weight < bounds.at(self.level)[slot] && *weight <= self.ceiling)?;
        bounds.open(self.level).lower(slot, weight);
        Some(Reached { slot, weight, course })
    }

    #[inline]
    fn note(&mut self, reached: Reached<W>) {
        if !self.labels.bounds.is_on_trial() {
            self.labels.courses[self.level][reached.slot] = reached.course;
        }
        if self.labels.is_watched[reached.slot] {
            self.labels.reached.push(reached);
        }
    }

    /// Dijkstra's search, for a stage whose drives are live.
    fn drive(&mut self, stage: &StageSlots) {
        let (slots, mut queue) = (&self.network.slots, std::mem::take(&mut self.labels.queue));
        let mut rest = groups(stage);
        while let Some(group) = self.labels.offers.first(rest.clone()) {
            rest.start = group + 1;
            let label = |slot| Some(Reverse((self.labels.offers.get(slot)?.0, slot as Slot)));
            queue.extend((GROUP * group..GROUP * (group + 1)).filter_map(label));
        }
        while let Some(Reverse((_, slot))) = queue.pop() {
            let Some(reached) = self.settle(slot as usize) else { continue };
            let mut enqueue = |head: Slot, weight| {
                queue.extend(stage.slots.contains(&(head as usize)).then_some(Reverse((weight, head))))
            };
            let (arcs, StreetLabels { offers, bounds, trail, .. }) =
                (slots.listed.falling(reached.slot), &mut *self.labels);
            offer_listed(reached, arcs, slots, bounds.at(self.level), offers, trail);
            arcs.iter().for_each(|arc| enqueue(arc.head, reached.weight + arc.weight));
            self.note(reached);
            self.offer_live_arcs(reached, enqueue);
        }
        self.labels.offers.flags[groups(stage)].fill(0);
        self.labels.queue = queue;
    }

    /// Tells `note` of each that is better than what its head has.
    #[inline]
    fn offer_live_arcs(&mut self, reached: Reached<W>, mut note: impl FnMut(Slot, W)) {
        let (slots, query) = (&self.network.slots, self.network.streets.plain());
        let StreetLabels { offers, bounds, trail, .. } = self.labels;
        for (index, arc) in slots.live.range(reached.slot).zip(&slots.live[reached.slot]) {
            let head = arc.head as usize;
            let known = offers.weight(head).min(bounds.at(self.level)[head]);
            if known > reached.weight
                && let Some(leave) = query.arrival(&arc.edge, arc.letter, self.base + reached.weight.time())
                && let weight = W::new(Cost::ZERO, leave + slots.stretches[arc.then as usize].time - self.base)
                && weight < known
            {
                let mark = reached.mark(slots, trail);
                offers.offer(head, weight, trail.drive(mark, reached.slot as Slot, index));
                note(arc.head, weight);
            }
        }
    }
}
