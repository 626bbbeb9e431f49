//! Lower bounds for trips that their limits make hard: from each stop and each call, the least cost and the least walk
//! that remain with so many boardings left.
//!
//! They come from rounds over the patterns backwards from the target, as in RAPTOR, but with no times. That reads much
//! of the network, so it is done only for a trip whose search has grown as long without them.

use super::setting::Setting;
use crate::base::{Duration, Letter};
use crate::network::CallId;
use crate::search::bounds::{Rates, UNREACHABLE, as_cost};
use crate::search::prices::Cost;
use crate::search::query::Miss;
use crate::search::stops::StopId;
use crate::search::walk::{Stretch, Stretches};
use crate::search::way::Walk;

/// Each is the least of its own, so they may be those of different ways.
#[derive(Clone, Copy, PartialEq)]
pub struct Least {
    /// In ticks at weight 1.
    cost: u32,
    walk: u32,
}

impl Least {
    const NONE: Least = Least { cost: UNREACHABLE, walk: UNREACHABLE };

    #[inline]
    fn of(cost: Cost, walk: Duration) -> Least {
        // A way so dear is still a way.
        let cost = cost.buys(Rates::UNIT).ticks().min(UNREACHABLE >> 10);
        Least { cost, walk: walk.ticks().min(UNREACHABLE) }
    }

    #[inline]
    fn then(self, other: Least) -> Least {
        Least { cost: (self.cost + other.cost).min(UNREACHABLE), walk: (self.walk + other.walk).min(UNREACHABLE) }
    }

    #[inline]
    fn or(self, other: Least) -> Least {
        Least { cost: self.cost.min(other.cost), walk: self.walk.min(other.walk) }
    }

    /// The cost, for one who may still walk so far.
    #[inline]
    pub fn within(self, walk: Duration) -> Option<Cost> {
        as_cost(self.cost).filter(|_| self.walk <= walk.ticks())
    }
}

/// For one number of boardings, that of the next ride among them.
#[derive(Clone, Default)]
pub struct Round {
    /// By call: for one who leaves it aboard.
    aboard: Vec<Least>,
    /// By stop: for one who is about to leave it aboard, and for one who may first walk from it to another.
    boarding: Vec<Least>,
    walking: Vec<Least>,
}

impl Round {
    #[inline]
    pub fn aboard(&self, call: CallId) -> Least {
        self.aboard[call.index()]
    }

    #[inline]
    pub fn boarding(&self, stop: StopId) -> Least {
        self.boarding[stop.index()]
    }

    #[inline]
    pub fn walking(&self, stop: StopId) -> Least {
        self.walking[stop.index()]
    }
}

#[derive(Default)]
pub struct Remaining {
    rounds: Vec<Round>,
    /// How many of them are of this trip.
    count: usize,
    /// By stop: for one who has alighted there.
    alighted: Vec<Least>,
}

impl Remaining {
    /// `boardings` is 1 or more.
    #[inline]
    pub fn with(&self, boardings: u16) -> &Round {
        &self.rounds[usize::from(boardings).min(self.count) - 1]
    }

    /// A search with about so many labels takes as long as working these out. That reads each stop's walks a few times,
    /// and a stop has about as many as the target.
    pub fn labels_it_is_worth(setting: Setting<'_>, last_walks: &[Stretch]) -> usize {
        setting.stops.len() * (20 + last_walks.len()) / 200
    }

    /// No walk need be longer than `reach`.
    pub fn work_out(
        &mut self,
        setting @ Setting { context, stops, automaton, .. }: Setting<'_>,
        (last_walks, reach): (&[Stretch], Duration),
        stretches: &mut Stretches<'_>,
    ) -> Result<(), Miss> {
        let (graph, prices, letters) = (context.graph(), &context.objective.prices, automaton.letters());
        let (timetable, max_boardings) = (&graph.timetable, prices.max_boardings.map_or(usize::MAX, usize::from));
        let alighting = Least::of(prices.moving(Letter::WALK, graph.pace().alighting), Duration::ZERO);
        let transfer = Least::of(setting.least_transfer(), Duration::ZERO);
        let least = |walk: Walk| Least::of(walk.cost, walk.length);
        self.alighted.clear();
        self.alighted.resize(stops.len(), Least::NONE);
        for Stretch { stop, walk } in last_walks {
            self.alighted[stop.index()] = self.alighted[stop.index()].or(least(*walk));
        }
        self.count = 0;
        loop {
            self.rounds.resize_with(self.rounds.len().max(self.count + 1), Round::default);
            let (earlier, later) = self.rounds.split_at_mut(self.count);
            let (round, before) = (&mut later[0], earlier.last());
            self.count += 1;
            round.aboard.resize(timetable.calls().count(), Least::NONE);
            for table in [&mut round.boarding, &mut round.walking] {
                table.clear();
                table.resize(stops.len(), Least::NONE);
            }
            let mut onward = Least::NONE;
            for (id, call) in timetable.calls().rev() {
                let hop = Least::of(Cost::of(call.least, prices.rate(call.letter)), Duration::ZERO);
                let runs =
                    call.has_next && letters.contains(call.letter) && call.last_departure >= context.query.depart;
                let (aboard, stop) = (if runs { onward.then(hop) } else { Least::NONE }, stops.of_call(id).index());
                round.aboard[id.index()] = aboard;
                if call.can_board && aboard.walk <= reach.ticks() {
                    round.boarding[stop] = round.boarding[stop].or(aboard);
                }
                onward = if call.can_alight { aboard.or(self.alighted[stop].then(alighting)) } else { aboard };
            }
            // No walk comes before the first boarding but those of the entrances.
            if self.count == max_boardings {
                return Ok(());
            }
            before.into_iter().for_each(|before| round.walking.copy_from_slice(&before.walking));
            let known = |stop: StopId| before.map_or(Least::NONE, |before| before.boarding(stop));
            let mut has_changed = false;
            for stop in stops.all() {
                let rest = round.boarding(stop);
                if rest != known(stop) {
                    has_changed = true;
                    stretches.to_stop(
                        stop,
                        reach - Duration::from_ticks(rest.walk),
                        |Stretch { stop: from, walk }| {
                            round.walking[from.index()] = round.walking[from.index()].or(least(walk).then(rest));
                        },
                    )?;
                }
            }
            if !has_changed {
                return Ok(());
            }
            for (alighted, walking) in self.alighted.iter_mut().zip(&round.walking) {
                *alighted = alighted.or(walking.then(transfer));
            }
        }
    }
}
