//! Labels: what they hold, where they are kept and queued, and when one dominates another.

mod dominance;
mod earliness;
mod entry;
mod layout;
pub mod layouts;
mod queue;
mod store;
mod way;

pub use dominance::{Dominance, LabelState};
pub use earliness::{EarlinessCost, TimedCost};
pub use entry::{Coarse, Entry};
pub use layout::{ByLayout, Field, Layout};
pub use queue::Queue;
pub use store::{LabelId, Labels};
pub use way::{Walk, Way};
