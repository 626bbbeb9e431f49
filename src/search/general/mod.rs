//! The searches of the whole product of automaton and graph. They serve any language, with or without a plan.

pub mod cheapest;
pub mod non_fifo;
pub mod reference;
pub mod tuned;
