//! What reading a scenario has come upon.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::error::{Error, Fault};
use super::table_file::TableFile;
use crate::base::Cancellation;
use crate::lang::Diagnostic;

/// How many faults of one file are shown. The rest are counted.
const SHOWN_PER_FILE: usize = 20;

/// A file is given up on after this many.
pub const MAX_FAULTS_PER_FILE: usize = 1000;

/// All that is met while a scenario is read, on any thread: faults, warnings, and the files themselves.
#[derive(Default)]
pub struct InputLog {
    findings: Mutex<Findings>,
    /// Of the job that the scenario is read for. Long readings check it.
    pub cancellation: Cancellation,
}

#[derive(Default)]
struct Findings {
    /// By file.
    faults: BTreeMap<String, FileFaults>,
    warnings: Vec<String>,
    inputs: Vec<InputFile>,
}

#[derive(Default)]
struct FileFaults {
    shown: Vec<Fault>,
    count: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct InputFile {
    /// The key or flag that named it.
    pub role: String,
    pub file: TableFile,
}

impl InputLog {
    pub fn cancelled_by(cancellation: Cancellation) -> InputLog {
        InputLog { cancellation, ..InputLog::default() }
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn report(&self, fault: Fault) {
        let Some(file) = fault.file() else { return };
        let mut findings = self.findings();
        let FileFaults { shown, count } = findings.faults.entry(file.to_owned()).or_default();
        if shown.contains(&fault) {
            return;
        }
        *count += 1;
        if shown.len() < SHOWN_PER_FILE {
            shown.push(fault);
        }
    }

    /// Reports a failure, so that reading can go on and find more.
    pub fn or_report<T>(&self, result: Result<T, Fault>) -> Option<T> {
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

    /// For what is as it should be, but was not read word for word.
    pub fn note(&self, note: impl fmt::Display) {
        self.findings().warnings.push(format!("note: {note}"));
    }

    pub fn warn_of(&self, diagnostics: &[Diagnostic]) {
        self.findings().warnings.extend(diagnostics.iter().map(Diagnostic::to_string));
    }

    pub fn note_input(&self, role: &str, file: impl Into<TableFile>) {
        self.findings().inputs.push(InputFile { role: role.to_owned(), file: file.into() });
    }

    /// In the same order on every run.
    pub fn inputs(&self) -> Vec<InputFile> {
        let mut inputs = self.findings().inputs.clone();
        inputs.sort();
        inputs.dedup();
        inputs
    }

    pub fn has_tables_in_memory(&self) -> bool {
        self.findings().inputs.iter().any(|input| input.file.on_disk().is_none())
    }

    /// Where those are that are files.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        self.inputs().iter().filter_map(|input| input.file.on_disk().map(Path::to_owned)).collect()
    }

    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.findings().warnings);
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// All faults so far as one error, if there are any.
    pub fn check(&self) -> Result<(), Error> {
        let mut all = Vec::new();
        for (file, FileFaults { shown, count }) in &mut self.findings().faults {
            shown.sort();
            all.extend_from_slice(shown);
            if *count > shown.len() {
                let at_least = if *count >= MAX_FAULTS_PER_FILE { "at least " } else { "" };
                all.push(Fault::in_file(file, format!("and {at_least}{} more", *count - shown.len())));
            }
        }
        if all.is_empty() { Ok(()) } else { Err(all.into_iter().collect()) }
    }

    /// What was read, provided that nothing at all was wrong.
    pub fn finish<T>(&self, result: Result<T, Fault>) -> Result<T, Error> {
        if let Err(fault) = &result {
            self.report(fault.clone());
        }
        self.check()?;
        Ok(result?)
    }
}
