//! One origin to all destinations, where one label a state will do: the earliest arrival by any modes, or the cheapest
//! way along streets that do not change.
//!
//! Streets are crossed by a sweep up a contraction hierarchy and one down it (RPHAST: Delling, Goldberg and Werneck).
//! Rides are taken in rounds between the sweeps, so walks between them may be of any length. Several departures are
//! searched from the last to the first, and each only where it improves on those after it (range RAPTOR: Delling, Pajor
//! and Werneck).
//!
//! A destination's own edges mostly just end a trip. Where they may do more, a *trial* goes on from the origin's labels with
//! those edges open, as far as it can still improve that one trip, and is then taken back.
//!
//! Limits and rare rules are left out, and each way that is found is checked against them.

mod approach;
mod lanes;
mod layer;
mod layout;
mod levels;
mod network;
mod offers;
mod own_edges;
mod own_search;
mod rounds;
mod row;
mod selection;
mod slots;
mod sweep;
mod trail;
mod trial;

pub use network::Sweeps;
pub use row::SweepScratch;
