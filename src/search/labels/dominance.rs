//! When one label of the cheapest-path search makes another needless.
//!
//! Being early is no gain by itself: the time may have to be waited out at a stop or in traffic, at a price. So an
//! earlier label dominates a later one only if it is still no dearer after paying for the difference at the highest
//! such price ahead of it.
//!
//! Where moving is cheaper than waiting, or waits are limited, the cheapest of *all* paths would pass the time by going
//! round in circles. In such a stage *dawdling pays*. There, a stretch from the origin or from a ride may not go a way
//! that another way from the same start dominates in time and cost and limited distances alike. Labels are then
//! compared within one stretch only, since only those would take each other's place under that rule.

use super::earliness::EarlinessCost;
use super::store::LabelId;
use super::way::Way;
use crate::base::{LetterSet, Time};
use crate::network::{Graph, Node};
use crate::search::costs::{Cost, Prices, Tally};
use crate::search::rare_rules::RareRules;
use crate::search::stages::{Move, StageGraph, StageId};

/// What is compared of a label.
#[derive(Clone, Copy)]
pub struct LabelState {
    pub stage: StageId,
    pub time: Time,
    pub tally: Tally,
    /// The label that its stretch started from, or `None` if it starts one itself.
    pub stretch: Option<LabelId>,
    /// Of the run that it is aboard.
    pub profile: u32,
}

impl LabelState {
    pub fn way(&self) -> Way {
        Way { time: self.time, cost: self.tally.cost, walked: self.tally.walked }
    }
}

#[derive(Clone, Copy, Default)]
struct Rule {
    /// The most that a tick of being early can come to cost. `None` where nothing ahead depends on time.
    idle_rate: Option<u32>,
    dawdling_pays: bool,
    has_traffic: bool,
}

pub struct Dominance {
    /// By stage.
    rules: Vec<Rule>,
    /// Whether a later run of a pattern can ever be the better one.
    pub needs_later_runs: bool,
    /// Whether a ride on one run can be followed, or cost, otherwise than the same ride on another.
    tells_rides_apart: bool,
    /// Whether one who is at a stop may be unable to take a run that a later one can.
    limits_waits: bool,
}

impl Dominance {
    pub fn new(graph: &Graph, stage_graph: &StageGraph, prices: &Prices) -> Dominance {
        let varying_tolls = prices.weighs_tolls() && graph.tolls.vary();
        let limits_waits = prices.max_wait.is_some() || prices.takes_next_run;
        let varying_roads =
            graph.traffic.depends_on_time() || (prices.rules.meets(RareRules::DRIVING_HOURS) && graph.has_hours());
        let (timetabled, congested) = match (graph.is_plain(), varying_roads || varying_tolls) {
            (true, _) => (LetterSet::NONE, LetterSet::ALL),
            (false, true) => (LetterSet::TRANSIT, LetterSet::STREET),
            (false, false) => (LetterSet::TRANSIT, LetterSet::NONE),
        };
        let ahead = |stage| stage_graph.ahead(stage).letters.unwrap_or_default();
        let idle_rate = |stage| {
            let waits = prices.wait_rates().into_iter().filter(|_| ahead(stage).meets(timetabled));
            waits.chain((ahead(stage) & congested).into_iter().map(|letter| prices.rate_range(letter).most)).max()
        };
        // A penalty that a delay stands in for makes it pay to reach a turn while it is delayed, as a toll does to
        // come when it is lower.
        let varying_charges = varying_tolls || (prices.weighs_turns() && graph.traffic.has_varying_turns());
        let loose = stage_graph.settle(false, |stage, loose| {
            let dawdles = |letter, to| {
                (!timetabled.contains(letter) && Some(prices.rate_range(letter).least) < idle_rate(to))
                    || (varying_charges && LetterSet::STREET.contains(letter))
            };
            (limits_waits && ahead(stage).meets(timetabled))
                || stage_graph.moves(stage).iter().any(|&Move { letter, to }| loose[to.index()] || dawdles(letter, to))
        });
        let mut rules = vec![Rule::default(); loose.len()];
        for &stage in &stage_graph.stages {
            let has_traffic = ahead(stage).meets(congested);
            rules[stage.index()] =
                Rule { idle_rate: idle_rate(stage), dawdling_pays: loose[stage.index()], has_traffic };
        }
        // Where riding and every wait cost what idling can at most, the first run does whatever a later one does.
        let rides = (ahead(StageId::START) & timetabled).into_iter().map(|letter| prices.rate_range(letter).least);
        let all_alike = rides.chain(prices.wait_rates()).all(|rate| Some(rate) == idle_rate(StageId::START));
        let timetable = &graph.timetable;
        let prices_runs =
            prices.has_bonuses() || timetable.calls().any(|(call, _)| prices.tells_runs_apart(timetable, call));
        Dominance {
            needs_later_runs: !all_alike || prices_runs || loose.contains(&true) || timetable.has_rules_by_run(),
            tells_rides_apart: timetable.has_transfer_rules() || prices.weighs_fares_by_time(timetable),
            limits_waits,
            rules,
        }
    }

    #[inline]
    pub fn dawdling_pays(&self, stage: StageId) -> bool {
        self.rules[stage.index()].dawdling_pays
    }

    /// How the ways of one stretch are compared at a stage.
    pub fn earliness(&self, stage: StageId, deadline: Time) -> EarlinessCost {
        match self.rules[stage.index()] {
            Rule { dawdling_pays: true, .. } => EarlinessCost::WORTHLESS,
            Rule { idle_rate: None, .. } => EarlinessCost::at_the_end(deadline),
            Rule { idle_rate, .. } => EarlinessCost(idle_rate),
        }
    }

    /// The most that a tick of being early can come to cost.
    pub fn idle_rate(&self, stage: StageId) -> u32 {
        self.rules[stage.index()].idle_rate.unwrap_or(0)
    }

    /// Whether a drive lies ahead that can take longer at one moment than at another.
    pub fn has_traffic(&self, stage: StageId) -> bool {
        self.rules[stage.index()].has_traffic
    }

    /// Whether, of two stretches from one place, the later may be the cheaper by more than that, by its luck in
    /// traffic.
    pub fn later_can_pay(&self, stage: StageId) -> bool {
        self.dawdling_pays(stage) && self.has_traffic(stage)
    }

    /// Of two runs with one time profile, the earlier does all that the later does if it pays this much for each tick
    /// that it is ahead. `None` where no price makes up for it.
    #[inline]
    pub fn idle_rate_aboard(&self, stage: StageId) -> Option<u32> {
        let rule = self.rules[stage.index()];
        (!rule.dawdling_pays && !self.tells_rides_apart).then(|| rule.idle_rate.unwrap_or(0))
    }

    /// Whether `b` can be dropped for `a`, where both are at `node`.
    #[inline(always)]
    pub fn dominates(
        &self,
        graph: &Graph,
        prices: &Prices,
        node: Node,
        has_deadline: bool,
        a: &LabelState,
        b: &LabelState,
    ) -> bool {
        let (ours, theirs) = (&a.tally, &b.tally);
        if (a.stage != b.stage)
            | (ours.cost > theirs.cost)
            | (ours.walked > theirs.walked)
            | (ours.cycled > theirs.cycled)
            | (ours.is_barred & !theirs.is_barred)
            | (ours.bicycle > theirs.bicycle)
            || (prices.weighs_fare_history() && !ours.fare_history.covers(theirs.fare_history))
        {
            return false;
        }
        let rule = self.rules[a.stage.index()];
        let boardings_compare = (prices.max_boardings.is_none() || ours.boardings <= theirs.boardings)
            && (!prices.weighs_first_boarding() || (ours.boardings == 0) == (theirs.boardings == 0));
        // Outlasting a transfer rule by walking about is dawdling too.
        let in_one_stretch =
            rule.dawdling_pays && a.stretch.is_some() && a.stretch == b.stretch && !matches!(node, Node::Aboard(_));
        if !boardings_compare || (!in_one_stretch && ours.alighted.is_some() && ours.alighted != theirs.alighted) {
            return false;
        }
        let wins_at = |cost: Cost| (cost, ours.boardings) <= (theirs.cost, theirs.boardings);
        let pays_for_idling = |rate| a.time <= b.time && wins_at(ours.cost + Cost::of(b.time - a.time, rate));
        let is_level = a.time == b.time && wins_at(ours.cost);
        if let Node::Aboard(_) = node {
            let timetable = &graph.timetable;
            let same_fares = || {
                ours.boarded_at == theirs.boarded_at
                    || (!prices.weighs_fares_by_time(timetable)
                        && timetable.have_same_zones(ours.boarded_at, theirs.boarded_at))
            };
            let stays_ahead = a.profile == b.profile && self.idle_rate_aboard(a.stage).is_some_and(pays_for_idling);
            return (is_level || stays_ahead)
                && ours.bonus_left >= theirs.bonus_left
                && (!prices.weighs_fares() || same_fares());
        }
        match (rule.dawdling_pays, a.stretch, b.stretch) {
            (true, Some(_), Some(_)) => in_one_stretch && a.time <= b.time,
            (true, None, None) if self.limits_waits || rule.has_traffic => is_level,
            (true, None, None) => pays_for_idling(rule.idle_rate.unwrap_or(0)),
            (true, ..) => false,
            (false, ..) => match rule.idle_rate {
                Some(rate) => pays_for_idling(rate),
                None => a.time < b.time || is_level || (!has_deadline && ours.cost < theirs.cost),
            },
        }
    }
}
