//! The vocabulary that every layer shares: times, letters, ids, seeded draws and flat tables.

mod groups;
mod id;
mod letter;
mod prefetch;
mod random;
mod rows;
mod shared;
mod suggest;
#[cfg(test)]
pub mod tests;
mod time;

pub use groups::{Groups, strong_components};
pub use id::Id;
pub(crate) use id::index_type;
pub use letter::{Letter, LetterSet};
pub use prefetch::{prefetch, prefetch_run};
pub use random::{Dice, Draw};
pub use rows::Rows;
pub use shared::{Shared, preparing, time_preparing};
pub use suggest::closest;
pub use time::{Duration, Time, Window};
