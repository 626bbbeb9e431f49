//! Places as a user names them: a location's id, a node of an arc file, `LAT,LON`, `stop:ID` or `lot:ID`.

use std::ops::Range;

use super::error::{Error, quoted};
use super::input::value;
use super::scenario::Ground;
use crate::base::{Id, closest};
use crate::network::{Node, NodeId, Place, PlaceId, PlaceKind, Point, Space, Station};
use crate::planner::Spot;

/// Stops of several feeds that share an id and lie this close are one stop.
const SAME_STOP_METRES: f64 = 200.0;

/// Which stops came from one GTFS feed.
pub struct FeedStops {
    pub name: String,
    pub places: Range<usize>,
    pub stations: Vec<Station>,
}

impl Ground {
    pub fn spot(&self, text: &str) -> Result<Spot, Error> {
        let (graph, text) = (&self.graph, text.trim());
        let degrees = |text: &str| value::decimal(text.trim()).filter(|degrees| degrees.abs() <= 180.0);
        let point = text.split_once(',').and_then(|(lat, lon)| Some(Point { y: degrees(lat)?, x: degrees(lon)? }));
        match (text.split_once(':'), point, graph.streets.space) {
            _ if graph.is_plain() => {
                let (id, ids) = (Id::from(text), graph.streets.junctions.iter().map(|junction| &junction.id));
                let node = ids.clone().position(|known| *known == id);
                node.map(|node| Spot::Node(NodeId::new(node))).ok_or_else(|| unknown("node", &id, ids))
            }
            (Some(("stop", id)), _, Space::Globe) => self.feed_stop(id),
            (Some(("stop", id)), ..) => self.place("stop", id, |place| place.kind == PlaceKind::Stop),
            (Some(("lot", id)), _, Space::Globe) => self.place("park-and-ride lot", id, Place::is_park_and_ride),
            (Some(("lot", id)), ..) => self.place("parking lot", id, Place::is_lot),
            (_, Some(point), Space::Globe) => Ok(Spot::Point(point)),
            (.., Space::Globe) => Err(Error::new(format!("expected LAT,LON or stop:ID, found {}", quoted(text)))),
            (.., Space::Plane) => self.place("activity location", text, |place| place.kind == PlaceKind::Location),
        }
    }

    fn place(&self, noun: &str, id: &str, is_wanted: fn(&Place) -> bool) -> Result<Spot, Error> {
        let (id, places) = (Id::from(id), &self.graph.places);
        match places.iter().position(|place| place.id == id && is_wanted(place)) {
            Some(place) => Ok(Spot::Node(self.graph.id(Node::Place(PlaceId::new(place))))),
            None => Err(unknown(noun, &id, places.iter().filter(|place| is_wanted(place)).map(|place| &place.id))),
        }
    }

    /// `ID`, or `FEED:ID` where feeds share the id. A station stands for all its platforms.
    fn feed_stop(&self, text: &str) -> Result<Spot, Error> {
        let in_feed = |feed: &FeedStops, id: &str| {
            let id = Id::from(id);
            feed.stations.iter().find(|station| station.id == id).cloned().or_else(|| {
                let index = feed.places.clone().find(|place| self.graph.places[*place].id == id)?;
                let Place { name, at, .. } = self.graph.places[index].clone();
                Some(Station { id, name, at, platforms: vec![PlaceId::new(index)] })
            })
        };
        let mut found: Vec<_> = self.stops.iter().filter_map(|feed| Some((feed, in_feed(feed, text)?))).collect();
        if found.is_empty() {
            let qualified = |feed: &FeedStops| in_feed(feed, text.strip_prefix(&feed.name)?.strip_prefix(':')?);
            found.extend(self.stops.iter().filter_map(|feed| Some((feed, qualified(feed)?))));
        }
        let Some((_, first)) = found.first() else {
            return self.place("stop", text, |place| place.kind == PlaceKind::Stop);
        };
        if found.iter().any(|(_, other)| Space::Globe.metres(first.at, other.at) > SAME_STOP_METRES) {
            let forms: Vec<String> =
                found.iter().map(|(feed, _)| quoted(&format!("stop:{}:{text}", feed.name))).collect();
            return Err(Error::new(format!(
                "several feeds have a stop {}; write {}",
                quoted(text),
                forms.join(" or ")
            )));
        }
        let platforms: Vec<PlaceId> = found.iter().flat_map(|(_, station)| station.platforms.clone()).collect();
        Ok(match platforms[..] {
            [only] => Spot::Node(self.graph.id(Node::Place(only))),
            _ => Spot::Station(Box::new(Station { platforms, ..first.clone() })),
        })
    }
}

fn unknown<'a>(noun: &str, id: &Id, known: impl Iterator<Item = &'a Id>) -> Error {
    let names = known.filter_map(|id| if let Id::Text(text) = id { Some(&**text) } else { None });
    let hint = closest(&id.to_string(), names).map(|near| format!("; did you mean {}?", quoted(near)));
    Error::new(format!("the network has no {noun} {}{}", quoted(&id.to_string()), hint.unwrap_or_default()))
}
