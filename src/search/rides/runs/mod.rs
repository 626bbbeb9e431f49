//! The search over runs and stops: A*, in which a label is a wait, a boarding or an alighting.
//!
//! - Aboard a given run the time is fixed, and the cost grows evenly with it. So two boardings of one run compare
//!   alike at every later stop, and a run is followed in one sweep.
//! - At a stop, `cost - wait weight x time` does not change as one waits. Each who waits there boards only the runs
//!   that no better one can.
//! - Walks from a stop are taken a band of keys at a time, and a pattern's later runs one at a time, so what is never
//!   near the front of the queue is never made.
//! - Under a limit on waiting, being later can be better, but only than a way that waits longer than the limit. So a
//!   label that an earlier one dominates is put off by the cost of that wait, and is seldom come to.

mod boarding;
mod labels;
mod riding;
mod search;
mod trace;

pub use search::{RunScratch, RunSearch};
pub use trace::TracedRides;
