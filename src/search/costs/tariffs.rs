//! A language's terms for drives and rides, in units of cost.

use super::cost::{Cost, PER_SECOND};
use super::rates::Rates;
use crate::base::{Letter, LetterSet, StopKind};
use crate::lang::{Term, Terms};
use crate::network::{Graph, TurnClass};
use crate::search::rare_rules::RareRules;

/// The cost of a term that is in seconds.
pub(super) fn penalty(terms: &Terms, term: Term) -> Cost {
    Cost((terms.get(term).unwrap_or(0.0) * PER_SECOND).round() as u64)
}

/// The cost of a tick at a weight.
pub(super) fn rate(weight: f64) -> u32 {
    (weight * f64::from(Rates::UNIT)).round() as u32
}

/// How near a drop-off is to its stop, where only the kinds of stop are limited.
const USUAL_DROP_OFF_METRES: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct DrivePrices {
    pub per_metre: u32,
    /// By [`TurnClass`].
    pub(super) turns: [Cost; TurnClass::ALL.len()],
    pub(super) weighs_tolls: bool,
    pub(super) parking: Cost,
    pub(super) lot_penalty_rate: u32,
    pub(super) lots: Option<LotLimits>,
}

/// On the lot where a drive ends before the first ride.
#[derive(Clone, Debug)]
pub struct LotLimits {
    pub(super) percent: Option<f64>,
    pub(super) detour: Option<f64>,
    pub(super) drop_off_metres: Option<f64>,
    /// By [`StopKind`].
    pub(super) drop_off_kinds: [bool; StopKind::ALL.len()],
}

impl DrivePrices {
    pub fn new(terms: &Terms, graph: &Graph) -> DrivePrices {
        let cost = |term| penalty(terms, term);
        let drop_off_kinds = StopKind::ALL.map(|kind| !terms.is_on(Term::NoDropOffAt(kind)));
        let lots = LotLimits {
            percent: terms.get(Term::MaxDriveShare),
            detour: terms.get(Term::MaxDetour),
            drop_off_metres: terms
                .get(Term::MaxDropOff)
                .or(drop_off_kinds.contains(&false).then_some(USUAL_DROP_OFF_METRES)),
            drop_off_kinds,
        };
        DrivePrices {
            per_metre: u32::try_from(cost(Term::Kilometre).0 / 1000).unwrap_or(u32::MAX),
            turns: [Cost::ZERO, cost(Term::LeftTurn), cost(Term::RightTurn), cost(Term::UTurn)],
            weighs_tolls: cost(Term::Cent) > Cost::ZERO && !graph.tolls.is_empty(),
            parking: cost(Term::Parking),
            lot_penalty_rate: rate(terms.get(Term::LotPenalties).unwrap_or(0.0)),
            lots: terms.limits_lots().then_some(lots),
        }
    }
}

#[derive(Clone, Debug)]
pub struct RidePrices {
    /// For the first wait, and for the others.
    pub(super) wait: [u32; 2],
    /// The same, with the least that any kind of stop adds.
    pub(super) boarding: [Cost; 2],
    /// By [`StopKind`]: what it adds beyond that.
    pub(super) at_stop: [Cost; StopKind::ALL.len()],
    pub(super) penalty_rate: u32,
    pub(super) by_letter: [ModePrices; Letter::COUNT],
    pub(super) greatest_bonus: Cost,
    /// Whether any ride costs more than its time and its fare.
    pub(super) has_penalties: bool,
    pub(super) weighs_fares: bool,
    pub(super) weighs_fare_history: bool,
    /// Whether it counts that tickets run out.
    pub(super) weighs_expiry: bool,
    pub(super) follows_bicycle: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ModePrices {
    pub(super) cent: Cost,
    pub(super) penalty: Cost,
    pub(super) bonus: Cost,
}

impl RidePrices {
    pub fn new(rules: RareRules, terms: &Terms, graph: &Graph) -> RidePrices {
        let cost = |term| penalty(terms, term);
        let mut by_letter = [ModePrices::default(); Letter::COUNT];
        for letter in LetterSet::TRANSIT & graph.letters {
            by_letter[letter.index()] = ModePrices {
                cent: Cost((cost(Term::Cent).0 as f64 * terms.get(Term::Bias(letter)).unwrap_or(1.0)).round() as u64),
                penalty: cost(Term::RidePenalty(letter)),
                bonus: cost(Term::RideBonus(letter)),
            };
        }
        let at_stop = StopKind::ALL.map(|kind| cost(Term::BoardingAt(kind)));
        let anywhere = at_stop.into_iter().min().unwrap_or_default();
        let first = cost(Term::Boarding) + anywhere;
        let penalty_rate = rate(terms.get(Term::BoardingPenalties).unwrap_or(0.0));
        let weighs_fares = cost(Term::Cent) > Cost::ZERO && graph.timetable.has_fares();
        RidePrices {
            wait: [Term::FirstWait, Term::TransferWait].map(|term| rate(terms.get(term).unwrap_or(1.0))),
            boarding: [first, first + cost(Term::Transfer)],
            at_stop: at_stop.map(|cost| cost - anywhere),
            penalty_rate,
            greatest_bonus: by_letter.iter().map(|mode| mode.bonus).max().unwrap_or_default(),
            has_penalties: penalty_rate > 0 || by_letter.iter().any(|mode| mode.penalty > Cost::ZERO),
            weighs_fares,
            weighs_fare_history: weighs_fares && graph.timetable.has_fares_by_history(),
            weighs_expiry: weighs_fares && rules.meets(RareRules::EXPIRY) && graph.timetable.has_tickets_that_expire(),
            follows_bicycle: rules.meets(RareRules::BICYCLES) && graph.timetable.bars_bicycles(),
            by_letter,
        }
    }
}
