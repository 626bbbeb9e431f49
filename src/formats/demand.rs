//! From the rows of an activity or trip file to households, whatever the file's layout.
//!
//! The file is read twice: once to check and count it, and once as it is planned. Where each household's rows stand
//! together, only one household is in memory at a time. Otherwise all rows are loaded and sorted.

use std::collections::BTreeMap;
use std::fmt::Display;

use rustc_hash::FxHashSet;

use super::demand_rows::{DemandRow, DemandRows, DemandSource, Entry, Opener, RowPlace, trip_rows};
use super::error::Fault;
use super::input_log::{InputLog, MAX_FAULTS_PER_FILE};
use super::table_file::TableFile;
use crate::base::Id;
use crate::planner::{Conventions, Handling, Household, Person, Travel};

/// Changes one household's rows, each person's in order.
pub type Amend = Box<dyn Fn(&mut [DemandRow]) + Send + Sync>;

pub struct Demand {
    /// They are read one after another.
    pub sources: Vec<DemandSource>,
    pub conventions: Conventions,
    pub seed: u64,
    /// The only households to plan.
    pub selection: Option<FxHashSet<Id>>,
    pub amend: Option<Amend>,
    /// Whether households must come in the order of their ids.
    pub must_ascend: bool,
    /// Whether having no trips is no cause for a warning.
    pub may_be_empty: bool,
    /// Whether its source sees to it that each household's rows stand together.
    pub is_grouped: bool,
    /// The most that one thread plans together. The more trips of one time of day they have, the more of what those read is
    /// still in the processor's cache.
    pub households_at_once: u64,
}

/// What a first reading finds.
#[derive(Default)]
pub struct DemandSummary {
    is_grouped: bool,
    /// Of the selection.
    pub households: u64,
    /// Of the whole file, so that a selection is searched just as the whole is.
    pub trips: u64,
    /// Each with the row that first asks for it.
    pub modes: BTreeMap<Id, RowPlace>,
    pub highest_household: i64,
    pub highest_person: i64,
    /// Whether any household, and any person, has an id that is no number.
    pub has_text_households: bool,
    pub has_text_people: bool,
    /// The ids of the selection, where households must ascend.
    pub ascending_ids: Vec<i64>,
}

/// One reading of the file.
struct Pass {
    summary: DemandSummary,
    faults: Vec<Fault>,
    /// Whether the households came in order of their ids, which shows at no cost that they are grouped.
    is_ascending: bool,
}

impl Demand {
    /// All households of a file whose times are exact.
    pub fn plain(file: &TableFile, open: Opener, unique: Option<&'static str>) -> Demand {
        Demand::of(DemandSource::file(file.clone(), open, unique))
    }

    /// The same from any rows.
    pub fn of(source: DemandSource) -> Demand {
        Demand { sources: vec![source], ..Demand::none() }
    }

    pub fn none() -> Demand {
        Demand {
            sources: Vec::new(),
            is_grouped: false,
            households_at_once: 2048,
            conventions: Conventions::PLAIN,
            seed: 0,
            selection: None,
            amend: None,
            must_ascend: false,
            may_be_empty: false,
        }
    }

    pub fn name(&self) -> String {
        self.sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(" or ")
    }

    pub fn fault(&self, RowPlace { source, line }: RowPlace, cause: impl Display) -> Fault {
        Fault::at(&self.sources[source].name, line, cause)
    }

    /// The rows in the order of their sources.
    fn records(&self) -> Result<DemandRows, Fault> {
        let opened: Vec<DemandRows> = self.sources.iter().map(|source| (source.rows)()).collect::<Result<_, _>>()?;
        let placed = |(rows, source): (DemandRows, usize)| {
            rows.map(move |row| row.map(|row| DemandRow { place: RowPlace { source, ..row.place }, ..row }))
        };
        Ok(Box::new(opened.into_iter().zip(0..).flat_map(placed)))
    }

    pub fn summary(&self, log: &InputLog) -> Result<DemandSummary, Fault> {
        let mut pass = self.read_through(true, log)?;
        if !pass.is_ascending && !self.is_grouped && (self.must_ascend || !self.stands_together()?) {
            pass = self.read_through(false, log)?;
        }
        if pass.summary.trips == 0 && pass.faults.is_empty() && !self.may_be_empty {
            log.warn(Fault::in_file(&self.name(), "it has no trips"));
        }
        for fault in pass.faults {
            log.report(fault);
        }
        Ok(pass.summary)
    }

    /// Takes the households' rows to stand together if `is_grouped`, and else sorts them.
    fn read_through(&self, is_grouped: bool, log: &InputLog) -> Result<Pass, Fault> {
        let mut pass = Pass {
            summary: DemandSummary { is_grouped, ..DemandSummary::default() },
            faults: Vec::new(),
            is_ascending: true,
        };
        let mut previous = None;
        for group in self.groups(is_grouped)? {
            log.cancellation.check();
            match group.and_then(|records| self.sorted(records)) {
                Err(_) if pass.faults.len() == MAX_FAULTS_PER_FILE => break,
                Err(fault) => pass.faults.push(fault),
                Ok(records) => {
                    let household = &records[0].household;
                    pass.summary.count(&records, self.is_selected(household));
                    if self.must_ascend && self.is_selected(household) {
                        pass.summary.ascending_ids.extend(household.number());
                    }
                    pass.is_ascending &= previous.as_ref() < Some(household);
                    previous = Some(household.clone());
                }
            }
        }
        Ok(pass)
    }

    fn stands_together(&self) -> Result<bool, Fault> {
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
                pair[1].place.line
            );
            return Err(self.fault(pair[0].place, cause));
        }
        for [first, second] in records.array_windows().filter(|[first, second]| first.person == second.person) {
            let DemandSource { name, unique, .. } = &self.sources[first.place.source];
            let DemandRow { household, person, place: RowPlace { line, .. }, .. } = first;
            let cause = match unique {
                _ if first.place.source != second.place.source => {
                    format!("person {person} of household {household} is also on line {line} of {name}")
                }
                Some(column) if first.order == second.order => {
                    format!("column {column}: duplicate id for household {household}; it is also on line {line}")
                }
                _ => continue,
            };
            return Err(self.fault(second.place, cause));
        }
        if let Some(amend) = &self.amend {
            amend(&mut records);
        }
        Ok(records)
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
            let mut kept = None;
            while let Some(record) = records.next_if(|record| record.person == id) {
                match record.entry {
                    Entry::Activity(activity) | Entry::LastActivity(activity) => activities.push(activity),
                    Entry::Trip(trip) => trips.push(trip),
                    Entry::Record(record) => kept = Some(record),
                }
            }
            household.people.push(if !activities.is_empty() && trips.is_empty() {
                self.conventions.person(self.seed, &household.id, id, activities)
            } else {
                Person { id, stays: Vec::new(), trips, record: kept }
            });
        }
        household
    }
}

impl DemandSummary {
    fn count(&mut self, records: &[DemandRow], is_selected: bool) {
        self.households += u64::from(is_selected);
        for record in records {
            self.highest_household = self.highest_household.max(record.household.number().unwrap_or(0));
            self.highest_person = self.highest_person.max(record.person.number().unwrap_or(0));
            self.has_text_households |= record.household.number().is_none();
            self.has_text_people |= record.person.number().is_none();
        }
        for row in trip_rows(records) {
            self.trips += 1;
            let Some(Travel { mode, handling, .. }) = row.entry.travel() else { continue };
            if is_selected && *handling == Handling::ByMode && !self.modes.contains_key(mode) {
                self.modes.insert(mode.clone(), row.place);
            }
        }
    }
}
