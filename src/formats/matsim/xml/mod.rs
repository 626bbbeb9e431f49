//! XML as MATSim's files have it: read one small tree at a time, and written again.
//!
//! No DTD is read, so only XML's own five entities and references to characters are known. Any other is a fault.

mod reader;
mod tree;
mod writer;

pub use reader::XmlFile;
pub use tree::{Content, Element, Tree, parse_flag, parse_time};
pub use writer::PutXml;
