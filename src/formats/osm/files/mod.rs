//! The formats that an extract comes in. Each is told by its first bytes, whatever the file is called.

mod detect;
mod json;
mod listed;
mod pbf;
mod xml;

pub use detect::read;
