//! `FILE.json`: what a skim read and wrote.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::Id;
use crate::formats::results::skims::{Format, Layout, Reader};
use crate::formats::{Error, InputFile};
use crate::run::folder::{Input, Output, Shard, refuse_overwrites};

/// The version of the record's format, and of the way that its file is laid out.
pub const SKIM_FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SkimRecord {
    pub skim_format: u32,
    pub version: String,
    pub inputs: Vec<Input>,
    pub settings: BTreeMap<String, String>,
    pub shard: Option<Shard>,
    pub modes: Vec<String>,
    pub periods: Vec<String>,
    /// What OMX has for a pair with no path, if not NaN.
    pub missing: Option<f64>,
    pub reach: Vec<Reach>,
    pub counts: SkimCounts,
    pub timings: SkimTimings,
    /// `None` until it has been written.
    pub file: Option<Output>,
    /// Whether coordinates are longitudes and latitudes.
    pub geographic: bool,
    pub zones: Vec<RecordedZone>,
    /// The zones' further columns: each with its values, or with why it is no column of numbers.
    pub amounts: Vec<(String, Result<Vec<f64>, String>)>,
    /// The main streets around the zones, each from end to end.
    pub streets: Vec<[f32; 4]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedZone {
    pub id: String,
    /// East and north, if it lies on the network.
    pub at: Option<[f64; 2]>,
}

/// How much of a column of the zones lies within a time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reach {
    pub column: String,
    pub seconds: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SkimCounts {
    /// By mode, then by period: the pairs that have a path.
    pub pairs: Vec<u64>,
    /// The trips that took a search of their own, and the pairs that were given up at the cap on labels.
    pub searched_singly: u64,
    pub search_limit: u64,
}

/// In seconds. In a merged skim they are summed over shards.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct SkimTimings {
    pub load: f64,
    pub prepare: f64,
    /// Summed over threads, without the writing.
    pub search: f64,
    pub total: f64,
    pub peak_megabytes: Option<f64>,
}

/// A file's name with one more ending.
pub fn beside(path: &Path, ending: &str) -> PathBuf {
    path.with_added_extension(ending)
}

/// Whether a path is meant as a skim, and not as a run's folder.
pub fn is_a_skim(path: &Path) -> bool {
    path.is_file() || (!path.exists() && Format::of(path).is_ok())
}

impl SkimRecord {
    pub fn layout(&self) -> Layout {
        Layout {
            zones: self.zones.iter().map(|zone| Id::from(zone.id.as_str())).collect(),
            modes: self.modes.clone(),
            periods: self.periods.clone(),
            missing: self.missing.unwrap_or(f64::NAN),
        }
    }

    /// Counts in another shard.
    pub(super) fn add(&mut self, SkimRecord { counts, timings, .. }: &SkimRecord) {
        self.counts.searched_singly += counts.searched_singly;
        self.counts.search_limit += counts.search_limit;
        let ours = &mut self.timings;
        ours.load += timings.load;
        ours.prepare += timings.prepare;
        ours.search += timings.search;
        ours.total += timings.total;
        ours.peak_megabytes = ours.peak_megabytes.zip(timings.peak_megabytes).map(|(ours, theirs)| ours.max(theirs));
    }

    /// No output may be one of these. The record may be read from another folder than its paths start in, so those of
    /// the `outputs` count too that hold just what an input did.
    pub fn input_paths(&self, outputs: &[PathBuf]) -> Vec<PathBuf> {
        let is_a_copy = |path: &&PathBuf| {
            let bytes = path.metadata().ok().filter(Metadata::is_file).map(|file| file.len());
            let hashed = || Input::hash(&InputFile { role: String::new(), file: path.into() });
            let mut alike = self.inputs.iter().filter(|input| Some(input.bytes) == bytes);
            alike.any(|input| hashed().is_ok_and(|output| output.sha256 == input.sha256))
        };
        let named = self.inputs.iter().map(|input| PathBuf::from(&input.path));
        named.chain(outputs.iter().filter(is_a_copy).cloned()).collect()
    }

    pub(super) fn read(skim: &Path) -> Result<SkimRecord, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            skim_format: u32,
        }
        let path = beside(skim, "json");
        let text = std::fs::read_to_string(&path).map_err(|error| {
            Error::new(format!("{} is no finished skim: {} cannot be read: {error}", skim.display(), path.display()))
        })?;
        let damaged = |cause: &dyn fmt::Display| Error::new(format!("{}: it is damaged: {cause}", path.display()));
        let Versioned { skim_format } = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        if skim_format > SKIM_FORMAT {
            let cause = format!("format {skim_format} is from a later modec; this one reads up to {SKIM_FORMAT}");
            return Err(Error::new(format!("{}: {cause}", path.display())));
        }
        let record: SkimRecord = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        let mut amounts = record.amounts.iter().filter_map(|(_, values)| values.as_ref().ok());
        let is_sound = record.shard.is_none_or(Shard::is_valid)
            && !(record.zones.is_empty() || record.counts.pairs.is_empty())
            && record.counts.pairs.len() == record.modes.len() * record.periods.len()
            && amounts.all(|values| values.len() == record.zones.len());
        if is_sound { Ok(record) } else { Err(damaged(&"its parts do not fit each other")) }
    }
}

/// The summary at the end of a skim.
impl fmt::Display for SkimRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let zones = self.zones.len() as u64;
        let shard = self.shard.map(|shard| format!("Shard {shard}: ")).unwrap_or_default();
        let origins = self.shard.map_or(zones, |shard| shard.share_of(zones));
        writeln!(f, "{shard}{origins} by {zones} zones skimmed in {:.2} s", self.timings.total)?;
        writeln!(f, "{:>12} {:>12}  mode and period", "with a path", "without")?;
        for ([mode, period], pairs) in self.layout().matrices().zip(&self.counts.pairs) {
            let names = format!("{mode}, {period}").replace(char::is_control, " ");
            writeln!(f, "{pairs:>12} {:>12}  {names}", (origins * zones).saturating_sub(*pairs))?;
        }
        Ok(())
    }
}

/// A finished skim whose file is as it was written.
pub struct StoredSkim {
    pub path: PathBuf,
    pub record: SkimRecord,
    pub layout: Layout,
}

impl StoredSkim {
    pub fn open(path: &Path) -> Result<StoredSkim, Error> {
        Format::of(path)?;
        path.metadata().map_err(|error| Error::new(format!("{} cannot be read: {error}", path.display())))?;
        let record = SkimRecord::read(path)?;
        let unfinished = || Error::new(format!("{} is unfinished", path.display()));
        // The two may have been renamed together.
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Output { name, ..record.file.clone().ok_or_else(unfinished)? }.verify(path.parent().unwrap_or(path))?;
        Ok(StoredSkim { path: path.to_owned(), layout: record.layout(), record })
    }

    pub fn rows(&self) -> Result<Reader<'_>, Error> {
        Ok(Reader::open(&self.path, Format::of(&self.path)?, &self.layout)?)
    }

    /// The name for something that is made of it, which must be none of its inputs.
    pub fn path_for(&self, ending: &str) -> Result<PathBuf, Error> {
        let path = beside(&self.path, ending);
        let outputs = std::slice::from_ref(&path);
        refuse_overwrites(outputs, &self.record.input_paths(outputs)).map(|()| path.clone())
    }

    /// The origins that it has rows for.
    pub fn origins(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let shard = self.record.shard.unwrap_or(Shard::WHOLE);
        (0..self.record.zones.len()).filter(move |origin| shard.owns(*origin as u64))
    }
}
