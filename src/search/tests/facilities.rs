//! Small random networks with no footways, whose trips go between facilities.

use std::sync::Arc;

use super::world;
use crate::base::{Dice, Id, Rows};
use crate::network::*;

pub fn town(dice: &mut Dice, side: usize) -> Arc<Graph> {
    let Description { mut streets, mut places, transit, conditions, .. } = world::plain_town(dice, side);
    // Each direction becomes a link of its own.
    let back: Vec<Link> =
        streets.links.iter().map(|link| Link { ends: [link.ends[1], link.ends[0]], ..link.clone() }).collect();
    streets.links.extend(back);
    for link in &mut streets.links {
        link.access = [[Access::No; 2], [Access::No; 2], [Access::Yes, Access::No]];
    }
    let leaving = streets.leaving(Layer::Street);
    let onward = |road: RoadId| &leaving[streets.head(road).index()];
    let from_road =
        |&from: &RoadId| onward(from).iter().map(move |&to| Turn { from, to, delay: Default::default(), class: None });
    let turns = leaving.items().iter().flat_map(from_road).collect();
    let manoeuvre = |dice: &mut Dice| {
        let mut roads = vec![dice.pick(leaving.items())];
        for _ in 0..1 + dice.below(2) {
            roads.push(dice.pick(onward(roads[roads.len() - 1])));
        }
        Manoeuvre { roads, is_required: false, hours: None, classes: dice.classes() }
    };
    let manoeuvres = (0..dice.pick(&[0, 6])).map(|_| manoeuvre(dice)).collect();

    let stops = places.iter().zip((0..).map(PlaceId::new)).filter(|(place, _)| place.kind == PlaceKind::Stop);
    let stops: Vec<StopPoint> = stops.map(|(place, stop)| StopPoint { stop, at: place.at }).collect();
    let walk = Beeline { speed: 1.0, detour: dice.pick(&[1.0, 1.3]) };
    let rules = BeelineRules {
        walk,
        bicycle: Some(Beeline { speed: 4.0, ..walk }),
        search_radius: dice.pick(&[50.0, 300.0]),
        extension_radius: 100.0,
        walks_to_links: dice.percent(50),
    };
    let beelines = Beelines::new(rules, &streets, &stops);
    places.iter_mut().for_each(|place| place.position = None);
    let mut connectors = Vec::new();
    let mut connect = |dice: &mut Dice, from, to| {
        connectors.push(Connector { is_passage: false, ..Connector::passage(from, to, dice.duration(200), 50.0) })
    };
    for &StopPoint { stop, at } in &stops {
        beelines.stops_within(at, 150.0).into_iter().for_each(|near| connect(dice, stop, near.stop));
        let position = Some(Position { link: LinkId::new(dice.below(streets.links.len())), share: 1.0 });
        let [leave_car, picked_up] = [places.len(), places.len() + 1].map(PlaceId::new);
        let lot = Place { position, ..Place::park_and_ride(Id::Number(0), None, at) };
        places.extend([
            lot.clone(),
            Place { kind: PlaceKind::Lot { park_and_ride: false, classes: Classes::ALL }, ..lot },
        ]);
        connect(dice, leave_car, stop);
        connect(dice, stop, picked_up);
    }

    let mut delays = || {
        let mut delays = Rows::default();
        streets.roads().for_each(|_| {
            delays.push_row(dice.percent(30).then(|| Period::constant(dice.window(), dice.duration(600))))
        });
        delays
    };
    let conditions = match conditions.delays.len() {
        0 => Conditions::default(),
        _ => {
            let own_delays = vec![OwnDelays {
                classes: Classes::of(&[VehicleClass::PASSENGER, VehicleClass::Pool3]),
                delays: delays(),
            }];
            Conditions { delays: delays(), own_delays, ..Conditions::default() }
        }
    };
    Arc::new(Graph::build(Description {
        transit: Transit { lines: transit.lines, has_one_way_stops: true, ..Transit::default() },
        turns: Some(turns),
        beelines: Some(beelines),
        streets,
        places,
        connectors,
        manoeuvres,
        conditions,
        ..Description::default()
    }))
}
