//! The walk from whichever lot the car is left in to the destination.
//!
//! Each lot gets a search of its own, and for most trips those are few and short. Where cars cannot get near the
//! destination they are many, and then one search outwards from it gives them all exact bounds.

use crate::base::Duration;
use crate::network::NodeId;
use crate::search::bounds::{Potential, as_cost};
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Rates};
use crate::search::labels::Lead;
use crate::search::overlay::SiteId;
use crate::search::query::{Miss, Query};
use crate::search::walk::{Allowance, Errand, Goal, Pedestrian, Rest, TracedWalk, Walker};

/// The walks from lots may scan so many labels before the search outwards. The tests' towns are small.
const LABELS_BEFORE_OUTWARDS: u64 = if cfg!(test) { 4 } else { 60 };

/// A walk is followed until it costs half as much again as its bound, and this.
const LEEWAY: Cost = Cost::of(Duration::from_seconds(90), Rates::UNIT);

#[derive(Default)]
pub struct LastWalkScratch {
    from_lot: Walker,
    outwards: Walker,
}

impl LastWalkScratch {
    pub fn take_settled(&mut self) -> u64 {
        std::mem::take(&mut self.from_lot.settled) + std::mem::take(&mut self.outwards.settled)
    }
}

pub enum Outcome {
    Found(TracedWalk),
    /// It costs so much more than was thought that another lot may well be better.
    AtLeast(Cost),
    None,
}

pub struct LastWalk<'a> {
    who: Pedestrian<'a>,
    query: &'a Query<'a>,
    potential: Potential<'a>,
    scratch: &'a mut LastWalkScratch,
    /// How far the search outwards went, if there has been one.
    radius: Option<Cost>,
    /// Once the walks from lots have settled so many labels, it goes farther.
    patience: u64,
}

impl<'a> LastWalk<'a> {
    /// The `potential` is that of walking to the destination.
    pub fn new(
        who: Pedestrian<'a>,
        query: &'a Query<'a>,
        potential: Potential<'a>,
        scratch: &'a mut LastWalkScratch,
    ) -> Self {
        let patience = scratch.from_lot.settled + LABELS_BEFORE_OUTWARDS;
        LastWalk { who, query, potential, scratch, radius: None, patience }
    }

    /// The least cost from a site.
    #[inline]
    pub fn rest(&mut self, site: SiteId) -> Option<Cost> {
        rest(site, &mut self.potential, self.who, self.radius.map(|_| &self.scratch.outwards))
    }

    #[inline(always)]
    pub fn expect(&self, site: SiteId) {
        self.potential.expect(site);
    }

    /// A bound that falls along a walk by no more than the gauge weighs it, which may be less than it costs.
    #[inline]
    pub fn rest_by_gauge(&mut self, site: SiteId) -> Option<Cost> {
        as_cost(self.potential.at_site(site))
    }

    pub fn rest_from(&mut self, lot: NodeId) -> Option<Cost> {
        as_cost(self.potential.at_node(lot))
    }

    /// The best walk within a limit, from a lot where none is thought to cost less than `least`.
    pub fn search(&mut self, lot: NodeId, least: Cost, limit: Allowance) -> Result<Outcome, Miss> {
        let LastWalkScratch { from_lot, outwards } = &mut *self.scratch;
        let who = self.who;
        let query = self.query;
        let allowance = Allowance { cost: limit.cost.min(least + Cost(least.0 / 2) + LEEWAY), ..limit };
        if from_lot.settled > self.patience && self.radius < Some(allowance.cost) {
            let radius = allowance.cost;
            let before = outwards.settled;
            let within_radius = Allowance { cost: radius, ..Allowance::UNLIMITED };
            let errand = Errand::new(query.to, Goal::Stops, within_radius, Lead::IRRELEVANT);
            outwards.run(who, &Errand { direction: Direction::Backward, ..errand }, |_| Some(Rest::default()))?;
            self.radius = Some(radius);
            self.patience = from_lot.settled + outwards.settled - before;
        }
        let errand = Errand::new(lot, Goal::Cheapest(query.to), allowance, Lead::at_the_end(query.deadline));
        let outwards = self.radius.map(|_| &*outwards);
        from_lot.run(who, &errand, |site| {
            Some(Rest { cost: rest(site, &mut self.potential, who, outwards)?, time: Duration::ZERO })
        })?;
        Ok(match (from_lot.ends().next(), from_lot.least_cut) {
            (Some(end), _) => Outcome::Found(from_lot.trace(who, end)),
            (None, cut) if cut <= limit.cost && cut != Cost::UNLIMITED => Outcome::AtLeast(cut),
            (None, _) => Outcome::None,
        })
    }
}

#[inline]
fn rest(site: SiteId, potential: &mut Potential<'_>, who: Pedestrian<'_>, outwards: Option<&Walker>) -> Option<Cost> {
    // The search outwards passes by the lots that lead nowhere else, and some lots are sites.
    let is_junction = |_: &&Walker| site.index() < who.ways.view.graph.streets.junctions.len();
    let Some(outwards) = outwards.filter(is_junction) else { return as_cost(potential.at_site(site)) };
    outwards.least_cost(who.skeleton.site_nodes()[site.index()]).or_else(|| {
        let beyond = Some(outwards.least_cut).filter(|beyond| *beyond != Cost::UNLIMITED)?;
        Some(as_cost(potential.at_site(site))?.max(beyond))
    })
}
