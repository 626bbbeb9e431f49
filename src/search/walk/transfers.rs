//! The stretches from stop to stop.

use super::foot_view::FootView;
use super::onward::{Band, Nothing, Onward, Stretch};
use super::pedestrian::Pedestrian;
use super::portals::{Changer, TransferQuery};
use super::query::{Allowance, Errand, Goal};
use super::quickest::Ruler;
use super::rings::{Ring, Span, StopTime, Uneven};
use super::shortcuts::Shortcuts;
use super::stretches::{Method, Stretches, walk_to_stops};
use crate::base::{Duration, Letter};
use crate::network::View;
use crate::search::cch::Direction;
use crate::search::costs::Cost;
use crate::search::labels::{Lead, Walk};
use crate::search::overlay::StopId;
use crate::search::query::Miss;

/// Which stretches are read from rings.
#[derive(Clone, Copy)]
struct Fan {
    stop: StopId,
    direction: Direction,
    /// Whether they are the quickest alone.
    is_quickest: bool,
    radius: Duration,
    max_length: Duration,
}

impl Stretches<'_> {
    /// Puts those from a stop that lie in a band into `found`, which is empty. Gives the least that any beyond it may come to.
    pub fn transfers(
        &mut self,
        changer: Changer,
        band: Band,
        onward: &mut impl Onward,
        found: &mut Vec<Stretch>,
    ) -> Result<Cost, Miss> {
        let from = changer.stop;
        let mut beyond = Cost::UNLIMITED;
        let pace = self.who.even_pace();
        if self.method == Method::Personal {
            let start = self.stops.node(self.who.ways.view.graph, from);
            let allowance = Allowance { cost: band.most, length: band.max_length, time: Duration::FOREVER };
            let errand = Errand::new(start, Goal::Stops, allowance, self.lead);
            beyond = walk_to_stops(self.who, self.stops, self.walker, &errand, onward, found)?;
            found.retain(|stretch| band.holds(*stretch, onward, &mut beyond));
            return Ok(beyond);
        }
        let limit = self.who.ways.longest_time(band.max_length);
        let radius = limit.min(band.most.buys(pace.rate));
        let is_quickest = self.method == Method::Quickest;
        let fan = Fan { stop: from, direction: Direction::Forward, is_quickest, radius, max_length: band.max_length };
        let next_time = if self.portals.is_empty() {
            self.read_rings(
                fan,
                #[inline(always)]
                |stretch| found.extend(band.holds(stretch, onward, &mut beyond).then_some(stretch)),
            )?
        } else {
            let next_time = self.read_rings(fan, |stretch| found.push(stretch))?;
            let last_walk = self.target.node.and_then(|_| self.last_walk(from)).unwrap_or_default();
            let query =
                TransferQuery { from: changer, to_target: last_walk.time, most: band.most, radius, limit, pace };
            beyond = self.portals.mend(query, onward, self.afoot.ruler(), self.scratch, found);
            found.retain(|stretch| band.holds(*stretch, onward, &mut beyond));
            next_time
        };
        let has_more = next_time <= limit && next_time < Duration::FOREVER;
        Ok(if has_more { beyond.min(Cost::of(next_time, pace.rate)) } else { beyond })
    }

    /// Whether [`Stretches::ways_to_stop`] can be asked.
    pub fn can_run_backwards(&self) -> bool {
        self.method == Method::Quickest || self.afoot.shortcuts.portals.is_empty()
    }

    /// Whether [`Stretches::ways_to_stop`] gives every stretch, and not only the quickest and the shortest.
    pub fn are_all_known_backwards(&self) -> bool {
        let has_fees = self.who.prices.minds_money() && self.who.ways.footways.has_fees;
        self.method == Method::Quickest || (self.method == Method::Bounded && !has_fees && self.lead == Lead::WORTHLESS)
    }

    /// Gives `visit` ways from other stops to one, among which are the quickest and the shortest from each. Their
    /// costs are the least that their times can come to.
    #[inline]
    pub fn ways_to_stop(
        &mut self,
        to: StopId,
        max_length: Duration,
        mut visit: impl FnMut(Stretch),
    ) -> Result<(), Miss> {
        let radius = self.who.ways.longest_time(max_length);
        let pace = self.who.even_pace();
        let fan = Fan {
            stop: to,
            direction: Direction::Backward,
            is_quickest: radius < Duration::FOREVER,
            radius,
            max_length,
        };
        if !self.portals.is_empty() {
            self.portals.ways_to(to, radius, self.afoot.ruler(), self.scratch, |stop, time| {
                visit(Stretch { stop, walk: pace.walk(time) })
            });
        }
        self.read_rings(fan, visit).map(drop)
    }

    /// Gives the next time past the radius.
    #[inline(always)]
    fn read_rings(&mut self, fan: Fan, mut visit: impl FnMut(Stretch)) -> Result<Duration, Miss> {
        let rings = if fan.is_quickest { self.quickest_rings } else { self.bounded_rings };
        let pace = self.who.even_pace();
        let mut next_time = Duration::FOREVER;
        for (number, span) in Span::all().enumerate() {
            if span.least() > fan.radius {
                return Ok(next_time.min(span.least()));
            }
            rings.prefetch(fan.stop, fan.direction, number + 1);
            let ring = rings.get(fan.stop, fan.direction, number, || self.find_ring(fan, span))?;
            for &StopTime { time, stop } in &ring.walks {
                if time > fan.radius {
                    return Ok(time);
                }
                visit(Stretch { stop, walk: pace.walk(time) });
            }
            let allowed = ring.uneven.iter().take_while(|walk| walk.length <= fan.max_length);
            for (at, &Uneven { stop, time, length }) in allowed.enumerate() {
                if time > fan.radius {
                    next_time = next_time.min(time);
                } else {
                    let cost = Cost::of(time, pace.rate) + ring.fees.get(at).copied().unwrap_or_default();
                    visit(Stretch { stop, walk: Walk { time, length, cost } });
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
    fn find_ring(&mut self, Fan { stop, direction, is_quickest, .. }: Fan, span: Span) -> Result<Ring, Miss> {
        let graph = self.who.ways.view.graph;
        let Pedestrian { skeleton, prices, .. } = self.who;
        let ways = &FootView::new(View::plain(graph), self.who.ways.footways, skeleton);
        let start = self.stops.node(graph, stop);
        let mut found = Vec::new();
        let has_more = if is_quickest {
            let ruler = Ruler { ways, shortcuts: &Shortcuts::default(), ..self.afoot.ruler() };
            let keep = |stop, time| found.push(Stretch { stop, walk: Walk { time, ..Walk::default() } });
            ruler.sweep(start, direction, span.outer, self.scratch, keep)
        } else {
            let (prices, lead) = match direction {
                Direction::Forward => (prices, self.lead),
                Direction::Backward => (&prices.least_on_foot(), Lead::WORTHLESS),
            };
            let length = prices.length_left(Letter::WALK, Duration::ZERO);
            let allowance = Allowance { time: span.outer, length, ..Allowance::UNLIMITED };
            let errand = Errand { direction, ..Errand::new(start, Goal::Stops, allowance, lead) };
            let who = Pedestrian { ways, prices, ..self.who };
            walk_to_stops(who, self.stops, self.walker, &errand, &mut Nothing, &mut found)?;
            self.walker.ran_out_of_time
        };
        found.retain(|stretch| span.contains(stretch.walk.time));
        let mut ring = Ring { is_last: !has_more, ..Ring::default() };
        if is_quickest {
            ring.walks = found.into_iter().map(|Stretch { stop, walk }| StopTime { time: walk.time, stop }).collect();
            ring.walks
                .sort_unstable_by_key(|StopTime { time, stop }| u64::from(time.ticks()) << 32 | stop.index() as u64);
        } else {
            found.sort_by_key(|stretch| stretch.walk.length);
            let fee = |stretch: &Stretch| stretch.walk.cost - self.who.even_pace().walk(stretch.walk.time).cost;
            if found.iter().any(|stretch| fee(stretch) > Cost::ZERO) {
                ring.fees = found.iter().map(fee).collect();
            }
            ring.uneven = found
                .iter()
                .map(|&Stretch { stop, walk }| Uneven { stop, time: walk.time, length: walk.length })
                .collect();
        }
        Ok(ring)
    }
}
