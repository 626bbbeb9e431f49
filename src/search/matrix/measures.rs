//! What a skim says of a trip, and how that adds up along the trip's way.

use super::stretch::Stretch;
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::network::{CallId, Edge, EdgeKind, NodeId, StopEvent};
use crate::search::costs::{Charge, Cost, Prices, Tally};
use crate::search::query::{Query, Step};

/// What a search from one origin says of one trip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Arrival(Time),
    NoPath,
    /// Only a search for this trip alone can tell.
    Unknown,
}

/// The sums of a plan's legs, each cut or rounded as outputs show it. Times are in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measures {
    pub seconds: u32,
    pub metres: u64,
    pub cost: Cost,
    pub wait: u32,
    /// In or on any vehicle.
    pub ride: u32,
    pub boardings: u16,
    pub cents: u64,
}

impl Measures {
    pub fn walk(&self) -> u32 {
        self.seconds.saturating_sub(self.wait + self.ride)
    }
}

/// A trip as far as it has come.
#[derive(Clone, Copy)]
pub struct Progress {
    pub time: Time,
    pub tally: Tally,
    /// Whether it breaks a limit or a rule, or may.
    pub is_doubtful: bool,
    wait: u32,
    ride: u32,
    /// Of the legs that are over, and of the one that is not.
    metres: u64,
    leg_metres: f64,
    is_riding: bool,
}

impl Progress {
    pub fn setting_out(time: Time) -> Progress {
        let tally = Tally::default();
        Progress { time, tally, is_doubtful: false, wait: 0, ride: 0, metres: 0, leg_metres: 0.0, is_riding: false }
    }

    #[inline]
    fn end_leg(&mut self) {
        self.metres += (std::mem::take(&mut self.leg_metres) + 0.5) as u64;
    }

    #[inline]
    fn go(&mut self, is_riding: bool, metres: f64) {
        if std::mem::replace(&mut self.is_riding, is_riding) != is_riding {
            self.end_leg();
        }
        self.leg_metres += metres;
    }

    #[inline]
    pub fn add(&mut self, prices: &Prices, stretch: &Stretch) {
        if !LetterSet::WALK.covers(stretch.letters) {
            self.ride += (self.time + stretch.riding).seconds() - self.time.seconds();
            self.go(true, stretch.metres_ridden);
        }
        if stretch.letters.meets(LetterSet::WALK) {
            self.go(false, stretch.metres_walked);
        }
        self.time += stretch.time;
        let Stretch { cost, cents, walked, cycled, letters, .. } = *stretch;
        let cycled = letters.contains(Letter::BICYCLE).then_some(cycled);
        let violation = prices.add_streets(&mut self.tally, Charge { cost, cents }, walked, cycled, self.time);
        self.is_doubtful |= stretch.may_be_closed | violation.is_some();
    }

    /// From the stop of a boarding to that of a later call, and off the platform there.
    pub fn add_ride(&mut self, query: &Query<'_>, prices: &Prices, boarded: StopEvent, alighted: CallId) {
        let graph = query.view.graph;
        let (timetable, pace, StopEvent { mut call, run }) = (&graph.timetable, graph.pace(), boarded);
        let letter = timetable.call(call).letter;
        self.take(query, prices, Letter::WALK, EdgeKind::Board { call, time: pace.boarding }, pace.boarding);
        let departure = timetable.departures(call).at(run);
        self.wait += (departure - self.time).seconds();
        self.is_doubtful |= prices.add_boarding(graph, &mut self.tally, boarded, self.time).is_some();
        self.end_leg();
        let mut hop_start = departure;
        self.time = timetable.arrivals(call.next()).at(run);
        let mut layovers = 0;
        loop {
            self.go(true, timetable.call(call).metres.into());
            call = call.next();
            if call == alighted {
                break;
            }
            if timetable.continues_at(call) {
                layovers += (self.time - hop_start).seconds();
                self.end_leg();
            }
            hop_start = self.time;
            let hop = timetable.arrivals(call.next()).at(run) - self.time;
            self.take(query, prices, letter, EdgeKind::Ride { call, boarding: false }, hop);
        }
        self.wait += layovers;
        self.ride += (self.time.seconds() - departure.seconds()).saturating_sub(layovers);
        self.go(false, 0.0);
        self.take(query, prices, Letter::WALK, EdgeKind::Alight { call, time: pace.alighting }, pace.alighting);
    }

    fn take(&mut self, query: &Query<'_>, prices: &Prices, letter: Letter, kind: EdgeKind, time: Duration) {
        let (from, enter) = (NodeId::default(), self.time);
        self.time += time;
        let step = Step { from, edge: Edge::new(from, letter, kind), letter, enter, leave: self.time };
        self.is_doubtful |= prices.add(query, &mut self.tally, &step).is_some();
    }

    pub fn measures(mut self, depart: Time) -> Measures {
        self.end_leg();
        Measures {
            seconds: self.time.seconds() - depart.seconds(),
            metres: self.metres,
            cost: self.tally.cost,
            wait: self.wait,
            ride: self.ride,
            boardings: self.tally.boardings,
            cents: self.tally.cents.into(),
        }
    }
}
