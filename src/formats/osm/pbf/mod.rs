//! The `.osm.pbf` format: a row of packed blobs, each a block of some thousand elements.
//!
//! prost decodes the messages. The `osmpbf` crate is not used: it panics at a relation's member of an unknown type,
//! and it took 46 s of a cold build where prost takes 5.

mod blobs;
mod block;
mod file;
mod messages;

pub use file::read;
