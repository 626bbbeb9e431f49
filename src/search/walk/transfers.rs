//! The stretches from stop to stop.

use super::footways::FootView;
use super::quickest::Ruler;
use super::rings::{Ring, Span};
use super::shortcuts::Shortcuts;
use super::stretches::{Band, Method, Onward, Stretch, Stretches};
use super::walker::{Allowance, Errand, Goal, Pedestrian, Rest};
use crate::base::{Duration, Letter};
use crate::network::View;
use crate::search::bounds::Direction;
use crate::search::dominance::Lead;
use crate::search::prices::Cost;
use crate::search::query::Miss;
use crate::search::stops::StopId;
use crate::search::way::Walk;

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
    /// Adds those from a stop that lie in a band. Gives the least that any beyond it may come to.
    pub fn transfers(
        &mut self,
        from: StopId,
        band: Band,
        onward: &mut impl Onward,
        found: &mut Vec<Stretch>,
    ) -> Result<Cost, Miss> {
        let (first, mut beyond, pace) = (found.len(), Cost::UNLIMITED, self.who.even_pace());
        if self.method == Method::Personal {
            let start = self.ruler.stops.node(self.who.ways.view.graph, from);
            let allowance = Allowance { cost: band.most, length: band.max_length, time: Duration::FOREVER };
            beyond = self.around((start, Direction::Forward), allowance, self.lead, onward, found)?;
            found.extract_if(first.., |stretch| !band.holds(*stretch, onward, &mut beyond)).for_each(drop);
            return Ok(beyond);
        }
        let limit = self.who.ways.longest_time(band.max_length);
        let radius = limit.min(band.most.buys(pace.rate));
        let is_quickest = self.method == Method::Quickest;
        let fan = Fan { stop: from, direction: Direction::Forward, is_quickest, radius, max_length: band.max_length };
        let by_portal = self.portals.least_through(from, (pace.rate, limit), onward);
        let next_time = if by_portal.is_some_and(|least| least <= band.most) {
            let mut all = Vec::new();
            let next_time = self.read_rings(fan, |stretch| all.push(stretch))?;
            let next_by_portal = self.portals.mend(from, Direction::Forward, (radius, pace), &mut all);
            found.extend(all.into_iter().filter(|stretch| band.holds(*stretch, onward, &mut beyond)));
            next_time.min(next_by_portal)
        } else {
            beyond = by_portal.unwrap_or(beyond);
            self.read_rings(fan, |stretch| found.extend(band.holds(stretch, onward, &mut beyond).then_some(stretch)))?
        };
        let has_more = next_time <= limit && next_time < Duration::FOREVER;
        Ok(if has_more { beyond.min(Cost::of(next_time, pace.rate)) } else { beyond })
    }

    /// Whether [`Stretches::to_stop`] can be asked.
    pub fn can_run_backwards(&self) -> bool {
        self.method == Method::Quickest || self.ruler.shortcuts.portals.is_empty()
    }

    /// Gives `visit` ways from other stops to one, among which are the quickest and the shortest from each. Their
    /// costs are the least that their times can come to.
    #[inline]
    pub fn to_stop(&mut self, to: StopId, max_length: Duration, mut visit: impl FnMut(Stretch)) -> Result<(), Miss> {
        let (radius, pace) = (self.who.ways.longest_time(max_length), self.who.even_pace());
        let fan = Fan {
            stop: to,
            direction: Direction::Backward,
            is_quickest: radius < Duration::FOREVER,
            radius,
            max_length,
        };
        self.portals
            .ways(to, Direction::Backward, radius)
            .for_each(|(time, stop)| visit(Stretch { stop, walk: pace.walk(time) }));
        self.read_rings(fan, visit).map(drop)
    }

    /// Gives the next time past the radius.
    #[inline(always)]
    fn read_rings(&mut self, fan: Fan, mut visit: impl FnMut(Stretch)) -> Result<Duration, Miss> {
        let (rings, pace) =
            (if fan.is_quickest { self.quickest_rings } else { self.bounded_rings }, self.who.even_pace());
        for (number, span) in Span::all().enumerate() {
            if span.least() > fan.radius {
                return Ok(span.least());
            }
            let ring = rings.get((fan.stop, fan.direction), number, || self.find_ring(fan, span))?;
            if fan.is_quickest {
                for &(time, stop) in &ring.walks {
                    if time > fan.radius {
                        return Ok(time);
                    }
                    visit(Stretch { stop, walk: pace.walk(time) });
                }
            }
            for &(stop, walk) in &ring.detailed {
                if walk.time > fan.radius {
                    return Ok(walk.time);
                }
                if walk.length <= fan.max_length {
                    visit(Stretch { stop, walk });
                }
            }
            if ring.is_last {
                break;
            }
        }
        Ok(Duration::FOREVER)
    }

    /// One that holds for every trip.
    #[cold]
    fn find_ring(&mut self, Fan { stop, direction, is_quickest, .. }: Fan, span: Span) -> Result<Ring, Miss> {
        let (stops, graph) = (self.ruler.stops, self.who.ways.view.graph);
        let (start, ways) = (stops.node(graph, stop), &FootView::new(View::plain(graph), self.who.ways.footways));
        if is_quickest {
            let (ruler, mut walks) = (Ruler { ways, shortcuts: &Shortcuts::default(), ..self.ruler }, Vec::new());
            let keep = |stop, time| walks.extend(span.contains(time).then_some((time, stop)));
            let has_more = ruler.sweep(start, direction, span.1, self.scratch, keep);
            walks.sort_unstable_by_key(|(time, stop)| u64::from(time.ticks()) << 32 | stop.index() as u64);
            return Ok(Ring { walks: walks.into(), detailed: Box::default(), is_last: !has_more });
        }
        let (prices, lead) = match direction {
            Direction::Forward => (self.who.prices, self.lead),
            Direction::Backward => (&self.who.prices.least_on_foot(), Lead::WORTHLESS),
        };
        let length = prices.max_length(Letter::WALK).unwrap_or(Duration::FOREVER);
        let allowance = Allowance { time: span.1, length, ..Allowance::UNLIMITED };
        let errand = Errand { direction, ..Errand::new(start, Goal::Stops, allowance, lead) };
        self.walker.run(Pedestrian { ways, prices, ..self.who }, &errand, |_| Some(Rest::default()))?;
        let ends = self.walker.ends().filter(|(.., walk)| span.contains(walk.time));
        let mut ends: Vec<(StopId, Walk)> =
            ends.filter_map(|(_, node, walk)| Some((stops.at_node(graph, node)?, walk))).collect();
        ends.sort_by_key(|(_, walk)| walk.time);
        Ok(Ring { walks: Box::default(), detailed: ends.into(), is_last: !self.walker.ran_out_of_time })
    }
}
