//! What all trips on foot share, or all by bicycle.

use super::footways::Footways;
use super::private_ways::PrivateZones;
use super::walk_hierarchy::WalkHierarchy;
use crate::base::{Lazy, Letter};
use crate::network::Graph;
use crate::search::bounds::Bounds;

/// All that is precomputed for walking, or for cycling.
pub struct Tables {
    pub footways: Footways,
    pub(super) zones: PrivateZones,
    walk_hierarchy: Lazy<WalkHierarchy>,
}

impl Tables {
    /// `letter` is `w` or `i`.
    pub fn new(graph: &Graph, bounds: &Bounds, letter: Letter) -> Tables {
        let footways = Footways::new(graph, &bounds.overlay, letter);
        Tables {
            zones: PrivateZones::new(graph, &bounds.overlay, &footways),
            footways,
            walk_hierarchy: Lazy::default(),
        }
    }

    pub fn walk_hierarchy(&self, graph: &Graph, bounds: &Bounds) -> &WalkHierarchy {
        self.walk_hierarchy
            .get_or_init(|| WalkHierarchy::new(&bounds.overlay, bounds.hierarchy(graph, false), &self.footways))
    }
}
