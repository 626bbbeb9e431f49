//! Search plans in words.

use super::parts::{parts, put};
use crate::base::{Letter, LetterSet};
use crate::lang::language::{Alternative, Language};
use crate::lang::plan::{AccessPhase, Branch, Criteria, EgressPhase, LastDrive, Parking, Plan, Rides, WalkToCar};
use crate::lang::terms::{Term, Terms};

/// What is done, and by which method.
struct Phase {
    what: String,
    how: String,
}

const GENERAL_SEARCH: &str = "the general search, which follows the automaton link by link";

/// Each language must have had its terms applied, as by [`Language::under`].
pub fn plan(languages: &[&Language]) -> String {
    let plans: Vec<String> = parts(languages).map(|part| part.title() + "\n" + &describe(part.alternative)).collect();
    plans.join("\n")
}

fn describe(Alternative { dfa, terms, .. }: &Alternative) -> String {
    let criteria = Criteria::of(terms, dfa.letters());
    let plan = match Plan::of(dfa) {
        _ if dfa.is_empty() => return "No path is allowed, so nothing is searched.\n".to_owned(),
        Some(plan) if plan.suits(criteria) => plan,
        Some(_) => {
            return format!("One phase: {GENERAL_SEARCH}.\nWhere every second costs the same, that is quickest.\n");
        }
        None => {
            let why = "The language counts links, or joins modes in a way that has no quicker method.";
            return format!("One phase: {GENERAL_SEARCH}.\n{why}\n");
        }
    };
    let mut out = String::new();
    if plan.branches.len() > 1 {
        put!(out, "The best of {} branches is taken.", plan.branches.len());
    }
    for branch in &plan.branches {
        let Described { name, letters, phases } = phases(branch, terms);
        put!(out, "{name}:");
        for (Phase { what, how }, number) in phases.iter().zip(1..) {
            put!(out, "  {number}. {what}\n     by {how}");
        }
        put!(out, "  Ways are compared by {}.", compared(branch, letters, terms));
    }
    out
}

struct Described {
    name: &'static str,
    letters: LetterSet,
    phases: Vec<Phase>,
}

fn phases(branch: &Branch, terms: &Terms) -> Described {
    let phase = |what: &str, how: &str| Phase { what: what.to_owned(), how: how.to_owned() };
    let along_hierarchy = "A*, led by exact distances from a contraction hierarchy";
    match branch {
        Branch::Walk => Described {
            name: "On foot",
            letters: LetterSet::WALK,
            phases: vec![phase("walk to the destination", along_hierarchy)],
        },
        Branch::Cycle => Described {
            name: "By bicycle",
            letters: Letter::BICYCLE.into(),
            phases: vec![phase("cycle to the destination", along_hierarchy)],
        },
        Branch::Drive(to_car, drive) => {
            let [driving, walking] = last_drive(drive);
            Described {
                name: "By car",
                letters: LetterSet::of("wxc"),
                phases: vec![walk_to_car(to_car), driving, walking],
            }
        }
        Branch::Rides(rides) => {
            let mut letters = LetterSet::WALK | rides.automaton.letters();
            let walks = walks(terms);
            let mut phases = match &rides.access_phase {
                AccessPhase::Walk => vec![phase("walk to a stop", walks)],
                AccessPhase::ParkAndRide { to_car, .. } => vec![
                    walk_to_car(to_car),
                    phase("drive to a park-and-ride lot", "time-dependent A*, to each lot that bounds do not rule out"),
                    phase("walk from the lot to a stop", walks),
                ],
                AccessPhase::Streets => {
                    vec![phase("get to a stop, or without a ride to the destination", GENERAL_SEARCH)]
                }
            };
            phases.push(ride(rides));
            match &rides.egress_phase {
                EgressPhase::Walk => phases.push(phase("walk from the last stop to the destination", walks)),
                EgressPhase::Car(drive) => {
                    phases.push(phase("walk from the last stop to the car", walks));
                    phases.extend(last_drive(drive));
                }
                EgressPhase::Streets => phases.push(phase("get from the last stop to the destination", GENERAL_SEARCH)),
            }
            if rides.access_phase != AccessPhase::Walk || rides.egress_phase != EgressPhase::Walk {
                letters |= LetterSet::STREET;
            }
            let is_park_and_ride = matches!(rides.access_phase, AccessPhase::ParkAndRide { .. });
            Described { name: if is_park_and_ride { "By park-and-ride" } else { "By transit" }, letters, phases }
        }
    }
}

fn near_lot(what: &str, parking: Parking) -> Phase {
    let how = if parking == Parking::Adjacent { "one process link" } else { "a search of the streets around it" };
    Phase { what: what.to_owned(), how: how.to_owned() }
}

fn walk_to_car(to_car: &WalkToCar) -> Phase {
    near_lot("walk to the lot where the car stands", to_car.parking)
}

fn last_drive(drive: &LastDrive) -> [Phase; 2] {
    let lot = if drive.parking == Parking::Adjacent { "a lot of the destination" } else { "any lot" };
    let how = "time-dependent A*, with bounds in this language's own cost".to_owned();
    [Phase { what: format!("drive to {lot}"), how }, near_lot("walk from that lot to the destination", drive.parking)]
}

fn walks(terms: &Terms) -> &'static str {
    match (terms.get(Term::Noise).is_some_and(|noise| noise > 0.0), terms.get(Term::MaxWalk)) {
        (true, _) => "one search for each traveller, who sees each street's cost in their own way",
        (false, Some(_)) => "one search for all stops, as far as the walking limit allows",
        (false, None) => "one sweep of a contraction hierarchy for all stops",
    }
}

fn ride(Rides { automaton, .. }: &Rides) -> Phase {
    let letters = automaton.letters();
    let implied: LetterSet = letters.into_iter().flat_map(|letter| letter.family() - letter.into()).collect();
    let vehicles: Vec<&str> = (letters - implied).into_iter().map(Letter::noun).collect();
    let order = if automaton.has_states() { ", in the orders that the language allows" } else { ", as often as pays" };
    Phase {
        what: format!("ride {} and walk from stop to stop{order}", vehicles.join(" or ")),
        how: "following whole runs, most promising first; street corners get no labels".to_owned(),
    }
}

fn compared(branch: &Branch, letters: LetterSet, terms: &Terms) -> String {
    let rides = if let Branch::Rides(rides) = branch { Some(rides) } else { None };
    let is_limited = |term, letter| terms.get(term).is_some() && letters.contains(letter);
    let criteria = [
        ("time", true),
        ("cost", !terms.weigh_only_time(letters)),
        ("distance walked", is_limited(Term::MaxWalk, Letter::WALK)),
        ("distance cycled", is_limited(Term::MaxBicycle, Letter::BICYCLE)),
        ("boardings", rides.is_some()),
        ("the rides that are still allowed", rides.is_some_and(|rides| rides.automaton.has_states())),
    ];
    let used: Vec<&str> = criteria.into_iter().filter_map(|(name, is_used)| is_used.then_some(name)).collect();
    match used.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => "time alone".to_owned(),
    }
}
