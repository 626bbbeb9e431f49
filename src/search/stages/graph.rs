//! What lies ahead of each cursor of a language on one graph. It is worked out once, before the first query.

use super::id::Cursor;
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
    pub can_jump: bool,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub letter: Letter,
    pub to: Cursor,
}

pub struct Outlook {
    /// Those that can be reached and can go on to acceptance, in breadth-first order.
    pub cursors: Vec<Cursor>,
    /// By cursor: the transitions among those.
    moves: Vec<Vec<Move>>,
    ahead: Vec<Ahead>,
    /// The cursor in which the car is started, if only one can start it.
    pub ignition: Option<Cursor>,
}

impl Outlook {
    pub fn new(dfa: &Dfa, graph: &Graph) -> Outlook {
        let size = dfa.state_count() * Cursor::PER_STATE;
        let mut outlook = Outlook {
            cursors: vec![Cursor::START],
            moves: vec![Vec::new(); size],
            ahead: vec![Ahead::default(); size],
            ignition: None,
        };
        outlook.explore(dfa, graph);

        let accepting = |cursor: Cursor| cursor.accepts(dfa);
        let letters = outlook.letters_until(accepting, |_, _| true);
        outlook.cursors.retain(|cursor| letters[cursor.index()].is_some());
        for moves in &mut outlook.moves {
            moves.retain(|Move { to, .. }| letters[to.index()].is_some());
        }

        let starts_car = |from: Cursor, to: Cursor| from.car() == Car::Waiting && to.car() == Car::Driving;
        let can_start = |from: Cursor| outlook.moves(from).iter().any(|Move { to, .. }| starts_car(from, *to));
        let without_car = outlook.letters_until(accepting, |from, to| !starts_car(from, to));
        let before_car = outlook.letters_until(can_start, |from, to| !starts_car(from, to));
        let igniters: Vec<Cursor> = outlook.cursors.iter().copied().filter(|cursor| can_start(*cursor)).collect();
        outlook.ignition = igniters.first().copied().filter(|_| igniters.len() == 1);

        let last = |letter: Letter| graph.timetable.last_departure(letter).unwrap_or(Time::NEVER);
        let latest = outlook.settle(Time::ZERO, |cursor, latest| {
            let onward = outlook.moves(cursor).iter().map(|Move { letter, to }| last(*letter).min(latest[to.index()]));
            if accepting(cursor) { Time::NEVER } else { onward.max().unwrap_or_default() }
        });
        for index in outlook.cursors.iter().map(|cursor| cursor.index()) {
            let letters = letters[index];
            let without_car = without_car[index];
            let before_car = before_car[index];
            outlook.ahead[index] = Ahead { letters, without_car, before_car, latest: latest[index], can_jump: false };
        }
        for &cursor in &outlook.cursors {
            outlook.ahead[cursor.index()].can_jump = outlook.can_jump(cursor, graph);
        }
        outlook
    }

    fn explore(&mut self, dfa: &Dfa, graph: &Graph) {
        let mut seen = vec![false; self.moves.len()];
        seen[Cursor::START.index()] = true;
        let mut done = 0;
        while let Some(&cursor) = self.cursors.get(done) {
            done += 1;
            for letter in graph.letters {
                let next = match (letter, cursor.car()) {
                    _ if graph.is_plain() => cursor.step(dfa, letter),
                    (Letter::CAR, Car::Left) | (Letter::DRIVEN, Car::Driving) => None,
                    (Letter::CAR, _) => cursor.drive(dfa),
                    _ => cursor.step(dfa, letter),
                };
                let Some(next) = next else { continue };
                self.moves[cursor.index()].push(Move { letter, to: next });
                if !std::mem::replace(&mut seen[next.index()], true) {
                    self.cursors.push(next);
                }
            }
        }
    }

    #[inline]
    pub fn ahead(&self, cursor: Cursor) -> &Ahead {
        &self.ahead[cursor.index()]
    }

    pub fn moves(&self, cursor: Cursor) -> &[Move] {
        &self.moves[cursor.index()]
    }

    pub fn after(&self, cursor: Cursor, letter: Letter) -> Option<Cursor> {
        self.moves(cursor).iter().find(|known| known.letter == letter).map(|known| known.to)
    }

    /// A table by cursor, in which `rule` is applied from `least` until nothing changes. The rule must be monotone.
    pub fn settle<T: Copy + PartialEq>(&self, least: T, rule: impl Fn(Cursor, &[T]) -> T) -> Vec<T> {
        let mut table = vec![least; self.moves.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &cursor in self.cursors.iter().rev() {
                let value = rule(cursor, &table);
                changed |= std::mem::replace(&mut table[cursor.index()], value) != value;
            }
        }
        table
    }

    fn letters_until(
        &self,
        is_end: impl Fn(Cursor) -> bool,
        allows: impl Fn(Cursor, Cursor) -> bool,
    ) -> Vec<Option<LetterSet>> {
        self.settle(None, |cursor, known: &[Option<LetterSet>]| {
            let allowed = self.moves(cursor).iter().filter(|Move { to, .. }| allows(cursor, *to));
            let onward = allowed.filter_map(|Move { letter, to }| Some(known[to.index()]? | (*letter).into()));
            onward.chain(is_end(cursor).then_some(LetterSet::NONE)).reduce(|a, b| a | b)
        })
    }

    /// A jump spells any number of one letter. It stands for every way through the places that it passes only if that
    /// number does not matter, and if nothing else could be done at those places. The car's own lot is never jumped.
    fn can_jump(&self, cursor: Cursor, graph: &Graph) -> bool {
        let elsewhere = LetterSet::of("wxik");
        [Letter::WALK, Letter::BICYCLE].into_iter().all(|letter| {
            let family = letter.family() & graph.letters;
            let Some(next) = self.after(cursor, letter) else { return true };
            family.into_iter().all(|member| self.after(next, member) == Some(next))
                && self.moves(next).iter().all(|other| !(elsewhere - family).contains(other.letter))
        })
    }
}
