//! The phases on foot and by bicycle. Neither depends on the time of day, so neither needs a label for each time.

mod foot_view;
mod footways;
mod onward;
mod pedestrian;
mod phase;
mod portals;
mod query;
mod quickest;
mod rings;
mod shortcuts;
mod stretches;
mod tables;
mod transfers;
mod walker;

pub use foot_view::FootView;
pub use onward::{Band, FewStops, Nothing, Onward, Stretch};
pub use pedestrian::Pedestrian;
pub use phase::{Afoot, WalkScratch};
pub use portals::Changer;
pub use query::{Allowance, Errand, Goal, Rest, TracedWalk};
pub use rings::Rings;
pub use stretches::Stretches;
pub use tables::Tables;
pub use walker::Walker;
