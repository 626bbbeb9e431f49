//! The counts behind the charts, from one pass over a run's trips.

use std::collections::BTreeMap;
use std::path::Path;

use crate::base::{Letter, LetterSet};
use crate::formats::table::{Names, Table, TextFile};
use crate::formats::{Fault, InputLog, unguarded};
use crate::run::folder::RunRecord;

/// The kinds of trip: a name, and the class that colours it.
pub const KINDS: [(&str, &str); 10] = [
    ("Walk", "walk"),
    ("Bicycle", "bicycle"),
    ("Car", "car"),
    ("Lift", "lift"),
    ("Bus", "bus"),
    ("Rail", "rail"),
    ("Other transit", "other"),
    ("Car and transit", "car-transit"),
    ("Bicycle and transit", "bicycle-transit"),
    ("No route needed", "none"),
];
/// Reasons hold times and ids, so there can be as many as trips.
const REASONS_KEPT: usize = 1000;

/// By kind.
pub type Counts = [u64; KINDS.len()];

#[derive(Default)]
pub struct Summary {
    /// Of the planned trips: by the minute of departure, and by the minutes taken.
    pub departures: BTreeMap<u64, Counts>,
    pub durations: BTreeMap<u64, Counts>,
    /// By status.
    pub problems: BTreeMap<String, ProblemCounts>,
    /// By the mode that was asked for.
    pub modes: BTreeMap<String, ModeUse>,
}

#[derive(Default)]
pub struct ProblemCounts {
    pub count: u64,
    pub reasons: BTreeMap<String, u64>,
}

#[derive(Default)]
pub struct ModeUse {
    pub trips: u64,
    /// Of those with a plan.
    pub by_alternative: BTreeMap<usize, u64>,
}

fn kind(word: &str) -> usize {
    let letters: LetterSet = word.chars().filter_map(Letter::from_char).collect();
    let uses = |mode: &str| letters.meets(LetterSet::of(mode));
    let rides = letters.meets(LetterSet::TRANSIT);
    let classes = [
        (rides && uses("ck"), "car-transit"),
        (rides && uses("i"), "bicycle-transit"),
        (letters.meets(LetterSet::RAIL), "rail"),
        (uses("by"), "bus"),
        (rides, "other"),
        (uses("c"), "car"),
        (uses("k"), "lift"),
        (uses("i"), "bicycle"),
        (uses("w"), "walk"),
    ];
    let class = classes.into_iter().find_map(|(applies, class)| applies.then_some(class));
    KINDS.iter().position(|(_, known)| Some(*known) == class).unwrap_or(KINDS.len() - 1)
}

impl Summary {
    pub fn read(folder: &Path, record: &RunRecord, log: &InputLog) -> Result<Summary, Fault> {
        let required: [Names; 7] =
            [&["MODE"], &["DEPART"], &["ARRIVE"], &["MODES"], &["STATUS"], &["REASON"], &["ALTERNATIVE"]];
        let (mut table, [mode, depart, arrive, word, status, reason, alternative]) =
            Table::open(TextFile::file(&folder.join(record.trips_file()))?, required)?;
        let mut summary = Summary::default();
        let mut rows = 0;
        table.for_each(log, |row| {
            let ModeUse { trips, by_alternative } =
                summary.modes.entry(unguarded(row.id_text(mode)).to_owned()).or_default();
            (rows, *trips) = (rows + 1, *trips + 1);
            if row.text(status).eq_ignore_ascii_case("ok") {
                let depart = row.count(depart)? as u64;
                let arrive = row.count(arrive)? as u64;
                let kind = kind(row.text(word));
                summary.departures.entry(depart / 60).or_default()[kind] += 1;
                summary.durations.entry(arrive.saturating_sub(depart) / 60).or_default()[kind] += 1;
                *by_alternative.entry(row.count(alternative)?).or_default() += 1;
            } else {
                let ProblemCounts { count, reasons } =
                    summary.problems.entry(row.filled(status)?.to_owned()).or_default();
                let reason = unguarded(row.text(reason));
                *count += 1;
                if reasons.len() < REASONS_KEPT || reasons.contains_key(reason) {
                    *reasons.entry(reason.to_owned()).or_default() += 1;
                }
            }
            Ok(())
        });
        if rows != record.counts.trips {
            return Err(Fault::in_file(
                table.name(),
                format!("it has {rows} trips, but its run wrote {}", record.counts.trips),
            ));
        }
        Ok(summary)
    }

    pub fn by_kind(&self) -> Counts {
        std::array::from_fn(|kind| self.durations.values().map(|counts| counts[kind]).sum())
    }

    /// The minutes that this share of the planned trips, of one kind or of all, take at most.
    pub fn quantile(&self, kind: Option<usize>, share: f64) -> u64 {
        let count = |counts: &Counts| kind.map_or_else(|| counts.iter().sum(), |kind| counts[kind]);
        let (total, mut passed): (u64, u64) = (self.durations.values().map(count).sum(), 0);
        let found = self.durations.iter().find(|(_, counts)| {
            passed += count(counts);
            passed as f64 >= share * total as f64
        });
        found.map_or(0, |(minutes, _)| *minutes)
    }
}
