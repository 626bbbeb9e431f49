//! Small random networks with every feature that bears on a path.

use std::sync::Arc;

use crate::base::{Dice, Draw, Duration, Id, Letter, LetterSet, Rows, StopKind, Time, Window};
use crate::network::*;
use crate::search::query::Query;

/// The draws that only random towns need.
impl Dice {
    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// In steps of ten seconds, so that ties are common.
    pub fn duration(&mut self, most_seconds: usize) -> Duration {
        Duration::from_seconds(10 * self.below(most_seconds / 10 + 1) as u32)
    }

    pub fn window(&mut self) -> Window {
        let start = Time::ZERO + self.duration(6000);
        Window { start, end: start + Duration::from_seconds(10) + self.duration(3000) }
    }

    pub fn classes(&mut self) -> Classes {
        self.pick(&[
            Classes::ALL,
            Classes::ALL,
            Classes::of(&[VehicleClass::Solo]),
            !Classes::of(&[VehicleClass::Solo]),
        ])
    }
}

/// A town of `side` by `side` junctions.
pub fn town(dice: &mut Dice, side: usize) -> Arc<Graph> {
    let mut town = plain_town(dice, side);
    charges(dice, &mut town);
    Arc::new(Graph::build(town))
}

/// The same without its [charges].
pub fn plain_town(dice: &mut Dice, side: usize) -> Description {
    let mut town = Description { streets: streets(dice, side), ..Description::default() };
    town.pace = Pace { walk: 1.0, bicycle: 4.0, boarding: dice.duration(10), alighting: dice.duration(10) };
    let stops = places(dice, &mut town);
    let leaving = town.streets.leaving(Layer::Street);
    let mut turns = Vec::new();
    for from in town.streets.roads() {
        for &to in &leaving[town.streets.head(from).index()] {
            let delay = if dice.percent(20) { dice.duration(40) } else { Duration::ZERO };
            if dice.percent(80) {
                turns.push(Turn { from, to, delay, class: None });
            }
        }
    }
    if dice.percent(70) {
        town.conditions = conditions(dice, &town.streets, &turns);
    }
    town.transit = transit(dice, &stops);
    town.snap_index = Some(SnapIndex::new(&town.streets, &turns, &[], &[], f64::MAX));
    town.turns = Some(turns);
    town
}

/// Tolls, lots' prices, penalties, kinds of stop, finer fares, times that repeat, and links that bar through
/// traffic.
fn charges(dice: &mut Dice, town: &mut Description) {
    let (tolled, varies, barred) = (dice.pick(&[0, 20]), dice.percent(50), dice.pick(&[0, 0, 30]));
    for road in town.streets.roads() {
        let window = if varies { dice.window() } else { Window::ALWAYS };
        town.tolls.extend(dice.percent(tolled).then(|| Toll { road, window, classes: dice.classes(), cents: 150 }));
        town.restricted.extend(dice.percent(barred / 2).then_some(road.link()));
    }
    for _ in &town.places {
        town.lot_prices.push(LotPrice {
            hourly: dice.pick(&[0, 40]),
            daily: dice.pick(&[30, 200]),
            penalty: dice.duration(200),
        });
        town.transit.stop_kinds.push(dice.pick(&StopKind::ALL));
    }
    town.conditions.cycle = dice.percent(30).then(|| Duration::from_seconds(dice.pick(&[2700, 4000])));
    let transit = &mut town.transit;
    transit.has_one_way_stops = dice.percent(30);
    for line in &mut transit.lines {
        let by_run = dice.pick(&[0, 0, 30]);
        let usual: Vec<Duration> = line.calls.iter().map(|_| dice.duration(100)).collect();
        for run in &mut line.runs {
            run.penalties =
                usual.iter().map(|usual| if dice.percent(by_run) { dice.duration(2000) } else { *usual }).collect();
        }
    }
    let metro = FareModes::from_iter([FareMode::of(Letter::of(b'p'))]);
    for _ in 0..dice.pick(&[0, 0, 2]) {
        let [modes, after] = [(); 2].map(|()| dice.pick(&[FareModes::ALL, metro]));
        let window = if dice.percent(50) { dice.window() } else { Window::ALWAYS };
        transit.fares.push(Fare { modes, after, window, cents: dice.pick(&[0, 300]), ..transit.fares[0].clone() });
    }
}

fn streets(dice: &mut Dice, side: usize) -> Streets {
    let at = |n: usize| Point { x: (n % side) as f64 * 200.0, y: (n / side) as f64 * 200.0 };
    let junctions = (0..side * side).map(|n| Junction { id: Id::Number(n as i64), at: at(n) }).collect();
    let mut ends: Vec<[usize; 2]> = (0..side * side).flat_map(|n| [[n, n + 1], [n, n + side]]).collect();
    ends.retain(|[a, b]| *b < side * side && (b - a == side || b % side != 0) && dice.percent(90));
    ends.extend((0..2).map(|_| [dice.below(side * side), dice.below(side * side)]));
    let link = |(id, ends): (usize, [usize; 2])| {
        let mut access =
            || if dice.percent(85) { Access::Yes } else { dice.pick(&[Access::No, Access::No, Access::Private]) };
        Link {
            id: Id::Number(id as i64),
            name: None,
            ends: ends.map(JunctionId::new),
            bearings: None,
            access: [[access(); 2], [access(), access()], [access(), access()]],
            metres: 40.0 * dice.below(12) as f64,
            free_flow: [dice.duration(200), dice.duration(200)],
            classes: if dice.percent(90) { Classes::ALL } else { dice.classes() },
            has_kerb: true,
            is_pushed: [false; 2],
            is_ferry: false,
        }
    };
    Streets { junctions, links: ends.into_iter().enumerate().map(link).collect(), ..Streets::default() }
}

/// Adds locations, most with a lot or a stop, and gives the stops.
fn places(dice: &mut Dice, town: &mut Description) -> Vec<PlaceId> {
    let links = town.streets.links.len();
    let mut stops = Vec::new();
    // Many places on one link make a cell too large to stay one.
    let crowd = if links > 20 && dice.percent(25) { 30 } else { 0 };
    // In a city, process links are free and as long as their times say. In TRANSIMS tables they are not.
    let (has_lengths, fee) = (dice.percent(50), dice.pick(&[0, 50]));
    let connect = |town: &mut Description, dice: &mut Dice, from, to| {
        let time = dice.duration(30);
        let metres = if has_lengths { time.seconds() as f32 } else { 0.0 };
        let connector = Connector { from, to, time, metres, cents: dice.pick(&[0, 0, fee]), is_passage: false };
        if dice.percent(95) {
            town.connectors.push(connector);
        }
    };
    for n in 0..links + crowd {
        let link = LinkId::new(if n < crowd { 0 } else { dice.below(links) });
        let position = Position { link, share: dice.below(5) as f32 / 4.0 };
        let mut add = |kind| {
            let id = Id::Number(town.places.len() as i64);
            let at = town.streets.point_at(position);
            town.places.push(Place { id, name: None, kind, at, position: Some(position) });
            PlaceId::new(town.places.len() - 1)
        };
        let location = add(PlaceKind::Location);
        let classes = if dice.percent(90) { Classes::ALL } else { dice.classes() };
        let lot = dice.percent(85).then(|| add(PlaceKind::Lot { park_and_ride: dice.percent(30), classes }));
        let stop = (n < 2 || dice.percent(50)).then(|| add(PlaceKind::Stop));
        stops.extend(stop);
        for other in lot.into_iter().chain(stop) {
            connect(town, dice, location, other);
            connect(town, dice, other, location);
        }
    }
    for _ in 0..dice.below(4) {
        let [from, to] = [(); 2].map(|()| PlaceId::new(dice.below(town.places.len())));
        connect(town, dice, from, to);
    }
    stops
}

fn conditions(dice: &mut Dice, streets: &Streets, turns: &[Turn]) -> Conditions {
    let mut conditions =
        Conditions { noise: dice.pick(&[0.0, 0.0, 0.3]), delays: Rows::default(), ..Conditions::default() };
    let rule = |dice: &mut Dice| Rule { window: dice.window(), classes: dice.classes(), delay: None };
    for road in streets.roads() {
        let mut end = Time::ZERO;
        for _ in 0..dice.below(7) {
            let start = end + Duration::from_seconds(dice.pick(&[0, 0, 900, 2700]));
            end = start + Duration::from_seconds(dice.pick(&[900, 900, 70, 1800]));
            let (first, last) = (dice.below(900) as f64, dice.below(900) as f64);
            conditions.delays.push(Period::line(
                Window { start, end },
                first,
                if dice.percent(70) { first } else { last },
            ));
        }
        conditions.delays.end_row();
        if dice.percent(8) {
            conditions.closures.push(Closure { road, rule: rule(dice) });
        }
        if dice.percent(8) {
            conditions.speeds.push(PostedTime {
                road,
                classes: dice.classes(),
                period: Period::constant(dice.window(), dice.duration(200)),
            });
        }
    }
    for &Turn { from, to, .. } in turns {
        let movement = Movement { from, to };
        let delay = dice.percent(50).then(|| dice.duration(300));
        conditions
            .turn_rules
            .extend(dice.percent(12).then(|| TurnRule { movement, rule: Rule { delay, ..rule(dice) } }));
        let measured = |dice: &mut Dice| {
            let periods = vec![Period::constant(dice.window(), dice.duration(200))];
            TurnDelay {
                movement,
                offset: if periods[0].time.seconds() % 20 == 0 { Duration::from_seconds(150) } else { Duration::ZERO },
                periods,
            }
        };
        conditions.turn_delays.extend(dice.percent(8).then(|| measured(dice)));
    }
    conditions
}

fn transit(dice: &mut Dice, stops: &[PlaceId]) -> Transit {
    let mut transit = Transit::default();
    for route in 0..2 + stops.len() as i64 / 2 {
        let call = |dice: &mut Dice| Call {
            stop: dice.pick(stops),
            can_board: dice.percent(90),
            can_alight: dice.percent(90),
            zone: dice.below(2) as i64,
            bends: Vec::new(),
        };
        let calls: Vec<Call> = (0..2 + dice.below(4)).map(|_| call(dice)).collect();
        let run = |id| {
            let mut time = Time::ZERO + dice.duration(8000);
            let times = calls.iter().map(|_| {
                let arrival = time + dice.duration(200);
                time = arrival + dice.duration(20);
                [arrival, time]
            });
            Run::new(Id::Number(id), times.collect())
        };
        let mut runs: Vec<Run> = (0..9).map(run).collect();
        let paces = dice.pick(&[1, 1, 2, 3, 9, 9]);
        for run in paces..runs.len() {
            let (start, model) = (runs[run].times[0][0], &runs[run % paces].times);
            runs[run].times = model.iter().map(|times| times.map(|time| start + (time - model[0][0]))).collect();
        }
        transit.lines.push(Line { calls, runs, ..Line::new(Id::Number(route), None, Letter::of(dice.pick(b"bbp"))) });
    }
    transit.fares.push(Fare {
        from_zones: 0..=0,
        to_zones: 0..=1,
        modes: FareModes::from_iter([FareMode::of(Letter::of(b'b'))]),
        after: FareModes::ALL,
        window: Window::ALWAYS,
        classes: [true; 3],
        cents: 100,
    });
    let by_ride = dice.pick(&[0, 10]);
    for _ in 0..dice.pick(&[0, 0, 12]) {
        let [from, to] = [(); 2].map(|()| RideFilter {
            stop: dice.pick(stops),
            route: dice.percent(2 * by_ride).then(|| Id::Number(dice.below(2) as i64)),
            run: dice.percent(by_ride).then(|| Id::Number(dice.below(9) as i64)),
        });
        let to = if dice.percent(50) { RideFilter { stop: from.stop, ..to } } else { to };
        transit.transfers.push(TransferRule { from, to, minimum: dice.percent(60).then(|| dice.duration(1500)) });
    }
    transit
}

pub fn snap(dice: &mut Dice, graph: &Graph, at: Point) -> Option<SnappedPoint> {
    let mut snapped = graph.snap_index.as_ref().unwrap().snapped(&graph.streets, at).ok()?;
    // Some points are a short cut between distant streets and stops.
    if dice.percent(40) {
        let elsewhere = graph.snap_index.as_ref().unwrap().snapped(&graph.streets, Point { x: at.y, y: at.x }).unwrap();
        let layer = dice.below(3);
        snapped.snaps[layer] = elsewhere.snaps[layer];
        let stops: Vec<_> =
            graph.timetable.calls().map(|(_, call)| NearStop { stop: call.stop, metres: 10.0 }).collect();
        snapped.stops.extend((0..stops.len().min(2)).map(|_| dice.pick(&stops)));
    }
    Some(snapped)
}

pub fn facility(dice: &mut Dice, graph: &Graph) -> Facility {
    let at = Point { x: dice.below(600) as f64, y: dice.below(600) as f64 };
    Facility { at, link: dice.percent(70).then(|| LinkId::new(dice.below(graph.streets.own_links().len()))) }
}

/// A trip between places of the graph, between points that are snapped to it, or between its facilities.
pub fn trip<'a>(dice: &mut Dice, graph: &'a Graph, extension: &'a mut Extension) -> Query<'a> {
    let (from, to, car) = if graph.beelines.is_some() {
        between_facilities(dice, graph, extension)
    } else {
        between_places(dice, graph, extension)
    };
    let node = |place| graph.id(Node::Place(place));
    let depart = Time::ZERO + dice.duration(6000);
    Query {
        view: View::new(graph, extension),
        from: node(from),
        to: node(to),
        depart,
        deadline: if dice.percent(20) { depart + dice.duration(4000) } else { Time::NEVER },
        car: car.map(node),
        driver: Driver {
            class: dice.pick(&[VehicleClass::Solo, VehicleClass::Pool3]),
            noise: Draw::from_seed(dice.below(9) as u64),
            parks_for: Duration::from_seconds(7200),
            ..Driver::default()
        },
    }
}

fn between_facilities(
    dice: &mut Dice,
    graph: &Graph,
    extension: &mut Extension,
) -> (PlaceId, PlaceId, Option<PlaceId>) {
    let [from, to, elsewhere] = [(); 3].map(|()| facility(dice, graph));
    let means = Means { letters: LetterSet::ALL, class: VehicleClass::Solo };
    let mut ways = FacilityWays::new(graph, means, extension).unwrap();
    let origin = ways.leave(from, Some(dice.pick(&[from, elsewhere])));
    (origin.location, ways.reach(to), origin.lot)
}

/// The origin, the destination and the car's lot.
fn between_places(dice: &mut Dice, graph: &Graph, extension: &mut Extension) -> (PlaceId, PlaceId, Option<PlaceId>) {
    let mut end = |dice: &mut Dice| {
        if dice.percent(70) {
            let place = PlaceId::new(dice.below(graph.places.len()));
            return (place, graph.lot_of(place));
        }
        let at = Point { x: dice.below(600) as f64, y: dice.below(600) as f64 };
        let Some(snapped) = snap(dice, graph, at) else { return (PlaceId::new(0), None) };
        let attached = extension.attach(graph, &snapped, &Id::Number(0));
        (attached.location, attached.lot)
    };
    let ((from, near), (to, _)) = (end(dice), end(dice));
    let car = if dice.percent(60) { near } else { end(dice).1 };
    (from, to, car)
}

/// Languages that real trips use, and some that count links or mix modes oddly.
pub const LANGUAGES: [&str; 22] = [
    "Walk",
    "Bike",
    "Drive",
    "Transit",
    "ParkAndRide",
    "ParkAndRideBack",
    "KissAndRide",
    "KissAndRideBack",
    "[wt]+",
    "w+c+w+|w+b+w+",
    "w+(t+w+){1,2}",
    "Transit & .* r .*",
    "\"iwtw\"",
    "\"wiw\"",
    "w+ c{2,5} w+",
    "w c+ w",
    "(ww)+ b{2} w+",
    "w+ k+ w+ c+ w+",
    "w+ c+ w+ (t+ w+)+",
    "w+ (t+ w+){0,2} c+ x .*",
    "[^x]+",
    ".*",
];
