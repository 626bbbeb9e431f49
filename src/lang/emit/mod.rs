//! Languages as text: a table and a plan to read, JSON for programs, DOT and SVG to look at, Rust to compile.

mod dot;
mod json;
mod parts;
mod plan;
mod rust;
mod svg;
mod table;

pub use dot::dot;
pub use json::json;
pub use plan::plan;
pub use rust::rust;
pub use svg::{escape, svg};
pub use table::table;
