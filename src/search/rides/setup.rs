//! What stays the same for all searches over runs that one trip makes.

use super::ends::Wanted;
use crate::base::{Letter, Time};
use crate::lang::plan::{EgressPhase, LastDrive, RideAutomaton, Rides};
use crate::search::costs::Cost;
use crate::search::overlay::Stops;
use crate::search::setup::Context;
use crate::search::stages::StageId;

#[derive(Clone, Copy)]
pub struct RideSetup<'a> {
    pub context: Context<'a>,
    pub stops: &'a Stops,
    pub automaton: &'a RideAutomaton,
    pub wanted: Wanted,
    /// No way gets to the rides' target sooner.
    pub soonest: Time,
    /// Of two who alight at one stop, the earlier does all that the later does if it pays this much for each tick that
    /// it is ahead, and may wait so long. `None` where no price makes up for it.
    pub idle_rate: Option<u32>,
}

impl<'a> RideSetup<'a> {
    pub fn new(context: Context<'a>, Rides { automaton, egress_phase, .. }: &'a Rides) -> RideSetup<'a> {
        let dominance = &context.objective.dominance;
        let mut stages = automaton.states().map(|state| StageId::of(automaton.stage(state)));
        let idle_rate = stages.clone().map(|stage| dominance.idle_rate(stage)).max();
        let (wanted, later_can_pay) = match egress_phase {
            EgressPhase::Walk => (Wanted::Best, false),
            EgressPhase::Car(drive) if drive_is_fixed(context, drive) => (Wanted::Best, false),
            EgressPhase::Car(drive) => (Wanted::AllWalks, dominance.later_can_pay(StageId::of(drive.driving))),
            EgressPhase::Streets => (Wanted::AllAlightings, stages.any(|stage| dominance.later_can_pay(stage))),
        };
        let stops = context.preprocessing.stops(context.graph());
        RideSetup {
            context,
            stops,
            automaton,
            wanted,
            soonest: if *egress_phase == EgressPhase::Walk { context.soonest } else { Time::ZERO },
            idle_rate: idle_rate.filter(|_| !later_can_pay && !context.heeds_next_run),
        }
    }

    /// The least cost from the end of a walk to a departure, after a ride.
    pub fn least_transfer(&self) -> Cost {
        let prices = &self.context.objective.prices;
        prices.moving(Letter::WALK, self.context.graph().pace().boarding) + prices.least_transfer()
    }
}

/// Whether the last drive is the same after every way to the car, so that the best of those is all that it needs.
fn drive_is_fixed(context: Context<'_>, drive: &LastDrive) -> bool {
    let is_soonest = context.objective.weighs_only_time && !context.takes_any;
    (context.query.deadline == Time::NEVER || is_soonest)
        && !context.objective.dominance.has_traffic(StageId::of(drive.driving))
        && context.objective.prices.max_length(Letter::WALK).is_none()
}
