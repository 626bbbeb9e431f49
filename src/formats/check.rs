//! What `modec check` looks for beyond the faults that reading finds: references that only planning would follow, and
//! places that are cut off.

use std::collections::BTreeSet;

use super::demand::{Entry, trip_rows};
use super::error::{Fault, Intake};
use super::scenario::{Ground, Meaning, Scenario};
use crate::base::{Id, Letter, LetterSet};
use crate::lang::Language;
use crate::network::{Access, Extension, Graph, Layer, Node, PlaceId, PlaceKind, RoadId, Space, View};
use crate::planner::{Fleet, Spot};
use crate::search::Mainland;

const IDS_SHOWN: usize = 10;

/// Reports the rows that name a location, vehicle or mode that does not exist, or a point that is off the network.
pub fn references(scenario: &Scenario, intake: &Intake) -> Result<(), Fault> {
    let Scenario { demand, survey, ground: Ground { graph, .. }, .. } = scenario;
    let locations: BTreeSet<&Id> =
        graph.places.iter().filter(|place| place.kind == PlaceKind::Location).map(|place| &place.id).collect();
    for records in demand.selected(survey)? {
        let (records, report) = (records?, |line, cause: String| intake.report(Fault::at(&demand.name(), line, cause)));
        for record in &records {
            let spots = match &record.entry {
                Entry::Activity(activity) | Entry::LastActivity(activity) => vec![("LOCATION", &activity.spot)],
                Entry::Trip(trip) => vec![("ORIGIN", &trip.from), ("DESTINATION", &trip.to)],
            };
            for (column, spot) in spots {
                match (spot, &graph.kerbs) {
                    (Spot::Location(id), _) if !locations.contains(id) => {
                        report(
                            record.line,
                            format!("column {column}: there is no activity location {id} in the network"),
                        );
                    }
                    (Spot::Point(point), Some(kerbs)) => kerbs.anchor(*point).err().into_iter().for_each(|metres| {
                        report(
                            record.line,
                            format!("the point {},{} is {metres:.0} m from the network", point.y, point.x),
                        );
                    }),
                    _ => {}
                }
            }
        }
        for (record, mode, vehicle) in trip_rows(&records) {
            let meaning = scenario.meanings.get(mode);
            if meaning.is_none() {
                report(record.line, format!("column MODE: mode {mode} has no language"));
            }
            let can_drive = |language: &&Language| language.letters().contains(Letter::CAR);
            if let (Some(id), Fleet::Listed(vehicles), Some(_)) =
                (vehicle, &scenario.fleet, meaning.and_then(Meaning::language).filter(can_drive))
                && vehicles.binary_search_by_key(&id.number(), |vehicle| Some(vehicle.id)).is_err()
            {
                report(record.line, format!("column VEHICLE: there is no vehicle {id} in the vehicle file"));
            }
        }
    }
    Ok(())
}

/// One line on what the network holds, and one for each kind of thing that a mode cannot both reach and leave.
pub fn islands(graph: &Graph) -> Vec<String> {
    let (streets, extension) = (&graph.streets, Extension::default());
    let view = View { graph, extension: &extension };
    let of_kind = |wanted: fn(&PlaceKind) -> bool| {
        (0..graph.places.len()).filter(move |place| wanted(&graph.places[*place].kind)).map(PlaceId::new)
    };
    let is_location: fn(&PlaceKind) -> bool = |kind| *kind == PlaceKind::Location;
    let is_lot: fn(&PlaceKind) -> bool = |kind| matches!(kind, PlaceKind::Lot { .. });
    let is_stop: fn(&PlaceKind) -> bool = |kind| *kind == PlaceKind::Stop;
    let runs: usize = graph.timetable.lines().iter().map(|line| line.runs.len()).sum();
    let (nodes, links, lots, stops) =
        (streets.junctions.len(), streets.links.len(), of_kind(is_lot).count(), of_kind(is_stop).count());
    let mut lines = vec![format!("{nodes} nodes, {links} links, {lots} lots, {stops} stops, {runs} transit runs")];
    for (layer, letters, noun) in
        [(Layer::Walk, "wx", "walking"), (Layer::Bicycle, "i", "cycling"), (Layer::Street, "c", "driving")]
    {
        let mainland = Mainland::new(graph, LetterSet::of(letters));
        let is_joined = |out: Node, back: Node| {
            mainland.can_be_reached_from(view, graph.id(out)) && mainland.leads_to(view, graph.id(back))
        };
        let mut note = |what: &str, ids: Vec<&Id>| {
            let shown: Vec<String> =
                ids.iter().take(IDS_SHOWN).map(|id| id.to_string().replace(char::is_control, " ")).collect();
            let more = if ids.len() > IDS_SHOWN { ", ..." } else { "" };
            lines.extend((!ids.is_empty()).then(|| {
                format!(
                    "island for {noun}: {} {what} cut off from the main network: {}{more}",
                    ids.len(),
                    shown.join(", ")
                )
            }));
        };
        let open = |link: &[RoadId]| {
            link.iter().copied().filter(|road| streets.access(*road, layer) != Access::No).collect::<Vec<_>>()
        };
        let is_on_mainland = |road: &RoadId| match layer {
            Layer::Street => is_joined(Node::Road(*road), Node::Road(*road)),
            _ => is_joined(Node::Junction(streets.head(*road)), Node::Junction(streets.tail(*road))),
        };
        let roads: Vec<_> = streets.roads().collect();
        let apart = roads.chunks(2).map(open).filter(|open| !open.is_empty() && !open.iter().any(is_on_mainland));
        // A TRANSIMS car can turn round in a lot, so there it is the lots that tell.
        if layer != Layer::Street || streets.space == Space::Globe {
            note("links", apart.map(|open| &streets.link(open[0]).id).collect());
        }
        let places = |kind, parked: fn(PlaceId) -> Node| {
            of_kind(kind).filter(move |place| !is_joined(Node::Place(*place), parked(*place)))
        };
        let ids =
            |places: &mut dyn Iterator<Item = PlaceId>| places.map(|place| &graph.places[place.index()].id).collect();
        match layer {
            Layer::Street => note("lots", ids(&mut places(is_lot, Node::Parked))),
            Layer::Walk if links > 0 => note("stops", ids(&mut places(is_stop, Node::Place))),
            _ => {}
        }
        if layer != Layer::Street && streets.space == Space::Plane {
            note("locations", ids(&mut places(is_location, Node::Place)));
        }
    }
    lines
}
