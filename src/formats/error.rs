//! What goes wrong, and where.

use std::fmt;
use std::path::Path;

use crate::lang::Diagnostic;

/// Bad input, or a file that could not be read or written. It displays as one or more lines that start with `error:`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Error {
        Error(format!("error: {cause}"))
    }

    pub(crate) fn cause(&self) -> &str {
        self.0.strip_prefix("error: ").unwrap_or(&self.0)
    }
}

impl FromIterator<Fault> for Error {
    fn from_iter<I: IntoIterator<Item = Fault>>(faults: I) -> Error {
        let lines: Vec<String> = faults.into_iter().map(|fault| Error::new(fault).0).collect();
        Error(lines.join("\n"))
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error(diagnostic.to_string())
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error::new(fault)
    }
}

/// One thing that is wrong with an input.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault(Option<Box<Details>>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Details {
    file: String,
    line: Option<u64>,
    cause: String,
}

impl Fault {
    /// For what follows from a fault that has been reported already.
    pub const KNOWN: Fault = Fault(None);

    /// `None` for [`Fault::KNOWN`].
    pub fn file(&self) -> Option<&str> {
        self.0.as_ref().map(|details| details.file.as_str())
    }

    pub fn unreadable(path: &Path, error: impl fmt::Display) -> Fault {
        Fault::in_file(&path.display().to_string(), format!("cannot be read: {error}"))
    }

    pub fn in_file(file: &str, cause: impl fmt::Display) -> Fault {
        Fault(Some(Box::new(Details { file: file.to_owned(), line: None, cause: cause.to_string() })))
    }

    pub fn at(file: &str, line: u64, cause: impl fmt::Display) -> Fault {
        Fault(Some(Box::new(Details { file: file.to_owned(), line: Some(line), cause: cause.to_string() })))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_deref() {
            Some(Details { file, line: Some(line), cause }) => write!(f, "{file}:{line}: {cause}"),
            Some(Details { file, line: None, cause }) => write!(f, "{file}: {cause}"),
            None => f.write_str("it follows from an earlier fault"),
        }
    }
}

/// A user's text as a message shows it: short, and with nothing that a terminal would act on.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(60).map(|character| if character.is_control() { '?' } else { character }).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "..." } else { "" })
}
