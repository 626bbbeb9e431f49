//! A problem's files, and the metadata and rows that they are made of.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::{InputLog, MAX_FAULTS_PER_FILE};
use crate::formats::table::{Lines, TextFile, find_on_disk, value};

const NET: &str = "_net.tntp";
const END: &str = "END OF METADATA";

/// The path of each but for its ending.
pub struct ProblemFiles(String);

fn stem(path: &Path) -> Option<String> {
    let name = path.to_str()?;
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let (stem, ending) = name.split_at_checked(name.len().checked_sub(NET.len())?)?;
    let is_hidden = path.file_name()?.as_encoded_bytes().starts_with(b".");
    (ending.eq_ignore_ascii_case(NET) && !is_hidden).then(|| stem.to_owned())
}

impl ProblemFiles {
    /// `path` is its folder, or its network's file.
    pub fn find(path: &Path) -> Result<ProblemFiles, Fault> {
        if let Some(stem) = stem(path).filter(|_| path.is_file()) {
            return Ok(ProblemFiles(stem));
        }
        let entries = path.read_dir().map_err(|error| Fault::unreadable(path, error))?;
        let mut stems: Vec<String> = entries.flatten().filter_map(|entry| stem(&entry.path())).collect();
        stems.sort();
        stems.dedup();
        let cause = match &stems[..] {
            [stem] => return Ok(ProblemFiles(stem.clone())),
            [] => format!("the folder has no NAME{NET}"),
            [first, ..] => format!("the folder has {} networks; name one, such as {first}{NET}", stems.len()),
        };
        Err(Fault::in_file(&path.display().to_string(), cause))
    }

    /// `kind` is `net`, `trips` or `node`.
    pub(super) fn open(&self, kind: &str, log: &InputLog) -> Result<Option<TntpFile>, Fault> {
        let Some(path) = find_on_disk(&self.path(kind)) else { return Ok(None) };
        log.note_input(&format!("--tntp {kind}"), path.clone());
        Ok(Some(TntpFile { lines: Lines::new(TextFile::file(&path)?)?, metadata: BTreeMap::new() }))
    }

    /// With its metadata read.
    pub(super) fn require(&self, kind: &str, log: &InputLog) -> Result<TntpFile, Fault> {
        let missing = || Fault::in_file(&self.path(kind).display().to_string(), "there is no such file");
        let mut file = self.open(kind, log)?.ok_or_else(missing)?;
        file.read_metadata()?;
        Ok(file)
    }

    fn path(&self, kind: &str) -> PathBuf {
        format!("{}_{kind}.tntp", self.0).into()
    }
}

pub struct TntpFile {
    lines: Lines<'static>,
    /// Each value with its line.
    metadata: BTreeMap<String, (String, u64)>,
}

/// A line without its comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    file: &'a str,
    pub number: u64,
    pub text: &'a str,
}

fn uncommented(line: &str) -> &str {
    line.split('~').next().unwrap_or_default().trim()
}

impl Line<'_> {
    pub fn fault(self, cause: impl Display) -> Fault {
        Fault::at(self.file, self.number, cause)
    }

    /// `what` names the word in a fault.
    pub fn number(self, what: &str, word: &str, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        let (least, most) = (range.start(), range.end());
        let number = value::decimal(word).filter(|number| range.contains(number));
        number.ok_or_else(|| {
            self.fault(format!("{what}: expected a number from {least} to {most:e}, found {}", quoted(word)))
        })
    }

    /// A whole number from 1.
    pub fn ordinal(self, what: &str, word: &str, most: usize) -> Result<usize, Fault> {
        let number = value::integer(word).and_then(|number| usize::try_from(number).ok());
        let wrong = || self.fault(format!("{what}: expected a whole number from 1 to {most}, found {}", quoted(word)));
        number.filter(|number| (1..=most).contains(number)).ok_or_else(wrong)
    }
}

impl TntpFile {
    pub fn name(&self) -> &str {
        &self.lines.name
    }

    fn read_metadata(&mut self) -> Result<(), Fault> {
        while let Some((number, line)) = self.lines.next_line()? {
            let line = uncommented(line).to_owned();
            let pair = line.strip_prefix('<').and_then(|rest| rest.split_once('>'));
            match pair.map(|(key, value)| (key.split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase(), value))
            {
                Some((key, _)) if key == END => return Ok(()),
                Some((key, value)) => _ = self.metadata.insert(key, (value.trim().to_owned(), number)),
                None if line.is_empty() => {}
                None => {
                    let cause = format!("expected <KEY> and its value, or <{END}>, found {}", quoted(&line));
                    return Err(Fault::at(self.name(), number, cause));
                }
            }
        }
        Err(Fault::in_file(self.name(), format!("it has no <{END}>")))
    }

    /// Its value, as a line of its own.
    pub fn stated(&self, key: &str) -> Option<Line<'_>> {
        self.metadata.get(key).map(|(text, number)| Line { file: self.name(), number: *number, text })
    }

    pub fn count(&self, key: &str, most: usize) -> Result<usize, Fault> {
        let line = self.stated(key).ok_or_else(|| Fault::in_file(self.name(), format!("it has no <{key}>")))?;
        line.ordinal(&format!("<{key}>"), line.text, most)
    }

    /// Reads all further lines that are not empty, and reports those that are faulty.
    pub fn for_each(
        &mut self,
        log: &InputLog,
        mut read: impl FnMut(Line<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (file, mut faults) = (self.name().to_owned(), 0);
        while let Some((number, line)) = self.lines.next_line()?.filter(|_| faults < MAX_FAULTS_PER_FILE) {
            let text = uncommented(line);
            faults +=
                usize::from(!text.is_empty() && log.or_report(read(Line { file: &file, number, text })).is_none());
        }
        if faults > 0 { Err(Fault::KNOWN) } else { Ok(()) }
    }
}
