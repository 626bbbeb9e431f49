//! The Router's report: its `.prn` file.

use std::path::{Path, PathBuf};

use super::call::RouterCall;
use super::control::Control;
use crate::base::Time;
use crate::formats::error::Error;
use crate::formats::input_log::InputFile;
use crate::formats::table::in_folders_on_disk;

pub struct Report {
    pub path: PathBuf,
    /// Whether it goes after what the file has already.
    pub appends: bool,
    /// The files that the keys name, whose place it must not take.
    pub others: Vec<PathBuf>,
    head: String,
}

/// How a run ended.
pub struct Ending<'a> {
    /// As the log gives them.
    pub warnings: &'a [String],
    /// The lines of counts, or the error.
    pub outcome: &'a Result<Vec<String>, Error>,
    pub elapsed: std::time::Duration,
}

impl Report {
    /// `control` is `None` where the file could not be read.
    pub fn new(control_file: &Path, call: RouterCall, control: Option<&Control<'_>>) -> Report {
        let text = |key| control.and_then(|control| control.text(key));
        let named = text("REPORT_FILE").map(|name| in_folders_on_disk(Path::new(&name.replace('\\', "/"))));
        let path = named.unwrap_or_else(|| control_file.with_extension("prn"));
        let mut head =
            format!("modec {}, as the Router\n{}\n\n", env!("CARGO_PKG_VERSION"), text("TITLE").unwrap_or_default());
        head += &format!("Control File = {}\n", control_file.display());
        for [key, value] in control.into_iter().flat_map(Control::stated) {
            head += &format!("{key} = {value}\n");
        }
        Report {
            path: call.partition.map_or(path.clone(), |partition| partition.report_path(&path)),
            appends: control.is_some_and(|control| control.is_on("REPORT_FLAG")),
            others: control.into_iter().flat_map(Control::named_files).collect(),
            head,
        }
    }

    pub fn text(&self, inputs: &[InputFile], Ending { warnings, outcome, elapsed }: Ending<'_>) -> String {
        let files = inputs.iter().map(|input| format!("Read {} ({})", input.file.name(), input.role));
        let mut parts = vec![
            self.head.trim_end().to_owned(),
            files.collect::<Vec<_>>().join("\n"),
            capitalised(&warnings.join("\n")),
        ];
        let took = Time::from_seconds(elapsed.as_secs() as u32);
        parts.extend(match (outcome, warnings.len()) {
            (Ok(counts), 0) => [counts.join("\n"), format!("Process Complete ({took})")],
            (Ok(counts), count) => [
                counts.join("\n"),
                format!("Process Complete with {count} Warning{} ({took})", if count > 1 { "s" } else { "" }),
            ],
            (Err(error), _) => [capitalised(&error.to_string()), format!("Process Terminated Due to Errors ({took})")],
        });
        parts.retain(|part| !part.is_empty());
        (parts.join("\n\n") + "\n").replace(|character: char| character.is_control() && character != '\n', " ")
    }
}

/// Scripts look for `Warning:` and `Error:`.
fn capitalised(messages: &str) -> String {
    let line = |line: &str| match line.split_once(':') {
        Some(("warning", rest)) => format!("Warning:{rest}"),
        Some(("error", rest)) => format!("Error:{rest}"),
        _ => line.to_owned(),
    };
    messages.lines().map(line).collect::<Vec<_>>().join("\n")
}
