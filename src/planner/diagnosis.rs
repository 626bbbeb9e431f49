//! Why a trip has no path. Each cause is found by changing one thing and searching again.

use std::sync::{Arc, PoisonError};

use super::mode::PreparedAlternative;
use super::problem::{Cause, Problem};
use super::request::FailedTrip;
use super::setup::Planner;
use crate::base::{Letter, LetterSet, Time, preparing};
use crate::lang::State;
use crate::network::{Access, Driver, Layer, Node, NodeId, Place, VehicleClass, View};
use crate::search::{MainComponent, Program, Query, Scratch};

impl Planner {
    /// The cause is that of the most preferred alternative.
    pub(super) fn diagnose(
        &self,
        failed: &FailedTrip<'_>,
        choices: &[PreparedAlternative],
        scratch: &mut Scratch,
    ) -> Problem {
        let problems: Vec<Problem> =
            choices.iter().map(|choice| self.diagnose_choice(failed, choice, scratch)).collect();
        if problems.iter().all(|problem| *problem == problems[0]) {
            return problems[0].clone();
        }
        let each =
            problems.iter().zip(1..).map(|(problem, number)| format!("alternative {number}: {}", problem.reason));
        Problem::new(problems[0].cause, each.collect::<Vec<_>>().join("; "))
    }

    fn diagnose_choice(&self, failed: &FailedTrip<'_>, choice: &PreparedAlternative, scratch: &mut Scratch) -> Problem {
        let program = &choice.program;
        let query = failed.query;
        let Some(letters) = program.letters() else { return self.missing_mode(program) };
        if let Some(problem) = self.too_far(failed.ends, program) {
            return problem;
        }
        if program.needs_car() && query.car.is_none() {
            let reason = match self.graph().beelines {
                Some(_) => "no link of the network is open to this mode",
                None => "the origin is cut off for cars: it has no lot or street for the car to stand in",
            };
            return failed.request.car.clone().err().unwrap_or_else(|| Problem::new(Cause::NoPath, reason));
        }
        if let Some(problem) = self.car_elsewhere(failed, program, scratch) {
            return problem;
        }
        if let Some(problem) = self.no_lot_allowed(query, choice) {
            return problem;
        }
        let unhurried = Query { deadline: Time::NEVER, ..*query };
        // With no deadline and no limit, the search that failed was this one.
        let is_new = query.deadline != Time::NEVER
            || choice.alternative.terms.has_limits()
            || self.graph().timetable.has_transfer_rules()
            || self.graph().timetable.bars_bicycles()
            || self.graph().has_hours();
        if let Some(path) = is_new.then(|| self.engine.earliest(program, &unhurried, scratch).ok()).flatten() {
            return self.late_or_limited(failed, choice, &path, scratch);
        }
        if choice
            .with_parking_anywhere(&self.engine)
            .is_some_and(|free| self.engine.earliest(free, &unhurried, scratch).is_ok())
        {
            return Problem::new(
                Cause::CarElsewhere,
                "parking is limited to the lots of the trip's own ends, and the car cannot get from one to the other",
            );
        }
        let found = self
            .lacks_a_walk(query, program)
            .or_else(|| self.too_late_in_the_day(&unhurried, program, letters, scratch));
        found
            .or_else(|| self.barred_vehicle(&unhurried, program, scratch))
            .unwrap_or_else(|| self.cut_off(query, program, letters))
    }

    fn lacks_a_walk(&self, query: &Query<'_>, program: &Program) -> Option<Problem> {
        let dfa = &program.dfa;
        let is_afoot = |letter: Letter| LetterSet::of("wi").contains(letter);
        let can_start =
            query.view.is_lot(query.from) || dfa.transitions(State::START).any(|(letter, _)| is_afoot(letter));
        let can_end = query.view.is_lot(query.to)
            || dfa
                .states()
                .flat_map(|state| dfa.transitions(state))
                .any(|(letter, to)| is_afoot(letter) && dfa.is_accepting(to));
        let reason =
            "the mode must start and end with `w` or `i`: getting to a car, boarding and alighting are all walks";
        (!(self.graph().is_plain() || (can_start && can_end))).then(|| Problem::new(Cause::NoPath, reason))
    }

    fn barred_vehicle(&self, query: &Query<'_>, program: &Program, scratch: &mut Scratch) -> Option<Problem> {
        // Between facilities, the classes stand for the modes of the source.
        if !program.can_drive() || !self.graph().traffic.tells_vehicles_apart() || self.graph().beelines.is_some() {
            return None;
        }
        use VehicleClass::*;
        let others = [
            (Solo, "a car"),
            (Pool4, "a car pool"),
            (Pool3, "a car pool"),
            (Pool2, "a car pool"),
            (Truck, "a truck"),
            (Bus, "a bus"),
        ];
        for (class, other) in others {
            let as_other = Query { driver: Driver { class, ..query.driver }, ..*query };
            if class != query.driver.class && self.engine.earliest(program, &as_other, scratch).is_ok() {
                let reason =
                    format!("every way has a road, turn or lot that bars this kind of vehicle; {other} has a path");
                return Some(Problem::new(Cause::Barred, reason));
            }
        }
        None
    }

    fn missing_mode(&self, program: &Program) -> Problem {
        let present = self.graph().letters;
        if program.dfa.is_empty() {
            return Problem::new(Cause::NoPath, "the mode's language is empty: it allows no path at all");
        }
        if program.dfa.has_word_in(present) {
            return Problem::new(
                Cause::NoPath,
                "the mode needs more than one unbroken run of the car, or a change of car outside a lot",
            );
        }
        let absent = LetterSet::ALL - present;
        let mut wanted: LetterSet =
            absent.into_iter().filter(|letter| program.dfa.has_word_in(present | (*letter).into())).collect();
        if wanted.is_empty() {
            wanted =
                program.dfa.examples(1).concat().chars().filter_map(Letter::from_char).collect::<LetterSet>() & absent;
        }
        if wanted == Letter::LOT_EXIT.into() && self.graph().places.iter().any(Place::is_park_and_ride) {
            return Problem::new(Cause::NoParkAndRideLot, "no process link leads out of any park-and-ride lot");
        }
        let cause = if wanted == Letter::LOT_EXIT.into() { Cause::NoParkAndRideLot } else { Cause::NoPath };
        Problem::new(cause, format!("the network has no {} at all", self.nouns(wanted)))
    }

    fn car_elsewhere(&self, failed: &FailedTrip<'_>, program: &Program, scratch: &mut Scratch) -> Option<Problem> {
        let query = failed.query;
        let here = self.graph().id(Node::Place(failed.ends[0].lot?));
        let car = query.car.filter(|car| *car != here && program.can_drive())?;
        if !self.engine.has_path(program, &Query { car: Some(here), ..*query }, scratch) {
            return None;
        }
        let reason = format!(
            "the car is in {}, not at the origin, and the trip cannot be made from there",
            lot_name(query.view, car)
        );
        Some(Problem::new(Cause::CarElsewhere, reason))
    }

    fn too_late_in_the_day(
        &self,
        query: &Query<'_>,
        program: &Program,
        letters: LetterSet,
        scratch: &mut Scratch,
    ) -> Option<Problem> {
        let timetable = &self.graph().timetable;
        let last = program.last_chance();
        let no_more_runs = || {
            let has_ended = |letter: &Letter| timetable.last_departure(*letter).is_some_and(|time| time <= last);
            format!("no {} runs after {last}", self.nouns(letters.into_iter().filter(has_ended).collect()))
        };
        if query.depart > last {
            return Some(Problem::new(Cause::NoPath, no_more_runs()));
        }
        let has_rides = letters.into_iter().any(|letter| timetable.last_departure(letter).is_some());
        if !has_rides && !self.graph().is_plain() {
            return None;
        }
        self.engine.earliest(program, &Query { depart: Time::ZERO, ..*query }, scratch).ok()?;
        let gone = format!("the last connection has gone by {}: the trip can be made earlier in the day", query.depart);
        let reason = if last == Time::NEVER { gone } else { format!("{gone}, and {}", no_more_runs()) };
        Some(Problem::new(Cause::NoPath, reason))
    }

    fn cut_off(&self, query: &Query<'_>, program: &Program, letters: LetterSet) -> Problem {
        if self.graph().is_plain() {
            return Problem::new(Cause::NoPath, "no path between these nodes spells a word of the language");
        }
        let vehicles = letters - LetterSet::WALK;
        if self.graph().beelines.is_some() {
            return self.apart(query, program, vehicles);
        }
        let mode =
            if vehicles.is_empty() { "walking".to_owned() } else { format!("travel by {}", self.nouns(vehicles)) };
        let main_component = self.main_component(letters);
        // A walk from a zone leads to no other lot than its own.
        let car = query.car.filter(|_| program.needs_car() && !self.graph().entrances.is_empty());
        let reason = match (
            main_component.can_be_reached_from(query.view, car.unwrap_or(query.from)),
            main_component.leads_to(query.view, query.to),
        ) {
            (false, false) => format!("both the origin and the destination are cut off for {mode}"),
            (false, true) => format!("the origin is cut off for {mode}: no way leads from it to the main network"),
            (true, false) => {
                format!("the destination is cut off for {mode}: no way leads to it from the main network")
            }
            (true, true) => match self.stuck(query, program) {
                Some(problem) => return problem,
                None => format!("the destination is cut off for {mode}: no way that the mode allows ends there"),
            },
        };
        Problem::new(if self.lacks_foot_access(query, vehicles) { Cause::NoFootAccess } else { Cause::NoPath }, reason)
    }

    /// For a trip between facilities.
    fn apart(&self, query: &Query<'_>, program: &Program, vehicles: LetterSet) -> Problem {
        let [from, to] = [query.from, query.to].map(|end| lot_name(query.view, end));
        let reason = match query.car.filter(|_| program.needs_car()).map(|car| lot_name(query.view, car)) {
            _ if LetterSet::STREET.covers(vehicles) => {
                format!("no links that are open to this mode lead from {from} to {to}")
            }
            Some(car) => format!("no way that the mode allows leads from {from} to {to}, with the car at {car}"),
            None => format!("no runs that the mode allows lead from the stops near {from} to those near {to}"),
        };
        Problem::new(Cause::NoPath, reason)
    }

    /// Whether a trip on foot or by bicycle starts or ends on a link that is closed to it.
    fn lacks_foot_access(&self, &Query { view, from, to, .. }: &Query<'_>, vehicles: LetterSet) -> bool {
        let layer = if vehicles.is_empty() { Layer::Walk } else { Layer::Bicycle };
        let positions = [from, to].into_iter().filter_map(|end| view.place(view.place_at(end)?).position);
        let mut links = positions.map(|position| &view.graph.streets.links[position.link.index()]);
        LetterSet::of("i").covers(vehicles) && links.any(|link| link.access[layer as usize] == [Access::No; 2])
    }

    /// Where no way from the origin gets to the vehicle that the language asks for next.
    fn stuck(&self, query: &Query<'_>, program: &Program) -> Option<Problem> {
        let next = program.stuck_before(query)?;
        if next == Letter::LOT_EXIT.into() {
            return Some(Problem::new(Cause::NoParkAndRideLot, "no park-and-ride lot can be reached by car"));
        }
        if let Some(car) = query.car
            && next.contains(Letter::CAR)
        {
            let reason =
                format!("the car is in {}, and cannot be fetched and driven out of it", lot_name(query.view, car));
            return Some(Problem::new(Cause::CarElsewhere, reason));
        }
        let vehicles = next - LetterSet::WALK;
        (!vehicles.is_empty()).then(|| {
            let vehicles = self.nouns(vehicles);
            Problem::new(
                Cause::NoPath,
                format!("the origin is cut off for this mode: no way from it gets to the {vehicles} that comes next"),
            )
        })
    }

    fn main_component(&self, letters: LetterSet) -> Arc<MainComponent> {
        preparing(|| {
            let mut known = self.main_components.lock().unwrap_or_else(PoisonError::into_inner);
            known.entry(letters).or_insert_with(|| Arc::new(MainComponent::new(self.graph(), letters))).clone()
        })
    }

    /// Names letters as a traveller would, a whole family by its own name.
    fn nouns(&self, letters: LetterSet) -> String {
        if self.graph().is_plain() {
            return format!("arc labelled {letters}");
        }
        let implied: LetterSet = letters.into_iter().flat_map(|letter| letter.family() - letter.into()).collect();
        let named = (letters - implied).into_iter().map(|letter| match letter.noun() {
            "link" => format!("link labelled {letter}"),
            "metro" => "metro rail".to_owned(),
            noun => noun.to_owned(),
        });
        named.collect::<Vec<_>>().join(" or ")
    }
}

fn lot_name(view: View<'_>, lot: NodeId) -> String {
    match view.place_at(lot) {
        Some(place) if place.index() < view.graph.places.len() => format!("lot {}", view.place(place).id),
        Some(place) if view.graph.beelines.is_some() => format!("link {}", view.place(place).id),
        _ => format!("the street at {:.5},{:.5}", view.point(lot).y, view.point(lot).x),
    }
}
