//! A skim: its job, its record, and what is made of it afterwards.
//!
//! A skim is one file, with a record beside it that says what it was made from. The record is put in place last, and holds
//! the file's hash.

mod backdrop;
mod files;
mod job;
mod merge;
pub mod options;
mod reach;
mod record;
mod zones;

pub use files::refuse_stranger;
pub use job::{Job, Period, SkimMode, run};
pub use merge::merge;
pub use reach::write_reach;
pub use record::{Reach, StoredSkim, is_a_skim};
