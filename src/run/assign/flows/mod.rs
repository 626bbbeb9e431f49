//! A static problem: the trips between two zones are alike, are routed once, and may be shared out among several paths.
//!
//! Paths are found by one tree for each origin, and trips move between them by gradient projection (Jayakrishnan, Tsai,
//! Prashker and Rajadhyaksha).

mod pairs;
mod shift;

pub use pairs::PathFlows;
