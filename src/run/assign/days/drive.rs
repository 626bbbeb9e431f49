//! A drive as the volumes see it: its roads, which can be timed again without the graph or a search.

use crate::base::{Duration, Time};
use crate::network::{Congestion, RoadId, Slot, Volumes};
use crate::planner::{Leg, Passage, Planner};

#[derive(Clone, Copy)]
struct Entry {
    road: RoadId,
    /// In which it is counted.
    period: u32,
    share: f32,
    /// The ticks from the road's own time to the next entry: of its turn, its closures and the driver's noise.
    extra: i32,
}

impl Entry {
    fn slot(self) -> Slot {
        Slot { road: self.road, period: self.period }
    }

    /// `more` is as for [`Volumes::arrival`].
    fn exit(self, volumes: &Volumes<'_>, time: Time, more: u32) -> Time {
        let through = volumes.arrival(self.road, time, self.share.into(), more);
        Time::from_ticks(through.ticks().saturating_add_signed(self.extra)).max(time)
    }
}

pub struct Drive {
    pub depart: Time,
    /// As it was planned.
    pub arrive: Time,
    /// Any later, and its trip would miss its deadline.
    pub latest: Time,
    /// What a second of it costs, in seconds.
    pub rate: f64,
    entries: Box<[Entry]>,
}

impl Drive {
    /// `timed_by` are the volumes whose times the planner has, if it has any's.
    pub fn new(
        planner: &Planner,
        leg: &Leg,
        congestion: &Congestion,
        timed_by: Option<&Volumes<'_>>,
        slack: Duration,
        rate: f64,
    ) -> Drive {
        let mut passages = planner.passages(leg, congestion).peekable();
        let depart = passages.peek().map_or(leg.arrive, |first| first.step.enter);
        let mut entries = Vec::with_capacity(leg.steps.len());
        while let Some(Passage { road, share, step }) = passages.next() {
            let next = passages.peek().map_or(leg.arrive, |next| next.step.enter);
            let mut entry =
                Entry { road, period: congestion.slot(road, step.enter).0.period, share: share as f32, extra: 0 };
            if let Some(volumes) = timed_by {
                entry.extra = next.ticks().wrapping_sub(entry.exit(volumes, step.enter, 0).ticks()).cast_signed();
            }
            entries.push(entry);
        }
        Drive { depart, arrive: leg.arrive, latest: leg.arrive + slack, rate, entries: entries.into() }
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.entries.iter().map(|entry| entry.slot())
    }

    /// When it would end, if it were added to the volumes.
    pub fn end_if_added(&self, volumes: &Volumes<'_>) -> Time {
        self.entries.iter().fold(self.depart, |time, entry| entry.exit(volumes, time, 1))
    }

    pub fn unload(&self, volumes: &mut Volumes<'_>) {
        self.slots().for_each(|slot| volumes.remove(slot));
    }

    /// Counts it in the periods that the times now bring it to.
    pub fn load(&mut self, volumes: &mut Volumes<'_>) {
        let mut time = self.depart;
        for entry in &mut self.entries {
            entry.period = volumes.congestion.slot(entry.road, time).0.period;
            volumes.add(entry.slot());
            time = entry.exit(volumes, time, 0);
        }
    }

    /// The same for one that is counted already. Gives how many of its entries moved.
    pub fn retime(&mut self, volumes: &mut Volumes<'_>) -> usize {
        let (mut time, mut moved) = (self.depart, 0);
        for entry in &mut self.entries {
            let (slot, _) = volumes.congestion.slot(entry.road, time);
            if slot.period != entry.period {
                volumes.remove(entry.slot());
                volumes.add(slot);
                (entry.period, moved) = (slot.period, moved + 1);
            }
            time = entry.exit(volumes, time, 0);
        }
        moved
    }
}
