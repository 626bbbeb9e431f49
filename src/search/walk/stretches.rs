//! The walks of a trip with rides: to its first stop, from stop to stop, and from its last stop.
//!
//! A *stretch* is a way between two such ends that no other beats. It does not depend on the time of day.

use super::footways::FootView;
use super::quickest::{Ruler, RulerScratch};
use super::rings::{Ring, Rings, Span};
use super::shortcuts::Shortcuts;
use super::walker::{Allowance, Errand, Goal, Pedestrian, Rest, Walk, Walker};
use super::{Afoot, WalkScratch};
use crate::base::{Duration, Letter};
use crate::network::{EdgeId, NodeId, View};
use crate::search::bounds::{Direction, Potential, as_cost};
use crate::search::dominance::Lead;
use crate::search::prices::Cost;
use crate::search::query::Miss;
use crate::search::stops::StopId;

#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub stop: StopId,
    pub walk: Walk,
}

/// The stretches whose cost, with the bound from their stop, lies between these two.
#[derive(Clone, Copy)]
pub struct Band {
    pub least: Cost,
    pub most: Cost,
    pub max_length: Duration,
}

/// The quickest method that is exact for a trip.
#[derive(Clone, Copy)]
enum Method<'a> {
    /// The quickest way is the best in every respect, so a hierarchy gives it.
    Quickest(&'a Rings),
    /// Time, cost and length may disagree, but are the same for all travellers, and the length is limited.
    Bounded(&'a Rings),
    /// Each stretch is searched for this trip alone.
    Personal,
}

/// The times between a portal and each stop.
struct Portal {
    into: Vec<Duration>,
    out_of: Vec<Duration>,
}

pub struct Stretches<'a> {
    who: Pedestrian<'a>,
    ruler: Ruler<'a>,
    method: Method<'a>,
    /// Of walks that end in a boarding.
    lead: Lead,
    portals: Vec<Portal>,
    walker: &'a mut Walker,
    scratch: &'a mut RulerScratch,
}

impl<'a> Stretches<'a> {
    /// `quickest` may serve all prices, and `bounded` only these.
    pub fn new(
        afoot: &'a Afoot<'a>,
        lead: Lead,
        [quickest, bounded]: [&'a Rings; 2],
        WalkScratch { walker, ruler: scratch }: &'a mut WalkScratch,
    ) -> Stretches<'a> {
        let (who, ruler) = (afoot.pedestrian(), afoot.ruler());
        let (limit, portals) = (who.prices.max_length(Letter::WALK), &ruler.shortcuts.portals);
        let method = match limit {
            _ if who.ways.footways.go_by_time_alone(who.prices) => Method::Quickest(quickest),
            Some(_) if who.prices.is_noiseless() && portals.is_empty() => Method::Bounded(bounded),
            _ => Method::Personal,
        };
        let mut times = |portal, direction| {
            let mut times = vec![Duration::FOREVER; ruler.stops.len()];
            let radius = limit.unwrap_or(Duration::FOREVER);
            ruler.sweep(portal, direction, radius, scratch, |stop, time| times[stop.index()] = time);
            times
        };
        let portals = portals.iter().filter(|_| matches!(method, Method::Quickest(_)));
        let portals = portals
            .map(|&portal| Portal {
                into: times(portal, Direction::Backward),
                out_of: times(portal, Direction::Forward),
            })
            .collect();
        Stretches { who, ruler, method, lead, portals, walker, scratch }
    }

    fn rate(&self) -> u32 {
        self.who.prices.rate_range(Letter::WALK)[0]
    }

    /// The walk that takes so long, where cost and length follow from time.
    #[inline]
    fn evenly(&self, time: Duration) -> Walk {
        let length = if self.who.prices.max_length(Letter::WALK).is_some() { time } else { Duration::ZERO };
        Walk { time, length, cost: self.who.prices.moving(Letter::WALK, time) }
    }

    /// Adds those between a node and the stops, within an allowance. Going forwards, a stop's `onward` bound counts
    /// towards it. Gives the least that any other may cost.
    pub fn around(
        &mut self,
        (node, direction): (NodeId, Direction),
        allowance: Allowance,
        lead: Lead,
        mut onward: Option<&mut Potential<'_>>,
        found: &mut Vec<Stretch>,
    ) -> Result<Cost, Miss> {
        let (stops, graph) = (self.ruler.stops, self.who.ways.view.graph);
        let mut rest = |site| onward.as_mut().map_or(Some(Cost::ZERO), |onward| as_cost(onward.at_site(site)));
        if !matches!(self.method, Method::Quickest(_)) {
            let errand = Errand { start: node, direction, goal: Goal::Stops, allowance, lead };
            self.walker.run(self.who, &errand, |site| Some(Rest { cost: rest(site)?, time: Duration::ZERO }))?;
            let stretch = |(_, node, walk)| Some(Stretch { stop: stops.at_node(graph, node)?, walk });
            found.extend(self.walker.ends().filter_map(stretch));
            return Ok(self.walker.least_cut);
        }
        let (limit, affordable) = (allowance.length.min(allowance.time), allowance.cost.buys(self.rate()));
        let (first, mut least_cut) = (found.len(), Cost::UNLIMITED);
        let has_more = self.ruler.sweep(node, direction, limit.min(affordable), self.scratch, |stop, time| {
            found.push(Stretch { stop, walk: Walk { time, ..Walk::default() } })
        });
        if has_more && affordable < limit {
            least_cut = Cost::of(affordable + Duration::from_ticks(1), self.rate());
        }
        found[first..].iter_mut().for_each(|stretch| stretch.walk = self.evenly(stretch.walk.time));
        let is_too_dear = |stretch: &mut Stretch| match rest(stops.site(stretch.stop)) {
            Some(rest) if stretch.walk.cost + rest <= allowance.cost => false,
            rest => {
                least_cut = least_cut.min(stretch.walk.cost + rest.unwrap_or(Cost::UNLIMITED));
                true
            }
        };
        found.extract_if(first.., is_too_dear).for_each(drop);
        Ok(least_cut)
    }

    /// Adds those from a stop that lie in a band. Gives the least that any beyond it may come to.
    pub fn from_stop(
        &mut self,
        from: StopId,
        band: Band,
        onward: &mut Potential<'_>,
        found: &mut Vec<Stretch>,
    ) -> Result<Cost, Miss> {
        let (stops, rate) = (self.ruler.stops, self.rate());
        let (Method::Quickest(rings) | Method::Bounded(rings)) = self.method else {
            let (start, first) = (stops.node(self.who.ways.view.graph, from), found.len());
            let allowance = Allowance { cost: band.most, length: band.max_length, time: Duration::FOREVER };
            let beyond = self.around((start, Direction::Forward), allowance, self.lead, Some(onward), found)?;
            let is_done = |stretch: &mut Stretch| {
                as_cost(onward.at_site(stops.site(stretch.stop)))
                    .is_none_or(|rest| stretch.walk.cost + rest < band.least)
            };
            found.extract_if(first.., is_done).for_each(drop);
            return Ok(beyond);
        };
        let (limit, affordable) = (self.who.ways.longest_time(band.max_length), band.most.buys(rate));
        let (radius, first, mut beyond) = (limit.min(affordable), found.len(), Cost::UNLIMITED);
        let via_portals = self.portals.iter().any(|portal| portal.into[from.index()] < Duration::FOREVER);
        let mut sort = |stretch: Stretch, beyond: &mut Cost| {
            let Some(rest) = as_cost(onward.at_site(stops.site(stretch.stop))) else { return false };
            let key = stretch.walk.cost + rest;
            if key > band.most {
                *beyond = key.min(*beyond);
            }
            (band.least..=band.most).contains(&key)
        };
        let mut next_time = Duration::FOREVER;
        for (number, span) in Span::all().enumerate() {
            if span.least() > radius {
                next_time = span.least();
                break;
            }
            let ring = rings.get(from, number, || self.ring(from, span))?;
            let near = ring.walks.partition_point(|(time, _)| *time <= radius);
            for (at, &(time, stop)) in ring.walks[..near].iter().enumerate() {
                let walk =
                    ring.details.get(at).map_or(self.evenly(time), |&(length, cost)| Walk { time, length, cost });
                if walk.length <= band.max_length && (via_portals || sort(Stretch { stop, walk }, &mut beyond)) {
                    found.push(Stretch { stop, walk });
                }
            }
            if ring.is_last || near < ring.walks.len() {
                next_time = ring.walks.get(near).map_or(Duration::FOREVER, |(time, _)| *time);
                break;
            }
        }
        if via_portals {
            next_time = next_time.min(self.add_portals(from, radius, first, found));
            found.extract_if(first.., |stretch| !sort(*stretch, &mut beyond)).for_each(drop);
        }
        let has_more = next_time <= limit && next_time < Duration::FOREVER;
        Ok(if has_more { beyond.min(Cost::of(next_time, rate)) } else { beyond })
    }

    /// Mends the public stretches in `found[first..]` by the ways through portals. Gives the next time past `radius`.
    #[cold]
    fn add_portals(&self, from: StopId, radius: Duration, first: usize, found: &mut Vec<Stretch>) -> Duration {
        let mut times = vec![Duration::FOREVER; self.ruler.stops.len()];
        found.drain(first..).for_each(|stretch| times[stretch.stop.index()] = stretch.walk.time);
        for Portal { into, out_of } in &self.portals {
            let before = into[from.index()];
            times.iter_mut().zip(out_of).for_each(|(time, after)| *time = (before + *after).min(*time));
        }
        let reached = self.ruler.stops.all().zip(&times).filter(|(_, time)| **time < Duration::FOREVER);
        let near = reached.filter(|(_, time)| **time <= radius);
        found.extend(near.map(|(stop, time)| Stretch { stop, walk: self.evenly(*time) }));
        times.into_iter().filter(|time| *time > radius).min().unwrap_or(Duration::FOREVER)
    }

    /// One that holds for every trip.
    #[cold]
    fn ring(&mut self, from: StopId, span: Span) -> Result<Ring, Miss> {
        let (stops, graph) = (self.ruler.stops, self.who.ways.view.graph);
        let (start, ways) = (stops.node(graph, from), &FootView::new(View::plain(graph), self.who.ways.footways));
        if let Method::Quickest(_) = self.method {
            let (ruler, mut walks) = (Ruler { ways, shortcuts: &Shortcuts::default(), ..self.ruler }, Vec::new());
            let keep = |stop, time| walks.extend(span.contains(time).then_some((time, stop)));
            let has_more = ruler.sweep(start, Direction::Forward, span.1, self.scratch, keep);
            walks.sort_unstable();
            return Ok(Ring { walks: walks.into(), details: Box::default(), is_last: !has_more });
        }
        let length = self.who.prices.max_length(Letter::WALK).unwrap_or(Duration::FOREVER);
        let allowance = Allowance { time: span.1, length, ..Allowance::UNLIMITED };
        let errand = Errand { start, direction: Direction::Forward, goal: Goal::Stops, allowance, lead: self.lead };
        self.walker.run(Pedestrian { ways, ..self.who }, &errand, |_| Some(Rest::default()))?;
        let ends = self.walker.ends().filter(|(.., walk)| span.contains(walk.time));
        let mut ends: Vec<_> = ends.filter_map(|(_, node, walk)| Some((stops.at_node(graph, node)?, walk))).collect();
        ends.sort_by_key(|(_, walk)| walk.time);
        Ok(Ring {
            walks: ends.iter().map(|(stop, walk)| (walk.time, *stop)).collect(),
            details: ends.iter().map(|(_, walk)| (walk.length, walk.cost)).collect(),
            is_last: !self.walker.ran_out_of_time,
        })
    }

    /// The edges of a stretch that was found under this `lead`, with its time and no more than its length.
    pub fn edges(&mut self, [start, end]: [NodeId; 2], stretch: Walk, lead: Lead) -> Result<Vec<EdgeId>, Miss> {
        if start == end {
            return Ok(Vec::new());
        }
        let (goal, lead) = match (self.method, lead) {
            (Method::Quickest(_), _) => (Goal::Cheapest(end), Lead::WORTHLESS),
            (_, Lead::IRRELEVANT) => (Goal::EveryWayTo(end), Lead::WORTHLESS),
            _ => (Goal::EveryWayTo(end), lead),
        };
        let allowance = Allowance { time: stretch.time, length: stretch.length, ..Allowance::UNLIMITED };
        let errand = Errand { start, direction: Direction::Forward, goal, allowance, lead };
        super::walk_to(self.who, self.ruler, end, &errand, (self.walker, self.scratch))?;
        let alike = self.walker.ends().filter(|(.., walk)| walk.time == stretch.time);
        let (end, ..) = alike.min_by_key(|(.., walk)| walk.cost).expect("a stretch that was found is found again");
        Ok(self.walker.edges(end))
    }
}
