//! Which households take the cheaper plans that they are offered.
//!
//! If all did, they would all crowd onto the same roads. `docs/performance.md` compares the rules.

use std::ops::Range;

use super::day::{Member, TripPlan, cost, excess};
use crate::base::Draw;
use crate::network::Volumes;

/// So many times, each is asked in turn. One who has changed may change back.
const SWEEPS: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    /// One trip at a time, from the greatest gain down, and only if its offer is still cheaper after the changes of
    /// those before, and with its own vehicles on it.
    #[default]
    InTurn,
    /// A tenth of all households: those who gain most.
    GreatestGains,
    /// Each household with a chance of one in the iteration's number, as in the method of successive averages.
    Averages,
    /// Half of the households that gain a tenth and two minutes, and at most a tenth of all, as the TRANSIMS guide has
    /// it.
    Thresholds,
}

/// Trips of one household that change their plans together, or not at all.
struct Choice {
    member: usize,
    trips: Range<usize>,
    /// Under the times by which both were planned.
    gain: f64,
    /// Whether their plans have been swapped with those of the offer.
    is_taken: bool,
}

/// Whether trips that hold some plans would rather have others.
type Wants = fn(&[TripPlan], &[TripPlan], &Volumes<'_>) -> bool;

impl Choice {
    /// The plans that the trips have, and their others.
    fn plans<'a>(&self, members: &'a mut [Member]) -> [&'a mut [TripPlan]; 2] {
        let Member { day, offer, .. } = &mut members[self.member];
        [day, offer.as_mut().expect("a choice is made of an offer")].map(|day| &mut day.trips[self.trips.clone()])
    }

    /// Swaps the plans if `wants` to, while neither is among the volumes.
    fn consider(&mut self, members: &mut [Member], volumes: &mut Volumes<'_>, wants: Wants) -> bool {
        let [held, other] = self.plans(members);
        held.iter().flat_map(|trip| &trip.drives).for_each(|drive| drive.unload(volumes));
        let swaps = wants(held, other, volumes);
        if swaps {
            held.swap_with_slice(other);
            self.is_taken ^= true;
        }
        held.iter_mut().flat_map(|trip| &mut trip.drives).for_each(|drive| drive.load(volumes));
        swaps
    }
}

/// From the greatest gain down. A day is one choice, unless it `splits` and each car stands in the same places in both.
fn choices(members: &[Member], splits: bool) -> Vec<Choice> {
    let mut choices = Vec::new();
    for (member, Member { day, offer, .. }) in members.iter().enumerate() {
        let Some(offer) = offer else { continue };
        let choice = |trips: Range<usize>| {
            let gain = excess(&day.trips[trips.clone()], &offer.trips[trips.clone()]);
            Choice { member, trips, gain, is_taken: false }
        };
        if splits && day.routes.is_interchangeable(&offer.routes) {
            let changed = (0..day.trips.len()).filter(|trip| day.routes.differs(&offer.routes, day.trips[*trip].index));
            choices.extend(changed.map(|trip| choice(trip..trip + 1)));
        } else {
            choices.push(choice(0..day.trips.len()));
        }
    }
    choices.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    choices
}

fn is_still_cheaper(held: &[TripPlan], other: &[TripPlan], volumes: &Volumes<'_>) -> bool {
    let growth = |trips: &[TripPlan]| trips.iter().map(|trip| trip.growth(volumes)).sum::<f64>();
    excess(held, other) + growth(held) > growth(other)
}

impl Selection {
    /// Leaves no offers. `volumes` are those of the members' days, before and after. `iteration` is from 1.
    pub fn apply(self, members: &mut [Member], volumes: &mut Volumes<'_>, iteration: u64) {
        let (mut choices, tenth) = (choices(members, self == Selection::InTurn), members.len().div_ceil(10));
        let draw =
            |choice: &Choice| Draw::from_seed(iteration).with(members[choice.member].household.id.stable_hash()).unit();
        match self {
            Selection::InTurn => {}
            Selection::GreatestGains => choices.truncate(tenth),
            Selection::Averages => choices.retain(|choice| draw(choice) * (iteration as f64) < 1.0),
            Selection::Thresholds => {
                let least_gain = |choice: &Choice| (0.1 * cost(&members[choice.member].day.trips)).max(120.0);
                choices.retain(|choice| choice.gain >= least_gain(choice) && draw(choice) < 0.5);
                choices.sort_by(|a, b| draw(a).total_cmp(&draw(b)));
                choices.truncate(tenth);
            }
        }
        let (sweeps, wants): (_, Wants) =
            if self == Selection::InTurn { (SWEEPS, is_still_cheaper) } else { (1, |_, _, _| true) };
        for _ in 0..sweeps {
            if !choices.iter_mut().fold(false, |any, choice| choice.consider(members, volumes, wants) | any) {
                break;
            }
        }
        take_routes(members, choices);
    }
}

/// Makes the routes of each day those of the plans that it now has.
fn take_routes(members: &mut [Member], mut choices: Vec<Choice>) {
    choices.retain(|choice| choice.is_taken);
    choices.sort_by_key(|choice| (choice.member, choice.trips.start));
    for own in choices.chunk_by(|a, b| a.member == b.member) {
        let member = &mut members[own[0].member];
        let Some(offer) = member.offer.take() else { continue };
        let taken: Vec<_> =
            own.iter().flat_map(|choice| &member.day.trips[choice.trips.clone()]).map(|trip| trip.index).collect();
        let is_taken = |trip| taken.binary_search(&trip).is_ok();
        member.note_changes(&offer.routes, is_taken);
        member.day.routes = std::mem::take(&mut member.day.routes).mixed_with(offer.routes, is_taken);
    }
    members.iter_mut().for_each(|member| member.offer = None);
}
