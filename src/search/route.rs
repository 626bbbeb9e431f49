//! A path without its times, which can be followed again when those have changed.

use serde::{Deserialize, Serialize};

use super::program::Program;
use super::query::{Path, Query, Step};
use super::rare_rules::RareRules;
use crate::base::{Letter, Time};
use crate::network::{EdgeId, EdgeKind, View};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Route {
    /// Twice the id of each, and one more where it is taken as `k`.
    edges: Box<[u32]>,
    /// For each hop of a ride, the tick at which its run arrives.
    arrivals: Box<[u32]>,
}

fn packed(edge: EdgeId, letter: Letter) -> u32 {
    let packed = 2 * edge.index() + usize::from(letter == Letter::DRIVEN);
    u32::try_from(packed).expect("a graph has fewer than 2^31 edges")
}

impl Route {
    pub fn of(view: View<'_>, path: &Path) -> Route {
        let edge = |step: &Step| {
            let (id, _) = view.edges(step.from).find(|(_, edge)| **edge == step.edge)?;
            Some(packed(id, step.letter))
        };
        let rides = path.steps.iter().filter(|step| matches!(step.edge.kind, EdgeKind::Ride { .. }));
        Route {
            edges: path.steps.iter().filter_map(edge).collect(),
            arrivals: rides.map(|step| step.leave.ticks()).collect(),
        }
    }

    /// With no ride, and nobody else at the wheel.
    pub fn along(edges: impl Iterator<Item = EdgeId>) -> Route {
        Route { edges: edges.map(|edge| packed(edge, Letter::CAR)).collect(), ..Route::default() }
    }

    /// From the query's departure. `None` where it is no longer a path that the program allows, or comes too late.
    pub fn follow(&self, program: &Program, query: &Query<'_>) -> Option<Path> {
        let path = self.timed(program, query)?;
        let is_allowed = program.dfa.accepts(path.steps.iter().map(|step| step.letter))
            && program.prices.first_violation(query, &path).is_none();
        is_allowed.then_some(path)
    }

    /// The same from the last second that meets the query's deadline.
    pub fn follow_to_deadline(&self, program: &Program, query: &Query<'_>) -> Option<Path> {
        let at = |second| Query { depart: Time::from_seconds(second), ..*query };
        let (mut low, mut high) = (0, query.deadline.seconds() + 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.timed(program, &at(middle)).is_some() { (middle + 1, high) } else { (low, middle) };
        }
        self.follow(program, &at(low.checked_sub(1)?))
    }

    /// A rider keeps to their run, and takes the next if they miss it.
    fn timed(&self, program: &Program, query: &Query<'_>) -> Option<Path> {
        let query = &Query { view: View { hours: RareRules::ALL.hours(query.depart), ..query.view }, ..*query };
        let timetable = &query.view.graph.timetable;
        let (mut from, mut enter, mut run) = (query.from, query.depart, 0);
        let mut arrivals = self.arrivals.iter().copied().map(Time::from_ticks);
        let mut steps = Vec::with_capacity(self.edges.len());
        for packed in &self.edges {
            let (_, &edge) = query.view.edges(from).find(|(id, _)| id.index() == *packed as usize / 2)?;
            let letter = if packed % 2 == 1 { Letter::DRIVEN } else { edge.letter };
            let soonest = || query.soonest(&edge, letter, enter, program.prices.min_wait);
            let leave = match edge.kind {
                EdgeKind::Ride { call, boarding: true } => {
                    let leave = Some(soonest().max(arrivals.next()?)).filter(|leave| *leave != Time::NEVER)?;
                    run = timetable.run_arriving(call.next(), leave);
                    leave
                }
                EdgeKind::Ride { call, .. } => timetable.arrivals(call.next()).get(run)?.max(arrivals.next()?),
                _ => soonest(),
            };
            if !query.is_in_time(leave) {
                return None;
            }
            steps.push(Step { from, edge, letter, enter, leave });
            (from, enter) = (edge.to, leave);
        }
        (from == query.to).then_some(Path { depart: query.depart, steps })
    }
}
