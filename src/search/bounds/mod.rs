//! Lower bounds on what remains of a trip, using only the modes that are still ahead of it.
//!
//! A [`Gauge`] is one way to measure the skeleton: a set of letters, each with a weight. Where it has vehicles, the
//! bound is the exact static distance, read lazily from a customisable contraction hierarchy (CH-Potentials: Strasser
//! and Zeitz), with a metric for each part of the day. On foot and by bicycle, landmarks do nearly as well for less
//! (SDALT: Kirchler, Liberti and Wolfler Calvo). Each of these is built when the first query needs it, and is then
//! shared by all threads and all languages.

mod gauge;
mod goals;
mod guide;
mod hops;
mod horizon;
mod landmarks;
mod potential;
mod tables;

pub use gauge::{Gauge, GaugeCache};
pub use goals::Goals;
pub use guide::{Guide, GuideScratch};
pub use horizon::Horizon;
pub use potential::{Measure, Potential, PotentialScratch, as_cost};
pub use tables::Bounds;
