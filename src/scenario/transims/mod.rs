//! A TRANSIMS model: a control file, the tables that it names, and the files that it asks for.

mod plan_files;
mod source;

pub use source::TransimsModel;
