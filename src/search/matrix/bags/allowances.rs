//! The most that a label may cost and still match the best known way to some destination.
//!
//! They come from rounds that run backwards and know no waiting. What has been walked narrows the choice of
//! destinations, so each has a value for each of a few *bands* of that.

use super::network::Bags;
use crate::base::{Duration, Letter};
use crate::network::CallId;
use crate::search::costs::Cost;
use crate::search::labels::Walk;
use crate::search::overlay::StopId;
use crate::search::walk::MeasuredFootpath;

const BANDS: usize = 8;
/// Costs are held to these, so that their differences cannot overflow.
const NOTHING: i64 = -1;
const ANYTHING: i64 = 1 << 61;

/// By band.
#[derive(Clone, Copy, PartialEq)]
pub struct Allowance([i64; BANDS]);

fn signed(cost: Cost) -> i64 {
    cost.0.min(ANYTHING as u64).cast_signed()
}

/// Cuts the limit on walking into equal parts. Without a limit, all is in the first.
#[derive(Clone, Copy)]
pub struct Bands {
    limit: Duration,
    /// How many there are to 2^32 ticks.
    scale: u64,
}

impl Bands {
    pub fn new(limit: Duration) -> Bands {
        let scale =
            if limit == Duration::FOREVER { 0 } else { ((BANDS as u64) << 32) / (u64::from(limit.ticks()) + 1) };
        Bands { limit, scale }
    }

    /// For no more than the limit.
    #[inline]
    pub fn of(self, walked: Duration) -> usize {
        ((u64::from(walked.ticks()) * self.scale) >> 32) as usize % BANDS
    }

    /// How many hold anybody who may still walk so far.
    #[inline]
    fn before(self, length: Duration) -> usize {
        self.of(self.limit - length) + 1
    }
}

impl Allowance {
    const NONE: Allowance = Allowance([NOTHING; BANDS]);
    const ALL: Allowance = Allowance([ANYTHING; BANDS]);

    #[inline]
    pub fn admits(&self, cost: Cost, band: usize) -> bool {
        signed(cost) <= self.0[band]
    }

    #[inline]
    fn raise(&mut self, other: &Allowance, less: Cost) {
        for (ours, theirs) in self.0.iter_mut().zip(other.0) {
            *ours = (*ours).max(theirs - signed(less));
        }
    }

    /// To what leaves another after a walk.
    #[inline]
    fn raise_by_walk(&mut self, other: &Allowance, walk: Walk, bands: Bands) {
        let after = &other.0[bands.of(walk.length)..];
        for (ours, theirs) in self.0[..bands.before(walk.length)].iter_mut().zip(after) {
            *ours = (*ours).max(theirs - signed(walk.cost));
        }
    }
}

/// For those who may take so many more rides after the one that they are on, or have just left.
#[derive(Default)]
pub struct Level {
    /// By stop: after alighting, for those who ride again, and for all.
    pub riding_on: Vec<Allowance>,
    pub alighted: Vec<Allowance>,
    /// By call: as the run leaves.
    pub aboard: Vec<Allowance>,
    /// By stop: the greatest of its calls'.
    pub boarding: Vec<Allowance>,
}

#[derive(Default)]
pub struct Allowances {
    /// By stop, for those who walk to a destination.
    ending: Vec<Allowance>,
    levels: Vec<Level>,
    /// How many of those are in use. The last serves for any more rides.
    count: usize,
}

impl Level {
    fn fill(&mut self, bags: &Bags<'_>, with: Allowance) {
        let stops = bags.stops.len();
        for (table, count) in [
            (&mut self.riding_on, stops),
            (&mut self.alighted, stops),
            (&mut self.boarding, stops),
            (&mut self.aboard, bags.stops.compact_calls().len()),
        ] {
            table.clear();
            table.resize(count, with);
        }
    }

    /// From those who have alighted, back along each pattern.
    fn ride_back(&mut self, bags: &Bags<'_>) {
        let prices = bags.prices();
        let rates = prices.least_rates().per_tick;
        let alighting = prices.moving(Letter::WALK, bags.streets.graph.pace().alighting);
        let calls = bags.stops.compact_calls();
        for (index, call) in calls
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, call)| call.has_next && bags.streets.letters.contains(call.letter))
        {
            let (next, hop) = (&calls[index + 1], Cost::of(call.least, rates[call.letter.index()]));
            let mut allowance = Allowance::NONE;
            allowance.raise(&self.aboard[index + 1], hop);
            if next.can_alight {
                allowance.raise(&self.alighted[next.exit.index()], hop + alighting);
            }
            self.aboard[index] = allowance;
            if call.can_board {
                let penalty = prices.least_ride_penalty(&bags.streets.graph.timetable, CallId::new(index));
                self.boarding[call.stop.index()].raise(&allowance, penalty);
            }
        }
    }
}

impl Allowances {
    /// For one who may ride so many more times.
    #[inline]
    pub fn level(&self, rides_left: u16) -> &Level {
        &self.levels[usize::from(rides_left).min(self.count - 1)]
    }

    fn add_level(&mut self, bags: &Bags<'_>, with: Allowance) {
        self.count += 1;
        self.levels.resize_with(self.levels.len().max(self.count), Level::default);
        self.levels[self.count - 1].fill(bags, with);
    }

    pub fn allow_all(&mut self, bags: &Bags<'_>) {
        self.count = 0;
        self.add_level(bags, Allowance::ALL);
        self.ending.clear();
        self.ending.resize(bags.stops.len(), Allowance::NONE);
    }

    /// Says that one who alights at a stop is of use if they come to no more than `most` after a walk.
    #[inline]
    pub fn allow_ending(&mut self, stop: StopId, walk: Walk, most: Cost, bands: Bands) {
        let allowed = signed(most) - signed(walk.cost);
        let band = &mut self.ending[stop.index()].0[bands.before(walk.length) - 1];
        *band = allowed.max(*band);
    }

    /// Works out the rest from the endings.
    pub fn spread<'f>(&mut self, bags: &Bags<'_>, transfers: impl Fn(StopId) -> &'f [MeasuredFootpath]) {
        let (prices, bands) = (bags.prices(), Bands::new(bags.limit()));
        let transfer = prices.moving(Letter::WALK, bags.streets.graph.pace().boarding) + prices.least_boarding(true);
        for Allowance(by_band) in &mut self.ending {
            (1..BANDS).rev().for_each(|band| by_band[band - 1] = by_band[band - 1].max(by_band[band]));
        }
        self.count = 0;
        for _ in 0..prices.max_boardings.unwrap_or(u16::MAX) {
            self.add_level(bags, Allowance::NONE);
            let [before @ .., level] = &mut self.levels[..self.count] else { return };
            level.alighted.clone_from(&self.ending);
            if let Some(before) = before.last() {
                for stop in bags.stops.all() {
                    let mut allowance = Allowance::NONE;
                    for footpath in transfers(stop) {
                        allowance.raise_by_walk(&before.boarding[footpath.stop.index()], footpath.walk, bands);
                    }
                    level.riding_on[stop.index()].raise(&allowance, transfer);
                    level.alighted[stop.index()].raise(&allowance, transfer);
                }
            }
            level.ride_back(bags);
            if before.last().is_some_and(|before| before.alighted == level.alighted) {
                return;
            }
        }
    }
}
