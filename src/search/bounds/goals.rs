//! Which bounds each stage of a language uses.

use std::sync::Arc;

use super::metric::{Metric, MetricCache};
use crate::base::{Letter, LetterSet};
use crate::lang::Dfa;
use crate::lang::plan::Car;
use crate::search::costs::Rates;
use crate::search::stages::{Move, StageGraph};

pub type GoalId = usize;

/// Where a bound measures to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GoalTarget {
    Destination,
    /// The lot where the traveller's car stands.
    Car,
    /// The best park-and-ride lot, and from there on by an earlier goal.
    ParkAndRide {
        then: GoalId,
    },
}

pub struct Goal {
    pub target: GoalTarget,
    pub metric: Arc<Metric>,
}

/// The least of these bounds holds for a stage. With neither, it has no way on.
#[derive(Clone, Copy, Debug, Default)]
pub struct StageGoals {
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
    /// By stage.
    pub(super) by_stage: Vec<StageGoals>,
}

impl Goals {
    /// `car_first` is for earliest arrivals, where nothing gains by reaching the car later than it can be reached.
    pub fn new(metrics: &MetricCache, dfa: &Dfa, stage_graph: &StageGraph, rates: &Rates, car_first: bool) -> Goals {
        let mut goals: Vec<Goal> = Vec::new();
        let mut goal = |target, letters| {
            let rates = rates.only(letters);
            goals.iter().position(|known| known.target == target && known.metric.rates == rates).unwrap_or_else(|| {
                goals.push(Goal { target, metric: metrics.get(rates) });
                goals.len() - 1
            })
        };
        // The letters that follow a drive, provided that it can only end in a park-and-ride lot.
        let after_lot = stage_graph.settle(Some(LetterSet::NONE), |stage, known: &[Option<LetterSet>]| {
            let start = (stage.car() == Car::Driving && !stage.accepts(dfa)).then_some(LetterSet::NONE)?;
            stage_graph.moves(stage).iter().try_fold(start, |letters, &Move { letter, to }| match letter {
                Letter::CAR => Some(letters | known[to.index()]?),
                Letter::LOT_EXIT => Some(letters | stage_graph.ahead(to).letters? | letter.into()),
                Letter::WALK => None,
                _ => Some(letters),
            })
        });
        // A later way to the car may tie with an earlier one, and board less often.
        let without_rides = |letters: Option<LetterSet>| letters.filter(|letters| !letters.meets(LetterSet::TRANSIT));
        let mut by_stage = vec![StageGoals::default(); after_lot.len()];
        for &stage in &stage_graph.stages {
            let ahead = stage_graph.ahead(stage);
            let stage_goals = &mut by_stage[stage.index()];
            if let Some(letters) = after_lot[stage.index()] {
                let then = goal(GoalTarget::Destination, letters);
                stage_goals.direct = Some(goal(GoalTarget::ParkAndRide { then }, LetterSet::STREET | LetterSet::WALK));
            } else if car_first
                && stage_graph.ignition.is_some()
                && let Some(letters) = without_rides(ahead.before_car)
            {
                stage_goals.direct = ahead.without_car.map(|letters| goal(GoalTarget::Destination, letters));
                stage_goals.to_car = Some(if LetterSet::WALK.covers(letters) {
                    ToCar::OnFoot
                } else {
                    ToCar::By(goal(GoalTarget::Car, letters))
                });
            } else {
                stage_goals.direct = ahead.letters.map(|letters| goal(GoalTarget::Destination, letters));
            }
        }
        Goals { goals, by_stage }
    }

    pub fn has_streets(&self) -> bool {
        self.goals.iter().any(|goal| goal.metric.has_streets())
    }
}
