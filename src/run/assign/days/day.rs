//! One plan for a household's day: its routes, and the cost and the drives of each trip.

use super::drive::Drive;
use crate::base::Duration;
use crate::network::{Congestion, Volumes};
use crate::planner::{DayRoutes, Deadline, Household, Journey, Mode, Outcome, PersonPlan, Planner, Trip, TripIndex};

#[derive(Clone, Copy)]
struct TripCost {
    /// Generalised.
    seconds: f64,
    /// How many alternatives before its own would be taken at any cost, and by how much the others may be later.
    rank: usize,
    margin: f64,
}

impl TripCost {
    fn new(planner: &Planner, trip: &Trip, journey: &Journey) -> TripCost {
        let choices = planner.mode(trip).map(Mode::choices).unwrap_or_default();
        let margins = choices.iter().take(journey.alternative + 1).skip(1).map(|choice| choice.alternative.margin);
        TripCost {
            seconds: journey.cost().seconds(),
            rank: margins.clone().filter(Option::is_none).count(),
            margin: margins.flatten().map(Duration::fractional_seconds).sum(),
        }
    }
}

pub struct TripPlan {
    pub index: TripIndex,
    /// `None` where it has failed.
    cost: Option<TripCost>,
    pub drives: Vec<Drive>,
}

/// What a day's drives are timed by.
#[derive(Clone, Copy)]
pub struct Timing<'a> {
    pub planner: &'a Planner,
    pub congestion: &'a Congestion,
    /// Those whose times the planner has, if it has any's.
    pub volumes: Option<&'a Volumes<'a>>,
}

impl TripPlan {
    fn new(
        index: TripIndex,
        trip: &Trip,
        outcome: &Outcome,
        Timing { planner, congestion, volumes }: Timing<'_>,
    ) -> TripPlan {
        let Ok(journey) = &outcome.plan else { return TripPlan { index, cost: None, drives: Vec::new() } };
        // One who is to arrive by a time leaves sooner instead.
        let can_be_late = matches!(trip.deadline, Deadline::By(_) | Deadline::Within(_));
        let slack = if can_be_late { outcome.deadline - journey.arrive } else { Duration::FOREVER };
        let choice = planner.mode(trip).and_then(|mode| mode.choices().get(journey.alternative));
        let drives = planner.drives(trip, outcome).map(|leg| {
            let rate = choice
                .map_or(1.0, |choice| choice.program.prices.moving(leg.mode, Duration::from_seconds(1)).seconds());
            Drive::new(planner, leg, congestion, volumes, slack, rate)
        });
        TripPlan { index, cost: Some(TripCost::new(planner, trip, journey)), drives: drives.collect() }
    }

    fn seconds(&self) -> f64 {
        self.cost.map_or(0.0, |cost| cost.seconds)
    }

    /// As a cost.
    fn time_at_the_wheel(&self) -> f64 {
        self.drives.iter().map(|drive| drive.rate * (drive.arrive - drive.depart).fractional_seconds()).sum()
    }

    /// How much dearer it is than another plan, by the traveller's own preferences. To have none, or one by an
    /// alternative that comes later at any cost, counts as twice the other's cost.
    fn excess_over(&self, other: &TripPlan) -> f64 {
        match (self.cost, other.cost) {
            (Some(ours), Some(theirs)) if ours.rank == theirs.rank => {
                (ours.seconds - theirs.seconds) + (ours.margin - theirs.margin)
            }
            (Some(ours), theirs) if theirs.is_none_or(|theirs| ours.rank < theirs.rank) => -ours.seconds,
            _ => other.seconds(),
        }
    }

    /// What its cost would grow by under volumes that it is not among, once it is. To be late is to have no plan.
    pub fn growth(&self, volumes: &Volumes<'_>) -> f64 {
        let growth = |drive: &Drive| {
            let end = drive.end_if_added(volumes);
            let for_time = drive.rate * (end.fractional_seconds() - drive.arrive.fractional_seconds());
            for_time + if end > drive.latest { self.seconds() } else { 0.0 }
        };
        self.drives.iter().map(growth).sum()
    }
}

/// Of those that have plans.
pub fn cost(trips: &[TripPlan]) -> f64 {
    trips.iter().map(TripPlan::seconds).sum()
}

/// Of some trips' plans over others for the same.
pub fn excess(ours: &[TripPlan], theirs: &[TripPlan]) -> f64 {
    ours.iter().zip(theirs).map(|(ours, theirs)| ours.excess_over(theirs)).sum()
}

#[derive(Default)]
pub struct Day {
    pub routes: DayRoutes,
    /// In order. There are none until it has been timed.
    pub trips: Vec<TripPlan>,
}

impl Day {
    pub fn new(household: &Household, plans: &[PersonPlan], routes: DayRoutes, timing: Timing<'_>) -> Day {
        let mut trips = Vec::new();
        for (person, (member, plan)) in household.people.iter().zip(plans).enumerate() {
            let planned = member.trips.iter().zip(&plan.outcomes).enumerate();
            trips.extend(planned.map(|(index, (trip, outcome))| {
                TripPlan::new(TripIndex { person, trip: index }, trip, outcome, timing)
            }));
        }
        Day { routes, trips }
    }

    /// A plan can be cheaper than an exact search allows only by dawdling: it sits in a jam, say, where it would
    /// otherwise wait for a train. It then counts as the best plan and the time that it loses at the wheel.
    pub fn charge_for_dawdling(&mut self, best: &Day) {
        for (ours, theirs) in self.trips.iter_mut().zip(&best.trips) {
            let lost = (ours.time_at_the_wheel() - theirs.time_at_the_wheel()).max(0.0);
            if let (Some(cost), Some(least)) = (&mut ours.cost, theirs.cost)
                && (cost.rank, cost.margin) == (least.rank, least.margin)
                && cost.seconds < least.seconds
                && self.routes.asks_the_same(&best.routes, ours.index)
            {
                cost.seconds = least.seconds + lost;
            }
        }
    }
}

/// A household in the assignment.
pub struct Member {
    pub household: Household,
    /// Whether the times of roads can bear on its day. Else it is planned once.
    pub meets_traffic: bool,
    pub day: Day,
    /// The day that it would be given under the same times, if that is cheaper.
    pub offer: Option<Day>,
    /// The people whose paths have changed in this iteration, each perhaps several times.
    pub rerouted: Vec<usize>,
}

impl Member {
    pub fn gain(&self) -> f64 {
        self.offer.as_ref().map_or(0.0, |offer| excess(&self.day.trips, &offer.trips))
    }

    /// Notes whose paths are others in `routes`, among some trips.
    pub fn note_changes(&mut self, routes: &DayRoutes, is_taken: impl Fn(TripIndex) -> bool) {
        let trips = self.day.trips.iter().map(|trip| trip.index);
        self.rerouted.extend(
            trips.filter(|trip| is_taken(*trip) && self.day.routes.differs(routes, *trip)).map(|trip| trip.person),
        );
    }
}
