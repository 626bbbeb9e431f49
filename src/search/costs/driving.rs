//! What a drive costs besides its time, and where it may end.

use super::cost::Cost;
use super::prices::{Prices, RateRange};
use super::rates::Rates;
use crate::base::{Letter, StopKind};
use crate::network::{EdgeKind, Node, NodeId, TurnClass, TurnId};
use crate::search::query::{Query, Step};

/// A lot on the very edge of a detour is within it.
const DETOUR_GRACE_METRES: f64 = 0.05;

/// A generalised cost, and the money that is part of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Charge {
    pub cost: Cost,
    pub cents: u32,
}

impl Prices {
    /// Of a step by car. Of a turn's penalty and the cost of its delay, the greater counts. A toll weighs by the share
    /// of its link that is driven, and is paid by those who enter the link.
    pub fn drive(&self, query: &Query<'_>, step: &Step) -> Charge {
        let EdgeKind::Drive { part, turn } = step.edge.kind else { return Charge::default() };
        let graph = query.view.graph;
        let driver = query.driver.going_by(step.letter);
        let rate = self.rate_on(part.road.link(), step.letter, driver);
        let mut penalty = self.turn(step.edge.turn_class);
        if penalty > Cost::ZERO && turn != TurnId::default() {
            let undelayed = graph.traffic.arrival(part, TurnId::default(), step.enter, driver);
            penalty = penalty - Cost::of(step.leave - undelayed, rate);
        }
        let distance = if self.driving.per_metre > 0 { self.distance(graph.metres(&step.edge)) } else { Cost::ZERO };
        let mut charge = self.parking_after(query, step);
        charge.cost = charge.cost + Cost::of(step.leave - step.enter, rate) + distance + penalty;
        if let toll @ 1.. = graph.tolls.cents(part.road, step.enter, driver.class) {
            charge.cost = charge.cost + Cost((self.money(toll).0 as f64 * part.share()) as u64);
            charge.cents += if graph.road_at(step.from).is_some() { toll } else { 0 };
        }
        charge
    }

    /// The part of that which is for leaving the traveller's own car in a lot.
    #[inline]
    pub fn parking_after(&self, query: &Query<'_>, step: &Step) -> Charge {
        if step.letter == Letter::CAR { self.parking(query, step.edge.to) } else { Charge::default() }
    }

    /// Nothing, for a node that is no lot.
    #[inline]
    pub fn parking(&self, query: &Query<'_>, lot: NodeId) -> Charge {
        let Node::Parked(lot) = query.view.graph.node(lot) else { return Charge::default() };
        let price = query.view.graph.lot_price(lot);
        let cents = price.cents(query.driver.parks_for);
        Charge {
            cost: self.least_parking() + Cost::of(price.penalty, self.driving.lot_penalty_rate) + self.money(cents),
            cents,
        }
    }

    pub fn least_parking(&self) -> Cost {
        self.driving.parking
    }

    pub fn limits_lots(&self) -> bool {
        self.driving.lots.is_some()
    }

    /// Whether the first ride may follow a drive that ends in a lot.
    pub fn allows_lot(&self, Query { view, from, to, .. }: &Query<'_>, lot: NodeId) -> bool {
        let Some(limits) = &self.driving.lots else { return true };
        let [from, lot, to] = [*from, lot, *to].map(|node| view.point(node));
        let metres = |from, to| view.graph.streets.space.metres(from, to);
        let before = metres(from, lot);
        let through = before + metres(lot, to);
        let is_wanted = |kind: StopKind| limits.drop_off_kinds[kind as usize];
        limits.percent.is_none_or(|most| through == 0.0 || (100.0 * before / through).floor() <= most)
            && limits.detour.is_none_or(|most| through <= most * metres(from, to) + DETOUR_GRACE_METRES)
            && limits.drop_off_metres.is_none_or(|most| view.graph.has_stop_near(lot, most, is_wanted))
    }

    pub fn weighs_tolls(&self) -> bool {
        self.driving.weighs_tolls
    }

    pub fn weighs_turns(&self) -> bool {
        self.driving.turns != [Cost(0); TurnClass::ALL.len()]
    }

    #[inline]
    pub fn turn(&self, class: TurnClass) -> Cost {
        self.driving.turns[class as usize]
    }

    /// Whether a drive costs just its time, until it ends.
    pub fn drives_by_time_alone(&self) -> bool {
        let RateRange { least, most } = self.rate_range(Letter::CAR);
        least == Rates::UNIT
            && most == Rates::UNIT
            && self.driving.per_metre == 0
            && !self.weighs_turns()
            && !self.weighs_tolls()
    }

    /// Of driving so far.
    #[inline]
    pub fn distance(&self, metres: f64) -> Cost {
        // Rounding up by hand spares a call on processors without an instruction for it.
        let exact = metres * f64::from(self.driving.per_metre);
        let whole = exact as i64;
        Cost((whole + i64::from((whole as f64) < exact)).cast_unsigned())
    }
}
