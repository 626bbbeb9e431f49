//! New times and costs for legs whose paths are given.

use rustc_hash::FxHashMap;

use super::fleet::Fleet;
use super::problem::{Cause, Problem};
use super::setup::Planner;
use crate::base::{Duration, Id, Letter, Time};
use crate::lang::{Modes, Terms};
use crate::network::{
    CallId, Driver, Edge, FareClass, Node, NodeId, Place, PlaceId, PlaceKind, StopEvent, VehicleClass, View,
};
use crate::search::{Charge, Cost, Prices, Program, Query, Scratch, Step, Tally};

/// A drive's path.
#[derive(Clone, Copy)]
pub enum Course<'a> {
    /// The ids of the nodes that it passes.
    Nodes(&'a [i64]),
    /// Those of the links that it uses, negative from the second end to the first.
    Links(&'a [i64]),
}

#[derive(Clone, Copy, Default)]
pub struct TimedLeg {
    pub arrive: Time,
    pub charge: Charge,
}

pub struct TimedRide {
    pub depart: Time,
    /// What a tick of waiting for it costs, and what boarding it costs besides.
    pub wait_rate: u32,
    pub penalty: Cost,
    pub leg: TimedLeg,
    /// A limit on waiting that it breaks.
    pub problem: Option<Problem>,
}

pub struct Retimer<'a> {
    planner: &'a Planner,
    prices: Prices,
    walk: Program,
    scratch: Scratch,
    lots: FxHashMap<&'a Id, PlaceId>,
    stops: FxHashMap<&'a Id, PlaceId>,
    /// By route: the first call of each of its patterns.
    routes: FxHashMap<&'a Id, Vec<CallId>>,
}

impl<'a> Retimer<'a> {
    pub fn new(planner: &'a Planner, terms: &Terms) -> Retimer<'a> {
        let graph = planner.graph();
        let by_id = |is_wanted: fn(&Place) -> bool| {
            let places = graph.places.iter().zip((0..).map(PlaceId::new));
            places.filter(|(place, _)| is_wanted(place)).map(|(place, id)| (&place.id, id)).collect()
        };
        let mut routes = FxHashMap::<_, Vec<_>>::default();
        for call in graph.timetable.first_calls() {
            routes.entry(&graph.timetable.line(call).route).or_default().push(call);
        }
        let walk = &Modes::standard().get("Walk").expect("it is built in").alternatives[0].dfa;
        Retimer {
            planner,
            prices: Prices::new(terms, graph),
            walk: planner.engine.prepare(walk, &terms.without_limits()),
            scratch: Scratch::default(),
            lots: by_id(Place::is_lot),
            stops: by_id(|place| place.kind == PlaceKind::Stop),
            routes,
        }
    }

    /// Where one walks from who has been at a location.
    pub fn location(&self, id: &Id) -> Option<Node> {
        self.planner.location(id).map(Node::Place)
    }

    pub fn lot_exit(&self, id: &Id) -> Option<Node> {
        self.lots.get(id).copied().map(Node::Parked)
    }

    pub fn stop_exit(&self, id: &Id) -> Option<Node> {
        Some(self.planner.graph().exit(*self.stops.get(id)?))
    }

    fn query(&self, [from, to]: [Node; 2], depart: Time, driver: Driver) -> Query<'a> {
        let graph = self.planner.graph();
        Query {
            view: View::plain(graph),
            from: graph.id(from),
            to: graph.id(to),
            depart,
            deadline: Time::NEVER,
            car: None,
            driver,
        }
    }

    /// When the cheapest way onto a stop's platform ends.
    pub fn walk_to_stop(&mut self, from: Node, stop: &Id, depart: Time) -> Option<Time> {
        let query = self.query([from, Node::Place(*self.stops.get(stop)?)], depart, Driver::default());
        if query.from == query.to {
            return Some(depart);
        }
        self.planner.engine.search(&self.walk, &query, &mut self.scratch).ok().map(|path| path.arrive())
    }

    /// From lot to lot. Of parallel links between two nodes, it takes the quicker.
    pub fn drive(
        &self,
        lots: [&Id; 2],
        course: Course<'_>,
        depart: Time,
        vehicle: &Id,
        passengers: usize,
    ) -> Result<TimedLeg, Problem> {
        let lot = |id: &Id| self.lots.get(id).copied().ok_or_else(|| missing(format!("lot {id}")));
        let own_class = match &self.planner.fleet {
            fleet @ Fleet::Listed(_) => fleet.require(vehicle)?.class,
            _ => VehicleClass::default(),
        };
        let driver = Driver { class: self.planner.class(own_class, 1 + passengers), ..Driver::default() };
        let query = self.query([Node::Place(lot(lots[0])?), Node::Parked(lot(lots[1])?)], depart, driver);
        let streets = &query.view.graph.streets;
        let count = match course {
            Course::Nodes(nodes) => nodes.len() + 1,
            Course::Links(links) => links.len(),
        };
        let mut reached = vec![(query.from, TimedLeg { arrive: depart, ..TimedLeg::default() })];
        for index in 0..count {
            let is_on_course = |edge: &Edge| {
                let Some(part) =
                    edge.part().filter(|_| edge.is_drive() && (index + 1 == count) == (edge.to == query.to))
                else {
                    return false;
                };
                match course {
                    Course::Nodes(nodes) => nodes.get(index).is_none_or(|id| {
                        query.view.junction_at(edge.to).is_some_and(|junction| junction.id.number() == Some(*id))
                    }),
                    Course::Links(links) => streets.signed_link(part.road) == links[index],
                }
            };
            reached = self.drive_on(&query, &reached, is_on_course)?;
        }
        reached
            .iter()
            .find(|(node, _)| *node == query.to)
            .map(|(_, leg)| *leg)
            .ok_or_else(|| missing("path".to_owned()))
    }

    /// The earliest way to each node that is one edge on.
    fn drive_on(
        &self,
        query: &Query<'_>,
        reached: &[(NodeId, TimedLeg)],
        is_on_course: impl Fn(&Edge) -> bool,
    ) -> Result<Vec<(NodeId, TimedLeg)>, Problem> {
        let mut onward = Vec::new();
        for &(from, TimedLeg { arrive: enter, charge }) in reached {
            for (_, edge) in query.view.edges(from).filter(|(_, edge)| is_on_course(edge)) {
                let leave = query.view.arrival(edge, Letter::CAR, enter, query.driver);
                let mut more = self.prices.drive(query, &Step { from, edge: *edge, letter: Letter::CAR, enter, leave });
                // The lot's price is that of the next leg.
                more.cost = more.cost - self.prices.parking(query, edge.to).cost;
                onward.push((
                    edge.to,
                    TimedLeg {
                        arrive: leave,
                        charge: Charge {
                            cost: charge.cost + more.cost,
                            cents: charge.cents.saturating_add(more.cents),
                        },
                    },
                ));
            }
        }
        if onward.is_empty() {
            return Err(missing("path".to_owned()));
        }
        onward.retain(|(_, leg)| leg.arrive != Time::NEVER);
        onward.sort_by_key(|(node, leg)| (*node, leg.arrive, leg.charge.cost));
        onward.dedup_by_key(|(node, _)| *node);
        let barred = || Problem::new(Cause::Barred, "its path has a road or a turn that bars this kind of vehicle");
        Some(onward).filter(|onward| !onward.is_empty()).ok_or_else(barred)
    }

    /// By a route's next run from one stop to another. `tally` is that of the trip's rides so far.
    pub fn ride(&self, route: &Id, stops: [&Id; 2], ready: Time, tally: &mut Tally) -> Result<TimedRide, Problem> {
        let graph = self.planner.graph();
        let timetable = &graph.timetable;
        let patterns = self.routes.get(route).into_iter().flatten();
        let stretches: Vec<[CallId; 2]> = patterns.filter_map(|first| self.stretch(*first, stops)).collect();
        if stretches.is_empty() {
            return Err(missing(format!("route {route} from stop {} to stop {}", stops[0], stops[1])));
        }
        let next_run = |[call, last]: [CallId; 2]| {
            let run = timetable.first_run(call, ready + graph.pace().boarding + self.prices.min_wait);
            Some((timetable.departures(call).get(run)?, StopEvent { call, run }, last))
        };
        let (depart, boarded, last) =
            stretches.into_iter().filter_map(next_run).min_by_key(|(depart, ..)| *depart).ok_or_else(|| {
                Problem::new(Cause::WaitLimit, format!("no run of route {route} leaves after {ready}"))
            })?;

        let wait = depart - ready;
        let wait_rate = self.prices.boarding(tally.boardings > 0).wait_rate;
        let penalty = self.prices.wait(timetable, boarded.call, Duration::ZERO, tally.boardings > 0);
        let arrive = timetable.arrivals(last).at(boarded.run);
        let ticket = self.prices.ticket(boarded.call, depart, last, FareClass::default());
        let cents = timetable.fare(ticket, &mut tally.fare_history);
        let letter = timetable.call(last).letter;
        let riding =
            self.prices.moving(letter, arrive - depart) + self.prices.fare(letter, cents) - self.prices.bonus(letter);
        let charge = Charge { cost: riding + self.prices.ride_penalty(timetable, boarded), cents };
        tally.boardings = tally.boardings.saturating_add(1);
        let too_long = self.prices.max_wait.filter(|limit| wait > *limit);
        let problem = too_long
            .map(|limit| Problem::new(Cause::WaitLimit, format!("the wait for route {route} is longer than {limit}")));
        Ok(TimedRide {
            depart,
            wait_rate,
            penalty,
            leg: TimedLeg { arrive: arrive + graph.pace().alighting, charge },
            problem,
        })
    }

    /// A pattern's first call at the second stop that follows one at the first, and the last such before it.
    fn stretch(&self, first: CallId, stops: [&Id; 2]) -> Option<[CallId; 2]> {
        let timetable = &self.planner.graph().timetable;
        let [from, to] = stops.map(|stop| self.stops.get(stop));
        let mut boarded = None;
        for call in timetable.pattern(first) {
            let stop = Some(&timetable.call(call).stop);
            match boarded {
                Some(boarded) if stop == to => return Some([boarded, call]),
                _ if stop == from => boarded = Some(call),
                _ => {}
            }
        }
        None
    }
}

fn missing(what: String) -> Problem {
    Problem::new(Cause::NoPath, format!("the network has no such {what}"))
}
