//! The library's public face. Everything behind it may change; this may only grow.

mod batch;
mod language;
mod monitor;
mod network;
mod reading;
mod router;
mod run;
mod skim;
mod trip;

pub use batch::{AssignOptions, BatchOptions};
pub use language::{Emit, Language, Mode};
pub use monitor::{Monitor, Progress};
pub use network::Network;
pub use router::{PlanError, Router, RouterBuilder};
pub use run::Run;
pub use skim::{SkimOptions, Skims};
pub use trip::PathOptions;
