//! A batch whose link times are worked out again after every so many drives, in the order of its input.
//!
//! Households that cannot pass the next update, even if all their trips are drives, are planned side by side. One that
//! could is planned trip by trip. So the plans are those of one thread.

use std::sync::{Mutex, PoisonError};

use super::totals::Effort;
use super::worker::Planned;
use super::writer::Writer;
use crate::base::{Duration, Time};
use crate::formats::Error;
use crate::network::{Congestion, Count, Volumes};
use crate::planner::{Household, Outcome, Planner, Trip};
use crate::scenario::DelayUpdates;
use crate::search::Scratch;

/// Of households that are planned side by side.
const MAX_SPAN: usize = 8192;

struct Loading<'a> {
    volumes: Volumes<'a>,
    /// Of the drives until the next update.
    left: u64,
}

impl<'a> Loading<'a> {
    /// A count holds for each period whose middle it covers.
    fn new(congestion: &'a Congestion, counts: &[Count], left: u64) -> Loading<'a> {
        let slots = |&Count { road, window, .. }: &Count| {
            let step = congestion.period().ticks();
            let middles = (window.start.ticks() / step..window.end.ticks().div_ceil(step))
                .map(move |period| period * step + step / 2);
            let covered = middles.map(Time::from_ticks).filter(move |middle| window.contains(*middle));
            covered.map(move |middle| congestion.slot(road, middle).0)
        };
        let plans = counts.iter().flat_map(|count| slots(count).map(|slot| (slot, count.volume as u32)));
        let mut volumes = Volumes::count(congestion, plans);
        for count in counts.iter().filter(|count| count.time > Duration::ZERO) {
            slots(count).for_each(|slot| volumes.set_measured(slot, count.time));
        }
        Loading { volumes, left }
    }

    fn add(&mut self, planner: &Planner, trip: &Trip, outcome: &Outcome) {
        let congestion = self.volumes.congestion;
        for passage in planner.drives(trip, outcome).flat_map(|drive| planner.passages(drive, congestion)) {
            let (slot, _) = congestion.slot(passage.road, passage.step.enter);
            self.volumes.add(slot);
        }
        self.left -= u64::from(planner.drives(trip, outcome).next().is_some());
    }

    fn update_if_due(&mut self, planner: &mut Planner, every: u64) {
        if self.left == 0 {
            planner.set_loads(self.volumes.congestion, self.volumes.loads());
            self.left = every;
        }
    }
}

/// `households` have their places in the input.
pub fn plan_with_updates(
    planner: &mut Planner,
    households: impl Iterator<Item = Result<(Household, u64), Error>>,
    DelayUpdates { every, capacities, counts }: DelayUpdates,
    writer: &mut Writer<'_>,
) -> Result<(), Error> {
    let congestion = Congestion::new(planner.graph(), capacities);
    let mut loading = Loading::new(&congestion, &counts, every);
    let mut households = households.peekable();
    while households.peek().is_some() {
        loading.update_if_due(planner, every);
        let (mut span, mut room) = (Vec::new(), loading.left);
        let mut fits = |next: &Result<(Household, u64), Error>| {
            let trips = next.iter().flat_map(|(household, _)| &household.people).flat_map(|person| &person.trips);
            let left = room.checked_sub(trips.filter(|trip| planner.meets_traffic(trip)).count() as u64);
            left.inspect(|left| room = *left).is_some()
        };
        while let Some(next) = households.next_if(|next| span.len() < MAX_SPAN && fits(next)) {
            span.push(next?);
        }
        if !span.is_empty() {
            plan_side_by_side(planner, span, &mut loading, writer)?;
        } else if let Some((household, ordinal)) = households.next().transpose()? {
            let mut so_far = None;
            let plans = loop {
                let mut scratch = Scratch::default();
                let (part, is_over) = planner.plan_while(&household, so_far, &mut scratch, |trip, outcome| {
                    loading.add(planner, trip, outcome);
                    loading.left > 0
                });
                writer.totals.effort.add(Effort::of(&scratch));
                if is_over {
                    break part.plans;
                }
                loading.update_if_due(planner, every);
                so_far = Some(part);
            };
            writer.write(planner, [Ok(Planned { household, ordinal, plans })].into_iter(), 1, |planned, _| planned)?;
        }
    }
    Ok(())
}

fn plan_side_by_side(
    planner: &Planner,
    span: Vec<(Household, u64)>,
    loading: &mut Loading<'_>,
    writer: &mut Writer<'_>,
) -> Result<(), Error> {
    let (count, loading) = (span.len() as u64, Mutex::new(loading));
    writer.write(planner, span.into_iter().map(Ok), count, |chunk, scratch| {
        let planned = Planned::all(planner, chunk.into_iter(), scratch);
        let mut loading = loading.lock().unwrap_or_else(PoisonError::into_inner);
        for (person, plan) in planned.iter().flat_map(|day| day.household.people.iter().zip(&day.plans)) {
            person.trips.iter().zip(&plan.outcomes).for_each(|(trip, outcome)| loading.add(planner, trip, outcome));
        }
        planned
    })
}
