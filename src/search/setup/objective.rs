//! What one search minimises and within which limits, with all that follows from that for its phases.

use std::sync::{Arc, OnceLock};

use super::preprocessing::Preprocessing;
use crate::base::{Letter, LetterSet, Time};
use crate::lang::plan::{AccessPhase, Branch, Criteria, EgressPhase, Plan, RideAutomaton, Rides, Stage};
use crate::lang::{Dfa, Term, Terms};
use crate::network::Graph;
use crate::search::bounds::{Goals, Metric};
use crate::search::costs::{Prices, Rates};
use crate::search::labels::{Dominance, EarlinessCost};
use crate::search::rare_rules::RareRules;
use crate::search::stages::{StageGraph, StageId};
use crate::search::walk::FootpathRings;

pub struct Objective {
    /// Where only time is weighed, they have no weights at all.
    pub prices: Prices,
    pub weighs_only_time: bool,
    pub criteria: Criteria,
    /// Whether the timetable has rules for transfers, and they count.
    pub obeys_transfer_rules: bool,
    pub dominance: Dominance,
    /// Whether the language's plan is exact for it, and quicker than the general search.
    pub follows_plan: bool,
    goals: OnceLock<Goals>,
    metrics: OnceLock<Metrics>,
    bounded_rings: OnceLock<Arc<FootpathRings>>,
}

/// The measures of the overlay that the phases take their bounds from.
pub struct Metrics {
    pub walk: Arc<Metric>,
    /// Of a drive and the walk after it: all of its cost, and all but that of the time at the wheel.
    pub drive: Arc<Metric>,
    pub drive_distance: Arc<Metric>,
    /// Of a drive alone: its cost, its time, and the cost of its distance.
    pub road_cost: Arc<Metric>,
    pub road_time: Arc<Metric>,
    pub road_distance: Arc<Metric>,
    /// Of rides and walks.
    pub rides: Arc<Metric>,
    /// Of all the language's letters.
    pub whole: Arc<Metric>,
}

impl Objective {
    pub fn new(
        graph: &Graph,
        stage_graph: &StageGraph,
        plan: Option<&Plan>,
        terms: &Terms,
        rules: RareRules,
        obeys_transfer_rules: bool,
    ) -> Objective {
        let letters = stage_graph.ahead(StageId::START).letters.unwrap_or_default();
        let terms = if graph.has_prices() { terms.clone() } else { terms.without(Term::Cent) };
        let weighs_only_time = terms.weigh_only_time(letters);
        let prices = Prices::under(rules, &if weighs_only_time { terms.without_costs() } else { terms.clone() }, graph);
        let has_rides = letters.meets(LetterSet::TRANSIT);
        let obeys_transfer_rules = obeys_transfer_rules && has_rides && graph.timetable.has_transfer_rules();
        let criteria = match Criteria::of(&terms, letters) {
            // Without rides, a limit bears only on walks, which have their own search.
            Criteria::Limits if !has_rides && weighs_only_time => Criteria::Time,
            // The first run that can be caught may then not be the best.
            Criteria::Time if obeys_transfer_rules && graph.timetable.has_rules_by_run() => Criteria::Cost,
            criteria => criteria,
        };
        let dominance = Dominance::new(graph, stage_graph, &prices);
        let is_exact = |branch: &Branch| match branch {
            Branch::Rides(rides) => has_one_rule(rides, stage_graph, &dominance, &prices),
            _ => true,
        };
        Objective {
            follows_plan: plan.is_some_and(|plan| plan.suits(criteria) && plan.branches.iter().all(is_exact)),
            dominance,
            prices,
            weighs_only_time,
            criteria,
            obeys_transfer_rules,
            goals: OnceLock::new(),
            metrics: OnceLock::new(),
            bounded_rings: OnceLock::new(),
        }
    }

    /// For the general search.
    pub fn goals(&self, preprocessing: &Preprocessing, dfa: &Dfa, stage_graph: &StageGraph) -> &Goals {
        self.goals
            .get_or_init(|| Goals::new(&preprocessing.metrics, dfa, stage_graph, &self.prices.least_rates(), false))
    }

    pub fn metrics(&self, preprocessing: &Preprocessing, stage_graph: &StageGraph) -> &Metrics {
        self.metrics.get_or_init(|| {
            let metric = |rates: &Rates, letters| preprocessing.metrics.get(rates.only(letters));
            let rates = self.prices.rates_before_bonus();
            let letters = stage_graph.ahead(StageId::START).letters.unwrap_or_default();
            let mut distance = rates;
            for letter in LetterSet::STREET {
                distance.per_tick[letter.index()] = 0;
            }
            Metrics {
                walk: metric(&rates, LetterSet::WALK),
                drive: metric(&rates, LetterSet::WALK | LetterSet::STREET),
                drive_distance: metric(&distance, LetterSet::WALK | LetterSet::STREET),
                road_cost: metric(&rates, LetterSet::STREET),
                road_time: metric(&Rates::TIME, LetterSet::STREET),
                road_distance: metric(&distance, LetterSet::STREET),
                rides: metric(&rates, LetterSet::WALK | (letters & LetterSet::TRANSIT)),
                whole: metric(&rates, letters),
            }
        })
    }

    /// The footpaths between stops, where they depend on these prices.
    pub fn bounded_rings(
        &self,
        preprocessing: &Preprocessing,
        graph: &Graph,
        earliness: EarlinessCost,
    ) -> &FootpathRings {
        self.bounded_rings.get_or_init(|| preprocessing.bounded_rings(graph, self.prices.on_foot(), earliness))
    }
}

/// The stages in which a walk from a ride can lead to another on this graph.
pub fn transfer_stages(automaton: &RideAutomaton, stage_graph: &StageGraph) -> impl Iterator<Item = Stage> {
    let stages =
        automaton.states().filter(|state| automaton.follows_a_ride(*state)).map(|state| automaton.stage(state));
    stages.filter(|stage| {
        stage_graph.moves(StageId::of(*stage)).iter().any(|next| LetterSet::TRANSIT.contains(next.letter))
    })
}

/// The stages that the last ride can lead to on this graph.
pub fn final_stages(automaton: &RideAutomaton, stage_graph: &StageGraph) -> impl Iterator<Item = Stage> {
    let stages = automaton.states().filter(|state| automaton.is_final(*state)).map(|state| automaton.stage(state));
    stages.filter(|stage| stage_graph.ahead(StageId::of(*stage)).letters.is_some())
}

/// Whether the same footpaths serve all states, and the rides' labels hold all that the ends must pass on.
fn has_one_rule(rides: &Rides, stage_graph: &StageGraph, dominance: &Dominance, prices: &Prices) -> bool {
    let are_alike = |stages: &mut dyn Iterator<Item = Stage>| {
        let mut leads = stages.map(|stage| dominance.earliness(StageId::of(stage), Time::NEVER));
        leads.next().is_none_or(|first| leads.all(|earliness| earliness == first))
    };
    let same_footpaths = are_alike(&mut transfer_stages(&rides.automaton, stage_graph))
        && (!matches!(rides.egress_phase, EgressPhase::Car(_))
            || are_alike(&mut final_stages(&rides.automaton, stage_graph)));
    let may_cycle_twice = rides.access_phase == AccessPhase::Streets && rides.egress_phase == EgressPhase::Streets;
    (same_footpaths || prices.weighs_only_time(Letter::WALK))
        && !(may_cycle_twice && prices.max_length(Letter::BICYCLE).is_some())
}
