//! A city's places as a user names them: `LAT,LON`, `stop:ID` or `lot:ID`.

use std::ops::Range;

use crate::base::Id;
use crate::formats::table::value;
use crate::formats::{Error, quoted};
use crate::network::{Graph, Node, Place, PlaceId, Point, Space, Station};
use crate::planner::Endpoint;
use crate::scenario::places::{PlaceNames, find_place, find_stop};

/// Stops of several feeds that share an id and lie this close are one stop.
const SAME_STOP_METRES: f64 = 200.0;

/// Which stops came from one GTFS feed.
#[derive(Clone)]
pub struct FeedStops {
    pub name: String,
    pub places: Range<usize>,
    pub stations: Vec<Station>,
}

#[derive(Clone)]
pub struct CityPlaces(pub Vec<FeedStops>);

struct StopInFeed<'a> {
    feed: &'a str,
    /// A stop on its own is a station with one platform.
    station: Station,
}

impl PlaceNames for CityPlaces {
    fn find(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error> {
        match text.split_once(':') {
            Some(("stop", id)) => self.find_stop(graph, id),
            Some(("lot", id)) => find_place(graph, "park-and-ride lot", id, Place::is_park_and_ride),
            _ => match parse_point(text) {
                Some(point) => Ok(Endpoint::Point(point)),
                None => Err(Error::new(format!("expected LAT,LON or stop:ID, found {}", quoted(text)))),
            },
        }
    }
}

fn parse_point(text: &str) -> Option<Point> {
    let degrees = |text: &str| value::decimal(text.trim()).filter(|degrees| degrees.abs() <= 180.0);
    let (lat, lon) = text.split_once(',')?;
    Some(Point { y: degrees(lat)?, x: degrees(lon)? })
}

impl CityPlaces {
    /// `ID`, or `FEED:ID` where feeds share the id. A station stands for all its platforms.
    fn find_stop(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error> {
        let mut found: Vec<_> = self.0.iter().filter_map(|feed| feed.find(graph, text)).collect();
        if found.is_empty() {
            found.extend(
                self.0.iter().filter_map(|feed| feed.find(graph, text.strip_prefix(&feed.name)?.strip_prefix(':')?)),
            );
        }
        let Some(StopInFeed { station: first, .. }) = found.first() else { return find_stop(graph, text) };
        if found.iter().any(|other| Space::Globe.metres(first.at, other.station.at) > SAME_STOP_METRES) {
            let forms: Vec<String> = found.iter().map(|stop| quoted(&format!("stop:{}:{text}", stop.feed))).collect();
            return Err(Error::new(format!(
                "several feeds have a stop {}; write {}",
                quoted(text),
                forms.join(" or ")
            )));
        }
        let platforms: Vec<PlaceId> = found.iter().flat_map(|stop| stop.station.platforms.clone()).collect();
        Ok(match platforms[..] {
            [only] => Endpoint::Node(graph.id(Node::Place(only))),
            _ => Endpoint::Station(Box::new(Station { platforms, ..first.clone() })),
        })
    }
}

impl FeedStops {
    fn find(&self, graph: &Graph, id: &str) -> Option<StopInFeed<'_>> {
        let id = Id::from(id);
        let station = self.stations.iter().find(|station| station.id == id).cloned().or_else(|| {
            let index = self.places.clone().find(|place| graph.places[*place].id == id)?;
            let Place { name, at, .. } = graph.places[index].clone();
            Some(Station { id, name, at, platforms: vec![PlaceId::new(index)] })
        })?;
        Some(StopInFeed { feed: &self.name, station })
    }
}
