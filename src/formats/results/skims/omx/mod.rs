//! A skim as OMX 0.2: an HDF5 file with a matrix of 64-bit numbers for each mode, measure and period.
//!
//! The chunks come first, in the order in which their rows finish, and what describes them comes last.

mod block;
mod hdf5;
mod reader;
mod writer;

pub use reader::Reader;
pub use writer::Writer;
