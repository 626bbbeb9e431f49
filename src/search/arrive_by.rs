//! The departure for a wanted arrival, found by searches that run forwards.
//!
//! A path that has been found is put off for as long as it stays on time, which takes no search. One more search, a second
//! later still, then finds a path that can leave later, or shows that there is none. So every rule holds just as it does
//! for a given departure. Departures are whole seconds, from midnight on.

use super::costs::{Cost, Rates};
use super::engine::{Engine, Scratch};
use super::program::{Program, Variant};
use super::query::{Path, Query, SearchError, Step};
use super::rare_rules::RareRules;
use crate::base::{Letter, LetterSet, Time};
use crate::network::{EdgeKind, HeededHours, View};

/// The first search sets out as if for a trip at these metres a second, as the crow flies, and a wait.
const GUESSED_SPEED: f64 = 2.5;
const GUESSED_WAIT: u32 = 600;
/// After so many steps forward, what is left is halved.
const STEPS_BEFORE_HALVING: u32 = 8;

type Found = Result<Option<Path>, SearchError>;

fn found(result: Result<Path, SearchError>) -> Found {
    match result {
        Err(SearchError::NoPath) => Ok(None),
        other => other.map(Some),
    }
}

/// The search for one trip's departure.
struct Departure<'a, 'b> {
    engine: &'a Engine,
    query: &'a Query<'a>,
    scratch: &'b mut Scratch,
}

impl Engine {
    /// A path that is in time for a query's deadline, whatever its departure says.
    ///
    /// Where only time is weighed, it leaves at the last second that any can. Otherwise the plans are compared that no
    /// other beats in both cost and departure, and the time that each leaves to spare counts at weight 1. Either way it is
    /// what [`Engine::search`] gives for its departure.
    pub fn arrive_by(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, SearchError> {
        let mut departure = Departure { engine: self, query, scratch };
        if let Some(path) = departure.steady(program)? {
            return Ok(path);
        }
        let path = match program.objective.weighs_only_time {
            true => departure.latest(program, program)?,
            false => departure.cheapest(program)?,
        };
        path.ok_or(SearchError::NoPath)
    }
}

impl<'a> Departure<'a, '_> {
    fn at(&self, second: u32) -> Query<'a> {
        Query { depart: Time::from_seconds(second), ..*self.query }
    }

    fn last_second(&self) -> u32 {
        self.query.deadline.seconds()
    }

    fn search(&mut self, program: &Program, second: u32) -> Found {
        found(self.engine.search(program, &self.at(second), self.scratch))
    }

    fn variant<'p>(&self, program: &'p Program, variant: Variant) -> &'p Program {
        program.variant(variant, |terms| self.engine.prepare(&program.dfa, terms))
    }

    /// Where no edge's time or cost changes, one search is enough, unless its path is closed or too long.
    fn steady(&mut self, program: &Program) -> Found {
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
    fn retimed(&self, program: &Program, steps: &[Step], second: u32) -> Path {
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
    fn holds(&self, program: &Program, path: &Path) -> bool {
        let query = &Query { depart: path.depart, ..*self.query };
        path.arrive() <= query.deadline
            && program.prices.first_violation(query, path).is_none()
            && program.broken_rules(query, path) == RareRules::NONE
    }

    /// The last second from which some steps can be over by a time.
    fn put_off(&self, program: &Program, steps: &[Step], by: Time) -> Option<u32> {
        let is_in_time =
            |second| steps.iter().fold(Time::from_seconds(second), |time, step| self.leave(program, step, time)) <= by;
        let (mut low, mut high) = (0, by.seconds() + 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_in_time(middle) { (middle + 1, high) } else { (low, middle) };
        }
        low.checked_sub(1)
    }

    /// The path that leaves last. `by_time` is the `program` without its costs.
    fn latest(&mut self, program: &Program, by_time: &Program) -> Found {
        let has_rides = program.letters().is_some_and(|letters| letters.meets(LetterSet::TRANSIT));
        if !has_rides || (program.prices.max_wait.is_none() && !program.prices.takes_next_run) {
            return self.latest_if_early_is_on_time(by_time);
        }
        // Under these rules one can also be too early, so they are added one at a time.
        let mut latest = self.latest_if_early_is_on_time(self.variant(program, Variant::Patient))?;
        if program.prices.max_wait.is_some() {
            latest = self.step_back(self.variant(program, Variant::ByAnyRun), latest, self.reach(program))?;
        }
        if program.prices.takes_next_run {
            latest = self.step_back(by_time, latest, 1)?;
        }
        Ok(latest)
    }

    /// For so many seconds before a departure that is on time, so is every departure that waits for the same run.
    fn reach(&self, program: &Program) -> u32 {
        let prices = &program.prices;
        let has_traffic = program.letters().is_some_and(|letters| letters.meets(LetterSet::STREET))
            && (self.engine.graph().traffic.depends_on_time() || self.engine.graph().has_hours());
        let spare = prices.max_wait.map_or(u32::MAX, |most| (most - prices.min_wait).seconds().saturating_sub(1));
        // Traffic can make more of a later start.
        (if has_traffic { spare / 4 } else { spare }).max(1)
    }

    /// From the latest path under looser rules, goes back by `step` seconds until there is one under these.
    fn step_back(&mut self, program: &Program, looser: Option<Path>, step: u32) -> Found {
        let Some(looser) = looser else { return Ok(None) };
        if self.holds(program, &looser) {
            return Ok(Some(looser));
        }
        let mut too_late = looser.depart.seconds() + 1;
        let mut second = too_late - 1;
        loop {
            if let Some(path) = self.search(program, second)? {
                return self.climb(program, path, true, too_late).map(Some);
            } else if second == 0 {
                return Ok(None);
            }
            (too_late, second) = (second, second.saturating_sub(step));
        }
    }

    /// For a program under which an earlier departure is never late, but where a way on foot opens or an arc is not FIFO.
    fn latest_if_early_is_on_time(&mut self, program: &Program) -> Found {
        let (graph, end) = (self.engine.graph(), self.last_second() + 1);
        let fifo_from = Time::from_ticks(graph.fifo_from.ticks().saturating_add(99)).seconds().min(end);
        let mut latest = match self.first_guess(program)?.filter(|(path, _)| path.depart.seconds() >= fifo_from) {
            Some((path, is_best)) => Some(self.climb(program, path, is_best, end)?),
            None => None,
        };
        let on_foot = program.letters().unwrap_or_default() & (LetterSet::WALK | Letter::BICYCLE.into());
        let openings = graph.changes_of_hours(on_foot).into_iter().map(Time::seconds);
        for second in [fifo_from].into_iter().chain(openings).take_while(|second| *second < end) {
            if latest.as_ref().is_none_or(|path| path.depart.seconds() < second)
                && let Some(path) = self.search(program, second)?
            {
                latest = Some(self.climb(program, path, true, end)?);
            }
        }
        for second in (0..fifo_from).rev() {
            latest = if latest.is_none() { self.search(program, second)? } else { break };
        }
        Ok(latest)
    }

    /// Any path that is on time and leaves nearly as late as can be, and whether it is the best for its departure.
    fn first_guess(&mut self, program: &Program) -> Result<Option<(Path, bool)>, SearchError> {
        let Query { view, from, to, deadline, .. } = *self.query;
        if view.graph.is_plain() {
            return Ok(None);
        }
        let metres = view.graph.streets.space.metres(view.point(from), view.point(to));
        let second = self.last_second().saturating_sub((metres / GUESSED_SPEED) as u32 + GUESSED_WAIT);
        let query = Query { deadline: Time::NEVER, ..self.at(second) };
        // Without limits the best path is found as soon as any other, and saves a step.
        let takes_any = program.prices.has_limits();
        let Some(path) = found(self.engine.search_under_all_rules(takes_any, program, &query, self.scratch))? else {
            return Ok(None);
        };
        let moved =
            self.put_off(program, &path.steps, deadline).map(|second| self.retimed(program, &path.steps, second));
        Ok(moved.filter(|moved| self.holds(program, moved)).map(|moved| {
            let is_best = !takes_any && path.depart >= view.graph.fifo_from && self.stays_best(program, &path, &moved);
            (moved, is_best)
        }))
    }

    /// Whether a path that is the best for its departure still is once it has been `moved`. To leave later is no way to
    /// arrive sooner, unless a way opens.
    fn stays_best(&self, program: &Program, path: &Path, moved: &Path) -> bool {
        let changes = || self.engine.graph().changes_of_hours(program.letters().unwrap_or_default());
        moved.depart >= path.depart
            && moved.arrive() == path.arrive()
            && !changes().iter().any(|change| (path.depart..=path.arrive()).contains(change))
    }

    /// From a path that is on time to the one that leaves last before `too_late`. `is_best` says whether it is the one that
    /// a search gives for its departure.
    fn climb(
        &mut self,
        program: &Program,
        mut path: Path,
        mut is_best: bool,
        mut too_late: u32,
    ) -> Result<Path, SearchError> {
        for step in 0.. {
            let second = self.put_off(program, &path.steps, self.query.deadline).unwrap_or(0).min(too_late - 1);
            let mut next = second.max(path.depart.seconds() + 1);
            if second > path.depart.seconds() {
                let moved = self.retimed(program, &path.steps, second);
                if self.holds(program, &moved) {
                    is_best &= self.stays_best(program, &path, &moved);
                    (path, next) = (moved, second + 1);
                }
            }
            if path.depart.seconds() + 1 >= too_late {
                break;
            } else if step >= STEPS_BEFORE_HALVING {
                next = (path.depart.seconds() + 1).midpoint(too_late);
            }
            match self.search(program, next)? {
                Some(later) => (path, is_best) = (later, true),
                None => too_late = next,
            }
        }
        if is_best { Ok(path) } else { Ok(self.search(program, path.depart.seconds())?.unwrap_or(path)) }
    }

    fn cheapest(&mut self, program: &Program) -> Found {
        let Some(latest) = self.latest(program, self.variant(program, Variant::ByTime))? else { return Ok(None) };
        let last = latest.depart.seconds();
        let mut best = self.search(program, last)?.unwrap_or(latest);
        let at_home = self.variant(program, Variant::WaitsAtHome);
        let letters = program.letters().unwrap_or_default();
        let waits = program.prices.wait_rates().into_iter().filter(|_| letters.meets(LetterSet::TRANSIT));
        let rates = letters.into_iter().map(|letter| program.prices.least_rates().per_tick[letter.index()]);
        let least_rate = rates.chain(waits).fold(Rates::UNIT, u32::min);
        let mut second = 0;
        loop {
            let most = self.price(program, &best);
            // Each second before the deadline costs at least so much, under way or to spare.
            second = second.max(self.query.deadline.earlier_by(most.buys(least_rate)).seconds());
            if second >= last {
                return Ok(Some(best));
            }
            // It is the cheapest of all that leave from now on, or that first wait no longer than the limit.
            let Some(cheapest) = self.search(at_home, second)? else {
                second = second.saturating_add(self.reach(program).min(GUESSED_WAIT));
                continue;
            };
            let sees_all = program.prices.max_wait.is_none() && !program.prices.takes_next_run;
            if sees_all && at_home.prices.total(&self.at(second), &cheapest).0.cost >= most {
                return Ok(Some(best));
            }
            second = self.last_start(program, &cheapest).clamp(second, last);
            let candidate = self
                .search(program, second)?
                .filter(|path| (self.price(program, path), best.depart) < (most, path.depart));
            (best, second) = (candidate.unwrap_or(best), second + 1);
        }
    }

    /// A path's cost, and that of the time which it leaves to spare.
    fn price(&self, program: &Program, path: &Path) -> Cost {
        let query = Query { depart: path.depart, ..*self.query };
        program.prices.total(&query, path).0.cost + Cost::of(query.deadline - path.arrive(), Rates::UNIT)
    }

    /// The last second at which one can set out for a path's first run, or without one, for the deadline.
    fn last_start(&self, program: &Program, path: &Path) -> u32 {
        let first_ride = path.steps.iter().position(|step| matches!(step.edge.kind, EdgeKind::Ride { .. }));
        let (steps, by) = first_ride
            .map_or((&path.steps[..], self.query.deadline), |ride| (&path.steps[..=ride], path.steps[ride].leave));
        self.put_off(program, steps, by).unwrap_or(0)
    }
}
