//! What goes wrong, and where.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::lang::Diagnostic;

/// How many faults of one file are shown. The rest are counted.
const SHOWN_PER_FILE: usize = 20;
/// A file is given up on after this many.
pub const MAX_FAULTS_PER_FILE: usize = 1000;

/// Bad input, or a file that could not be read or written. It displays as one or more lines that start with `error:`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Error {
        Error(format!("error: {cause}"))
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

/// All that is met while a scenario is read, on any thread: faults, warnings, and the files themselves.
#[derive(Default)]
pub struct Intake(Mutex<Findings>);

#[derive(Default)]
struct Findings {
    /// By file: the first faults, and the number of all.
    faults: BTreeMap<String, (Vec<Fault>, usize)>,
    warnings: Vec<String>,
    /// Each with the key or flag that named it.
    inputs: Vec<(String, PathBuf)>,
}

impl Intake {
    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn report(&self, fault: Fault) {
        let Some(details) = &fault.0 else { return };
        let mut findings = self.findings();
        let (shown, count) = findings.faults.entry(details.file.clone()).or_default();
        if !shown.contains(&fault) {
            *count += 1;
            shown.extend((shown.len() < SHOWN_PER_FILE).then_some(fault));
        }
    }

    /// Reports a failure, so that reading can go on and find more.
    pub fn keep<T>(&self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.report(fault)).ok()
    }

    pub fn has_faults(&self) -> bool {
        !self.findings().faults.is_empty()
    }

    pub fn has_faults_in(&self, file: &str) -> bool {
        self.findings().faults.contains_key(file)
    }

    pub fn warn(&self, warning: impl fmt::Display) {
        self.findings().warnings.push(format!("warning: {warning}"));
    }

    pub fn warn_of(&self, diagnostics: &[Diagnostic]) {
        self.findings().warnings.extend(diagnostics.iter().map(Diagnostic::to_string));
    }

    pub fn note_input(&self, role: &str, path: PathBuf) {
        self.findings().inputs.push((role.to_owned(), path));
    }

    /// In the same order on every run.
    pub fn inputs(&self) -> Vec<(String, PathBuf)> {
        let mut inputs = self.findings().inputs.clone();
        inputs.sort();
        inputs.dedup();
        inputs
    }

    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.findings().warnings);
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// All faults so far as one error, if there are any.
    pub fn verdict(&self) -> Result<(), Error> {
        let mut lines = Vec::new();
        for (file, (shown, count)) in &mut self.findings().faults {
            shown.sort();
            lines.extend(shown.iter().map(|fault| format!("error: {fault}")));
            let at_least = if *count >= MAX_FAULTS_PER_FILE { "at least " } else { "" };
            lines.extend(
                (*count > shown.len()).then(|| format!("error: {file}: and {at_least}{} more", *count - shown.len())),
            );
        }
        if lines.is_empty() { Ok(()) } else { Err(Error(lines.join("\n"))) }
    }

    /// What was read, provided that nothing at all was wrong.
    pub fn conclude<T>(&self, result: Result<T, Fault>) -> Result<T, Error> {
        result.as_ref().err().into_iter().for_each(|fault| self.report(fault.clone()));
        self.verdict()?;
        Ok(result?)
    }
}
