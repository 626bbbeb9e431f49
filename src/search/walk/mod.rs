//! The phases on foot and by bicycle. Neither depends on the time of day, so neither needs a label for each time.

mod arcs;
mod detours;
mod foot_view;
mod footpaths;
mod footways;
mod onward;
mod pedestrian;
mod phase;
mod portals;
mod private_ways;
mod query;
mod rings;
mod survey;
mod tables;
mod transfers;
mod walk_hierarchy;
mod walk_search;

pub use foot_view::FootView;
pub use footpaths::Footpaths;
pub use onward::{Band, FewStops, Footpath, OnwardBound, ZeroBound};
pub use pedestrian::Pedestrian;
pub use phase::{WalkPhase, WalkScratch};
pub use portals::Transferrer;
pub use query::{Budget, Goal, LowerBound, TracedWalk, WalkQuery};
pub use rings::FootpathRings;
pub use survey::{MeasuredFootpath, Survey};
pub use tables::Tables;
pub use walk_search::WalkSearch;
