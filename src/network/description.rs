//! The plain description of a network that every reader fills.

use rustc_hash::FxHashMap;

use super::beelines::Beelines;
use super::conditions::{Conditions, Manoeuvre};
use super::hours::RoadHours;
use super::places::{Connector, LotPrice, Place, PlaceId};
use super::snap_index::SnapIndex;
use super::streets::{Access, Layer, LinkId, Streets, Turn};
use super::tolls::Toll;
use super::transit::Transit;
use crate::base::{Duration, Letter, LetterSet};

#[derive(Clone, Debug, Default)]
pub struct Description {
    pub streets: Streets,
    pub places: Vec<Place>,
    pub connectors: Vec<Connector>,
    /// The movements that vehicles may make. Without a list, all but U-turns.
    pub turns: Option<Vec<Turn>>,
    /// The links that bar through traffic.
    pub restricted: Vec<LinkId>,
    /// A network has these or `restricted` links, and not both.
    pub manoeuvres: Vec<Manoeuvre>,
    pub hours: Vec<RoadHours>,
    pub conditions: Conditions,
    /// Of a road's tolls, the last that fits applies.
    pub tolls: Vec<Toll>,
    /// By place, as far as it goes.
    pub lot_prices: Vec<LotPrice>,
    pub transit: Transit,
    pub pace: Pace,
    /// For a network whose trips start and end at any point.
    pub snap_index: Option<SnapIndex>,
    /// For one whose trips start and end at facilities.
    pub beelines: Option<Beelines>,
    /// Locations that can only be left, each with the one at which trips to it end. If there are any, no other location
    /// can be named.
    pub entrances: FxHashMap<PlaceId, PlaceId>,
}

impl Description {
    /// Closes the streets to cars and to bicycles, unless one of the `letters` needs them. Each has a third of a city's
    /// edges.
    pub fn keep_only(&mut self, letters: LetterSet) {
        for (layer, needs) in [(Layer::Bicycle, Letter::BICYCLE.into()), (Layer::Street, LetterSet::STREET)] {
            if !letters.meets(needs) {
                self.streets.links.iter_mut().for_each(|link| link.access[layer as usize] = [Access::No; 2]);
            }
        }
        if !letters.meets(LetterSet::STREET) {
            (self.turns, self.manoeuvres) = (Some(Vec::new()), Vec::new());
        }
    }
}

/// How fast travellers move by themselves.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Metres a second.
    pub walk: f64,
    pub bicycle: f64,
    pub boarding: Duration,
    pub alighting: Duration,
}

impl Pace {
    /// Of cycling for `i`, and else of walking.
    pub fn speed(self, letter: Letter) -> f64 {
        if letter == Letter::BICYCLE { self.bicycle } else { self.walk }
    }
}

impl Default for Pace {
    fn default() -> Pace {
        Pace { walk: 1.0, bicycle: 4.0, boarding: Duration::ZERO, alighting: Duration::ZERO }
    }
}
