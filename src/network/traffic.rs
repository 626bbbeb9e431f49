//! How long a drive takes: free flow, delays, closures, turn rules and noise.
//!
//! A link's time is set as the vehicle enters it. Waiting is always allowed, so a closure or a forbidden turn holds a
//! vehicle until it ends, and nobody arrives later by setting out sooner.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::conditions::{Closure, Conditions, Rule, TurnDelay, TurnRule};
use super::edge::Part;
use super::profile::{self, Period, Piece};
use super::streets::{Movement, RoadId, Streets};
use super::turn::TurnId;
use super::vehicle::{Classes, VehicleClass};
use crate::base::{Draw, Duration, Letter, Rows, Time, Window, index_type, prefetch};

index_type!(ProfileId);

/// The lookup table has a cell for each quarter of an hour of the first two days.
const CELL: u32 = Duration::from_seconds(900).ticks();
const MAX_CELLS: usize = 192;
const NOT_CONSTANT: Duration = Duration::FOREVER;

/// What of a traveller bears on their time on the streets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Driver {
    pub class: VehicleClass,
    pub noise: Draw,
}

impl Driver {
    /// One who is driven by someone else makes a car pool of two.
    #[inline]
    pub fn going_by(self, letter: Letter) -> Driver {
        if letter == Letter::DRIVEN { Driver { class: VehicleClass::Pool2, ..self } } else { self }
    }
}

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
}

#[derive(Debug, Default)]
struct Exceptions {
    closures: Vec<Rule>,
    /// Empty, or one for each vehicle class.
    by_class: Vec<Timing>,
    by_turn: Vec<Timing>,
}

#[derive(Debug, Default)]
struct TurnEffect {
    delay: Duration,
    rules: Vec<Rule>,
    /// The road's own time for those who take this turn: empty, one for all, or one for each vehicle class.
    timings: Vec<Timing>,
}

#[derive(Debug)]
pub struct Traffic {
    roads: Vec<Road>,
    exceptions: FxHashMap<RoadId, Exceptions>,
    turns: Vec<TurnEffect>,
    profiles: Rows<Piece>,
    /// By cell, then by profile, since one search stays within a few cells.
    cells: Vec<Duration>,
    noise: f64,
    tells_vehicles_apart: OnceLock<bool>,
}

/// The rules and times of turns, until each turn is added.
pub struct TurnConditions(FxHashMap<Movement, MovementConditions>);

#[derive(Default)]
struct MovementConditions {
    rules: Vec<Rule>,
    periods: Vec<Period>,
}

impl Traffic {
    pub fn new(streets: &Streets, conditions: Conditions) -> (Traffic, TurnConditions) {
        let Conditions { speeds, delays, turn_delays, closures, turn_rules, noise } = conditions;
        let mut traffic = Traffic {
            roads: Vec::new(),
            exceptions: FxHashMap::default(),
            turns: vec![TurnEffect::default()],
            profiles: Rows::default(),
            cells: Vec::new(),
            noise,
            tells_vehicles_apart: OnceLock::new(),
        };
        for Closure { road, rule } in closures {
            traffic.exceptions.entry(road).or_default().closures.push(rule);
        }
        let speeds = Rows::group(streets.links.len() * 2, speeds.iter().map(|posted| (posted.road.index(), *posted)));
        for road in streets.roads() {
            let link = streets.link(road);
            let speeds = &speeds[road.index()];
            let measured = if road.index() < delays.len() { &delays[road.index()] } else { &[] };
            let mut timing_of = |class| {
                let free_flow = link.free_flow[road.direction()];
                if speeds.is_empty() && measured.is_empty() {
                    return Timing::Fixed(free_flow);
                }
                let own = speeds.iter().filter(|posted| posted.classes.contains(class));
                let posted =
                    own.fold(vec![Piece::always(free_flow)], |under, posted| profile::paint(&under, &[posted.period]));
                traffic.add_profile(profile::paint(&posted, measured))
            };
            let timing = timing_of(VehicleClass::Solo);
            if speeds.iter().any(|posted| posted.classes != Classes::ALL) {
                let by_class = VehicleClass::ALL.map(timing_of).to_vec();
                traffic.exceptions.entry(road).or_default().by_class = by_class;
            }
            let has_exceptions = traffic.exceptions.contains_key(&road);
            traffic.roads.push(Road { timing, classes: link.classes, has_exceptions });
        }
        let mut turns = TurnConditions(FxHashMap::default());
        for TurnRule { movement, rule } in turn_rules {
            turns.0.entry(movement).or_default().rules.push(rule);
        }
        for TurnDelay { movement, period } in turn_delays {
            turns.0.entry(movement).or_default().periods.push(period);
        }
        (traffic, turns)
    }

    fn add_profile(&mut self, pieces: Vec<Piece>) -> Timing {
        self.profiles.push_row(pieces);
        Timing::Varying(ProfileId::new(self.profiles.len() - 1))
    }

    pub fn add_turn(&mut self, from: RoadId, to: RoadId, delay: Duration, conditions: &mut TurnConditions) -> TurnId {
        let MovementConditions { rules, mut periods } = conditions.0.remove(&Movement { from, to }).unwrap_or_default();
        let mut timings = Vec::new();
        if !periods.is_empty() {
            periods.sort_by_key(|period| period.window);
            let by_class = self.exceptions.get(&from).map(|known| known.by_class.clone()).filter(|all| !all.is_empty());
            for under in by_class.unwrap_or_else(|| vec![self.roads[from.index()].timing]) {
                let painted = match under {
                    Timing::Fixed(time) => profile::paint(&[Piece::always(time)], &periods),
                    Timing::Varying(id) => profile::paint(&self.profiles[id.index()], &periods),
                };
                timings.push(self.add_profile(painted));
            }
            self.exceptions.entry(from).or_default().by_turn.extend(&timings);
            self.roads[from.index()].has_exceptions = true;
        }
        self.add_effect(TurnEffect { delay, rules, timings })
    }

    /// The way into a lot that admits only some vehicles.
    pub fn add_gate(&mut self, admitted: Classes) -> TurnId {
        let ban =
            (admitted != Classes::ALL).then_some(Rule { window: Window::ALWAYS, classes: !admitted, delay: None });
        self.add_effect(TurnEffect { rules: Vec::from_iter(ban), ..TurnEffect::default() })
    }

    fn add_effect(&mut self, effect: TurnEffect) -> TurnId {
        if effect.delay == Duration::ZERO && effect.rules.is_empty() && effect.timings.is_empty() {
            return TurnId::default();
        }
        self.turns.push(effect);
        TurnId::new(self.turns.len() - 1)
    }

    /// Fills the lookup table, once all turns are added.
    pub fn tabulate(&mut self) {
        let last_change =
            self.profiles.iter().filter_map(|pieces| pieces.last()).map(|piece| piece.start.ticks()).max();
        let cells = ((last_change.unwrap_or(0) / CELL) as usize + 1).min(MAX_CELLS);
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
            |turn: &TurnEffect| !turn.timings.is_empty() || turn.rules.iter().any(|rule| rule.window != Window::ALWAYS);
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
        if !road.has_exceptions && turn == TurnId::default() {
            return self.through(road.timing, entry, scale);
        }
        let effect = &self.turns[turn.index()];
        let exceptions = self.exceptions.get(&part.road);
        let entry = exceptions.map_or(entry, |exceptions| release(&exceptions.closures, entry, driver.class));
        let for_class = |timings: &[Timing]| timings.get(driver.class as usize).or(timings.first()).copied();
        let timing = for_class(&effect.timings).or_else(|| for_class(&exceptions?.by_class)).unwrap_or(road.timing);
        release(&effect.rules, self.through(timing, entry, scale), driver.class) + effect.delay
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
        match self.roads[road.index()] {
            Road { has_exceptions, .. } if has_exceptions || self.noise > 0.0 => None,
            Road { timing: Timing::Fixed(time), .. } => Some(time),
            Road { timing: Timing::Varying(id), .. } => self.constant(id, period as u32),
        }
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
        by_table.unwrap_or_else(|| profile::arrival(&self.profiles[id.index()], entry, scale))
    }

    /// No vehicle that enters a road within `window` gets through all of it in less.
    pub fn least(&self, road: RoadId, window: Window) -> Duration {
        let least = |timing: &Timing| match timing {
            Timing::Fixed(time) => *time,
            Timing::Varying(id) => {
                let mut cells = (window.start.ticks() / CELL..window.end.ticks().div_ceil(CELL)).rev();
                let by_table =
                    cells.try_fold(Duration::FOREVER, |least, cell| Some(least.min(self.constant(*id, cell)?)));
                by_table.unwrap_or_else(|| profile::least(&self.profiles[id.index()], window))
            }
        };
        let Road { timing, has_exceptions, .. } = &self.roads[road.index()];
        let exceptions = has_exceptions.then(|| &self.exceptions[&road]);
        let others =
            exceptions.into_iter().flat_map(|exceptions| exceptions.by_class.iter().chain(&exceptions.by_turn));
        let ticks = others.map(least).fold(least(timing), Duration::min).ticks();
        Duration::from_ticks((f64::from(ticks) * (1.0 - self.noise)) as u32)
    }
}

/// The earliest moment at which a vehicle that comes at `time` is past some rules, by waiting where that is quicker.
fn release(rules: &[Rule], time: Time, class: VehicleClass) -> Time {
    let mut best = Time::NEVER;
    let mut attempt = time;
    while attempt < best {
        let in_force = rules.iter().filter(|rule| rule.classes.contains(class) && rule.window.contains(attempt));
        let delay = in_force.clone().map(|rule| rule.delay.unwrap_or(Duration::FOREVER)).max();
        best = best.min(attempt + delay.unwrap_or(Duration::ZERO));
        attempt = in_force.map(|rule| rule.window.end).min().unwrap_or(Time::NEVER);
    }
    best
}
