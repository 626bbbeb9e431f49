//! One origin to all destinations by rides under weights, limits or transfer rules: rounds with a bag of labels for
//! each stop and run (McRAPTOR: Delling, Pajor and Werneck).
//!
//! Where waiting is dear, a later label is seldom dominated by an earlier one, so an exact search would fill the whole
//! day. A hasty search therefore comes first, and finds a good way to each destination. Searching back from those costs
//! gives each stop and call an *allowance*: the most that a label there may cost and still match one of them. The exact
//! search keeps only such labels.
//!
//! All footpaths are found beforehand, so the walk after the last ride is a choice from a list.

mod access;
mod allowances;
mod feasible;
mod labels;
mod network;
mod rounds;
mod row;
mod short_cuts;

pub use network::Bags;
pub use row::BagScratch;
