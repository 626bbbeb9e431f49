//! One trip's searches from other departures, and its paths moved to those.

use crate::base::{LetterSet, Time};
use crate::network::{HeededHours, View};
use crate::search::engine::{Engine, Scratch};
use crate::search::program::{Program, Variant};
use crate::search::query::{Path, Query, SearchError, Step};
use crate::search::rare_rules::RareRules;

pub type Found = Result<Option<Path>, SearchError>;

pub fn found(result: Result<Path, SearchError>) -> Found {
    match result {
        Err(SearchError::NoPath) => Ok(None),
        other => other.map(Some),
    }
}

/// The search for one trip's departure.
pub struct Departure<'a, 'b> {
    pub engine: &'a Engine,
    pub query: &'a Query<'a>,
    pub scratch: &'b mut Scratch,
}

impl<'a> Departure<'a, '_> {
    pub fn at(&self, second: u32) -> Query<'a> {
        Query { depart: Time::from_seconds(second), ..*self.query }
    }

    pub fn last_second(&self) -> u32 {
        self.query.deadline.seconds()
    }

    pub fn search(&mut self, program: &Program, second: u32) -> Found {
        found(self.engine.search(program, &self.at(second), self.scratch))
    }

    pub fn variant<'p>(&self, program: &'p Program, variant: Variant) -> &'p Program {
        program.variant(variant, |terms| self.engine.prepare(&program.dfa, terms))
    }

    /// Where no edge's time or cost changes, one search is enough, unless its path is closed or too long.
    pub fn steady(&mut self, program: &Program) -> Found {
        let (graph, letters) = (self.engine.graph(), program.letters().unwrap_or_default());
        let has_traffic = letters.meets(LetterSet::STREET) && (graph.traffic.depends_on_time() || graph.tolls.vary());
        if graph.is_plain() || letters.meets(LetterSet::TRANSIT) || has_traffic {
            return Ok(None);
        }
        let query = Query { deadline: Time::NEVER, ..self.at(0) };
        let path = self.engine.search_heeding(RareRules::NONE, false, program, &query, self.scratch)?;
        let second = self
            .query
            .deadline
            .ticks()
            .checked_sub(path.arrive().ticks())
            .map(|spare| Time::from_ticks(spare).seconds());
        let moved = second.map(|second| self.retimed(program, &path.steps, second));
        Ok(moved
            .filter(|moved| moved.arrive() - moved.depart == path.arrive() - path.depart && self.holds(program, moved)))
    }

    /// The same edges from another second, each as soon as it can be taken.
    pub fn retimed(&self, program: &Program, steps: &[Step], second: u32) -> Path {
        let depart = Time::from_seconds(second);
        let mut path = Path { depart, steps: steps.to_vec() };
        let mut time = depart;
        for step in &mut path.steps {
            step.enter = time;
            time = self.leave(program, step, time);
            step.leave = time;
        }
        path
    }

    fn leave(&self, program: &Program, step: &Step, enter: Time) -> Time {
        let view = View { hours: HeededHours { by_car: true, on_foot: None }, ..self.query.view };
        Query { view, ..*self.query }.soonest(&step.edge, step.letter, enter, program.prices.min_wait)
    }

    /// Whether a path is on time, and keeps every limit and rule.
    pub fn holds(&self, program: &Program, path: &Path) -> bool {
        let query = &Query { depart: path.depart, ..*self.query };
        path.arrive() <= query.deadline
            && program.prices.first_violation(query, path).is_none()
            && program.broken_rules(query, path) == RareRules::NONE
    }

    /// The last second from which some steps can be over by a time.
    pub fn put_off(&self, program: &Program, steps: &[Step], by: Time) -> Option<u32> {
        let is_in_time =
            |second| steps.iter().fold(Time::from_seconds(second), |time, step| self.leave(program, step, time)) <= by;
        let (mut low, mut high) = (0, by.seconds() + 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_in_time(middle) { (middle + 1, high) } else { (low, middle) };
        }
        low.checked_sub(1)
    }

    /// For so many seconds before a departure that is on time, so is every departure that waits for the same run.
    pub fn reach(&self, program: &Program) -> u32 {
        let prices = &program.prices;
        let has_traffic = program.letters().is_some_and(|letters| letters.meets(LetterSet::STREET))
            && (self.engine.graph().traffic.depends_on_time() || self.engine.graph().has_hours());
        let spare = prices.max_wait.map_or(u32::MAX, |most| (most - prices.min_wait).seconds().saturating_sub(1));
        // Traffic can make more of a later start.
        (if has_traffic { spare / 4 } else { spare }).max(1)
    }
}
