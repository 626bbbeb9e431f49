//! `run.json`: what a run read, did and wrote. It is written last, so a folder that has one holds a finished run.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::assignment::Assignment;
use super::format::Format;
use super::names::{RECORD, TRIPS};
use super::shard::Shard;
use crate::formats::parquet::ColumnType;
use crate::formats::results::geojson;
use crate::formats::{Error, InputLog};
use crate::planner::Doubt;

/// The version of the run folder's format.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunRecord {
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assignment: Option<Assignment>,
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
    /// Whether the whole file is packed. The lengths of its blocks are those before that.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_gzipped: bool,
    /// The types of its columns, if it is a table that is stored as Parquet. The lengths of its blocks are those of CSV.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parquet: Option<Vec<ColumnType>>,
}

impl Kind {
    pub fn table(header: &str) -> Kind {
        Kind::Blocks(Frame { header: header.to_owned(), ..Frame::default() })
    }

    pub fn geojson() -> Kind {
        let [header, separator, footer] = [geojson::HEADER, geojson::SEPARATOR, geojson::FOOTER].map(str::to_owned);
        Kind::Blocks(Frame { header, separator, footer, ..Frame::default() })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub households: u64,
    pub travellers: u64,
    pub trips: u64,
    pub planned: u64,
    pub legs: u64,
    pub labels_settled: u64,
    pub by_mode: BTreeMap<String, ModeCounts>,
    /// By status.
    pub problems: BTreeMap<String, u64>,
    /// The plans that a person would doubt, by the limit that would rule them out.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub doubtful: BTreeMap<String, u64>,
}

/// The trips that asked for a mode, and those of them with a plan. The file has them as a pair.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(from = "[u64; 2]", into = "[u64; 2]")]
pub struct ModeCounts {
    pub trips: u64,
    pub planned: u64,
}

impl From<[u64; 2]> for ModeCounts {
    fn from([trips, planned]: [u64; 2]) -> ModeCounts {
        ModeCounts { trips, planned }
    }
}

impl From<ModeCounts> for [u64; 2] {
    fn from(counts: ModeCounts) -> [u64; 2] {
        [counts.trips, counts.planned]
    }
}

impl Counts {
    pub fn add(&mut self, other: &Counts) {
        self.households += other.households;
        self.travellers += other.travellers;
        self.trips += other.trips;
        self.planned += other.planned;
        self.legs += other.legs;
        self.labels_settled += other.labels_settled;
        for (mode, theirs) in &other.by_mode {
            let ours = self.by_mode.entry(mode.clone()).or_default();
            ours.trips += theirs.trips;
            ours.planned += theirs.planned;
        }
        for (ours, theirs) in [(&mut self.problems, &other.problems), (&mut self.doubtful, &other.doubtful)] {
            for (key, count) in theirs {
                *ours.entry(key.clone()).or_default() += count;
            }
        }
    }

    /// Those that any plan gives rise to, with how many do.
    pub fn doubts(&self) -> impl Iterator<Item = (Doubt, u64)> {
        Doubt::ALL.into_iter().filter_map(|doubt| Some((doubt, *self.doubtful.get(doubt.limit())?)))
    }

    pub fn warn_of_doubts(&self, log: &InputLog) {
        for (doubt, count) in self.doubts() {
            let plans = if count == 1 { "plan has" } else { "plans have" };
            let limit = doubt.limit();
            let remedy = if doubt.has_term() { format!("the term `{limit}`") } else { format!("a {limit}") };
            log.warn(format!("{count} {plans} {}; {remedy} would rule that out", doubt.description()));
        }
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

impl Timings {
    pub fn add(&mut self, other: &Timings) {
        self.load += other.load;
        self.prepare += other.prepare;
        self.plan += other.plan;
        self.search += other.search;
        self.slowest_trip = self.slowest_trip.max(other.slowest_trip);
        self.total += other.total;
        self.peak_megabytes = self.peak_megabytes.zip(other.peak_megabytes).map(|(ours, theirs)| ours.max(theirs));
    }
}

impl RunRecord {
    pub fn table_format(&self) -> Format {
        let is_parquet = |file: &Output| matches!(file.kind, Kind::Blocks(Frame { parquet: Some(_), .. }));
        if self.files.iter().any(is_parquet) { Format::Parquet } else { Format::Csv }
    }

    pub fn trips_file(&self) -> String {
        self.table_format().file_name(TRIPS)
    }

    pub fn read(folder: &Path) -> Result<RunRecord, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let path = folder.join(RECORD);
        let text = std::fs::read_to_string(&path).map_err(|error| {
            Error::new(format!("{} holds no finished run: {RECORD} cannot be read: {error}", folder.display()))
        })?;
        let damaged = |cause: &dyn fmt::Display| Error::new(format!("{}: it is damaged: {cause}", path.display()));
        let Versioned { format } = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        if format > FORMAT {
            return Err(Error::new(format!(
                "{}: format {format} is from a later modec; this one reads up to {FORMAT}",
                path.display()
            )));
        }
        let record: RunRecord = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        let is_plain = |file: &Output| Path::new(&file.name).file_name().is_some_and(|name| *name == *file.name);
        if !record.shard.is_none_or(Shard::is_valid) || !record.files.iter().all(is_plain) {
            return Err(damaged(&"it names a shard that cannot be, or a file outside its folder"));
        }
        Ok(record)
    }
}

/// The summary at the end of a run.
impl fmt::Display for RunRecord {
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
        modes.sort_by_key(|(_, counts)| std::cmp::Reverse(counts.trips));
        writeln!(f, "{:>10} {:>9}  mode", "trips", "planned")?;
        for (mode, ModeCounts { trips, planned }) in modes.iter().take(SHOWN_MODES) {
            writeln!(f, "{trips:>10} {planned:>9}  {}", mode.replace(char::is_control, " "))?;
        }
        if modes.len() > SHOWN_MODES {
            writeln!(f, "{:>20}  and {} more modes", "", modes.len() - SHOWN_MODES)?;
        }
        if !problems.is_empty() {
            writeln!(f, "{:>10}  cause ({} has each reason)", "problems", self.trips_file())?;
        }
        problems.iter().try_for_each(|(status, count)| writeln!(f, "{count:>10}  {}", status.replace('_', " ")))?;
        self.assignment.iter().try_for_each(|assignment| assignment.fmt(f))
    }
}
