//! One origin to all destinations, where one label a state will do: the earliest arrival by any modes, or the cheapest
//! way along streets that do not change.
//!
//! Streets are crossed by a sweep up a contraction hierarchy and one down it (RPHAST: Delling, Goldberg and Werneck).
//! Rides are taken in rounds between the sweeps, so walks between them may be of any length. Several departures are
//! searched from the last to the first, and each only where it improves on those after it (range RAPTOR: Delling, Pajor
//! and Werneck).
//!
//! Limits and rare rules are left out, and each way that is found is checked against them.

mod approach;
mod lanes;
mod layer;
mod network;
mod rounds;
mod row;
mod slots;
mod sweep;
mod trail;

pub use network::Sweeps;
pub use row::SweepScratch;
