//! A branch with rides: its access to the first stop, the rides and the walks between them, and its egress.
//!
//! The three phases run in turn under one ceiling on the cost, which keeps the searches at the ends near. The first
//! ceiling is a guess. It is raised until it holds a whole way, or no longer leaves anything out.

mod access;
mod branch;
mod egress;
mod ends;
mod onward;
mod rounds;
mod runs;
mod setup;

pub use branch::{RideScratch, search};
