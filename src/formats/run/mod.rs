//! Run folders: planning a scenario into one, and joining the folders of shards.
//!
//! Each growing file is a sequence of blocks, one for each household in input order. That is what makes the files
//! the same for any number of threads, and lets shards be joined without parsing them.

mod execute;
mod folder;
mod loads;
mod merge;
mod record;
mod render;
mod shard;
mod tables;
mod tracks;

pub use execute::{Job, Observer, execute};
pub use folder::{is_same_file, remove_partial_files, write_file};
pub use merge::merge;
pub use record::Record;
pub use shard::Shard;

pub const TRIPS: &str = "trips.csv";
pub const LEGS: &str = "legs.csv";
pub const LOADS: &str = "loads.csv";
pub const TRACKS: &str = "tracks.jsonl";
pub const ROUTES: &str = "routes.geojson";
pub const REPORT: &str = "report.html";
const INDEX: &str = "shard.index";
