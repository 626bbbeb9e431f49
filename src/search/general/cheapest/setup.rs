//! What a search is given.

use crate::lang::Dfa;
use crate::network::NodeId;
use crate::search::bounds::{Bounds, Goals};
use crate::search::costs::{Prices, Tally};
use crate::search::labels::{Dominance, Standing, Way};
use crate::search::query::Query;
use crate::search::setup::{Context, Objective, Preprocessing};
use crate::search::stages::{Cursor, Outlook};

/// All that is fixed for a language. Without `bounds`, every edge is taken one by one and no bound is used.
pub struct Setting<'a> {
    pub dfa: &'a Dfa,
    pub outlook: &'a Outlook,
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
    pub fn new(preprocessing: &'a Preprocessing, objective: &'a Objective, dfa: &Dfa, outlook: &Outlook) -> Self {
        GoalBounds { bounds: &preprocessing.bounds, goals: objective.goals(preprocessing, dfa, outlook) }
    }
}

impl<'a> Setting<'a> {
    pub fn of(Context { dfa, outlook, objective, preprocessing, .. }: Context<'a>) -> Setting<'a> {
        let bounds = Some(GoalBounds::new(preprocessing, objective, dfa, outlook));
        Setting { dfa, outlook, prices: &objective.prices, dominance: &objective.dominance, bounds }
    }
}

/// Where a search starts, and with what behind it.
pub struct Seed {
    pub node: NodeId,
    pub cursor: Cursor,
    pub way: Way,
    pub boardings: u16,
}

impl Seed {
    pub fn origin(query: &Query<'_>) -> Seed {
        Seed { node: query.from, cursor: Cursor::START, way: Way::setting_out(query.depart), boardings: 0 }
    }

    pub fn standing(&self) -> Standing {
        let tally =
            Tally { cost: self.way.cost, walked: self.way.walked, boardings: self.boardings, ..Tally::default() };
        Standing { cursor: self.cursor, time: self.way.time, tally, stretch: None, pace: 0 }
    }
}
