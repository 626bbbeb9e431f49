//! `output_plans.xml.gz`: the population in version 6, with new trips in each selected plan.

mod legs;
mod old_versions;
mod person;
mod stages;

pub use person::PlansWriter;
