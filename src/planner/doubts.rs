//! Plans that their language allows, but that a person would doubt.

use super::journey::Journey;
use crate::base::{Duration, Letter};
use crate::network::Graph;

const MOST_WALK_METRES: f64 = 10_000.0;
const MOST_BICYCLE_METRES: f64 = 50_000.0;
const LONGEST_WAIT: Duration = Duration::from_seconds(2 * 3600);
const MOST_TRANSFERS: usize = 5;

#[derive(Clone, Copy)]
pub enum Doubt {
    Walk,
    Bicycle,
    Wait,
    Transfers,
    /// A drive is held by a road or a turn that is closed.
    Closure,
}

impl Doubt {
    pub const ALL: [Doubt; 5] = [Doubt::Walk, Doubt::Bicycle, Doubt::Wait, Doubt::Transfers, Doubt::Closure];

    /// The limit that would rule such a plan out.
    pub fn limit(self) -> &'static str {
        match self {
            Doubt::Walk => "max walk",
            Doubt::Bicycle => "max bicycle",
            Doubt::Wait => "max wait",
            Doubt::Transfers => "max transfers",
            Doubt::Closure => "latest arrival",
        }
    }

    /// Whether a language can state that limit. The other comes with the trip.
    pub fn has_term(self) -> bool {
        !matches!(self, Doubt::Closure)
    }

    /// What such a plan has.
    pub fn description(self) -> String {
        match self {
            Doubt::Walk => format!("more than {} km on foot", MOST_WALK_METRES / 1000.0),
            Doubt::Bicycle => format!("more than {} km by bicycle", MOST_BICYCLE_METRES / 1000.0),
            Doubt::Wait => format!("a wait of more than {} hours", LONGEST_WAIT.seconds() / 3600),
            Doubt::Transfers => format!("more than {MOST_TRANSFERS} transfers"),
            Doubt::Closure => {
                format!("a wait of more than {} hours for a closed or jammed road", LONGEST_WAIT.seconds() / 3600)
            }
        }
    }

    pub fn applies_to(self, journey: &Journey, graph: &Graph) -> bool {
        let covers = |mode: Letter, most: f64| {
            let legs = journey.legs.iter().filter(|leg| leg.mode == mode);
            let edges = legs.clone().flat_map(|leg| &leg.steps).map(|priced| &priced.step.edge);
            // Lengths take long to add up, and few trips take long enough.
            let seconds: f64 = legs.map(|leg| (leg.arrive - leg.depart).fractional_seconds()).sum();
            seconds * graph.pace().speed(mode) > most / 2.0
                && edges
                    .filter(|edge| !edge.part().is_some_and(|part| graph.streets.link(part.road).is_ferry))
                    .map(|edge| graph.metres(edge))
                    .sum::<f64>()
                    > most
        };
        let mut before_boarding =
            journey.legs.array_windows().filter(|[before, next]| before.ride.is_none() && next.ride.is_some());
        match self {
            Doubt::Walk => covers(Letter::WALK, MOST_WALK_METRES),
            Doubt::Bicycle => covers(Letter::BICYCLE, MOST_BICYCLE_METRES),
            Doubt::Wait => before_boarding.any(|[walk, _]| walk.wait > LONGEST_WAIT),
            Doubt::Transfers => before_boarding.count() > MOST_TRANSFERS + 1,
            Doubt::Closure => {
                let long = journey.legs.iter().filter(|leg| leg.arrive - leg.depart > LONGEST_WAIT);
                let mut drives =
                    long.flat_map(|leg| &leg.steps).map(|priced| priced.step).filter(|step| step.edge.is_drive());
                drives.any(|step| step.leave - step.enter > graph.least_time(&step.edge) + LONGEST_WAIT)
            }
        }
    }
}
