//! The `.osm.pbf` format: a row of packed blobs, each a block of some thousand elements.
//!
//! prost decodes the messages. The `osmpbf` crate is not used: it panics at a relation's member of an unknown type,
//! and with its code generator it took over 40 s of a cold build.

mod blobs;
mod block;
mod file;
mod messages;

pub use file::read;
