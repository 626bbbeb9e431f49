//! Counting what a reader passes over, so that it neither stops a run nor goes unnoticed.

use std::collections::BTreeMap;

use super::error::Intake;

/// By cause: how many, and where the first is.
#[derive(Default)]
pub struct Skipped(BTreeMap<&'static str, (usize, String)>);

impl Skipped {
    pub fn add(&mut self, cause: &'static str, example: impl FnOnce() -> String) {
        self.0.entry(cause).or_insert_with(|| (0, example())).0 += 1;
    }

    /// One warning for all, if there are any. `noun` is in the singular.
    pub fn warn(&self, intake: &Intake, file: &str, noun: &str) {
        let total: usize = self.0.values().map(|(count, _)| count).sum();
        let causes =
            self.0.iter().map(|(cause, (count, example))| format!("\n  {count} with {cause}, such as {example}"));
        if total > 0 {
            let plural = if total == 1 { "" } else { "s" };
            intake.warn(format!("{file}: skipped {total} {noun}{plural}:{}", causes.collect::<String>()));
        }
    }
}
