//! The cheapest path that is on time.
//!
//! A search in which the first wait is free gives the cheapest of all paths that leave from its departure on. Starting
//! again just after that path has left gives the next that leaves later, and so on.

use super::departure::{Departure, Found};
use crate::base::{Duration, LetterSet};
use crate::network::EdgeKind;
use crate::search::costs::Cost;
use crate::search::program::{Program, Variant};
use crate::search::query::{Path, Query, SearchError};

/// Where there is no path from some second, the next search sets out no more than so many later.
const LONGEST_STEP: u32 = 600;

impl Departure<'_, '_> {
    pub fn cheapest(&mut self, program: &Program) -> Found {
        let Some(latest) = self.latest(program, self.variant(program, Variant::ByTime))? else { return Ok(None) };
        let last = latest.depart.seconds();
        let mut best = self.search(program, last)?.unwrap_or(latest);
        let letters = program.letters().unwrap_or_default();
        if program.prices.early == 0
            && letters.meets(LetterSet::TRANSIT)
            && let Some(path) = self.cheapest_of_the_day(program, &best)?
        {
            return Ok(Some(path));
        }
        let at_home = self.variant(program, Variant::WaitsAtHome);
        let waits = program.prices.wait_rates().into_iter().filter(|_| letters.meets(LetterSet::TRANSIT));
        let rates = letters.into_iter().map(|letter| program.prices.least_rates().per_tick[letter.index()]);
        let least_rate = rates.chain(waits).fold(program.prices.early, u32::min);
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
                second = second.saturating_add(self.reach(program).min(LONGEST_STEP));
                continue;
            };
            let sees_all = program.prices.max_wait.is_none() && !program.prices.takes_next_run;
            if sees_all && self.cost(at_home, &cheapest) >= most {
                return Ok(Some(best));
            }
            second = self.last_start(program, &cheapest).clamp(second, last);
            let candidate = self
                .search(program, second)?
                .filter(|path| (self.price(program, path), best.depart) < (most, path.depart));
            (best, second) = (candidate.unwrap_or(best), second + 1);
        }
    }

    /// Where it is free to be early, a path may be repeated at one cost all day, so the last repeat is found by halving.
    /// `None` where that costs more than it seemed to, under the rules on waiting or in the traffic of its own hour.
    fn cheapest_of_the_day(&mut self, program: &Program, latest: &Path) -> Found {
        let (at_will, last) = (self.variant(program, Variant::WaitsAtWill), latest.depart.seconds());
        let Some(first) = self.search(at_will, 0)? else { return Ok(None) };
        let least = self.cost(at_will, &first);
        // So much of the first wait is left to one who sets out at the last whole second. A walk would save the `min wait`.
        let may_walk = program.dfa.has_word_in(LetterSet::ALL - LetterSet::TRANSIT);
        let wait = Duration::from_ticks(99) + if may_walk { Duration::ZERO } else { program.prices.min_wait };
        let most = least + Cost::of(wait, program.prices.wait_rates()[0]);
        if self.cost(program, latest) <= most {
            return Ok(Some(latest.clone()));
        }
        let second = self.last_start_at(least, at_will, self.last_start(program, &first).min(last), last)?;
        Ok(self.search(program, second)?.filter(|path| self.cost(program, path) <= most))
    }

    /// The last second up to `last` from which there is a path at a cost, as there is from `second`.
    fn last_start_at(&mut self, cost: Cost, at_will: &Program, mut second: u32, last: u32) -> Result<u32, SearchError> {
        // Most often there is no repeat, which the very next second shows.
        let (mut too_late, mut halves) = (last + 1, false);
        while second + 1 < too_late {
            let next = if halves { (second + 1).midpoint(too_late) } else { second + 1 };
            match self.search(at_will, next)?.filter(|path| self.cost(at_will, path) <= cost) {
                Some(path) => second = self.last_start(at_will, &path).clamp(next, too_late - 1),
                None => too_late = next,
            }
            halves = !halves;
        }
        Ok(second)
    }

    fn cost(&self, program: &Program, path: &Path) -> Cost {
        program.prices.total(&Query { depart: path.depart, ..*self.query }, path).0.cost
    }

    /// A path's cost, and that of the time which it leaves to spare.
    fn price(&self, program: &Program, path: &Path) -> Cost {
        self.cost(program, path) + Cost::of(self.query.deadline - path.arrive(), program.prices.early)
    }

    /// The last second at which one can set out for a path's first run, or without one, for the deadline.
    fn last_start(&self, program: &Program, path: &Path) -> u32 {
        let first_ride = path.steps.iter().position(|step| matches!(step.edge.kind, EdgeKind::Ride { .. }));
        let (steps, by) = first_ride
            .map_or((&path.steps[..], self.query.deadline), |ride| (&path.steps[..=ride], path.steps[ride].leave));
        self.put_off(program, steps, by).unwrap_or(0)
    }
}
