//! How long a drive takes: free flow, delays, closures, turn rules and noise.
//!
//! A link's time is set as the vehicle enters it. Waiting is always allowed, so a closure or a forbidden turn holds a
//! vehicle until it ends, and nobody arrives later by setting out sooner.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::conditions::{Closure, Conditions, PostedTime, Rule, TurnDelay, TurnRule, release};
use super::driver::Driver;
use super::edge::Part;
use super::profile::{self, Period, Piece};
use super::streets::{Movement, RoadId, Streets};
use super::turn::TurnId;
use super::vehicle::{Classes, VehicleClass};
use crate::base::{Duration, Rows, Time, Window, index_type, prefetch};

index_type!(ProfileId);

/// The lookup table has a cell for each quarter of an hour of the first two days.
const CELL: u32 = Duration::from_seconds(900).ticks();
const MAX_CELLS: usize = 192;
const NOT_CONSTANT: Duration = Duration::FOREVER;

/// The time of a road.
#[derive(Clone, Copy, Debug)]
enum Timing {
    Fixed(Duration),
    Varying(ProfileId),
}

#[derive(Clone, Copy, Debug)]
struct Road {
    timing: Timing,
    classes: Classes,
    has_exceptions: bool,
    has_signals: bool,
}

#[derive(Clone, Debug, Default)]
struct Exceptions {
    closures: Vec<Rule>,
    /// Empty, or one for each vehicle class.
    by_class: Vec<Timing>,
}

/// A [`TurnDelay`].
#[derive(Clone, Copy, Debug)]
struct TurnTiming {
    profile: ProfileId,
    offset: Duration,
}

#[derive(Clone, Debug, Default)]
struct TurnEffect {
    delay: Duration,
    rules: Vec<Rule>,
    timing: Option<TurnTiming>,
}

#[derive(Debug)]
pub struct Traffic {
    roads: Vec<Road>,
    exceptions: FxHashMap<RoadId, Exceptions>,
    turns: Vec<TurnEffect>,
    /// By road: the turns whose delays can be negative.
    savings: FxHashMap<RoadId, Vec<TurnTiming>>,
    profiles: Rows<Piece>,
    /// By cell, then by profile, since one search stays within a few cells.
    cells: Vec<Duration>,
    noise: f64,
    signal_delay: Duration,
    /// `FOREVER` where profiles do not repeat.
    cycle: Duration,
    tells_vehicles_apart: OnceLock<bool>,
}

/// The rules and times of turns, until each turn is added.
pub struct TurnConditions(FxHashMap<Movement, MovementConditions>);

#[derive(Default)]
struct MovementConditions {
    rules: Vec<Rule>,
    delay: Option<TurnDelay>,
}

/// `delays` has a row for each road, or none.
fn periods_of(delays: &Rows<Period>, road: RoadId) -> &[Period] {
    if road.index() < delays.len() { &delays[road.index()] } else { &[] }
}

impl Traffic {
    pub fn new(streets: &Streets, conditions: Conditions) -> (Traffic, TurnConditions) {
        let Conditions {
            speeds,
            delays,
            own_delays,
            own_lanes,
            turn_delays,
            closures,
            turn_rules,
            signals,
            signal_delay,
            cycle,
            noise,
        } = conditions;
        let mut traffic = Traffic {
            roads: Vec::new(),
            exceptions: FxHashMap::default(),
            turns: vec![TurnEffect::default()],
            savings: FxHashMap::default(),
            profiles: Rows::default(),
            cells: Vec::new(),
            noise,
            signal_delay,
            cycle: cycle.unwrap_or(Duration::FOREVER),
            tells_vehicles_apart: OnceLock::new(),
        };
        for Closure { road, rule } in closures {
            traffic.exceptions.entry(road).or_default().closures.push(rule);
        }
        let by_road = |times: Vec<PostedTime>| {
            Rows::group(streets.links.len() * 2, times.iter().map(|posted| (posted.road.index(), *posted)))
        };
        let [speeds, own_lanes] = [speeds, own_lanes].map(by_road);
        for road in streets.roads() {
            let link = streets.link(road);
            let (speeds, own_lanes) = (&speeds[road.index()], &own_lanes[road.index()]);
            let free_flow = link.free_flow[road.direction()];
            let delays_of = |class| {
                let own = own_delays.iter().find(|own| own.classes.contains(class));
                periods_of(own.map_or(&delays, |own| &own.delays), road)
            };
            let mut timing_of = |class| {
                let measured = delays_of(class);
                if speeds.is_empty() && measured.is_empty() {
                    return Timing::Fixed(free_flow);
                }
                let over = |under, times: &[PostedTime]| {
                    let own = times.iter().filter(|posted| posted.classes.contains(class));
                    own.fold(under, |under: Vec<Piece>, posted| profile::paint(&under, &[posted.period]))
                };
                let posted = over(vec![Piece::always(free_flow)], speeds);
                Timing::Varying(traffic.add_profile(over(profile::paint(&posted, measured), own_lanes)))
            };
            let timing = timing_of(VehicleClass::Solo);
            let has_own_times = |class: &VehicleClass| delays_of(*class) != delays_of(VehicleClass::Solo);
            if speeds.iter().chain(own_lanes).any(|posted| posted.classes != Classes::ALL) {
                let by_class = VehicleClass::ALL.map(timing_of).to_vec();
                traffic.exceptions.entry(road).or_default().by_class = by_class;
            } else if !own_delays.is_empty() && VehicleClass::ALL.iter().any(has_own_times) {
                let by_class =
                    VehicleClass::ALL.map(|class| if has_own_times(&class) { timing_of(class) } else { timing });
                traffic.exceptions.entry(road).or_default().by_class = by_class.to_vec();
            }
            let has_exceptions = traffic.exceptions.contains_key(&road);
            traffic.roads.push(Road { timing, classes: link.classes, has_exceptions, has_signals: false });
        }
        for road in signals {
            traffic.roads[road.index()].has_signals = true;
        }
        let mut turns = TurnConditions(FxHashMap::default());
        for TurnRule { movement, rule } in turn_rules {
            turns.0.entry(movement).or_default().rules.push(rule);
        }
        for delay in turn_delays {
            let movement = delay.movement;
            turns.0.entry(movement).or_default().delay = Some(delay);
        }
        (traffic, turns)
    }

    fn add_profile(&mut self, pieces: Vec<Piece>) -> ProfileId {
        self.profiles.push_row(if self.cycle == Duration::FOREVER {
            pieces
        } else {
            profile::repeat(pieces, self.cycle)
        });
        ProfileId::new(self.profiles.len() - 1)
    }

    pub fn add_turn(&mut self, from: RoadId, to: RoadId, delay: Duration, conditions: &mut TurnConditions) -> TurnId {
        let MovementConditions { rules, delay: measured } =
            conditions.0.remove(&Movement { from, to }).unwrap_or_default();
        let timing = measured.map(|TurnDelay { periods, offset, .. }| TurnTiming {
            profile: self.add_profile(profile::paint(&[Piece::always(offset)], &periods)),
            offset,
        });
        if let Some(timing) = timing.filter(|timing| timing.offset > Duration::ZERO) {
            self.savings.entry(from).or_default().push(timing);
        }
        self.add_effect(TurnEffect { delay, rules, timing })
    }

    /// Adds one more road that is just like another, once all turns are added.
    pub(super) fn add_twin(&mut self, road: RoadId) {
        let twin = RoadId::new(self.roads.len());
        self.roads.push(self.roads[road.index()]);
        self.exceptions.extend(self.exceptions.get(&road).map(|same| (twin, same.clone())));
        self.savings.extend(self.savings.get(&road).map(|same| (twin, same.clone())));
    }

    /// The way into a lot that admits only some vehicles.
    pub fn add_gate(&mut self, admitted: Classes) -> TurnId {
        self.barring(TurnId::default(), !admitted)
    }

    /// A turn that is just like another, but never open to some vehicles.
    pub(super) fn barring(&mut self, turn: TurnId, classes: Classes) -> TurnId {
        if classes == Classes::NONE {
            return turn;
        }
        let mut effect = self.turns[turn.index()].clone();
        effect.rules.push(Rule { window: Window::ALWAYS, classes, delay: None });
        self.add_effect(effect)
    }

    fn add_effect(&mut self, effect: TurnEffect) -> TurnId {
        if effect.delay == Duration::ZERO && effect.rules.is_empty() && effect.timing.is_none() {
            return TurnId::default();
        }
        self.turns.push(effect);
        TurnId::new(self.turns.len() - 1)
    }

    /// Fills the lookup table, once all turns are added.
    pub fn tabulate(&mut self) {
        let last_change =
            self.profiles.iter().filter_map(|pieces| pieces.last()).map(|piece| piece.start.ticks()).max();
        let cells =
            ((last_change.unwrap_or(0) / CELL) as usize + 1).min(MAX_CELLS).min((self.cycle.ticks() / CELL) as usize);
        let columns = self.profiles.len();
        self.cells = vec![NOT_CONSTANT; cells * columns];
        for (column, pieces) in self.profiles.iter().enumerate() {
            for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.slope == 0.0) {
                let end = pieces.get(index + 1).map_or(cells, |next| cells.min((next.start.ticks() / CELL) as usize));
                for cell in piece.start.ticks().div_ceil(CELL) as usize..end {
                    self.cells[cell * columns + column] = piece.time;
                }
            }
        }
    }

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
    pub(super) fn signal_delay(&self, road: RoadId) -> Duration {
        if self.roads[road.index()].has_signals { self.signal_delay } else { Duration::ZERO }
    }

    /// Whether a turn's delay can be negative.
    pub(super) fn can_save_time(&self, turn: TurnId) -> bool {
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
    fn constant(&self, id: ProfileId, cell: u32) -> Option<Duration> {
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

    /// No vehicle that enters a road within `window` gets through all of it, and round any turn, in less.
    pub fn least(&self, road: RoadId, window: Window) -> Duration {
        let least = |timing: &Timing| match timing {
            Timing::Fixed(time) => *time,
            Timing::Varying(id) => {
                let mut cells = (window.start.ticks() / CELL..window.end.ticks().div_ceil(CELL)).rev();
                let by_table =
                    cells.try_fold(Duration::FOREVER, |least, cell| Some(least.min(self.constant(*id, cell)?)));
                let by_profile = |window| profile::least(&self.profiles[id.index()], window);
                by_table.or_else(|| profile::within_cycle(window, self.cycle).map(by_profile).min()).unwrap_or_default()
            }
        };
        let Road { timing, has_exceptions, .. } = &self.roads[road.index()];
        let by_class = if *has_exceptions { &self.exceptions[&road].by_class[..] } else { &[] };
        let timings = by_class.iter().chain([timing]);
        let ticks = timings.clone().map(least).min().unwrap_or_default().ticks();
        let straight = Duration::from_ticks((f64::from(ticks) * (1.0 - self.noise)) as u32);
        // A turn may save the delay at signals too.
        let turns = self.savings.get(&road).into_iter().flatten();
        turns
            .flat_map(|turn| timings.clone().map(|timing| self.least_with_turn(*timing, *turn, window)))
            .fold(straight + self.signal_delay(road), Duration::min)
    }

    fn least_with_turn(&self, road: Timing, turn: TurnTiming, window: Window) -> Duration {
        let road = match road {
            Timing::Fixed(time) => &[Piece::always(time)][..],
            Timing::Varying(id) => &self.profiles[id.index()],
        };
        let least = |window| {
            profile::least_with_turn(road, &self.profiles[turn.profile.index()], window, self.noise, self.cycle)
        };
        profile::within_cycle(window, self.cycle).map(least).min().unwrap_or_default() - turn.offset
    }
}
