//! A routing compiler. A mode expression becomes a minimal automaton, which specialises an exact time-dependent search.
//!
//! Compile a [`Language`], load a [`Network`], and ask a [`Router`] for an [`Itinerary`]:
//!
//! ```
//! use modec::{Language, Network};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let file = folder.path().join("arcs.csv");
//! std::fs::write(&file, "from,to,label,time
//! home,lot,w,5
//! lot,garage,c,1100
//! garage,work,w,9
//! home,stop,w,60
//! stop,plaza,b,1700
//! plaza,work,w,60")?;
//!
//! let language = Language::compile("w+c+w+ | w+b+w+")?;
//! assert!(language.accepts("wbbw") && !language.accepts("wcbw"));
//!
//! let router = Network::from_arcs(&file)?.router(&language).build()?;
//! let trip = router.plan("home", "work", 8 * 3600)?;
//! assert_eq!((trip.word.as_str(), trip.arrive), ("wcw", 29_914));
//! # Ok(())
//! # }
//! ```
//!
//! Whole populations are planned by the `modec` command.

// Generated kernels name this crate as a user's would.
extern crate self as modec;

mod api;
mod base;
mod cli;
mod formats;
mod lang;
mod network;
mod planner;
mod report;
mod run;
mod scenario;
mod search;

pub use api::{Language, Network, PlanError, Router, RouterBuilder};
#[doc(hidden)]
pub use cli::main;
pub use formats::Error;
pub use formats::results::itinerary::{Itinerary, Leg};
pub use search::{Kernel, Method};

/// What the code that `modec compile --emit rust` writes is made of. See [`Kernel::search`].
pub mod kernel {
    pub use crate::lang::plan::{Access, Criteria, Egress};
    pub use crate::search::labels::layouts::{Cost, Limits, Time};
    pub use crate::search::{Label, Trip};
}
