//! The quickest ways between stops that pass one of a trip's [portals](super::shortcuts::Shortcuts::portals).

use super::quickest::{Ruler, RulerScratch};
use super::stretches::{Onward, Stretch};
use super::walker::EvenPace;
use crate::base::Duration;
use crate::search::bounds::Direction;
use crate::search::prices::Cost;
use crate::search::skeleton::SiteId;
use crate::search::stops::StopId;

/// The times between a portal and the stops, in one direction.
struct Times {
    by_stop: Vec<Duration>,
    in_order: Vec<(Duration, StopId)>,
}

struct Portal {
    site: Option<SiteId>,
    /// By direction: from it, and to it.
    times: [Times; 2],
}

#[derive(Default)]
pub struct Portals {
    portals: Vec<Portal>,
    /// By stop, and `FOREVER` between uses.
    best: Vec<Duration>,
}

impl Portals {
    pub fn new(ruler: Ruler<'_>, radius: Duration, scratch: &mut RulerScratch) -> Portals {
        let none = || vec![Duration::FOREVER; ruler.stops.len()];
        let portal = |&node| {
            let times = Direction::BOTH.map(|direction| {
                let mut times = Times { by_stop: none(), in_order: Vec::new() };
                ruler.sweep(node, direction, radius, scratch, |stop, time| times.in_order.push((time, stop)));
                times.in_order.sort_unstable();
                times.in_order.iter().for_each(|(time, stop)| times.by_stop[stop.index()] = *time);
                times
            });
            Portal { site: ruler.skeleton.site(node), times }
        };
        let portals: Vec<Portal> = ruler.shortcuts.portals.iter().map(portal).collect();
        Portals { best: if portals.is_empty() { Vec::new() } else { none() }, portals }
    }

    /// The least that a way from a stop through a portal within `limit` can come to, with what follows it.
    #[inline]
    pub fn least_through(
        &self,
        from: StopId,
        (rate, limit): (u32, Duration),
        onward: &mut impl Onward,
    ) -> Option<Cost> {
        let least = |portal: &Portal| {
            let time = portal.times[Direction::Backward as usize].by_stop[from.index()];
            let time = Some(time).filter(|time| *time <= limit && *time < Duration::FOREVER)?;
            Some(Cost::of(time, rate) + portal.site.map_or(Some(Cost::ZERO), |site| onward.at_site(site))?)
        };
        self.portals.iter().filter_map(least).min()
    }

    /// For each portal, the times between a stop and the others by way of it, in order.
    fn each(
        &self,
        stop: StopId,
        direction: Direction,
    ) -> impl Iterator<Item = impl Iterator<Item = (Duration, StopId)>> {
        self.portals.iter().map(move |portal| {
            let before = portal.times[1 - direction as usize].by_stop[stop.index()];
            let all =
                portal.times[direction as usize].in_order.iter().map(move |(after, other)| (before + *after, *other));
            all.take_while(|(time, _)| *time < Duration::FOREVER)
        })
    }

    pub fn ways(
        &self,
        stop: StopId,
        direction: Direction,
        radius: Duration,
    ) -> impl Iterator<Item = (Duration, StopId)> {
        self.each(stop, direction).flat_map(move |ways| ways.take_while(move |(time, _)| *time <= radius))
    }

    /// Turns the public stretches within a radius into the trip's own. Gives the next time past it through a portal.
    pub fn mend(
        &mut self,
        stop: StopId,
        direction: Direction,
        (radius, pace): (Duration, EvenPace),
        stretches: &mut Vec<Stretch>,
    ) -> Duration {
        let (mut best, mut next_time) = (std::mem::take(&mut self.best), Duration::FOREVER);
        stretches.iter().for_each(|stretch| best[stretch.stop.index()] = stretch.walk.time);
        for ways in self.each(stop, direction) {
            for (time, stop) in ways {
                if time > radius {
                    next_time = next_time.min(time);
                    break;
                }
                let known = &mut best[stop.index()];
                if *known == Duration::FOREVER {
                    stretches.push(Stretch { stop, walk: pace.walk(time) });
                }
                *known = time.min(*known);
            }
        }
        for stretch in stretches {
            stretch.walk = pace.walk(std::mem::replace(&mut best[stretch.stop.index()], Duration::FOREVER));
        }
        self.best = best;
        next_time
    }
}
