//! What a search is given.

use crate::lang::Dfa;
use crate::network::NodeId;
use crate::search::bounds::{Bounds, Goals};
use crate::search::costs::{Prices, Tally};
use crate::search::labels::{Dominance, LabelState, Way};
use crate::search::query::Query;
use crate::search::setup::{Context, Objective, Preprocessing};
use crate::search::stages::{StageGraph, StageId};

/// All that is fixed for a language. Without `bounds`, every edge is taken one by one and no bound is used.
pub struct ParetoSetup<'a> {
    pub dfa: &'a Dfa,
    pub stage_graph: &'a StageGraph,
    pub prices: &'a Prices,
    pub dominance: &'a Dominance,
    pub bounds: Option<GoalBounds<'a>>,
}

#[derive(Clone, Copy)]
pub struct GoalBounds<'a> {
    pub bounds: &'a Bounds,
    pub goals: &'a Goals,
}

impl<'a> GoalBounds<'a> {
    pub fn new(
        preprocessing: &'a Preprocessing,
        objective: &'a Objective,
        dfa: &Dfa,
        stage_graph: &StageGraph,
    ) -> Self {
        GoalBounds { bounds: &preprocessing.bounds, goals: objective.goals(preprocessing, dfa, stage_graph) }
    }
}

impl<'a> ParetoSetup<'a> {
    pub fn of(Context { dfa, stage_graph, objective, preprocessing, .. }: Context<'a>) -> ParetoSetup<'a> {
        let bounds = Some(GoalBounds::new(preprocessing, objective, dfa, stage_graph));
        ParetoSetup { dfa, stage_graph, prices: &objective.prices, dominance: &objective.dominance, bounds }
    }
}

/// Where a search starts, and with what behind it.
pub struct Seed {
    pub node: NodeId,
    pub stage: StageId,
    pub way: Way,
    pub boardings: u16,
}

impl Seed {
    pub fn origin(query: &Query<'_>) -> Seed {
        Seed { node: query.from, stage: StageId::START, way: Way::setting_out(query.depart), boardings: 0 }
    }

    pub fn label_state(&self) -> LabelState {
        let tally =
            Tally { cost: self.way.cost, walked: self.way.walked, boardings: self.boardings, ..Tally::default() };
        LabelState { stage: self.stage, time: self.way.time, tally, stretch: None, profile: 0 }
    }
}
