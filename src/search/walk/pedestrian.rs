//! What a walk costs one traveller.

use super::arcs::{FootArc, Surface};
use super::foot_view::FootView;
use crate::base::Duration;
use crate::network::{Driver, EdgeId, NodeId};
use crate::search::cch::Direction;
use crate::search::costs::{Cost, Prices};
use crate::search::labels::Walk;
use crate::search::overlay::Overlay;

/// Who walks, and where.
#[derive(Clone, Copy)]
pub struct Pedestrian<'a> {
    pub ways: &'a FootView<'a>,
    pub overlay: &'a Overlay,
    pub prices: &'a Prices,
    pub driver: Driver,
}

/// Where a walk's length and cost follow from its time.
#[derive(Clone, Copy)]
pub struct EvenPace {
    pub rate: u32,
    is_limited: bool,
}

impl EvenPace {
    #[inline]
    pub fn walk(self, time: Duration) -> Walk {
        Walk { time, length: if self.is_limited { time } else { Duration::ZERO }, cost: Cost::of(time, self.rate) }
    }
}

impl Pedestrian<'_> {
    pub(super) fn is_limited(&self) -> bool {
        self.prices.max_length(self.ways.footways.letter).is_some()
    }

    /// At the least that a tick can cost.
    pub fn even_pace(&self) -> EvenPace {
        let letter = self.ways.footways.letter;
        EvenPace { rate: self.prices.rate_range(letter).least, is_limited: self.is_limited() }
    }

    /// The ways of just one edge.
    pub fn links_between(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = (Walk, EdgeId)> {
        let is_limited = self.is_limited();
        let links = self.ways.arcs(from, Direction::Forward).filter(move |arc| arc.to == to);
        links.map(move |arc| (self.extend(Walk::default(), arc, is_limited), arc.edge))
    }

    #[inline]
    pub(super) fn extend(&self, walk: Walk, arc: &FootArc, is_limited: bool) -> Walk {
        let prices = self.prices;
        let letter = self.ways.footways.letter;
        let cost = match arc.surface {
            Surface::Link(link) => {
                Cost::of(arc.time - arc.off_link, prices.rate_on(link, letter, self.driver))
                    + prices.moving(letter, arc.off_link)
            }
            Surface::Connector { cents } => prices.moving(letter, arc.time) + prices.money(cents),
        };
        let length = if is_limited { walk.length + arc.length } else { Duration::ZERO };
        Walk { time: walk.time + arc.time, length, cost: walk.cost + cost }
    }
}
