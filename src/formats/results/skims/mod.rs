//! The files of a skim: CSV, Parquet and OMX.
//!
//! Each is written a row at a time, in memory that grows with the zones and not with the pairs. A row is one origin's
//! cells, and the rows come by mode, then by period, then by origin. The readers read back just what these writers wrote.
//!
//! No crate is used for OMX, which needs very little of HDF5. `hdf5-pure` adds 15 s of CPU time to a cold build, and takes
//! each matrix whole: eight of 10,000 zones are 6.4 GB.

mod csv;
mod format;
mod layout;
mod omx;
mod parquet;

pub use format::{Format, Reader, Writer};
pub use layout::{Cell, Layout, Row, Sink};
