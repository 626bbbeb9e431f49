//! From the rows of an activity or trip file to households, whatever the file's layout.
//!
//! The file is read twice: once to check and count it, and once as it is planned. Where each household's rows stand
//! together, only one household is in memory at a time. Otherwise all rows are loaded and sorted.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::error::Fault;
use super::input_log::{InputLog, MAX_FAULTS_PER_FILE};
use super::table::{Row, Table, TextFile};
use crate::base::Id;
use crate::planner::{Activity, Conventions, Household, Person, Trip};

pub struct DemandRow {
    pub household: Id,
    pub person: Id,
    /// A person's rows are put in this order: by the first number, and then by the second.
    pub order: [i64; 2],
    pub line: u64,
    pub entry: Entry,
}

pub enum Entry {
    Activity(Activity),
    /// One with no end, which must be its person's last.
    LastActivity(Activity),
    Trip(Trip),
}

pub type Parser = Box<dyn Fn(&Row<'_>) -> Result<DemandRow, Fault> + Send>;
pub type Opener = Box<dyn Fn(TextFile<'static>) -> Result<DemandTable, Fault> + Send + Sync>;

/// A table that has been opened, and how to read its rows.
pub struct DemandTable {
    pub table: Table<'static>,
    pub parse: Parser,
}

pub struct Demand {
    pub path: PathBuf,
    pub open: Opener,
    /// What the file calls the id that orders a person's rows, if no two may share one.
    pub unique: Option<&'static str>,
    pub conventions: Conventions,
    pub seed: u64,
    /// The only households to plan.
    pub selection: Option<FxHashSet<Id>>,
}

/// What a first reading finds.
#[derive(Default)]
pub struct DemandSummary {
    is_grouped: bool,
    /// Of the selection.
    pub households: u64,
    /// Of the whole file, so that a selection is searched just as the whole is.
    pub trips: u64,
    /// Each with the line that first asks for it.
    pub modes: BTreeMap<Id, u64>,
    pub highest_household: i64,
    pub highest_person: i64,
}

/// One reading of the file.
struct Pass {
    summary: DemandSummary,
    faults: Vec<Fault>,
    /// Whether the households came in order of their ids, which shows at no cost that they are grouped.
    is_ascending: bool,
}

type DemandRows<'a> = Box<dyn Iterator<Item = Result<DemandRow, Fault>> + Send + 'a>;

impl Demand {
    /// All households of a file whose times are exact.
    pub fn plain(path: &Path, open: Opener, unique: Option<&'static str>) -> Demand {
        Demand { path: path.to_owned(), open, unique, conventions: Conventions::PLAIN, seed: 0, selection: None }
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The rows in the file's order.
    pub fn records(&self) -> Result<DemandRows<'_>, Fault> {
        let DemandTable { mut table, parse } = (self.open)(TextFile::file(&self.path)?)?;
        Ok(Box::new(std::iter::from_fn(move || Some(table.next_row()?.and_then(|row| parse(&row))))))
    }

    pub fn summary(&self, log: &InputLog) -> Result<DemandSummary, Fault> {
        if !self.path.is_file() && self.path.exists() {
            return Err(Fault::in_file(
                &self.name(),
                "it has to be read twice, so it must be a file, not a pipe or a folder",
            ));
        }
        let mut pass = self.read_through(true)?;
        if !pass.is_ascending && !self.is_grouped()? {
            pass = self.read_through(false)?;
        }
        if pass.summary.trips == 0 && pass.faults.is_empty() {
            log.warn(Fault::in_file(&self.name(), "it has no trips"));
        }
        for fault in pass.faults {
            log.report(fault);
        }
        Ok(pass.summary)
    }

    /// Takes the households' rows to stand together if `is_grouped`, and else sorts them.
    fn read_through(&self, is_grouped: bool) -> Result<Pass, Fault> {
        let mut pass = Pass {
            summary: DemandSummary { is_grouped, ..DemandSummary::default() },
            faults: Vec::new(),
            is_ascending: true,
        };
        let mut previous = None;
        for group in self.groups(is_grouped)? {
            match group.and_then(|records| self.sorted(records)) {
                Err(_) if pass.faults.len() == MAX_FAULTS_PER_FILE => break,
                Err(fault) => pass.faults.push(fault),
                Ok(records) => {
                    let household = &records[0].household;
                    pass.summary.count(&records, self.is_selected(household));
                    pass.is_ascending &= previous.as_ref() < Some(household);
                    previous = Some(household.clone());
                }
            }
        }
        Ok(pass)
    }

    fn is_grouped(&self) -> Result<bool, Fault> {
        let mut seen = FxHashSet::default();
        Ok(self.groups(true)?.flatten().all(|records| seen.insert(records[0].household.stable_hash())))
    }

    fn is_selected(&self, household: &Id) -> bool {
        self.selection.as_ref().is_none_or(|selection| selection.contains(household))
    }

    /// Each household's rows, and any faulty rows among them.
    fn groups(&self, is_grouped: bool) -> Result<impl Iterator<Item = Result<Vec<DemandRow>, Fault>> + Send, Fault> {
        let mut records = self.records()?;
        if !is_grouped {
            let mut all: Vec<_> = records.collect();
            all.sort_by_cached_key(|record| record.as_ref().ok().map(|record| record.household.clone()));
            records = Box::new(all.into_iter());
        }
        let mut group: Vec<DemandRow> = Vec::new();
        Ok(std::iter::from_fn(move || {
            for record in records.by_ref() {
                match record {
                    Err(fault) => return Some(Err(fault)),
                    Ok(next) if group.first().is_none_or(|first| first.household == next.household) => group.push(next),
                    Ok(next) => return Some(Ok(std::mem::replace(&mut group, vec![next]))),
                }
            }
            (!group.is_empty()).then(|| Ok(std::mem::take(&mut group)))
        }))
    }

    fn sorted(&self, mut records: Vec<DemandRow>) -> Result<Vec<DemandRow>, Fault> {
        records.sort_by(|a, b| (&a.person, a.order).cmp(&(&b.person, b.order)));
        let goes_on =
            |pair: &&[DemandRow]| matches!(pair[0].entry, Entry::LastActivity(_)) && pair[0].person == pair[1].person;
        if let Some(pair) = records.windows(2).find(goes_on) {
            let cause = format!(
                "column end: it is empty, but the activity on line {} comes later; past midnight, write 24:30",
                pair[1].line
            );
            return Err(Fault::at(&self.name(), pair[0].line, cause));
        }
        let twins =
            records.windows(2).find(|pair| (&pair[0].person, pair[0].order) == (&pair[1].person, pair[1].order));
        match self.unique.zip(twins) {
            Some((column, pair)) => {
                let cause = format!(
                    "column {column}: duplicate id for household {}; it is also on line {}",
                    pair[0].household, pair[0].line
                );
                Err(Fault::at(&self.name(), pair[1].line, cause))
            }
            None => Ok(records),
        }
    }

    /// The rows of each selected household, for [`Demand::household`].
    pub fn selected(
        &self,
        summary: &DemandSummary,
    ) -> Result<impl Iterator<Item = Result<Vec<DemandRow>, Fault>> + Send, Fault> {
        let is_wanted = |group: &Result<Vec<DemandRow>, Fault>| {
            group.as_ref().map_or(true, |rows| self.is_selected(&rows[0].household))
        };
        Ok(self.groups(summary.is_grouped)?.filter(is_wanted).map(|group| self.sorted(group?)))
    }

    pub fn household(&self, records: Vec<DemandRow>) -> Household {
        let mut household = Household { id: records[0].household.clone(), people: Vec::new() };
        let mut records = records.into_iter().peekable();
        while let Some(id) = records.peek().map(|record| record.person.clone()) {
            let mut activities = Vec::new();
            let mut trips = Vec::new();
            while let Some(record) = records.next_if(|record| record.person == id) {
                match record.entry {
                    Entry::Activity(activity) | Entry::LastActivity(activity) => activities.push(activity),
                    Entry::Trip(trip) => trips.push(trip),
                }
            }
            household.people.push(if trips.is_empty() {
                self.conventions.person(self.seed, &household.id, id, activities)
            } else {
                Person { id, stays: Vec::new(), trips }
            });
        }
        household
    }
}

/// A row that stands for a trip.
#[derive(Clone, Copy)]
pub struct TripRow<'a> {
    pub line: u64,
    pub mode: &'a Id,
    pub vehicle: Option<&'a Id>,
}

/// Of one household. A person's first activity is not one.
pub fn trip_rows(records: &[DemandRow]) -> impl Iterator<Item = TripRow<'_>> {
    records.iter().enumerate().filter_map(|(index, record)| {
        let is_first = index == 0 || records[index - 1].person != record.person;
        let (mode, vehicle) = match &record.entry {
            Entry::Trip(trip) => (&trip.mode, &trip.vehicle),
            _ if is_first => return None,
            Entry::Activity(activity) | Entry::LastActivity(activity) => (&activity.mode, &activity.vehicle),
        };
        Some(TripRow { line: record.line, mode, vehicle: vehicle.as_ref() })
    })
}

impl DemandSummary {
    fn count(&mut self, records: &[DemandRow], is_selected: bool) {
        self.households += u64::from(is_selected);
        for record in records {
            self.highest_household = self.highest_household.max(record.household.number().unwrap_or(0));
            self.highest_person = self.highest_person.max(record.person.number().unwrap_or(0));
        }
        for TripRow { line, mode, .. } in trip_rows(records) {
            self.trips += 1;
            if is_selected && !self.modes.contains_key(mode) {
                self.modes.insert(mode.clone(), line);
            }
        }
    }
}
