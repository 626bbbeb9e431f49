//! The run folder: its files, its record, and how they come to be there whole or not at all.
//!
//! Each growing file is a sequence of blocks, one for each household in input order. That is what makes the files
//! the same for any number of threads, and lets shards be joined without parsing them.

mod assignment;
mod blocks;
mod claim;
mod format;
mod hash;
pub mod names;
mod record;
mod shard;
mod staged;
mod tables;

pub use assignment::{Assignment, Iteration, Stop, gap_text, iterations_table};
pub use blocks::BlockReader;
pub use claim::{Folder, in_the_way, is_same_file, refuse_overwrites, refuse_strangers};
pub use format::Format;
pub use record::{Counts, FORMAT, Frame, Input, Kind, ModeCounts, Output, RunRecord, Timings};
pub use shard::Shard;
pub use staged::{
    Staged, cannot_write, commit_files, commit_with_record, link_target, remove_partial_files, write_file,
};
pub use tables::read_as_csv;
