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
//! A network also does the jobs of the `modec` command: [`Network::path`], [`Network::route`], [`Network::assign`],
//! [`Network::skim`] and [`Network::check`].
//!
//! ```
//! use modec::{BatchOptions, Monitor, Network};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let town = folder.path();
//! modec::write_demo_town(town, 8, 20)?;
//! let mut batch = BatchOptions::new(town.join("out"));
//! batch.modes = Some(town.join("town.modes"));
//!
//! let run = Network::from_control(town.join("Router.ctl"))?.route(&batch, &Monitor::default())?;
//! assert!(run.to_string().contains("planned for 20 households"));
//! # Ok(())
//! # }
//! ```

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

pub use api::{
    AssignOptions, BatchOptions, Emit, Language, Mode, Monitor, Network, PathOptions, PlanError, Progress, Router,
    RouterBuilder, Run, SkimOptions, Skims,
};
pub use cli::write_demo_town;
#[doc(hidden)]
pub use cli::{command, main};
pub use formats::results::itinerary::{Itinerary, Leg};
pub use formats::{Error, TableFile};
pub use run::folder::Format;
pub use scenario::{DemandOptions, Sources};
pub use search::{Kernel, Method};

/// What the code that `modec compile --emit rust` writes is made of. See [`Kernel::search`].
pub mod kernel {
    pub use crate::lang::plan::{Access, Criteria, Egress};
    pub use crate::search::labels::layouts::{Cost, Limits, Time};
    pub use crate::search::{Label, Trip};
}
