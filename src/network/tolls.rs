//! What it costs to enter a road.

use super::streets::{RoadId, Streets};
use super::vehicle::{Classes, VehicleClass};
use crate::base::{Rows, Time, Window};

#[derive(Clone, Copy, Debug)]
pub struct Toll {
    pub road: RoadId,
    pub window: Window,
    pub classes: Classes,
    pub cents: u32,
}

/// By road, or empty. Of a road's tolls, the last that fits applies.
#[derive(Debug, Default)]
pub struct Tolls(Rows<Toll>);

impl Tolls {
    pub(super) fn new(streets: &Streets, tolls: &[Toll]) -> Tolls {
        if tolls.is_empty() {
            return Tolls::default();
        }
        let stated = Rows::group(2 * streets.links.len(), tolls.iter().map(|toll| (toll.road.index(), *toll)));
        let mut by_road = Rows::default();
        for road in streets.roads() {
            by_road.push_row(stated[streets.original(road).index()].iter().copied());
        }
        Tolls(by_road)
    }

    pub fn is_empty(&self) -> bool {
        self.0.items().is_empty()
    }

    /// Whether any changes over the day.
    pub fn vary(&self) -> bool {
        self.0.items().iter().any(|toll| toll.window != Window::ALWAYS)
    }

    #[inline]
    pub fn on(&self, road: RoadId) -> &[Toll] {
        if self.is_empty() { &[] } else { &self.0[road.index()] }
    }

    #[inline]
    pub fn cents(&self, road: RoadId, entry: Time, class: VehicleClass) -> u32 {
        let fits = |toll: &&Toll| toll.window.contains(entry) && toll.classes.contains(class);
        self.on(road).iter().rfind(fits).map_or(0, |toll| toll.cents)
    }
}
