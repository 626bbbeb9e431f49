//! Planning a whole scenario into a run folder.

mod files;
mod job;
mod totals;
mod worker;

pub use files::FileOptions;
pub use job::{Finished, Job, Observer, run};
