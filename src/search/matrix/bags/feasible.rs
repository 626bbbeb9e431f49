//! Which destinations are surely out of reach, which a search would take the whole day to show.
//!
//! Rounds keep for each stop the least that anybody there has walked, and the first and the last time that anybody is there.
//! They take each of those from whoever does best by it, and so can only be too hopeful.

use super::access::Access;
use super::network::Bags;
use crate::base::{Duration, Time};
use crate::network::CallId;
use crate::search::labels::Walk;
use crate::search::walk::MeasuredFootpath;

#[derive(Clone, Copy, PartialEq)]
struct Hope {
    walked: Duration,
    first: Time,
    last: Time,
}

impl Hope {
    const NONE: Hope = Hope { walked: Duration::FOREVER, first: Time::NEVER, last: Time::ZERO };

    /// Says whether it has grown.
    fn add(&mut self, other: Hope) -> bool {
        let both = Hope {
            walked: self.walked.min(other.walked),
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        };
        std::mem::replace(self, both) != both
    }

    fn then(self, walk: Walk) -> Hope {
        Hope { walked: self.walked + walk.length, first: self.first + walk.time, last: self.last + walk.time }
    }
}

/// By stop, of those who alight there.
pub struct Feasible(Vec<Hope>);

impl Feasible {
    /// `transfers` is by stop.
    pub fn new(bags: &Bags<'_>, accesses: &[Access], transfers: &[&[MeasuredFootpath]]) -> Feasible {
        let [mut waiting, mut alighted] = [(); 2].map(|()| vec![Hope::NONE; bags.stops.len()]);
        for &Access { stop, way, .. } in accesses {
            waiting[stop.index()].add(Hope { walked: way.walked, first: way.time, last: way.time });
        }
        let boarding = bags.step(bags.streets.graph.pace().boarding);
        for _ in 0..bags.prices().max_boardings.unwrap_or(u16::MAX) {
            let grown = ride(bags, &waiting, &mut alighted);
            if !grown.contains(&true) {
                break;
            }
            for (stop, footpaths) in transfers.iter().enumerate().filter(|(stop, _)| grown[*stop]) {
                for footpath in
                    footpaths.iter().filter(|footpath| alighted[stop].walked + footpath.walk.length <= bags.limit())
                {
                    waiting[footpath.stop.index()].add(alighted[stop].then(footpath.walk).then(boarding));
                }
            }
        }
        Feasible(alighted)
    }

    pub fn may_reach(&self, bags: &Bags<'_>, zone: usize) -> bool {
        let hopes = bags.last_walks[zone].iter().map(|last| (self.0[last.stop.index()], last.walk));
        hopes.filter(|(hope, _)| *hope != Hope::NONE).any(|(hope, walk)| hope.then(walk).walked <= bags.limit())
    }
}

/// Says by stop whether what has `alighted` has grown.
fn ride(bags: &Bags<'_>, waiting: &[Hope], alighted: &mut [Hope]) -> Vec<bool> {
    let timetable = &bags.streets.graph.timetable;
    let alighting = bags.step(bags.streets.graph.pace().alighting);
    let longest_wait = bags.prices().max_wait.unwrap_or(Duration::FOREVER) + Duration::from_ticks(1);
    let mut grown = vec![false; alighted.len()];
    // The least that is walked, and the first and the last run.
    let mut aboard: Option<(Duration, usize, usize)> = None;
    for (id, call) in (0..).map(CallId::new).zip(bags.stops.compact_calls()) {
        if let Some((walked, first, last)) = aboard.filter(|_| call.can_alight) {
            let [first, last] = [first, last].map(|run| timetable.arrivals(id).at(run));
            grown[call.exit.index()] |= alighted[call.exit.index()].add(Hope { walked, first, last }.then(alighting));
        }
        let hope = waiting[call.stop.index()];
        if !call.has_next {
            aboard = None;
        } else if call.can_board && hope != Hope::NONE && bags.streets.letters.contains(call.letter) {
            let [first, end] = [hope.first, hope.last + longest_wait].map(|time| timetable.first_run(id, time));
            if first < end {
                let (walked, from, to) = aboard.unwrap_or((hope.walked, first, end - 1));
                aboard = Some((walked.min(hope.walked), from.min(first), to.max(end - 1)));
            }
        }
    }
    grown
}
