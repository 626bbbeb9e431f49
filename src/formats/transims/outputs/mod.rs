//! What a control file asks to be written: plans, problems, path attributes, and the counts for its report.

mod anomalies;
mod attributes;
mod counts;
mod day;
mod frames;
mod legs;
pub mod link_delays;
mod merge;
mod problems;
mod style;
mod update;
mod writer;

pub use merge::PlanMerger;
pub use writer::{GrowingFile, Outputs};
