//! The jobs: a batch, one path, a skim, an assignment, a check, and the merging of shards. None knows which kind of
//! source it was given.

pub mod assign;
pub mod batch;
pub mod check;
mod copy;
pub mod folder;
mod islands;
mod merge;
mod ordered;
mod path;
pub mod skim;

pub use copy::copy;
pub use merge::merge;
pub use ordered::{check_threads, thread_pool};
pub use path::{PathRequest, Timing, TripRouter, mode_named};
