//! All that the searches from a matrix's origins share.

use rayon::prelude::*;

use super::approach::Approach;
use super::lanes::{LaneEnds, Lanes};
use super::slots::{Ends, Slot, Slots};
use crate::base::LetterSet;
use crate::search::bounds::Bounds;
use crate::search::matrix::streets::Streets;
use crate::search::matrix::stretch::{Stretch, Weight};
use crate::search::matrix::zone::{Site, Zone, sites};
use crate::search::stages::StageId;

/// A destination's [risk](super::approach::Risk).
pub struct SlotRisk<W> {
    pub zone: usize,
    pub slot: Slot,
    pub least: W,
}

pub struct Sweeps<'a, W> {
    pub(super) streets: Streets<'a>,
    pub(super) sites: Vec<Site<'a>>,
    pub(super) slots: Slots<W>,
    pub(super) lanes: Lanes,
    pub(super) risks: Vec<SlotRisk<W>>,
    /// By slot: whether a ride or a live drive starts there.
    pub(super) leads_elsewhere: Vec<bool>,
    pub(super) weigh: fn(&Stretch) -> W,
    /// Whether a way that is found may break a limit or a rule.
    pub(super) needs_checks: bool,
}

impl<'a, W: Weight> Sweeps<'a, W> {
    /// `None` where the language counts the stops of a ride.
    pub fn new(mut streets: Streets<'a>, bounds: &Bounds, zones: &'a [Zone], weigh: fn(&Stretch) -> W) -> Option<Self> {
        let sites = sites(&mut streets, zones);
        let lane_ends = LaneEnds::new(&streets)?;
        let approaches: Vec<Approach<W>> = sites.par_iter().map(|site| Approach::new(&streets, site, weigh)).collect();
        let mut ends = Ends::default();
        lane_ends.add_to(&mut ends);
        for site in &sites {
            add_ends(&streets, site, &mut ends);
        }
        let slots = Slots::new(&streets, bounds, ends, &approaches, weigh);
        let lanes = lane_ends.in_slots(&streets, &slots);
        let risks = approaches.iter().enumerate().flat_map(|(zone, approach)| {
            let slots = &slots;
            approach.risks.iter().map(move |risk| SlotRisk { zone, slot: slots.ends[&risk.from], least: risk.least })
        });
        let leads_elsewhere = |slot| !(lanes.boardings[slot].is_empty() && slots.live[slot].is_empty());
        Some(Sweeps {
            risks: risks.collect(),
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
    ends.exits.extend(site.entries(streets));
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
