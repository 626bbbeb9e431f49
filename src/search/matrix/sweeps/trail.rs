//! How a search came to each label. Only the ways that are asked for are added up.

use super::slots::Slots;
use crate::base::{Duration, Letter, Time};
use crate::network::{CallId, StopEvent};
use crate::search::costs::Cost;
use crate::search::matrix::measures::Progress;
use crate::search::matrix::streets::Streets;
use crate::search::matrix::stretch::{Stretch, Weight};

/// A place in the trail.
pub type Mark = u32;

const UNKNOWN: u32 = u32::MAX;

/// How a slot came by its label: from a mark, along plain arcs of its own stage. Those leave no marks.
#[derive(Clone, Copy, Default)]
pub struct Course {
    pub from: Mark,
    pub millimetres: u64,
}

#[derive(Clone, Copy)]
enum Event<W> {
    Start(Time),
    /// A course, and the weight at its end.
    Plain {
        letter: Letter,
        weight: W,
        millimetres: u64,
    },
    /// Which of the slots' stretches.
    Shared(u32),
    /// Which of the trail's, and the slot that it leads to if it is a short cut.
    Own(u32, Option<u32>),
    /// Which live arc, and the slot that it leaves.
    Drive {
        arc: u32,
        from: u32,
    },
    Ride {
        boarded: CallId,
        run: u32,
        alighted: CallId,
    },
}

#[derive(Default)]
pub struct Trail<W> {
    /// Each with the mark before it.
    events: Vec<(Mark, Event<W>)>,
    stretches: Vec<Stretch>,
    /// By mark: its place among those that have been added up.
    places: Vec<u32>,
    added_up: Vec<Progress>,
    unknown: Vec<Mark>,
}

impl<W: Weight> Trail<W> {
    pub fn clear(&mut self) {
        self.events.clear();
        self.stretches.clear();
        self.places.clear();
        self.added_up.clear();
    }

    /// All marks from now on are at least this.
    pub fn end(&self) -> Mark {
        self.events.len() as Mark
    }

    #[inline]
    fn add(&mut self, before: Mark, event: Event<W>) -> Mark {
        self.events.push((before, event));
        self.end() - 1
    }

    pub fn start(&mut self, time: Time) -> Mark {
        self.add(0, Event::Start(time))
    }

    /// Ends a course by a letter at a weight.
    #[inline]
    pub fn mark(&mut self, Course { from, millimetres }: Course, letter: Letter, weight: W) -> Mark {
        self.add(from, Event::Plain { letter, weight, millimetres })
    }

    #[inline]
    pub fn follow_shared(&mut self, before: Mark, stretch: u32) -> Mark {
        self.add(before, Event::Shared(stretch))
    }

    pub fn follow(&mut self, before: Mark, stretch: Stretch, jumps_to: Option<usize>) -> Mark {
        self.stretches.push(stretch);
        self.add(before, Event::Own(self.stretches.len() as u32 - 1, jumps_to.map(|slot| slot as u32)))
    }

    pub fn is_jump_to(&self, mark: Mark, slot: usize) -> bool {
        matches!(self.events[mark as usize], (_, Event::Own(_, Some(to))) if to as usize == slot)
    }

    #[inline]
    pub fn drive(&mut self, before: Mark, from: u32, arc: usize) -> Mark {
        self.add(before, Event::Drive { arc: arc as u32, from })
    }

    #[inline]
    pub fn ride(&mut self, before: Mark, boarded: StopEvent, alighted: CallId) -> Mark {
        self.add(before, Event::Ride { boarded: boarded.call, run: boarded.run as u32, alighted })
    }

    /// `base` is when its weight was nothing.
    pub fn progress(&mut self, mut mark: Mark, base: Time, streets: &Streets<'_>, slots: &Slots<W>) -> Progress {
        self.places.resize(self.events.len(), UNKNOWN);
        let mut progress = loop {
            match (self.added_up.get(self.places[mark as usize] as usize), self.events[mark as usize]) {
                (Some(known), _) => break *known,
                (None, (_, Event::Start(time))) => break Progress::setting_out(time),
                (None, (before, _)) => self.unknown.push(std::mem::replace(&mut mark, before)),
            }
        };
        let prices = &streets.program.prices;
        while let Some(mark) = self.unknown.pop() {
            match self.events[mark as usize].1 {
                Event::Start(_) => {}
                Event::Plain { letter, weight, millimetres } => {
                    let (cost, time) =
                        (weight.cost().map(|cost| cost - progress.tally.cost), base + weight.time() - progress.time);
                    if time > Duration::ZERO || millimetres > 0 || cost > Some(Cost::ZERO) {
                        progress.add(prices, &Stretch::plain(prices, letter, cost, time, millimetres as f64 / 1000.0));
                    }
                }
                Event::Shared(index) => progress.add(prices, &slots.stretches[index as usize]),
                Event::Own(index, _) => progress.add(prices, &self.stretches[index as usize]),
                Event::Drive { arc, from } => {
                    let (arc, from) = (&slots.live.items()[arc as usize], slots.states[from as usize].0);
                    let drive = streets.timed(&streets.plain(), from, &arc.edge, arc.letter, progress.time);
                    progress.add(
                        prices,
                        &(drive.expect("it was driven at that time") + slots.stretches[arc.then as usize]),
                    );
                }
                Event::Ride { boarded, run, alighted } => progress.add_ride(
                    &streets.plain(),
                    prices,
                    StopEvent { call: boarded, run: run as usize },
                    alighted,
                ),
            }
            // The last two steps of a way are seldom another's too.
            if self.unknown.len() >= 2 {
                self.places[mark as usize] = self.added_up.len() as u32;
                self.added_up.push(progress);
            }
        }
        progress
    }
}
