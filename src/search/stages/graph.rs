//! What lies ahead of each stage of a language on one graph. It is worked out once, before the first query.

use super::id::StageId;
use crate::base::{Letter, LetterSet, Time};
use crate::lang::Dfa;
use crate::lang::plan::Car;
use crate::network::Graph;

#[derive(Clone, Copy, Debug, Default)]
pub struct Ahead {
    /// The letters of all ways on to acceptance. `None` where there is none on this graph.
    pub letters: Option<LetterSet>,
    /// The same for the ways that do not start the car.
    pub without_car: Option<LetterSet>,
    /// The letters of the ways to where the car can be started.
    pub before_car: Option<LetterSet>,
    /// After this, some ride that every way on needs has left for good.
    pub latest: Time,
    /// Whether the places between junctions and stops can be passed without a label.
    pub allows_shortcuts: bool,
}

impl Ahead {
    /// Whether every way on has one.
    pub fn needs_a_ride(&self) -> bool {
        self.latest != Time::NEVER
    }
}

#[derive(Clone, Copy)]
pub struct Move {
    pub letter: Letter,
    pub to: StageId,
}

pub struct StageGraph {
    /// Those that can be reached and can go on to acceptance, in breadth-first order.
    pub stages: Vec<StageId>,
    /// By stage: the transitions among those.
    moves: Vec<Vec<Move>>,
    ahead: Vec<Ahead>,
    /// The stage in which the car is started, if only one can start it.
    pub ignition: Option<StageId>,
}

impl StageGraph {
    pub fn new(dfa: &Dfa, graph: &Graph) -> StageGraph {
        let size = dfa.state_count() * StageId::PER_STATE;
        let mut stage_graph = StageGraph {
            stages: vec![StageId::START],
            moves: vec![Vec::new(); size],
            ahead: vec![Ahead::default(); size],
            ignition: None,
        };
        stage_graph.explore(dfa, graph);

        let accepting = |stage: StageId| stage.accepts(dfa);
        let letters = stage_graph.letters_until(accepting, |_, _| true);
        stage_graph.stages.retain(|stage| letters[stage.index()].is_some());
        for moves in &mut stage_graph.moves {
            moves.retain(|Move { to, .. }| letters[to.index()].is_some());
        }

        let starts_car = |from: StageId, to: StageId| from.car() == Car::Waiting && to.car() == Car::Driving;
        let can_start = |from: StageId| stage_graph.moves(from).iter().any(|Move { to, .. }| starts_car(from, *to));
        let without_car = stage_graph.letters_until(accepting, |from, next| !starts_car(from, next.to));
        let before_car = stage_graph.letters_until(can_start, |from, next| !starts_car(from, next.to));
        let igniters: Vec<StageId> = stage_graph.stages.iter().copied().filter(|stage| can_start(*stage)).collect();
        stage_graph.ignition = igniters.first().copied().filter(|_| igniters.len() == 1);

        let last = |letter: Letter| graph.timetable.last_departure(letter).unwrap_or(Time::NEVER);
        let latest = stage_graph.settle(Time::ZERO, |stage, latest| {
            let onward =
                stage_graph.moves(stage).iter().map(|Move { letter, to }| last(*letter).min(latest[to.index()]));
            if accepting(stage) { Time::NEVER } else { onward.max().unwrap_or_default() }
        });
        for index in stage_graph.stages.iter().map(|stage| stage.index()) {
            let letters = letters[index];
            let without_car = without_car[index];
            let before_car = before_car[index];
            stage_graph.ahead[index] =
                Ahead { letters, without_car, before_car, latest: latest[index], allows_shortcuts: false };
        }
        for &stage in &stage_graph.stages {
            stage_graph.ahead[stage.index()].allows_shortcuts = stage_graph.allows_shortcuts(stage, graph);
        }
        stage_graph
    }

    fn explore(&mut self, dfa: &Dfa, graph: &Graph) {
        let mut seen = vec![false; self.moves.len()];
        seen[StageId::START.index()] = true;
        let mut done = 0;
        while let Some(&stage) = self.stages.get(done) {
            done += 1;
            for letter in graph.letters {
                let next = match (letter, stage.car()) {
                    _ if graph.is_plain() => stage.step(dfa, letter),
                    (Letter::CAR, Car::Left) | (Letter::DRIVEN, Car::Driving) => None,
                    (Letter::CAR, _) => stage.drive(dfa),
                    _ => stage.step(dfa, letter),
                };
                let Some(next) = next else { continue };
                self.moves[stage.index()].push(Move { letter, to: next });
                if !std::mem::replace(&mut seen[next.index()], true) {
                    self.stages.push(next);
                }
            }
        }
    }

    #[inline]
    pub fn ahead(&self, stage: StageId) -> &Ahead {
        &self.ahead[stage.index()]
    }

    pub fn moves(&self, stage: StageId) -> &[Move] {
        &self.moves[stage.index()]
    }

    pub fn after(&self, stage: StageId, letter: Letter) -> Option<StageId> {
        self.moves(stage).iter().find(|known| known.letter == letter).map(|known| known.to)
    }

    /// Whether every way on that has a ride also cycles both before it and after it.
    pub fn cycles_around_rides(&self, dfa: &Dfa) -> bool {
        let is_ride = |next: &&Move| LetterSet::TRANSIT.contains(next.letter);
        let can_end = self.letters_until(|stage| stage.accepts(dfa), |_, next| next.letter != Letter::BICYCLE);
        let can_ride = |stage| self.moves(stage).iter().any(|next| is_ride(&next));
        let rides_first = self.letters_until(can_ride, |_, next| next.letter != Letter::BICYCLE);
        let mut rides = self.stages.iter().flat_map(|stage| self.moves(*stage)).filter(is_ride);
        rides_first[StageId::START.index()].is_none() && rides.all(|ride| can_end[ride.to.index()].is_none())
    }

    /// A table by stage, in which `rule` is applied from `least` until nothing changes. The rule must be monotone.
    pub fn settle<T: Copy + PartialEq>(&self, least: T, rule: impl Fn(StageId, &[T]) -> T) -> Vec<T> {
        let mut table = vec![least; self.moves.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &stage in self.stages.iter().rev() {
                let value = rule(stage, &table);
                changed |= std::mem::replace(&mut table[stage.index()], value) != value;
            }
        }
        table
    }

    fn letters_until(
        &self,
        is_end: impl Fn(StageId) -> bool,
        allows: impl Fn(StageId, Move) -> bool,
    ) -> Vec<Option<LetterSet>> {
        self.settle(None, |stage, known: &[Option<LetterSet>]| {
            let allowed = self.moves(stage).iter().filter(|next| allows(stage, **next));
            let onward = allowed.filter_map(|Move { letter, to }| Some(known[to.index()]? | (*letter).into()));
            onward.chain(is_end(stage).then_some(LetterSet::NONE)).reduce(|a, b| a | b)
        })
    }

    /// A shortcut spells any number of one letter. It stands for every way through the places that it passes only if
    /// that number does not matter, and if nothing else could be done at those places. The car's own lot is never
    /// passed so.
    fn allows_shortcuts(&self, stage: StageId, graph: &Graph) -> bool {
        let elsewhere = LetterSet::of("wxik");
        [Letter::WALK, Letter::BICYCLE].into_iter().all(|letter| {
            let family = letter.family() & graph.letters;
            let Some(next) = self.after(stage, letter) else { return true };
            family.into_iter().all(|member| self.after(next, member) == Some(next))
                && self.moves(next).iter().all(|other| !(elsewhere - family).contains(other.letter))
        })
    }
}
