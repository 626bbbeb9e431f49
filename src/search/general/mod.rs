//! The searches of the whole product of automaton and graph. They serve any language, with or without a plan.

pub mod astar;
pub mod non_fifo;
pub mod pareto;
pub mod reference;
