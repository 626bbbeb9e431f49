//! Where one of the user's tables is.

use std::fmt;
use std::path::{Path, PathBuf};

use bytes::Bytes;

/// A table, as CSV or Parquet: a file, or the bytes that one would have.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct TableFile {
    /// For one in memory, only the name to blame it by.
    pub(crate) path: PathBuf,
    pub(crate) contents: Option<Bytes>,
}

impl TableFile {
    /// Diagnostics and a run's record call it by `name`.
    pub fn in_memory(name: &str, contents: Vec<u8>) -> TableFile {
        TableFile { path: name.into(), contents: Some(contents.into()) }
    }

    pub(crate) fn on_disk(&self) -> Option<&Path> {
        self.contents.is_none().then_some(&self.path)
    }

    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }
}

impl<P: AsRef<Path>> From<P> for TableFile {
    fn from(path: P) -> TableFile {
        TableFile { path: path.as_ref().to_owned(), contents: None }
    }
}

impl fmt::Debug for TableFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}
