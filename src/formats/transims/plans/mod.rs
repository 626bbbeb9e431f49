//! Plan files, as text or binary: their layout, their legs, and reading them back.

mod layout;
mod leg;
mod reader;

pub use layout::{OldPlanFile, PlanLayout, PlanLayouts};
pub use leg::{EndKind, PlanEnd, PlanKey, PlanLeg, PlanMode, TripPlan};
pub use reader::PlanReader;
