//! Which bounds each cursor of a language uses.

use std::sync::Arc;

use super::gauge::{Gauge, GaugeCache};
use crate::base::{Letter, LetterSet};
use crate::lang::Dfa;
use crate::lang::plan::Car;
use crate::search::costs::Rates;
use crate::search::stages::{Move, Outlook};

pub type GoalId = usize;

/// Where a bound measures to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    Destination,
    /// The lot where the traveller's car stands.
    Car,
    /// The best park-and-ride lot, and from there on by an earlier goal.
    ParkAndRide {
        then: GoalId,
    },
}

pub struct Goal {
    pub aim: Aim,
    pub gauge: Arc<Gauge>,
}

/// The least of these bounds holds for a cursor. With neither, it has no way on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bearing {
    pub direct: Option<GoalId>,
    /// For the ways that must first fetch the car.
    pub to_car: Option<ToCar>,
}

#[derive(Clone, Copy, Debug)]
pub enum ToCar {
    /// That walk is short, and is left without a bound.
    OnFoot,
    By(GoalId),
}

pub struct Goals {
    pub goals: Vec<Goal>,
    /// By cursor.
    pub(super) bearings: Vec<Bearing>,
}

impl Goals {
    /// `car_first` is for earliest arrivals, where nothing gains by reaching the car later than it can be reached.
    pub fn new(gauges: &GaugeCache, dfa: &Dfa, outlook: &Outlook, rates: &Rates, car_first: bool) -> Goals {
        let mut goals: Vec<Goal> = Vec::new();
        let mut goal = |aim, letters| {
            let rates = rates.only(letters);
            goals.iter().position(|known| known.aim == aim && known.gauge.rates == rates).unwrap_or_else(|| {
                goals.push(Goal { aim, gauge: gauges.get(rates) });
                goals.len() - 1
            })
        };
        // The letters that follow a drive, provided that it can only end in a park-and-ride lot.
        let after_lot = outlook.settle(Some(LetterSet::NONE), |cursor, known: &[Option<LetterSet>]| {
            let start = (cursor.car() == Car::Driving && !cursor.accepts(dfa)).then_some(LetterSet::NONE)?;
            outlook.moves(cursor).iter().try_fold(start, |letters, &Move { letter, to }| match letter {
                Letter::CAR => Some(letters | known[to.index()]?),
                Letter::LOT_EXIT => Some(letters | outlook.ahead(to).letters? | letter.into()),
                Letter::WALK => None,
                _ => Some(letters),
            })
        });
        // A later way to the car may tie with an earlier one, and board less often.
        let without_rides = |letters: Option<LetterSet>| letters.filter(|letters| !letters.meets(LetterSet::TRANSIT));
        let mut bearings = vec![Bearing::default(); after_lot.len()];
        for &cursor in &outlook.cursors {
            let ahead = outlook.ahead(cursor);
            let bearing = &mut bearings[cursor.index()];
            if let Some(letters) = after_lot[cursor.index()] {
                let then = goal(Aim::Destination, letters);
                bearing.direct = Some(goal(Aim::ParkAndRide { then }, LetterSet::STREET | LetterSet::WALK));
            } else if car_first
                && outlook.ignition.is_some()
                && let Some(letters) = without_rides(ahead.before_car)
            {
                bearing.direct = ahead.without_car.map(|letters| goal(Aim::Destination, letters));
                bearing.to_car = Some(if LetterSet::WALK.covers(letters) {
                    ToCar::OnFoot
                } else {
                    ToCar::By(goal(Aim::Car, letters))
                });
            } else {
                bearing.direct = ahead.letters.map(|letters| goal(Aim::Destination, letters));
            }
        }
        Goals { goals, bearings }
    }

    pub fn has_streets(&self) -> bool {
        self.goals.iter().any(|goal| goal.gauge.has_streets())
    }
}
