//! What one search minimises and within which limits, with all that follows from that for its phases.

use std::sync::{Arc, OnceLock};

use super::preprocessing::Preprocessing;
use crate::base::{Letter, LetterSet, Time};
use crate::lang::plan::{Branch, Closing, Criteria, Opening, Plan, RideAutomaton, Rides, Stage};
use crate::lang::{Dfa, Term, Terms};
use crate::network::Graph;
use crate::search::bounds::{Gauge, Goals};
use crate::search::costs::{Prices, Rates};
use crate::search::labels::{Dominance, Lead};
use crate::search::stages::{Cursor, Outlook};
use crate::search::walk::Rings;

pub struct Objective {
    /// Where only time is weighed, they have no weights at all.
    pub prices: Prices,
    pub weighs_only_time: bool,
    pub criteria: Criteria,
    /// Whether the timetable has rules for transfers, and they count.
    pub heeds_transfer_rules: bool,
    pub dominance: Dominance,
    /// Whether the language's plan is exact for it, and quicker than the general search.
    pub follows_plan: bool,
    goals: OnceLock<Goals>,
    gauges: OnceLock<Gauges>,
    bounded_rings: OnceLock<Arc<Rings>>,
}

/// The measures of the skeleton that the phases take their bounds from.
pub struct Gauges {
    pub walk: Arc<Gauge>,
    /// Of a drive and the walk after it: all of its cost, and all but that of the time at the wheel.
    pub drive: Arc<Gauge>,
    pub drive_distance: Arc<Gauge>,
    /// Of a drive alone: its cost, its time, and the cost of its distance.
    pub road_cost: Arc<Gauge>,
    pub road_time: Arc<Gauge>,
    pub road_distance: Arc<Gauge>,
    /// Of rides and walks.
    pub rides: Arc<Gauge>,
    /// Of all the language's letters.
    pub whole: Arc<Gauge>,
}

impl Objective {
    pub fn new(
        graph: &Graph,
        outlook: &Outlook,
        plan: Option<&Plan>,
        terms: &Terms,
        heeds_transfer_rules: bool,
    ) -> Objective {
        let letters = outlook.ahead(Cursor::START).letters.unwrap_or_default();
        let terms = if graph.has_prices() { terms.clone() } else { terms.without(Term::Cent) };
        let weighs_only_time = terms.weigh_only_time(letters);
        let prices = Prices::new(&if weighs_only_time { terms.without_costs() } else { terms.clone() }, graph.pace());
        let has_rides = letters.meets(LetterSet::TRANSIT);
        let heeds_transfer_rules = heeds_transfer_rules && has_rides && graph.timetable.has_transfer_rules();
        let criteria = match Criteria::of(&terms, letters) {
            // Without rides, a limit bears only on walks, which have their own search.
            Criteria::Limits if !has_rides && weighs_only_time => Criteria::Time,
            // The first run that can be caught may then not be the best.
            Criteria::Time if heeds_transfer_rules && graph.timetable.has_rules_by_run() => Criteria::Cost,
            criteria => criteria,
        };
        let dominance = Dominance::new(graph, outlook, &prices);
        let is_exact = |branch: &Branch| match branch {
            Branch::Rides(rides) => has_one_rule(rides, outlook, &dominance, &prices),
            _ => true,
        };
        Objective {
            follows_plan: plan.is_some_and(|plan| plan.suits(criteria) && plan.branches.iter().all(is_exact)),
            dominance,
            prices,
            weighs_only_time,
            criteria,
            heeds_transfer_rules,
            goals: OnceLock::new(),
            gauges: OnceLock::new(),
            bounded_rings: OnceLock::new(),
        }
    }

    /// For the general search.
    pub fn goals(&self, preprocessing: &Preprocessing, dfa: &Dfa, outlook: &Outlook) -> &Goals {
        self.goals.get_or_init(|| Goals::new(&preprocessing.gauges, dfa, outlook, &self.prices.least_rates(), false))
    }

    pub fn gauges(&self, preprocessing: &Preprocessing, outlook: &Outlook) -> &Gauges {
        self.gauges.get_or_init(|| {
            let gauge = |rates: &Rates, letters| preprocessing.gauges.get(rates.only(letters));
            let rates = self.prices.least_rates();
            let letters = outlook.ahead(Cursor::START).letters.unwrap_or_default();
            let mut distance = rates;
            for letter in LetterSet::STREET {
                distance.per_tick[letter.index()] = 0;
            }
            Gauges {
                walk: gauge(&rates, LetterSet::WALK),
                drive: gauge(&rates, LetterSet::WALK | LetterSet::STREET),
                drive_distance: gauge(&distance, LetterSet::WALK | LetterSet::STREET),
                road_cost: gauge(&rates, LetterSet::STREET),
                road_time: gauge(&Rates::TIME, LetterSet::STREET),
                road_distance: gauge(&distance, LetterSet::STREET),
                rides: gauge(&rates, LetterSet::WALK | (letters & LetterSet::TRANSIT)),
                whole: gauge(&rates, letters),
            }
        })
    }

    /// The stretches between stops, where they depend on these prices.
    pub fn bounded_rings(&self, preprocessing: &Preprocessing, graph: &Graph, lead: Lead) -> &Rings {
        self.bounded_rings.get_or_init(|| preprocessing.bounded_rings(graph, self.prices.on_foot(), lead))
    }
}

/// The stages in which a walk from a ride can lead to another on this graph.
pub fn transfer_stages(automaton: &RideAutomaton, outlook: &Outlook) -> impl Iterator<Item = Stage> {
    let stages =
        automaton.states().filter(|state| automaton.follows_a_ride(*state)).map(|state| automaton.stage(state));
    stages.filter(|stage| outlook.moves(Cursor::of(*stage)).iter().any(|next| LetterSet::TRANSIT.contains(next.letter)))
}

/// The stages that the last ride can lead to on this graph.
pub fn final_stages(automaton: &RideAutomaton, outlook: &Outlook) -> impl Iterator<Item = Stage> {
    let stages = automaton.states().filter(|state| automaton.is_final(*state)).map(|state| automaton.stage(state));
    stages.filter(|stage| outlook.ahead(Cursor::of(*stage)).letters.is_some())
}

/// Whether the same stretches serve all states, and the rides' labels hold all that the ends must pass on.
fn has_one_rule(rides: &Rides, outlook: &Outlook, dominance: &Dominance, prices: &Prices) -> bool {
    let are_alike = |stages: &mut dyn Iterator<Item = Stage>| {
        let mut leads = stages.map(|stage| dominance.lead(Cursor::of(stage), Time::NEVER));
        leads.next().is_none_or(|first| leads.all(|lead| lead == first))
    };
    let same_stretches = are_alike(&mut transfer_stages(&rides.automaton, outlook))
        && (!matches!(rides.closing, Closing::Car(_)) || are_alike(&mut final_stages(&rides.automaton, outlook)));
    let may_cycle_twice = rides.opening == Opening::Streets && rides.closing == Closing::Streets;
    (same_stretches || prices.minds_only_time(Letter::WALK))
        && !(may_cycle_twice && prices.max_length(Letter::BICYCLE).is_some())
}
