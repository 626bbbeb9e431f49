//! A file of the demo town.

use std::fmt::{Display, Write};

pub struct DemoFile {
    pub name: &'static str,
    pub text: String,
}

impl DemoFile {
    /// Spaces part the names in `header`.
    pub fn table(name: &'static str, header: &str) -> DemoFile {
        DemoFile { name, text: header.replace(' ', "\t") + "\n" }
    }

    pub fn row(&mut self, cells: &[&dyn Display]) {
        for (index, cell) in cells.iter().enumerate() {
            let end = if index + 1 == cells.len() { '\n' } else { '\t' };
            write!(self.text, "{cell}{end}").expect("a string takes any text");
        }
    }
}
