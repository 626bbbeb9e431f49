//! One trip's plan for people and for programs: with names, and as text or JSON.

use std::fmt;

use serde::Serialize;

use crate::base::{Duration, Id, Letter, Time};
use crate::network::{NodeId, PlaceKind, Point, Space, View};
use crate::planner::{self, Journey};

/// How many streets a sentence names.
const STREETS_NAMED: usize = 6;

/// A planned trip. It displays as directions that a person can read, and serialises as `modec path --json` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Itinerary {
    /// In seconds after midnight, cut to whole seconds.
    pub depart: u32,
    /// In seconds after midnight, cut to whole seconds.
    pub arrive: u32,
    /// The path's letters, one a link.
    pub word: String,
    /// Which alternative of the language it follows, from 1.
    pub alternative: usize,
    /// Its generalised cost, in seconds at weight 1.
    pub generalised_cost: f64,
    /// The ids of the junctions that it passes. For an arc file these are all its nodes.
    pub nodes: Vec<String>,
    /// Its legs, which abut.
    pub legs: Vec<Leg>,
}

/// One unbroken run of a mode.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Leg {
    /// Its letter, with `x` as `w`.
    pub mode: char,
    /// In seconds after midnight. For a ride, this is when the vehicle leaves.
    pub depart: u32,
    /// In seconds after midnight, after any wait.
    pub arrive: u32,
    /// The seconds at its end that are spent waiting for a ride.
    pub wait: u32,
    /// The id of the place or junction where it starts.
    pub from: String,
    /// The id of the place or junction where it ends.
    pub to: String,
    /// What a person would call its start.
    pub from_name: String,
    /// What a person would call its end.
    pub to_name: String,
    /// Its length, rounded.
    pub metres: u64,
    /// A ride's route.
    pub route_id: Option<String>,
    /// A ride's run: the `trip_id` of a GTFS feed.
    pub trip_id: Option<String>,
    /// The name of a ride's line.
    pub line: Option<String>,
    /// Fares and fees, in cents.
    pub cost: u64,
    /// The streets that it follows, where they have names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub streets: Vec<String>,
    /// What the mode is called here.
    #[serde(skip)]
    pub(crate) noun: String,
}

/// The thing at which a leg starts or ends.
pub struct LegEnd<'a> {
    pub id: &'a Id,
    /// What it is the id of.
    pub kind: &'static str,
}

impl<'a> LegEnd<'a> {
    pub fn at(view: View<'a>, node: NodeId) -> LegEnd<'a> {
        static NONE: Id = Id::Number(0);
        let Some(place) = view.place_at(node) else {
            return LegEnd { id: view.junction_at(node).map_or(&NONE, |junction| &junction.id), kind: "node" };
        };
        let kind = match view.place(place).kind {
            PlaceKind::Location if view.graph.beelines.is_some() => "link",
            PlaceKind::Location if place.index() >= view.graph.places.len() => "point",
            PlaceKind::Location => "location",
            PlaceKind::Lot { .. } => "lot",
            PlaceKind::Stop => "stop",
        };
        LegEnd { id: &view.place(place).id, kind }
    }
}

fn name_of(view: View<'_>, node: NodeId) -> String {
    let LegEnd { id, kind } = LegEnd::at(view, node);
    let place = view.place_at(node);
    let point = || format!("{:.5},{:.5}", view.point(node).y, view.point(node).x);
    match place.and_then(|place| view.place(place).name.as_deref()) {
        Some(name) => name.to_owned(),
        None if place.is_some_and(|place| view.is_of_a_zone(place)) => format!("zone {id}"),
        None if kind == "lot" && view.graph.beelines.is_some() => format!("link {id}"),
        None if kind == "lot" && place.is_some_and(|lot| lot.index() >= view.graph.places.len()) => {
            format!("the kerb at {}", point())
        }
        None if view.graph.streets.space == Space::Globe && !["stop", "lot"].contains(&kind) => point(),
        None => format!("{kind} {id}"),
    }
}

/// How many decimals place a point to within a metre or better.
pub fn decimals(space: Space) -> u32 {
    if space == Space::Globe { 6 } else { 0 }
}

/// A leg's true course. It has at least two points.
pub fn course(view: View<'_>, leg: &planner::Leg) -> Vec<Point> {
    let mut course: Vec<Point> =
        leg.steps.iter().flat_map(|priced| view.course(priced.step.from, &priced.step.edge)).collect();
    course.dedup_by(|a, b| (a.x - b.x).abs() + (a.y - b.y).abs() < 1e-7);
    course.resize(course.len().max(2), course[0]);
    course
}

impl Leg {
    pub(crate) fn new(view: View<'_>, leg: &planner::Leg) -> Leg {
        let graph = view.graph;
        let route = leg.ride.map(|ride| graph.timetable.route(ride.call));
        let parts = leg.steps.iter().filter_map(|priced| priced.step.edge.part()).filter(|part| part.share() > 0.0);
        let mut streets: Vec<&str> = parts.filter_map(|part| graph.streets.link(part.road).name.as_deref()).collect();
        streets.dedup();
        let noun = match leg.mode {
            letter if graph.is_plain() => letter.to_string(),
            Letter::BICYCLE => "cycle".to_owned(),
            Letter::CAR => "drive".to_owned(),
            Letter::DRIVEN => "be driven".to_owned(),
            letter => letter.noun().to_owned(),
        };
        Leg {
            mode: leg.mode.ascii().into(),
            depart: leg.depart.seconds(),
            arrive: leg.arrive.seconds(),
            wait: leg.wait.seconds(),
            from: LegEnd::at(view, leg.from()).id.to_string(),
            to: LegEnd::at(view, leg.to()).id.to_string(),
            from_name: name_of(view, leg.from()),
            to_name: name_of(view, leg.to()),
            metres: leg.metres(graph).round() as u64,
            route_id: route.map(|route| route.id.to_string()),
            trip_id: leg.ride.map(|ride| graph.timetable.run_id(ride).to_string()),
            line: route.map(|route| route.name.map_or_else(|| route.id.to_string(), str::to_owned)),
            cost: leg.cents(),
            streets: streets.into_iter().map(str::to_owned).collect(),
            noun,
        }
    }

    fn stays_put(&self) -> bool {
        self.mode == 'w' && self.metres == 0 && self.from_name == self.to_name
    }

    /// Whether people need not be told of it, such as the step from a zone to its car.
    pub(crate) fn is_nothing(&self) -> bool {
        self.stays_put() && self.depart == self.arrive
    }

    pub(crate) fn sentence(&self) -> String {
        let Leg { noun, from_name, to_name, .. } = self;
        let length = match self.metres {
            0 => String::new(),
            metres @ ..1000 => format!(" {metres} m"),
            metres => format!(" {:.1} km", metres as f64 / 1000.0),
        };
        let wait = Duration::from_seconds(self.wait);
        let mut sentence = match &self.line {
            Some(line) => format!("{noun} {line} from {from_name} to {to_name}"),
            None if self.stays_put() => return format!("wait {wait} at {to_name}"),
            None => format!("{noun}{length} to {to_name}"),
        };
        if !self.streets.is_empty() {
            let more = if self.streets.len() > STREETS_NAMED { ", ..." } else { "" };
            sentence += &format!(" via {}{more}", self.streets[..self.streets.len().min(STREETS_NAMED)].join(", "));
        }
        match self.line {
            _ if self.wait == 0 => sentence,
            Some(_) => format!("{sentence}; stay aboard for {wait}"),
            None => format!("{sentence}; wait {wait}"),
        }
    }
}

impl Itinerary {
    /// `origin` is where the journey starts, which its legs cannot tell if it has none.
    pub(crate) fn new(view: View<'_>, journey: &Journey, origin: Option<NodeId>) -> Itinerary {
        let ends = journey.legs.iter().flat_map(|leg| &leg.steps).map(|priced| priced.step.edge.to);
        let junctions = origin.into_iter().chain(ends).filter_map(|node| view.own_junction_at(node));
        let mut nodes: Vec<String> = junctions.map(|junction| junction.id.to_string()).collect();
        // A barrier is several junctions with one id.
        nodes.dedup_by(|a, b| a == b && view.graph.streets.space == Space::Globe);
        Itinerary {
            depart: journey.depart.seconds(),
            arrive: journey.arrive.seconds(),
            word: journey.word().map(|letter| char::from(letter.ascii())).collect(),
            alternative: journey.alternative + 1,
            generalised_cost: (journey.cost().seconds() * 100.0).round() / 100.0,
            nodes,
            legs: journey.legs.iter().map(|leg| Leg::new(view, leg)).collect(),
        }
    }
}

impl fmt::Display for Itinerary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |seconds, text: String| {
            writeln!(f, "{:>#9}  {}", Time::from_seconds(seconds), text.replace(char::is_control, " "))
        };
        if let Some(first) = self.legs.first() {
            line(self.depart, format!("leave {}", first.from_name))?;
        }
        self.legs.iter().filter(|leg| !leg.is_nothing()).try_for_each(|leg| line(leg.depart, leg.sentence()))?;
        let alternative =
            if self.alternative > 1 { format!(", by alternative {}", self.alternative) } else { String::new() };
        line(self.arrive, format!("arrive, after {}{alternative}", Duration::from_seconds(self.arrive - self.depart)))
    }
}
