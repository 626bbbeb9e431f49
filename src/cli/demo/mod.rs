//! `modec demo`, and its town, which is written as TRANSIMS version 4 files.
//!
//! It is a grid, bent a little, with a river across it that few streets bridge. Every fourth street is an avenue with a
//! bus line. Two rail lines cross in the centre and have park-and-ride lots at their ends. The centre jams at the
//! peaks.

mod command;
mod network;
mod people;
mod table;
mod town;
mod transit;

pub use command::{Args, run, write_demo_town};
