//! Readers and writers, and nothing else.
//!
//! No format knows another. They share the one reader of [`table`]s, and the few files beside it. Readers collect what
//! is wrong in an [`InputLog`] and go on, so that one run reports all that it can find.

pub mod arcs;
pub mod arguments;
mod crs;
mod demand;
mod demand_rows;
mod equation;
mod error;
pub mod gmns;
pub mod gtfs;
mod input_log;
pub mod matsim;
mod modes;
pub mod osm;
mod output;
mod packing;
pub mod parquet;
mod repeats;
pub mod results;
mod skipped;
pub mod spreadsheets;
pub mod table;
mod table_file;
pub mod tntp;
pub mod transims;

pub use crs::Crs;
pub use demand::{Demand, DemandSummary};
pub use demand_rows::{DemandRow, Entry, RowPlace, trip_rows};
pub use equation::parse_equation;
pub use error::{Error, Fault, quoted};
pub use input_log::{InputFile, InputLog};
pub use modes::{ModeDefinition, ModesFile};
pub use output::{Put, Sink, unguarded};
pub use skipped::Skipped;
pub use table_file::TableFile;
