//! The times of roads and turns, and their lookup.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::base::{Duration, Rows, Time, Window, index_type, prefetch};
use crate::network::conditions::{PostedTime, Rule, release};
use crate::network::driver::Driver;
use crate::network::edge::Part;
use crate::network::profile::{self, Piece};
use crate::network::streets::RoadId;
use crate::network::turn::TurnId;
use crate::network::vehicle::Classes;

index_type!(ProfileId);

/// The lookup table has a cell for each quarter of an hour of the first two days.
pub(super) const CELL: u32 = Duration::from_seconds(900).ticks();
pub(super) const MAX_CELLS: usize = 192;
pub(super) const NOT_CONSTANT: Duration = Duration::FOREVER;

/// The time of a road.
#[derive(Clone, Copy, Debug)]
pub(super) enum Timing {
    Fixed(Duration),
    Varying(ProfileId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Road {
    pub(super) timing: Timing,
    pub(super) classes: Classes,
    pub(super) has_exceptions: bool,
    pub(super) has_signals: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Exceptions {
    pub(super) closures: Vec<Rule>,
    /// Empty, or one for each vehicle class.
    pub(super) by_class: Vec<Timing>,
}

/// A [`TurnDelay`](crate::network::conditions::TurnDelay).
#[derive(Clone, Copy, Debug)]
pub(super) struct TurnTiming {
    pub(super) profile: ProfileId,
    pub(super) offset: Duration,
}

#[derive(Clone, Debug, Default)]
pub(super) struct TurnEffect {
    pub(super) delay: Duration,
    pub(super) rules: Vec<Rule>,
    pub(super) timing: Option<TurnTiming>,
}

/// What holds for a road whatever its delays.
#[derive(Debug, Default)]
pub(super) struct Posted {
    pub(super) speeds: Vec<PostedTime>,
    pub(super) own_lanes: Vec<PostedTime>,
}

#[derive(Debug)]
pub struct Traffic {
    pub(super) roads: Vec<Road>,
    pub(super) exceptions: FxHashMap<RoadId, Exceptions>,
    pub(super) turns: Vec<TurnEffect>,
    /// By road: the turns whose delays can be negative.
    pub(super) savings: FxHashMap<RoadId, Vec<TurnTiming>>,
    pub(super) posted: FxHashMap<RoadId, Posted>,
    /// As [`Conditions::uncongested`](crate::network::conditions::Conditions::uncongested).
    pub(super) uncongested: Classes,
    /// Those of the roads come first, and then those of the turns.
    pub(super) profiles: Rows<Piece>,
    pub(super) road_profiles: usize,
    /// By cell, then by profile, since one search stays within a few cells.
    pub(super) cells: Vec<Duration>,
    pub(super) noise: f64,
    pub(super) signal_delay: Duration,
    /// `FOREVER` where profiles do not repeat.
    pub(super) cycle: Duration,
    pub(super) tells_vehicles_apart: OnceLock<bool>,
}

impl Traffic {
    /// Whether any road's own time changes over the day.
    pub fn has_profiles(&self) -> bool {
        self.profiles.len() > 0
    }

    /// Whether any road, turn or lot is open to some vehicles and not to others.
    pub fn tells_vehicles_apart(&self) -> bool {
        *self.tells_vehicles_apart.get_or_init(|| {
            let mut classes = self.roads.iter().map(|road| road.classes).chain(self.rules().map(|rule| rule.classes));
            classes.any(|classes| classes != Classes::ALL && classes != Classes::NONE)
        })
    }

    fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.turns.iter().flat_map(|turn| &turn.rules).chain(self.exceptions.values().flat_map(|road| &road.closures))
    }

    /// Whether any drive can take longer at one moment than at another.
    pub fn depends_on_time(&self) -> bool {
        self.has_profiles() || self.rules().any(|rule| rule.window != Window::ALWAYS)
    }

    /// Whether any turn's delay changes over the day.
    pub fn has_varying_turns(&self) -> bool {
        let varies =
            |turn: &TurnEffect| turn.timing.is_some() || turn.rules.iter().any(|rule| rule.window != Window::ALWAYS);
        self.turns.iter().any(varies)
    }

    /// When a vehicle that reaches `part` at `entry` is through it and round its turn. `NEVER` where it may not pass.
    #[inline]
    pub fn arrival(&self, part: Part, turn: TurnId, entry: Time, driver: Driver) -> Time {
        let road = self.roads[part.road.index()];
        if !road.classes.contains(driver.class) {
            return Time::NEVER;
        }
        let mut scale = part.share();
        if self.noise > 0.0 {
            scale *= driver.noise.with(part.road.link().index() as u64).factor(self.noise);
        }
        let at_signals = if part.to == 1.0 { self.signal_delay(part.road) } else { Duration::ZERO };
        if !road.has_exceptions && turn == TurnId::default() {
            return self.through(road.timing, entry, scale) + at_signals;
        }
        let effect = &self.turns[turn.index()];
        let exceptions = road.has_exceptions.then(|| &self.exceptions[&part.road]);
        let entry = exceptions.map_or(entry, |exceptions| release(&exceptions.closures, entry, driver.class));
        let timing = exceptions.and_then(|exceptions| exceptions.by_class.get(driver.class as usize));
        let at_end = self.through(*timing.unwrap_or(&road.timing), entry, scale) + at_signals;
        let at_turn = release(&effect.rules, at_end, driver.class);
        let round = match effect.timing {
            Some(TurnTiming { profile, offset }) if at_turn != Time::NEVER => {
                self.through(Timing::Varying(profile), at_turn, 1.0).earlier_by(offset).max(entry)
            }
            _ => at_turn,
        };
        round + effect.delay
    }

    /// At a road's end.
    #[inline]
    pub fn signal_delay(&self, road: RoadId) -> Duration {
        if self.roads[road.index()].has_signals { self.signal_delay } else { Duration::ZERO }
    }

    /// Whether a turn's delay can be negative.
    pub fn can_save_time(&self, turn: TurnId) -> bool {
        self.turns[turn.index()].timing.is_some_and(|timing| timing.offset > Duration::ZERO)
    }

    /// Whether that of any turn from a road can.
    #[inline]
    pub fn has_savings(&self, road: RoadId) -> bool {
        self.savings.contains_key(&road)
    }

    /// Starts to load the times of a road that will be driven at `time`, or soon after.
    #[inline]
    pub fn prefetch(&self, road: RoadId, time: Time) {
        if let Timing::Varying(id) = self.roads[road.index()].timing {
            let cell = (time.ticks() / CELL) as usize;
            for cell in cell..=cell + 1 {
                prefetch(&self.cells, cell * self.profiles.len() + id.index());
            }
        }
    }

    /// How many periods may have [steady times](Traffic::steady_time).
    pub fn period_count(&self) -> usize {
        if self.has_profiles() { self.cells.len() / self.profiles.len() } else { 1 }
    }

    /// The period that a moment lies in, and when that ends.
    #[inline]
    pub fn period(&self, time: Time) -> (usize, Time) {
        let cell = time.ticks() / CELL;
        let end = Time::from_ticks(cell * CELL) + Duration::from_ticks(CELL);
        if self.has_profiles() { (cell as usize, end) } else { (0, Time::NEVER) }
    }

    /// The time of a whole road for all whom it admits, who enter within a period and are through before it ends.
    /// `None` where they do not all take the same.
    pub fn steady_time(&self, road: RoadId, period: usize) -> Option<Duration> {
        let time = match self.roads[road.index()] {
            Road { has_exceptions, .. } if has_exceptions || self.noise > 0.0 => return None,
            Road { timing: Timing::Fixed(time), .. } => time,
            Road { timing: Timing::Varying(id), .. } => self.constant(id, period as u32)?,
        };
        Some(time + self.signal_delay(road))
    }

    /// A profile's time, if it is the same throughout a cell.
    #[inline]
    pub(super) fn constant(&self, id: ProfileId, cell: u32) -> Option<Duration> {
        self.cells.get(cell as usize * self.profiles.len() + id.index()).copied().filter(|time| *time != NOT_CONSTANT)
    }

    #[inline]
    fn through(&self, timing: Timing, entry: Time, scale: f64) -> Time {
        let id = match timing {
            Timing::Fixed(time) => return entry + profile::scaled(f64::from(time.ticks()), scale),
            Timing::Varying(id) => id,
        };
        let cell = entry.ticks() / CELL;
        let from =
            |cell, entry: Time| Some(entry + profile::scaled(f64::from(self.constant(id, cell)?.ticks()), scale));
        // One who is through before a cell ends cannot gain by waiting for the next.
        let by_table = from(cell, entry).and_then(|now| {
            let end = Time::from_ticks((cell + 1) * CELL);
            let best = if now <= end { now } else { now.min(from(cell + 1, end)?) };
            (best <= end + Duration::from_ticks(CELL)).then_some(best)
        });
        by_table.unwrap_or_else(|| {
            let past = profile::cycles_before(entry, self.cycle);
            profile::arrival(&self.profiles[id.index()], entry.earlier_by(past), scale) + past
        })
    }
}
