//! The last second at which any path can leave.

use super::departure::{Departure, Found, found};
use crate::base::{Letter, LetterSet, Time};
use crate::search::program::{Program, Variant};
use crate::search::query::{Path, Query, SearchError};

/// The first search sets out as if for a trip at these metres a second, as the crow flies, and a wait.
const GUESSED_SPEED: f64 = 2.5;
const GUESSED_WAIT: u32 = 600;
/// After so many steps forward, what is left is halved.
const STEPS_BEFORE_HALVING: u32 = 8;

impl Departure<'_, '_> {
    /// The path that leaves last. `by_time` is the `program` without its costs.
    pub fn latest(&mut self, program: &Program, by_time: &Program) -> Found {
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
        // One who has time to spare can most often leave later by half of it.
        let deadline = self.query.deadline;
        let hope_from = |path: &Path| path.depart.seconds() + (deadline - path.arrive()).seconds() / 2;
        let mut hope = hope_from(&path);
        for step in 0.. {
            let second = self.put_off(program, &path.steps, deadline).unwrap_or(0).min(too_late - 1);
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
            } else if hope < too_late {
                next = next.max(hope);
            }
            match self.search(program, next)? {
                Some(later) => (hope, path, is_best) = (hope_from(&later), later, true),
                None => too_late = next,
            }
        }
        if is_best { Ok(path) } else { Ok(self.search(program, path.depart.seconds())?.unwrap_or(path)) }
    }
}
