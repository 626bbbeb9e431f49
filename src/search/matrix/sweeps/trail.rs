//! How a search came to each label. Only the ways that are asked for are added up.

use super::slots::{Slot, Slots};
use crate::base::Time;
use crate::network::{CallId, StopEvent};
use crate::search::matrix::measures::Progress;
use crate::search::matrix::streets::Streets;
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::query::Query;

/// A place in the trail.
pub type Mark = u32;

/// Events are numbered from here, and slots up to here.
const FIRST_EVENT: u32 = 1 << 31;
const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Footprint {
    before: Mark,
    /// A slot or an event.
    what: u32,
}

/// What is no arc between two slots.
#[derive(Clone, Copy)]
enum Event {
    Start(Time),
    /// Which of the trail's stretches.
    Stretch(u32),
    Ride {
        boarded: CallId,
        run: u32,
        alighted: CallId,
    },
}

#[derive(Default)]
pub struct Trail {
    footprints: Vec<Footprint>,
    events: Vec<Event>,
    stretches: Vec<Stretch>,
    /// By mark: its place among those that have been added up.
    places: Vec<u32>,
    added_up: Vec<Progress>,
    unknown: Vec<Mark>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.footprints.clear();
        self.events.clear();
        self.stretches.clear();
        self.places.clear();
        self.added_up.clear();
    }

    /// All marks from now on are at least this.
    pub fn end(&self) -> Mark {
        self.footprints.len() as Mark
    }

    #[inline]
    pub fn reach(&mut self, before: Mark, slot: Slot) -> Mark {
        self.footprints.push(Footprint { before, what: slot });
        self.footprints.len() as Mark - 1
    }

    #[inline]
    fn add(&mut self, before: Mark, event: Event) -> Mark {
        self.events.push(event);
        self.reach(before, FIRST_EVENT + self.events.len() as u32 - 1)
    }

    pub fn start(&mut self, time: Time) -> Mark {
        self.add(0, Event::Start(time))
    }

    pub fn follow(&mut self, before: Mark, stretch: Stretch) -> Mark {
        self.stretches.push(stretch);
        self.add(before, Event::Stretch(self.stretches.len() as u32 - 1))
    }

    #[inline]
    pub fn ride(&mut self, before: Mark, boarded: StopEvent, alighted: CallId) -> Mark {
        self.add(before, Event::Ride { boarded: boarded.call, run: boarded.run as u32, alighted })
    }

    pub fn progress<W: Weight>(
        &mut self,
        mut mark: Mark,
        streets: &Streets<'_>,
        slots: &Slots<W>,
    ) -> Progress {
        self.places.resize(self.footprints.len(), UNKNOWN);
        let event = |what: u32| what.checked_sub(FIRST_EVENT).map(|event| self.events[event as usize]);
        let mut progress = loop {
            let Footprint { before, what } = self.footprints[mark as usize];
            if let Some(known) = self.added_up.get(self.places[mark as usize] as usize) {
                break *known;
            } else if let Some(Event::Start(time)) = event(what) {
                break Progress::setting_out(time);
            }
            self.unknown.push(mark);
            mark = before;
        };
        let (prices, query) = (&streets.program.prices, &streets.plain());
        let mut from = self.footprints[mark as usize].what;
        while let Some(mark) = self.unknown.pop() {
            let what = self.footprints[mark as usize].what;
            match event(what) {
                Some(Event::Stretch(index)) => progress.add(prices, &self.stretches[index as usize]),
                Some(Event::Ride { boarded, run, alighted }) => {
                    progress.add_ride(query, prices, StopEvent { call: boarded, run: run as usize }, alighted)
                }
                None if from < FIRST_EVENT && from != what => {
                    let stretch = best_between(streets, query, slots, [from, what], progress.time);
                    progress.add(prices, &stretch);
                }
                Some(Event::Start(_)) | None => {}
            }
            from = what;
            if !self.unknown.is_empty() {
                self.places[mark as usize] = self.added_up.len() as u32;
                self.added_up.push(progress);
            }
        }
        progress
    }
}

#[inline]
fn best_between<W: Weight>(
    streets: &Streets<'_>,
    query: &Query<'_>,
    slots: &Slots<W>,
    [from, to]: [Slot; 2],
    time: Time,
) -> Stretch {
    let rising = if from < to && to < slots.first_sink() as Slot { slots.rising.between(from, to) } else { None };
    let fixed = rising.or_else(|| slots.falling.between(from, to)).copied();
    let live = slots.live[from as usize].iter().filter(|arc| arc.head == to).filter_map(|arc| {
        let drive = streets.timed(query, slots.states[from as usize].0, &arc.edge, arc.letter, time)?;
        Some(drive + slots.after_drives[arc.then as usize])
    });
    fixed.into_iter().chain(live).min_by_key(|stretch| stretch.time).expect("a label came by an arc")
}
