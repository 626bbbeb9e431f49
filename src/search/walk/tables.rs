//! What all trips on foot share, or all by bicycle.

use super::footways::Footways;
use super::quickest::Quickest;
use super::shortcuts::PrivateZones;
use crate::base::{Letter, Shared};
use crate::network::Graph;
use crate::search::bounds::Bounds;

/// All that is precomputed for walking, or for cycling.
pub struct Tables {
    pub footways: Footways,
    pub(super) zones: PrivateZones,
    quickest: Shared<Quickest>,
}

impl Tables {
    /// `letter` is `w` or `i`.
    pub fn new(graph: &Graph, bounds: &Bounds, letter: Letter) -> Tables {
        let footways = Footways::new(graph, &bounds.skeleton, letter);
        Tables { zones: PrivateZones::new(graph, &bounds.skeleton, &footways), footways, quickest: Shared::default() }
    }

    pub fn quickest(&self, graph: &Graph, bounds: &Bounds) -> &Quickest {
        self.quickest.get_or_init(|| Quickest::new(&bounds.skeleton, bounds.hierarchy(graph, false), &self.footways))
    }
}
