//! MATSim scenarios: a config, its network, facilities, schedule and population, and a simulation's events.
//!
//! The network becomes streets with no footways, on which trips go between [facilities](crate::network::Facility). Each
//! network mode is a class of vehicle. The population is read twice and never held whole, and each person is handed through
//! the planner to the writer of `output_plans.xml.gz`, which changes only the trips of the selected plan.

mod capacities;
mod changes;
mod config;
mod events;
mod facilities;
mod lots;
mod modes;
mod network;
mod output;
mod overrides;
mod parameters;
mod plan;
mod population;
mod projection;
mod schedule;
mod supply;
mod teleported;
mod utilities;
mod xml;

pub use config::Config;
pub use modes::{ModeTable, is_name_for};
pub use output::PlansWriter;
pub use population::Population;
pub use supply::{Directory, NetworkFiles};
