//! Each search against a simpler one, on random networks and random expressions.

mod arrive_by;
mod cheapest;
mod city;
mod delays;
mod earliest;
mod facilities;
mod manoeuvres;
mod matrix;
mod plans;
mod world;

use super::query::{Path, Query};
use super::rare_rules::RareRules;
use crate::base::{Letter, Time};
use crate::network::{EdgeKind, View};

/// The same trip, with every road's hours in force.
fn heeding_hours<'a>(query: &Query<'a>) -> Query<'a> {
    Query { view: View { hours: RareRules::ALL.hours(query.depart), ..query.view }, ..*query }
}

fn word(path: &Path) -> Vec<u8> {
    path.steps.iter().map(|step| step.letter.ascii()).collect()
}

/// The rules for the car and for lifts, read straight off a path.
fn keeps_car_rules(query: &Query<'_>, path: &Path) -> bool {
    let word = word(path);
    let mut starts = (0..word.len()).filter(|at| word[*at] == b'c' && (*at == 0 || word[at - 1] != b'c'));
    let starts_at_car = starts.next().is_none_or(|at| Some(path.steps[at].from) == query.car);
    query.view.graph.is_plain()
        || (starts_at_car && starts.next().is_none() && !word.windows(2).any(|w| w == b"ck" || w == b"kc"))
}

/// Checks that a path is one of the graph, joins the query's ends, and takes the times that it claims.
fn assert_sound(query: &Query<'_>, path: &Path) {
    let mut at = query.from;
    let mut time = query.depart;
    for step in &path.steps {
        assert_eq!((step.from, step.enter), (at, time));
        assert!(query.view.edges(at).any(|(_, edge)| *edge == step.edge));
        assert!(step.letter == step.edge.letter || (step.edge.is_drive() && step.letter == Letter::DRIVEN));
        let soonest = query.view.arrival(&step.edge, step.letter, time, query.driver);
        match step.edge.kind {
            EdgeKind::Ride { call, boarding: true } => {
                assert!(
                    step.leave >= soonest
                        && (0..)
                            .map_while(|run| query.view.graph.timetable.arrivals(call.next()).get(run))
                            .any(|time| time == step.leave)
                );
            }
            _ => assert_eq!(step.leave, soonest),
        }
        (at, time) = (step.edge.to, step.leave);
    }
    assert!(at == query.to && time <= query.deadline && time != Time::NEVER && keeps_car_rules(query, path));
}
