//! When one label of the cheapest-path search makes another needless.
//!
//! Being early is no gain by itself: the time may have to be waited out at a stop or in traffic, at a price. So an
//! earlier label beats a later one only if it is still no dearer after paying for the difference at the highest such
//! price ahead of it.
//!
//! Where moving is cheaper than waiting, or waits are limited, the cheapest of *all* paths would pass the time by going
//! round in circles. Such a cursor is *loose*. There, a stretch from the origin or from a ride may not go a way that
//! another way from the same start beats in time and cost and limited distances alike. Labels are then compared within
//! one stretch only, since only those would take each other's place under that rule.

use super::earliness::Lead;
use super::store::LabelId;
use super::way::Way;
use crate::base::{LetterSet, Time};
use crate::network::{Graph, Node};
use crate::search::costs::{Cost, Prices, Tally};
use crate::search::stages::{Cursor, Move, Outlook};

/// What is compared of a label.
#[derive(Clone, Copy)]
pub struct Standing {
    pub cursor: Cursor,
    pub time: Time,
    pub tally: Tally,
    /// The label that its stretch started from, or `None` if it starts one itself.
    pub stretch: Option<LabelId>,
    /// Of the run that it is aboard.
    pub pace: u32,
}

impl Standing {
    pub fn way(&self) -> Way {
        Way { time: self.time, cost: self.tally.cost, walked: self.tally.walked }
    }
}

#[derive(Clone, Copy, Default)]
struct Rule {
    /// The most that a tick of being early can come to cost. `None` where nothing ahead depends on time.
    idle_rate: Option<u32>,
    is_loose: bool,
    has_traffic: bool,
}

pub struct Dominance {
    /// By cursor.
    rules: Vec<Rule>,
    /// Whether a later run of a pattern can ever be the better one.
    pub needs_later_runs: bool,
    minds_fares: bool,
    has_transfer_rules: bool,
}

impl Dominance {
    pub fn new(graph: &Graph, outlook: &Outlook, prices: &Prices) -> Dominance {
        let (timetabled, congested) = match (graph.is_plain(), graph.traffic.depends_on_time()) {
            (true, _) => (LetterSet::NONE, LetterSet::ALL),
            (false, true) => (LetterSet::TRANSIT, LetterSet::STREET),
            (false, false) => (LetterSet::TRANSIT, LetterSet::NONE),
        };
        let ahead = |cursor| outlook.ahead(cursor).letters.unwrap_or_default();
        let idle_rate = |cursor| {
            let waits = prices.wait_rates().into_iter().filter(|_| ahead(cursor).meets(timetabled));
            waits.chain((ahead(cursor) & congested).into_iter().map(|letter| prices.rate_range(letter).most)).max()
        };
        // A penalty that a delay stands in for makes it pay to reach a turn while it is delayed.
        let varying_turns = prices.minds_turns() && graph.traffic.has_varying_turns();
        let loose = outlook.settle(false, |cursor, loose| {
            let dawdles = |letter, to| {
                (!timetabled.contains(letter) && Some(prices.rate_range(letter).least) < idle_rate(to))
                    || (varying_turns && LetterSet::STREET.contains(letter))
            };
            (prices.max_wait.is_some() && ahead(cursor).meets(timetabled))
                || outlook.moves(cursor).iter().any(|&Move { letter, to }| loose[to.index()] || dawdles(letter, to))
        });
        let mut rules = vec![Rule::default(); loose.len()];
        for &cursor in &outlook.cursors {
            let has_traffic = ahead(cursor).meets(congested);
            rules[cursor.index()] = Rule { idle_rate: idle_rate(cursor), is_loose: loose[cursor.index()], has_traffic };
        }
        // Where riding and every wait cost what idling can at most, the first run does whatever a later one does.
        let rides = (ahead(Cursor::START) & timetabled).into_iter().map(|letter| prices.rate_range(letter).least);
        let all_alike = rides.chain(prices.wait_rates()).all(|rate| Some(rate) == idle_rate(Cursor::START));
        Dominance {
            needs_later_runs: !all_alike || loose.contains(&true) || graph.timetable.has_rules_by_run(),
            minds_fares: prices.minds_money() && graph.timetable.has_fares(),
            has_transfer_rules: graph.timetable.has_transfer_rules(),
            rules,
        }
    }

    #[inline]
    pub fn is_loose(&self, cursor: Cursor) -> bool {
        self.rules[cursor.index()].is_loose
    }

    /// How the ways of one stretch are compared at a cursor.
    pub fn lead(&self, cursor: Cursor, deadline: Time) -> Lead {
        match self.rules[cursor.index()] {
            Rule { is_loose: true, .. } => Lead::WORTHLESS,
            Rule { idle_rate: None, .. } => Lead::at_the_end(deadline),
            Rule { idle_rate, .. } => Lead(idle_rate),
        }
    }

    /// The most that a tick of being early can come to cost.
    pub fn idle_rate(&self, cursor: Cursor) -> u32 {
        self.rules[cursor.index()].idle_rate.unwrap_or(0)
    }

    /// Whether a drive lies ahead that can take longer at one moment than at another.
    pub fn has_traffic(&self, cursor: Cursor) -> bool {
        self.rules[cursor.index()].has_traffic
    }

    /// Whether, of two stretches from one place, the later may be the cheaper by more than that, by its luck in traffic.
    pub fn later_can_pay(&self, cursor: Cursor) -> bool {
        self.is_loose(cursor) && self.has_traffic(cursor)
    }

    /// Of two runs with one pace, the earlier does all that the later does if it pays this much for each tick that it is
    /// ahead. `None` where no price makes up for it.
    #[inline]
    pub fn idle_rate_aboard(&self, cursor: Cursor) -> Option<u32> {
        let rule = self.rules[cursor.index()];
        (!rule.is_loose && !self.has_transfer_rules).then(|| rule.idle_rate.unwrap_or(0))
    }

    /// Whether `b` can be dropped for `a`, where both are at `node`.
    #[inline(always)]
    pub fn beats(
        &self,
        graph: &Graph,
        prices: &Prices,
        node: Node,
        has_deadline: bool,
        a: &Standing,
        b: &Standing,
    ) -> bool {
        let (ours, theirs) = (&a.tally, &b.tally);
        if (a.cursor != b.cursor)
            | (ours.cost > theirs.cost)
            | (ours.walked > theirs.walked)
            | (ours.cycled > theirs.cycled)
        {
            return false;
        }
        let rule = self.rules[a.cursor.index()];
        let boardings_compare = (prices.max_boardings.is_none() || ours.boardings <= theirs.boardings)
            && (!prices.minds_first_boarding() || (ours.boardings == 0) == (theirs.boardings == 0));
        // Outlasting a transfer rule by walking about is dawdling too.
        let in_one_stretch =
            rule.is_loose && a.stretch.is_some() && a.stretch == b.stretch && !matches!(node, Node::Aboard(_));
        if !boardings_compare || (!in_one_stretch && ours.alighted.is_some() && ours.alighted != theirs.alighted) {
            return false;
        }
        let wins_at = |cost: Cost| (cost, ours.boardings) <= (theirs.cost, theirs.boardings);
        let pays_for_idling = |rate| a.time <= b.time && wins_at(ours.cost + Cost::of(b.time - a.time, rate));
        let is_level = a.time == b.time && wins_at(ours.cost);
        if let Node::Aboard(_) = node {
            let zone = |tally: &Tally| graph.timetable.zone(tally.boarded_at);
            let stays_ahead = a.pace == b.pace && self.idle_rate_aboard(a.cursor).is_some_and(pays_for_idling);
            return (is_level || stays_ahead) && (!self.minds_fares || zone(ours) == zone(theirs));
        }
        match (rule.is_loose, a.stretch, b.stretch) {
            (true, Some(_), Some(_)) => in_one_stretch && a.time <= b.time,
            (true, None, None) if prices.max_wait.is_some() || rule.has_traffic => is_level,
            (true, None, None) => pays_for_idling(rule.idle_rate.unwrap_or(0)),
            (true, ..) => false,
            (false, ..) => match rule.idle_rate {
                Some(rate) => pays_for_idling(rate),
                None => a.time < b.time || is_level || (!has_deadline && ours.cost < theirs.cost),
            },
        }
    }
}
