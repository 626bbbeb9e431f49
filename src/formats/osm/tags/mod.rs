//! What tags mean for a walker, a cyclist and a driver, and at which hours.

mod access;
mod barriers;
mod capacity;
mod conditional;
mod ferries;
mod hour_tokens;
mod list;
mod maxspeed;
mod opening_hours;
mod restrictions;
mod schedule;
mod ways;

pub use barriers::Barrier;
pub use ferries::Ferry;
pub use list::Tags;
pub use restrictions::RestrictionKind;
pub use schedule::{Closures, Reading};
pub use ways::WayRules;
