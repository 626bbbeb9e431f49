//! The legs that put a vehicle on the roads.

use super::demand::{Household, Trip};
use super::household::{HouseholdDay, PartOfDay, Ready};
use super::journey::Leg;
use super::mode::{Mode, letters_of};
use super::outcome::Outcome;
use super::setup::Planner;
use crate::base::{Letter, LetterSet};
use crate::network::{Congestion, RoadId};
use crate::search::{Scratch, Step};

/// A drive's way along one road.
pub struct Passage<'a> {
    pub road: RoadId,
    /// Of the road's length.
    pub share: f64,
    pub step: &'a Step,
}

impl Planner {
    /// Whether the times of roads can bear on a trip's path.
    pub fn meets_traffic(&self, trip: &Trip) -> bool {
        self.mode(trip).is_some_and(|mode| letters_of(mode.choices()).meets(LetterSet::STREET))
    }

    /// A car counts once, however many are in it. A mode that only keeps to the links, as MATSim's `ride` and `bike`
    /// may, has none.
    pub fn drives<'a>(&self, trip: &Trip, outcome: &'a Outcome) -> impl Iterator<Item = &'a Leg> + use<'a> {
        let has_vehicle =
            !outcome.is_passenger && self.mode(trip).map(Mode::rules).is_some_and(|rules| rules.letter == Letter::CAR);
        let legs = outcome.plan.iter().filter(move |_| has_vehicle).flat_map(|journey| &journey.legs);
        legs.filter(|leg| LetterSet::STREET.contains(leg.mode))
    }

    /// A drive counts on its first road and its last, unless it starts at the very end of the first.
    pub fn passages<'a>(&'a self, drive: &'a Leg, congestion: &'a Congestion) -> impl Iterator<Item = Passage<'a>> {
        drive.steps.iter().filter_map(|priced| {
            let part = priced.step.edge.part().filter(|part| part.from < 1.0)?;
            let road = self.graph().streets.original(part.road);
            (road.index() < congestion.road_count()).then(|| Passage { road, share: part.share(), step: &priced.step })
        })
    }

    /// Plans a day from where it was left, until it is over or `goes_on` says no after a trip. The second result is
    /// whether it is over.
    pub fn plan_while(
        &self,
        household: &Household,
        so_far: Option<PartOfDay>,
        scratch: &mut Scratch,
        mut goes_on: impl FnMut(&Trip, &Outcome) -> bool,
    ) -> (PartOfDay, bool) {
        let mut day = match so_far {
            Some(part) => HouseholdDay::resume(self, household, part),
            None => HouseholdDay::new(self, household),
        };
        while let Some(Ready { person, .. }) = day.whose_turn() {
            let (trip, index) = (day.next_trip(person), day.plans[person].outcomes.len());
            day.advance(person, scratch);
            if !goes_on(trip, &day.plans[person].outcomes[index]) {
                return (day.pause(), false);
            }
        }
        (day.pause(), true)
    }
}
