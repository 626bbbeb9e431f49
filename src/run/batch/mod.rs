//! Planning a whole scenario into a run folder.

mod chunk;
mod files;
mod job;
mod totals;
mod worker;

pub use files::FileOptions;
pub use job::{Finished, Job, Observer, run, run_without_folder};
