//! The footpaths from stop to stop.

use super::foot_view::FootView;
use super::footpaths::{FootpathMethod, Footpaths, walk_to_stops};
use super::onward::{Band, Footpath, OnwardBound, ZeroBound};
use super::pedestrian::Pedestrian;
use super::portals::{TransferQuery, Transferrer};
use super::private_ways::PrivateWays;
use super::query::{Budget, Goal, WalkQuery};
use super::rings::{Ring, Span, Uneven, WalkTime};
use super::walk_hierarchy::WalkOracle;
use crate::base::{Duration, Letter};
use crate::network::View;
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{EarlinessCost, Walk};
use crate::search::overlay::StopId;
use crate::search::query::SearchError;

/// Which footpaths are read from rings.
#[derive(Clone, Copy)]
struct RingFilter {
    stop: StopId,
    direction: Direction,
    /// Whether they are the quickest alone.
    is_quickest: bool,
    radius: Duration,
    max_length: Duration,
}

impl Footpaths<'_> {
    /// Puts those from a stop that lie in a band into `found`, which is empty. Gives the least that any beyond it may
    /// come to.
    pub fn transfers(
        &mut self,
        transferrer: Transferrer,
        band: Band,
        onward: &mut impl OnwardBound,
        found: &mut Vec<Footpath>,
    ) -> Result<Cost, SearchError> {
        let from = transferrer.stop;
        let mut beyond = Cost::UNLIMITED;
        let pace = self.pedestrian.even_pace();
        if self.method == FootpathMethod::Personal {
            let start = self.stops.node(from);
            let budget = Budget { cost: band.most, length: band.max_length, time: Duration::FOREVER };
            let walk_query = WalkQuery::new(start, Goal::Stops, budget, self.earliness);
            beyond = walk_to_stops(self.pedestrian, self.stops, self.walk_search, &walk_query, onward, found)?;
            found.retain(|footpath| band.holds(*footpath, onward, &mut beyond));
            return Ok(beyond);
        }
        let limit = self.pedestrian.ways.longest_time(band.max_length);
        let radius = limit.min(band.most.buys(pace.rate));
        let is_quickest = self.method == FootpathMethod::Quickest;
        let filter =
            RingFilter { stop: from, direction: Direction::Forward, is_quickest, radius, max_length: band.max_length };
        let next_time = if self.portals.is_empty() && self.detours.is_empty() {
            self.read_rings(
                filter,
                #[inline(always)]
                |footpath| found.extend(band.holds(footpath, onward, &mut beyond).then_some(footpath)),
            )?
        } else {
            let next_time = self.read_rings(filter, |footpath| found.push(footpath))?;
            if self.portals.is_empty() {
                self.detours.correct(found, 0, |to| [from, to].map(|stop| self.stops.node(stop)), limit, pace);
            } else {
                let last_walk = self.target.node.and_then(|_| self.last_walk(from)).unwrap_or_default();
                let query = TransferQuery {
                    from: transferrer,
                    to_target: last_walk.time,
                    most: band.most,
                    radius,
                    limit,
                    pace,
                };
                beyond = self.portals.improve(query, onward, self.walk_phase.oracle(), self.scratch, found);
            }
            found.retain(|footpath| band.holds(*footpath, onward, &mut beyond));
            next_time
        };
        let has_more = next_time <= limit && next_time < Duration::FOREVER;
        Ok(if has_more { beyond.min(Cost::of(next_time, pace.rate)) } else { beyond })
    }

    /// Whether [`Footpaths::ways_to_stop`] can be asked.
    pub fn can_run_backwards(&self) -> bool {
        self.method == FootpathMethod::Quickest || self.walk_phase.private_ways.portals.is_empty()
    }

    /// Whether [`Footpaths::ways_to_stop`] gives every footpath, and not only the quickest and the shortest.
    pub fn are_all_known_backwards(&self) -> bool {
        let has_fees = self.pedestrian.prices.weighs_money() && self.pedestrian.ways.footways.has_fees;
        self.method == FootpathMethod::Quickest
            || (self.method == FootpathMethod::Bounded && !has_fees && self.earliness == EarlinessCost::WORTHLESS)
    }

    /// Gives `visit` ways from other stops to one, among which are the quickest and the shortest from each. Their
    /// costs are the least that their times can come to.
    #[inline]
    pub fn ways_to_stop(
        &mut self,
        to: StopId,
        max_length: Duration,
        mut visit: impl FnMut(Footpath),
    ) -> Result<(), SearchError> {
        let radius = self.pedestrian.ways.longest_time(max_length);
        let pace = self.pedestrian.even_pace();
        let filter = RingFilter {
            stop: to,
            direction: Direction::Backward,
            is_quickest: radius < Duration::FOREVER,
            radius,
            max_length,
        };
        if !self.portals.is_empty() {
            self.portals.ways_to(to, radius, self.walk_phase.oracle(), self.scratch, |stop, time| {
                visit(Footpath { stop, walk: pace.walk(time) })
            });
        }
        self.read_rings(filter, visit).map(drop)
    }

    /// Gives the next time past the radius.
    #[inline(always)]
    fn read_rings(&mut self, filter: RingFilter, mut visit: impl FnMut(Footpath)) -> Result<Duration, SearchError> {
        let rings = if filter.is_quickest { self.quickest_rings } else { self.bounded_rings };
        let pace = self.pedestrian.even_pace();
        let mut next_time = Duration::FOREVER;
        for (number, span) in Span::all().enumerate() {
            if span.least() > filter.radius {
                return Ok(next_time.min(span.least()));
            }
            rings.prefetch(filter.stop, filter.direction, number + 1);
            let ring = rings.get(filter.stop, filter.direction, number, || self.find_ring(filter, span))?;
            for &WalkTime { time, stop } in &ring.walks {
                if time > filter.radius {
                    return Ok(time);
                }
                visit(Footpath { stop, walk: pace.walk(time) });
            }
            let allowed = ring.uneven.iter().take_while(|walk| walk.length <= filter.max_length);
            for (at, &Uneven { stop, time, length }) in allowed.enumerate() {
                if time > filter.radius {
                    next_time = next_time.min(time);
                } else {
                    let cost = Cost::of(time, pace.rate) + ring.fees.get(at).copied().unwrap_or_default();
                    visit(Footpath { stop, walk: Walk { time, length, cost } });
                }
            }
            if ring.is_last {
                break;
            }
        }
        Ok(next_time)
    }

    /// One that holds for every trip.
    #[cold]
    fn find_ring(
        &mut self,
        RingFilter { stop, direction, is_quickest, .. }: RingFilter,
        span: Span,
    ) -> Result<Ring, SearchError> {
        let graph = self.pedestrian.ways.view.graph;
        let Pedestrian { overlay, prices, .. } = self.pedestrian;
        let ways = &FootView::new(View::plain(graph), self.pedestrian.ways.footways, overlay);
        let start = self.stops.node(stop);
        let mut found = Vec::new();
        let has_more = if is_quickest {
            let oracle = WalkOracle { ways, private_ways: &PrivateWays::default(), ..self.walk_phase.oracle() };
            let keep = |stop, time| found.push(Footpath { stop, walk: Walk { time, ..Walk::default() } });
            oracle.sweep(start, direction, span.outer, self.scratch, keep)
        } else {
            let (prices, earliness) = match direction {
                Direction::Forward => (prices, self.earliness),
                Direction::Backward => (&prices.least_on_foot(), EarlinessCost::WORTHLESS),
            };
            let length = prices.length_left(Letter::WALK, Duration::ZERO);
            let budget = Budget { time: span.outer, length, ..Budget::UNLIMITED };
            let walk_query = WalkQuery { direction, ..WalkQuery::new(start, Goal::Stops, budget, earliness) };
            let pedestrian = Pedestrian { ways, prices, ..self.pedestrian };
            walk_to_stops(pedestrian, self.stops, self.walk_search, &walk_query, &mut ZeroBound, &mut found)?;
            self.walk_search.ran_out_of_time
        };
        found.retain(|footpath| span.contains(footpath.walk.time));
        let mut ring = Ring { is_last: !has_more, ..Ring::default() };
        if is_quickest {
            ring.walks = found.into_iter().map(|Footpath { stop, walk }| WalkTime { time: walk.time, stop }).collect();
            ring.walks
                .sort_unstable_by_key(|WalkTime { time, stop }| u64::from(time.ticks()) << 32 | stop.index() as u64);
        } else {
            found.sort_by_key(|footpath| footpath.walk.length);
            let fee =
                |footpath: &Footpath| footpath.walk.cost - self.pedestrian.even_pace().walk(footpath.walk.time).cost;
            if found.iter().any(|footpath| fee(footpath) > Cost::ZERO) {
                ring.fees = found.iter().map(fee).collect();
            }
            ring.uneven = found
                .iter()
                .map(|&Footpath { stop, walk }| Uneven { stop, time: walk.time, length: walk.length })
                .collect();
        }
        Ok(ring)
    }
}
