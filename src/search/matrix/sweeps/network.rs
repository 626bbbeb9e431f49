//! All that the searches from a matrix's origins share.

use rayon::prelude::*;

use super::approach::Approach;
use super::lanes::{LaneEnds, Lanes};
use super::layout::Ends;
use super::own_edges::Jump;
use super::slots::Slots;
use crate::base::LetterSet;
use crate::search::bounds::Bounds;
use crate::search::matrix::streets::Streets;
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::matrix::zone::{ShortCut, Site, Zone, sites};
use crate::search::stages::StageId;

/// A destination whose tails may not be all that its own edges are good for.
pub struct Special<W> {
    pub zone: usize,
    /// Each start with its short cuts, in order.
    pub short_cuts: Vec<(usize, Vec<Jump<W>>)>,
    pub has_own_drives: bool,
}

pub struct Sweeps<'a, W> {
    pub(super) streets: Streets<'a>,
    pub(super) sites: Vec<Site<'a>>,
    pub(super) slots: Slots<W>,
    pub(super) lanes: Lanes,
    /// By zone: the slots from which its own edges start, in order.
    pub(super) entries: Vec<Vec<usize>>,
    pub(super) specials: Vec<Special<W>>,
    /// By slot: whether a ride or a live drive starts there.
    pub(super) leads_elsewhere: Vec<bool>,
    /// By slot: whether that is so, or a zone's own edges or a listed arc start there.
    pub(super) is_busy: Vec<bool>,
    pub(super) weigh: fn(&Stretch) -> W,
    /// Whether a way that is found may break a limit or a rule.
    pub(super) needs_checks: bool,
}

impl<'a, W: Weight> Sweeps<'a, W> {
    /// `None` where the language counts the stops of a ride.
    pub fn new(mut streets: Streets<'a>, bounds: &Bounds, zones: &'a [Zone], weigh: fn(&Stretch) -> W) -> Option<Self> {
        let sites = sites(&mut streets, zones);
        let lane_ends = LaneEnds::new(&streets)?;
        let approaches: Vec<Approach> = sites.par_iter().map(|site| Approach::new(&streets, site, weigh)).collect();
        let mut ends = Ends::default();
        lane_ends.add_to(&mut ends);
        for site in &sites {
            add_ends(&streets, site, &mut ends);
        }
        let slots = Slots::new(&streets, bounds, ends, &approaches, weigh);
        let lanes = lane_ends.in_slots(&streets, &slots);
        let slot = |state| slots.ends[&state] as usize;
        let special = |(zone, Approach { short_cuts, has_own_drives, .. }): (usize, &Approach)| {
            let jump = |&ShortCut { to, stretch, .. }: &ShortCut| Jump {
                to: slot(to),
                weight: weigh(&stretch),
                stretch: Box::new(stretch),
            };
            let of_start = |same: &[ShortCut]| (slot(same[0].from), same.iter().map(jump).collect());
            let mut short_cuts: Vec<_> = short_cuts.chunk_by(|a, b| a.from == b.from).map(of_start).collect();
            short_cuts.sort_by_key(|(from, _)| *from);
            (*has_own_drives || !short_cuts.is_empty()).then_some(Special {
                zone,
                short_cuts,
                has_own_drives: *has_own_drives,
            })
        };
        let entries = |(approach, site): (&Approach, &Site<'_>)| {
            let car = site.zone.car.iter().flat_map(|car| streets.stages().map(|stage| (*car, stage)));
            let mut entries: Vec<usize> = approach
                .entries
                .iter()
                .copied()
                .chain(car.filter(|state| slots.ends.contains_key(state)))
                .map(slot)
                .collect();
            entries.sort_unstable();
            entries
        };
        let leads_elsewhere = |slot| !(lanes.boardings[slot].is_empty() && slots.live[slot].is_empty());
        let entries: Vec<Vec<usize>> = approaches.iter().zip(&sites).map(entries).collect();
        let mut is_busy: Vec<bool> = (0..slots.states.len())
            .map(|slot| leads_elsewhere(slot) || !slots.listed.falling(slot).is_empty())
            .collect();
        entries.iter().flatten().for_each(|slot| is_busy[*slot] = true);
        Some(Sweeps {
            specials: approaches.iter().enumerate().filter_map(special).collect(),
            entries,
            is_busy,
            leads_elsewhere: (0..slots.states.len()).map(leads_elsewhere).collect(),
            needs_checks: needs_checks(&streets),
            streets,
            sites,
            slots,
            lanes,
            weigh,
        })
    }

    /// For a search whose ways are not to be taken, but only to tell how light a way can be.
    pub fn unchecked(self) -> Self {
        Sweeps { needs_checks: false, ..self }
    }

    pub(super) fn has_rides(&self) -> bool {
        !self.lanes.alightings.is_empty()
    }
}

/// Where an origin's own edges meet the shared ones.
fn add_ends<'a>(streets: &Streets<'a>, site: &Site<'a>, ends: &mut Ends) {
    let in_any_stage = |node| streets.stages().map(move |stage| (node, stage)).filter(|state| streets.can_hold(*state));
    let Zone { node, car, .. } = *site.zone;
    let from_car = car.iter().flat_map(|car| streets.outgoing(*car)).filter(|edge| edge.is_drive());
    let heads = site.edges.iter().map(|own| &own.edge).chain(from_car).map(|edge| edge.to);
    ends.entries.extend(heads.filter(|head| streets.is_shared(*head)).flat_map(in_any_stage));
    ends.entries.extend(streets.is_shared(node).then_some((node, StageId::START)));
    ends.exits.extend(car.filter(|car| streets.is_shared(*car)).into_iter().flat_map(in_any_stage));
}

fn needs_checks(streets: &Streets<'_>) -> bool {
    let prices = &streets.program.prices;
    let is_limited = |letter| streets.letters.contains(letter) && prices.max_length(letter).is_some();
    let limits_rides = prices.max_wait.is_some()
        || prices.takes_next_run
        || streets.graph.timetable.has_transfer_rules()
        || (prices.follows_bicycle() && streets.letters.meets(LetterSet::of("i")));
    LetterSet::of("wi").into_iter().any(is_limited)
        || (streets.letters.meets(LetterSet::TRANSIT) && limits_rides)
        || streets.has_horizon()
}
