//! Planning a whole scenario into a run folder.

mod chunk;
mod files;
mod job;
mod open_run;
mod population;
mod totals;
mod updates;
mod worker;
mod writer;

pub use files::FileOptions;
pub use job::{run, run_without_folder};
pub use open_run::{Finished, Job};
pub(super) use open_run::{OpenRun, Opened};
pub(super) use population::Population;
pub(super) use totals::{Effort, Totals};
pub(super) use worker::Planned;
pub use writer::Observer;
