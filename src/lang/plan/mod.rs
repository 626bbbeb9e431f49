//! Search plans: a language split into phases, each of which has a best method.
//!
//! A state that loops on a letter is a phase: it does not count links, so only where the phase starts and ends matters.
//! The words of a language fall into a few *branches*, such as the drives and the trips by transit, and each branch is
//! a row of phases. A language has a plan only if its branches make up all of it.
//!
//! A plan depends on the automaton alone. The terms choose only the [`Criteria`] that its labels hold.

mod branches;
mod criteria;
mod phases;
mod rides;
mod stage;
mod streets;

pub use branches::{Branch, Outline, Plan};
pub use criteria::Criteria;
pub use phases::{Access, AccessPhase, Egress, EgressPhase, LastDrive, Parking, WalkToCar};
pub use rides::{RideAutomaton, RideState, Rides};
pub use stage::{Car, Stage};
