//! The vocabulary that every layer shares: times, letters, ids, seeded draws and flat tables.

mod cancellation;
mod components;
mod id;
mod lazy;
mod letter;
mod memory;
mod prefetch;
mod random;
mod rows;
mod stop_kind;
mod suggest;
#[cfg(test)]
pub mod tests;
mod time;

pub use cancellation::{Cancellation, Cancelled};
pub use components::{UnionFind, strong_components};
pub use id::Id;
pub(crate) use id::index_type;
pub use lazy::{Lazy, preparing, time_preparing};
pub use letter::{Letter, LetterSet};
pub use memory::{map_large_tables_apart, peak_megabytes, release_freed_memory};
pub use prefetch::{prefetch, prefetch_run};
pub use random::{Dice, Draw};
pub use rows::Rows;
pub use stop_kind::StopKind;
pub use suggest::closest;
pub use time::{Duration, Time, Window};
