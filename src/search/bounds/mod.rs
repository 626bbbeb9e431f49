//! Lower bounds on what remains of a trip, using only the modes that are still ahead of it.
//!
//! A [`Metric`] is one way to measure the overlay: a set of letters, each with a weight. Where it has vehicles, the
//! bound is the exact static distance, read lazily from a customisable contraction hierarchy (CH-Potentials: Strasser
//! and Zeitz), with a metric for each part of the day. On foot and by bicycle, landmarks do nearly as well for less
//! (SDALT: Kirchler, Liberti and Wolfler Calvo). Each of these is built when the first query needs it, and is then
//! shared by all threads and all languages.

mod goals;
mod hops;
mod interval;
mod landmarks;
mod metric;
mod potential;
mod stage_potential;
mod tables;

pub use goals::Goals;
pub use interval::Interval;
pub use metric::{Metric, MetricCache};
pub use potential::{Potential, PotentialScratch, PotentialSource, as_cost};
pub use stage_potential::{StagePotential, StagePotentialScratch};
pub use tables::Bounds;
