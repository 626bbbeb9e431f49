//! The rows of an activity or trip file, whatever its layout.

use super::error::Fault;
use super::table::{Row, Table, TextFile};
use super::table_file::TableFile;
use crate::base::Id;
use crate::planner::{Activity, Record, Travel, Trip};

pub struct DemandRow {
    pub household: Id,
    pub person: Id,
    /// A person's rows are put in this order: by the first number, and then by the second.
    pub order: [i64; 2],
    pub place: RowPlace,
    pub entry: Entry,
}

/// Where a row stands.
#[derive(Clone, Copy)]
pub struct RowPlace {
    /// Among the demand's sources.
    pub(super) source: usize,
    pub(super) line: u64,
}

impl RowPlace {
    pub fn on_line(line: u64) -> RowPlace {
        RowPlace { source: 0, line }
    }
}

pub enum Entry {
    Activity(Activity),
    /// One with no end, which must be its person's last.
    LastActivity(Activity),
    Trip(Trip),
    /// It comes before its person's trips, and is there even if they have none.
    Record(Record),
}

impl Entry {
    pub fn travel(&self) -> Option<&Travel> {
        match self {
            Entry::Activity(activity) | Entry::LastActivity(activity) => Some(&activity.travel),
            Entry::Trip(trip) => Some(&trip.travel),
            Entry::Record(_) => None,
        }
    }
}

pub type Parser = Box<dyn Fn(&Row<'_>) -> Result<DemandRow, Fault> + Send>;

pub type Opener = Box<dyn Fn(TextFile<'static>) -> Result<DemandTable, Fault> + Send + Sync>;

/// A table that has been opened, and how to read its rows.
pub struct DemandTable {
    pub table: Table<'static>,
    pub parse: Parser,
}

pub type DemandRows = Box<dyn Iterator<Item = Result<DemandRow, Fault>> + Send>;

/// Rows that can be read again and again.
pub struct DemandSource {
    pub name: String,
    /// What it calls the id that orders a person's rows, if no two may share one.
    pub unique: Option<&'static str>,
    pub rows: Box<dyn Fn() -> Result<DemandRows, Fault> + Send + Sync>,
}

impl DemandSource {
    /// With each person's rows in the order in which they stand, whatever their ids.
    pub fn in_line_order(self) -> DemandSource {
        let by_line = |row: DemandRow| DemandRow { order: [row.place.line.cast_signed(), 0], ..row };
        let rows = move || Ok(Box::new((self.rows)()?.map(move |row| row.map(by_line))) as DemandRows);
        DemandSource { name: self.name, unique: None, rows: Box::new(rows) }
    }

    pub fn file(file: TableFile, open: Opener, unique: Option<&'static str>) -> DemandSource {
        let name = file.name();
        let rows = move || {
            if file.on_disk().is_some_and(|path| !path.is_file() && path.exists()) {
                let cause = "it has to be read twice, so it must be a file, not a pipe or a folder";
                return Err(Fault::in_file(&file.name(), cause));
            }
            let DemandTable { mut table, parse } = open(TextFile::of(&file)?)?;
            Ok(Box::new(std::iter::from_fn(move || Some(table.next_row()?.and_then(|row| parse(&row))))) as DemandRows)
        };
        DemandSource { name, unique, rows: Box::new(rows) }
    }
}

/// Those of one household that stand for a trip. A person's first activity does not.
pub fn trip_rows(records: &[DemandRow]) -> impl Iterator<Item = &DemandRow> {
    let days = records.chunk_by(|a, b| a.person == b.person);
    days.flat_map(|day| &day[usize::from(!matches!(day[0].entry, Entry::Trip(_)))..])
}
