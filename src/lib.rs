//! modec
extern crate self as modec;
mod base;
mod lang;
mod network;
mod search;
pub use search::Kernel;
