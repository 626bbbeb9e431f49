//! Streets, places and timetables, and the layered graph that they become.
//!
//! Every reader fills a [`Description`]; [`Graph::build`] does the rest. The layers share one node numbering:
//!
//! - **Walk and bicycle:** junctions, and the locations that split the links between them.
//! - **Street:** one node for entering each direction of each link, so an edge is a link and the turn at its end. A lot
//!   is two nodes, one to drive out of and one to drive into, so passing it is no way to turn round.
//! - **Transit:** for each call of each pattern, one node to wait at and one aboard.
//! - **Process links** join places of any kind.
//!
//! All edges are FIFO, except those of a plain arc file.

mod bearings;
mod beelines;
mod build;
mod call;
mod capacities;
mod conditions;
mod congestion;
mod connectivity;
mod continuations;
mod description;
mod driver;
mod edge;
mod equation;
mod extension;
mod facilities;
mod fares;
mod function;
mod geometry;
mod graph;
mod hours;
mod layers;
mod link_index;
mod manoeuvres;
mod places;
mod profile;
mod restricted;
mod snap_index;
mod spot;
mod stop_index;
mod streets;
mod stubs;
mod tariff;
mod ticket;
mod timetable;
mod tolls;
mod traffic;
mod transfers;
mod transit;
mod turn;
mod vehicle;
mod view;
mod volumes;

pub use beelines::{Beeline, BeelineRules, Beelines, Facility, nearest_point};
pub use build::PlainArc;
pub use call::Call;
pub use capacities::{Capacities, Capacity, CapacityChange, Count};
pub use conditions::{Closure, Conditions, Delays, Manoeuvre, OwnDelays, PostedTime, Rule, TurnDelay, TurnRule};
pub use congestion::{Congestion, Curve, Load, Slot};
pub use connectivity::{ZoneId, leads_back};
pub use description::{Description, Pace};
pub use driver::Driver;
pub use edge::{Edge, EdgeKind, Node, NodeId};
pub use equation::Equation;
pub use extension::Extension;
pub use facilities::{FacilityWays, Means};
pub use fares::{Fare, FareClass, FareMode, FareModes};
pub use function::{Function, Segment};
pub use geometry::{Point, Space};
pub use graph::Graph;
pub use hours::{HeededHours, RoadHours};
pub use places::{Connector, LotPrice, Place, PlaceId, PlaceKind, Station};
pub use profile::{Period, interpolate};
#[cfg(test)]
pub use snap_index::SnappedPoint;
pub use snap_index::{NearStop, SnapIndex, StopPoint};
pub use spot::Spot;
pub use streets::{Access, Junction, JunctionId, Layer, Link, LinkId, Movement, Position, RoadId, Streets, Turn};
pub use stubs::{ZoneEnds, ZonePlaces};
pub use tariff::{FareProduct, FareScope, FareZone, Tariff};
pub use ticket::{FareHistory, Ticket};
pub use timetable::{CallId, PatternCall, StopEvent, Timetable};
pub use tolls::Toll;
pub use traffic::Traffic;
pub use transit::{Continuation, Line, RideFilter, Run, TransferRule, Transit};
pub use turn::{TurnClass, TurnId};
pub use vehicle::{Classes, VehicleClass};
pub use view::{EdgeId, ExtensionEdge, View};
pub use volumes::Volumes;
