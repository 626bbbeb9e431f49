//! A routing compiler.

// Generated kernels name this crate as a user's would.
extern crate self as modec;

mod base;
mod cli;
mod formats;
mod lang;
mod network;
mod planner;
mod search;

#[doc(hidden)]
pub use cli::main;
pub use search::Kernel;
