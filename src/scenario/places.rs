//! Places as a user names them in a single query.

use crate::base::{Id, closest};
use crate::formats::{Error, quoted};
use crate::network::{Graph, Node, Place, PlaceId, PlaceKind};
use crate::planner::Endpoint;

pub trait PlaceNames: Send + Sync {
    /// `text` has no white space around it.
    fn find(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error>;
}

/// The place of some kind that has an id. `noun` names that kind.
pub fn find_place(graph: &Graph, noun: &str, id: &str, is_of_kind: fn(&Place) -> bool) -> Result<Endpoint, Error> {
    let id = Id::from(id);
    match graph.places.iter().position(|place| place.id == id && is_of_kind(place)) {
        Some(place) => Ok(Endpoint::Node(graph.id(Node::Place(PlaceId::new(place))))),
        None => Err(unknown(noun, &id, graph.places.iter().filter(|place| is_of_kind(place)).map(|place| &place.id))),
    }
}

pub fn find_stop(graph: &Graph, id: &str) -> Result<Endpoint, Error> {
    find_place(graph, "stop", id, |place| place.kind == PlaceKind::Stop)
}

pub fn unknown<'a>(noun: &str, id: &Id, known: impl Iterator<Item = &'a Id>) -> Error {
    let id = id.to_string();
    let names = known.filter_map(|id| if let Id::Text(text) = id { Some(&**text) } else { None });
    let hint = closest(&id, names).map(|near| format!("; did you mean {}?", quoted(near)));
    Error::new(format!("the network has no {noun} {}{}", quoted(&id), hint.unwrap_or_default()))
}
