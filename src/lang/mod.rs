//! The compiler: text to tokens, to a syntax tree, to a minimal DFA, to a search plan, table, picture or kernel.
//!
//! Equal languages compile to equal [`Dfa`]s. Every step is bounded by [`limits`], so no text takes long to refuse.
//! Nothing here knows of a graph.

mod ast;
mod compile;
mod determinise;
mod dfa;
mod diagnostic;
pub mod emit;
mod language;
mod lexer;
mod limits;
mod lint;
mod modes;
mod parse;
pub mod plan;
mod term_names;
mod terms;
#[cfg(test)]
pub mod tests;

pub use dfa::{Dfa, Relation, State};
pub use diagnostic::Diagnostic;
pub use language::{Alternative, Language};
pub use modes::{Compilation, Modes};
pub use terms::{Term, Terms};
