//! The phases on foot and by bicycle. Neither depends on the time of day, so neither needs a label for each time.

mod foot_view;
mod footways;
mod onward;
mod phase;
mod portals;
mod quickest;
mod rings;
mod shortcuts;
mod stretches;
mod tables;
mod transfers;
mod walker;

pub use foot_view::FootView;
pub use onward::{Band, Nothing, Onward, Stretch};
pub use phase::{Afoot, WalkScratch};
pub use portals::Changer;
pub use rings::Rings;
pub use stretches::Stretches;
pub use tables::Tables;
pub use walker::{Allowance, Errand, Goal, Pedestrian, Rest, Walker};
