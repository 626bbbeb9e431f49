//! `run.json`: what a run read, did and wrote. It is written last, so a folder that has one holds a finished run.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::shard::Shard;
use crate::formats::error::Error;

pub const FILE_NAME: &str = "run.json";
/// The version of the run folder's format.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub version: String,
    pub inputs: Vec<Input>,
    pub settings: BTreeMap<String, String>,
    pub seed: u64,
    pub shard: Option<Shard>,
    pub threads: usize,
    /// The text of the `.modes` file, and the expression that each of the trips' modes stood for.
    pub modes_text: String,
    pub modes: BTreeMap<String, String>,
    /// Whether coordinates are longitudes and latitudes.
    pub geographic: bool,
    /// Of all shards together.
    pub total_households: u64,
    /// The routes of one household in so many are kept for the report.
    pub sample_step: u64,
    pub counts: Counts,
    pub timings: Timings,
    pub files: Vec<Output>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    /// The key or flag that named it.
    pub role: String,
    pub path: String,
    pub bytes: u64,
    pub sha256: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output {
    pub name: String,
    pub kind: Kind,
    pub bytes: u64,
    pub xxh3: String,
}

/// How a file of shards is joined.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// A block for each household.
    Blocks(Frame),
    /// The same in every shard.
    Fixed,
    /// Its counts are added up.
    Loads,
    /// The lengths of a shard's blocks.
    Index,
}

/// What stands before, between and after the blocks that are not empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub header: String,
    pub separator: String,
    pub footer: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub households: u64,
    pub travellers: u64,
    pub trips: u64,
    pub planned: u64,
    pub legs: u64,
    pub labels_settled: u64,
    /// The trips that asked for each mode, and those of them with a plan.
    pub by_mode: BTreeMap<String, [u64; 2]>,
    /// By status.
    pub problems: BTreeMap<String, u64>,
}

impl Counts {
    pub fn add(&mut self, other: &Counts) {
        self.households += other.households;
        self.travellers += other.travellers;
        self.trips += other.trips;
        self.planned += other.planned;
        self.legs += other.legs;
        self.labels_settled += other.labels_settled;
        for (mode, [trips, planned]) in &other.by_mode {
            let ours = self.by_mode.entry(mode.clone()).or_default();
            *ours = [ours[0] + trips, ours[1] + planned];
        }
        other.problems.iter().for_each(|(status, count)| *self.problems.entry(status.clone()).or_default() += count);
    }
}

/// In seconds. `search` is summed over threads, and in a merged run all are summed over shards.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Timings {
    pub load: f64,
    pub prepare: f64,
    pub plan: f64,
    pub search: f64,
    /// The longest that one trip was searched for, with its reason if it failed.
    #[serde(default)]
    pub slowest_trip: f64,
    pub total: f64,
    /// The most memory that the process held, where the system tells.
    pub peak_megabytes: Option<f64>,
}

pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

impl Input {
    pub fn hash(role: String, path: &Path) -> Result<Input, Error> {
        let read = || -> std::io::Result<(u64, Sha256)> {
            let (mut file, mut hasher, mut buffer, mut bytes) =
                (std::fs::File::open(path)?, Sha256::new(), vec![0; 1 << 17], 0);
            while let length @ 1.. = file.read(&mut buffer)? {
                hasher.update(&buffer[..length]);
                bytes += length as u64;
            }
            Ok((bytes, hasher))
        };
        let (bytes, hasher) =
            read().map_err(|error| Error::new(format!("{}: cannot be read: {error}", path.display())))?;
        let sha256 = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Input { role, path: path.display().to_string(), bytes, sha256 })
    }
}

impl Record {
    pub fn read(folder: &Path) -> Result<Record, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let path = folder.join(FILE_NAME);
        let text = std::fs::read_to_string(&path).map_err(|error| {
            Error::new(format!("{} holds no finished run: {FILE_NAME} cannot be read: {error}", folder.display()))
        })?;
        let damaged = |cause: &dyn fmt::Display| Error::new(format!("{}: it is damaged: {cause}", path.display()));
        let Versioned { format } = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        if format > FORMAT {
            return Err(Error::new(format!(
                "{}: format {format} is from a later modec; this one reads up to {FORMAT}",
                path.display()
            )));
        }
        let record: Record = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        let is_plain = |file: &Output| Path::new(&file.name).file_name().is_some_and(|name| *name == *file.name);
        match record.shard.is_none_or(|shard| shard.to_string().parse::<Shard>().is_ok())
            && record.files.iter().all(is_plain)
        {
            true => Ok(record),
            false => Err(damaged(&"it names a shard that cannot be, or a file outside its folder")),
        }
    }
}

/// The summary at the end of a run.
impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_MODES: usize = 16;
        let Counts { households, trips, planned, by_mode, problems, .. } = &self.counts;
        let shard = self.shard.map(|shard| format!("Shard {shard}: ")).unwrap_or_default();
        writeln!(
            f,
            "{shard}{planned} of {trips} trips planned for {households} households in {:.2} s",
            self.timings.total
        )?;
        let mut modes: Vec<_> = by_mode.iter().collect();
        modes.sort_by_key(|(_, [trips, _])| std::cmp::Reverse(*trips));
        writeln!(f, "{:>10} {:>9}  mode", "trips", "planned")?;
        for (mode, [trips, planned]) in modes.iter().take(SHOWN_MODES) {
            writeln!(f, "{trips:>10} {planned:>9}  {}", mode.replace(char::is_control, " "))?;
        }
        if modes.len() > SHOWN_MODES {
            writeln!(f, "{:>20}  and {} more modes", "", modes.len() - SHOWN_MODES)?;
        }
        if !problems.is_empty() {
            writeln!(f, "{:>10}  cause (trips.csv has each reason)", "problems")?;
        }
        problems.iter().try_for_each(|(status, count)| writeln!(f, "{count:>10}  {}", status.replace('_', " ")))
    }
}
