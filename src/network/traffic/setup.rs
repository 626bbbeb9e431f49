//! From conditions to the times of roads and turns, and from new delays to new times.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::times::{CELL, MAX_CELLS, NOT_CONSTANT, Posted, ProfileId, Road, Timing, Traffic, TurnEffect, TurnTiming};
use crate::base::{Duration, Rows, Window};
use crate::network::conditions::{Closure, Conditions, Delays, OwnDelays, PostedTime, Rule, TurnDelay, TurnRule};
use crate::network::profile::{self, Period, Piece};
use crate::network::streets::{Movement, RoadId, Streets};
use crate::network::turn::TurnId;
use crate::network::vehicle::{Classes, VehicleClass};

/// The rules and times of turns, until each turn is added.
pub struct TurnConditions(FxHashMap<Movement, MovementConditions>);

#[derive(Default)]
struct MovementConditions {
    rules: Vec<Rule>,
    delay: Option<TurnDelay>,
}

/// `delays` has a row for each road, as far as it goes.
fn periods_of(delays: &Rows<Period>, road: RoadId) -> &[Period] {
    if road.index() < delays.len() { &delays[road.index()] } else { &[] }
}

impl Traffic {
    pub fn new(streets: &Streets, conditions: Conditions) -> (Traffic, TurnConditions) {
        let Conditions {
            speeds,
            delays,
            own_delays,
            uncongested,
            own_lanes,
            turn_delays,
            closures,
            turn_rules,
            signals,
            signal_delay,
            cycle,
            noise,
        } = conditions;
        let road = |road| Road {
            timing: Timing::Fixed(Duration::ZERO),
            classes: streets.link(road).classes,
            has_exceptions: false,
            has_signals: false,
        };
        let mut traffic = Traffic {
            roads: streets.roads().map(road).collect(),
            exceptions: FxHashMap::default(),
            turns: vec![TurnEffect::default()],
            savings: FxHashMap::default(),
            posted: FxHashMap::default(),
            uncongested,
            profiles: Rows::default(),
            road_profiles: 0,
            cells: Vec::new(),
            noise,
            signal_delay,
            cycle: cycle.unwrap_or(Duration::FOREVER),
            tells_vehicles_apart: OnceLock::new(),
        };
        for Closure { road, rule } in closures {
            traffic.exceptions.entry(road).or_default().closures.push(rule);
        }
        for posted in speeds {
            traffic.posted.entry(posted.road).or_default().speeds.push(posted);
        }
        for posted in own_lanes {
            traffic.posted.entry(posted.road).or_default().own_lanes.push(posted);
        }
        traffic.time_roads(streets, &delays, &own_delays);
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

    /// Puts other delays in the place of the roads' own. Those of turns stay.
    pub fn set_delays(&mut self, streets: &Streets, delays: &Delays) {
        let (old, old_roads) = (std::mem::take(&mut self.profiles), self.road_profiles);
        self.cycle = delays.cycle.unwrap_or(Duration::FOREVER);
        self.exceptions.retain(|_, exceptions| {
            exceptions.by_class.clear();
            !exceptions.closures.is_empty()
        });
        let spared = OwnDelays { classes: self.uncongested, delays: Rows::default() };
        self.time_roads(streets, &delays.by_road, Some(spared).filter(|own| own.classes != Classes::NONE).as_slice());
        for pieces in old.iter().skip(old_roads) {
            self.profiles.push_row(pieces.iter().copied());
        }
        let timings = self.turns.iter_mut().filter_map(|turn| turn.timing.as_mut());
        for timing in timings.chain(self.savings.values_mut().flatten()) {
            timing.profile = ProfileId::new(timing.profile.index() - old_roads + self.road_profiles);
        }
        self.tabulate();
    }

    /// The times that replace a road's free flow, the last where several do.
    pub fn speeds(&self, road: RoadId) -> &[PostedTime] {
        self.posted.get(&road).map_or(&[], |posted| &posted.speeds)
    }

    /// There are no profiles yet.
    fn time_roads(&mut self, streets: &Streets, delays: &Rows<Period>, own_delays: &[OwnDelays]) {
        let (posted, nothing) = (std::mem::take(&mut self.posted), Posted::default());
        for road in streets.roads() {
            let original = streets.original(road);
            let (timing, by_class) = if original == road {
                let delays_of = |class| {
                    let own = own_delays.iter().find(|own| own.classes.contains(class));
                    periods_of(own.map_or(delays, |own| &own.delays), road)
                };
                let free_flow = streets.link(road).free_flow[road.direction()];
                self.time_road(free_flow, posted.get(&road).unwrap_or(&nothing), delays_of, !own_delays.is_empty())
            } else {
                let by_class = self.exceptions.get(&original).map(|exceptions| exceptions.by_class.clone());
                (self.roads[original.index()].timing, by_class.unwrap_or_default())
            };
            if !by_class.is_empty() {
                self.exceptions.entry(road).or_default().by_class = by_class;
            }
            let has_exceptions = self.exceptions.contains_key(&road);
            self.roads[road.index()] = Road { timing, has_exceptions, ..self.roads[road.index()] };
        }
        (self.posted, self.road_profiles) = (posted, self.profiles.len());
    }

    /// That of a lone driver, and one for each class if they differ.
    fn time_road<'a>(
        &mut self,
        free_flow: Duration,
        Posted { speeds, own_lanes }: &Posted,
        delays_of: impl Fn(VehicleClass) -> &'a [Period],
        delays_may_differ: bool,
    ) -> (Timing, Vec<Timing>) {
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
            Timing::Varying(self.add_profile(over(profile::paint(&posted, measured), own_lanes)))
        };
        let timing = timing_of(VehicleClass::Solo);
        let has_own_times = |class: &VehicleClass| delays_of(*class) != delays_of(VehicleClass::Solo);
        let by_class = if speeds.iter().chain(own_lanes).any(|posted| posted.classes != Classes::ALL) {
            VehicleClass::ALL.map(timing_of).to_vec()
        } else if delays_may_differ && VehicleClass::ALL.iter().any(has_own_times) {
            VehicleClass::ALL.map(|class| if has_own_times(&class) { timing_of(class) } else { timing }).to_vec()
        } else {
            Vec::new()
        };
        (timing, by_class)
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
    pub fn add_twin(&mut self, road: RoadId) {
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
    pub fn barring(&mut self, turn: TurnId, classes: Classes) -> TurnId {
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
}
