//! The activities and trips of a traveller's day, as a plan file has them.

use super::legs::Legs;
use super::style::PlanStyle;
use crate::base::{Id, Time};
use crate::formats::error::Fault;
use crate::formats::transims::demand_cells::location;
use crate::formats::transims::plans::{EndKind, PlanEnd, PlanKey, PlanLeg, PlanMode, TripPlan};
use crate::formats::transims::settings::Dialect;
use crate::network::View;
use crate::planner::{Endpoint, Mode, Outcome, Planner, TravellerDay, Trip};

/// The token of a move without a path.
const SCHOOL_BUS: i64 = 1;
const OTHER_MOVE: i64 = 2;

impl PlanStyle {
    /// Gives each that was planned to `write`, in order. One that failed or is left out has no legs.
    pub fn for_each_plan(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        mut write: impl FnMut(PlanKey, &TripPlan) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let TravellerDay { household, person, plan: planned } = day;
        let conventions = &planner.conventions;
        let traveller = self.traveller(household, &person.id);
        let mut plan = TripPlan::default();
        for index in 0..=person.trips.len() {
            if let Some(stay) = person.stays.get(index).filter(|stay| !stay.activity.is_omitted)
                && let Some(times) = planned.stay_times(person, index, conventions)
                && times.iter().any(|time| conventions.selects_time(*time))
            {
                let key = PlanKey { traveller, trip: stay.number };
                plan.clear();
                if !conventions.schedule.is_some_and(|schedule| schedule.cuts) {
                    self.add(
                        &mut plan,
                        without_path(key, times, [&stay.activity.endpoint; 2], PlanMode::ACTIVITY),
                        None,
                        &[],
                    );
                }
                write(key, &plan)?;
            }
            if let Some((trip, outcome)) =
                person.trips.get(index).zip(planned.outcomes.get(index)).filter(|(_, outcome)| !outcome.is_omitted)
            {
                let key = PlanKey { traveller, trip: trip.number };
                plan.clear();
                self.add_trip(planner, household, key, (trip, outcome), &mut plan);
                write(key, &plan)?;
            }
        }
        Ok(())
    }

    fn add_trip(
        &self,
        planner: &Planner,
        household: &Id,
        key: PlanKey,
        (trip, outcome): (&Trip, &Outcome),
        plan: &mut TripPlan,
    ) {
        let whole = |times| without_path(key, times, [&trip.from, &trip.to], PlanMode::UNROUTED);
        match &outcome.plan {
            Ok(journey) if matches!(planner.mode(trip), Some(Mode::Unrouted)) => {
                let kind = if trip.travel.mode == Id::Number(9) { SCHOOL_BUS } else { OTHER_MOVE };
                self.add(plan, PlanLeg { cost: 1, ..whole([journey.depart, journey.arrive]) }, None, &[kind]);
            }
            Ok(journey) => Legs {
                style: self,
                view: View::new(planner.graph(), &journey.extension),
                household,
                occupants: trip.travel.occupants,
                model: whole([journey.depart; 2]),
                stop: Some(outcome.deadline).filter(|stop| self.dialect == Dialect::Chapter && *stop != Time::NEVER),
                clock: journey.depart,
                tokens: Vec::new(),
                plan,
            }
            .add(journey),
            Err(_) if planner.conventions.skips_over_failures => {
                self.add(plan, PlanLeg { cost: 1, ..whole([outcome.depart; 2]) }, None, &[OTHER_MOVE])
            }
            Err(_) => {}
        }
    }
}

fn without_path(key: PlanKey, times: [Time; 2], endpoints: [&Endpoint; 2], mode: PlanMode) -> PlanLeg {
    PlanLeg::new(
        key,
        times,
        endpoints.map(|endpoint| PlanEnd { id: location(endpoint), kind: EndKind::LOCATION }),
        mode,
    )
}
