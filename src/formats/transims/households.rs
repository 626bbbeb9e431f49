//! The household list, and the household record file.

use rustc_hash::FxHashSet;

use super::activities::{HOUSEHOLD, PERSON};
use super::control::{Control, uncommented};
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Lines, Row, Table, TextFile, value};

/// The only households to plan, and perhaps only some of their trips.
#[derive(Default)]
pub struct Chosen {
    pub households: Option<FxHashSet<Id>>,
    pub records: Option<Records>,
}

/// Household, person and trip, where 0 stands for all.
pub struct Records(FxHashSet<[i64; 3]>);

impl Records {
    pub fn has_person(&self, household: i64, person: i64) -> bool {
        self.0.contains(&[household, 0, 0]) || self.0.contains(&[household, person, 0])
    }

    pub fn names_trip(&self, household: i64, person: i64, trip: i64) -> bool {
        trip > 0 && [person, 0].iter().any(|person| self.0.contains(&[household, *person, trip]))
    }
}

pub fn read(control: &Control<'_>) -> Result<Chosen, Fault> {
    const RECORDS: &str = "HOUSEHOLD_RECORD_FILE";
    match (control.text_file(&["HOUSEHOLD_LIST"])?, control.text_file(&[RECORDS])?) {
        (None, None) => Ok(Chosen::default()),
        (Some(list), None) => Ok(Chosen { households: Some(household_list(control, list)?), records: None }),
        (None, Some(records)) => {
            let records = read_records(control, records)?;
            let households = records.0.iter().map(|[household, ..]| Id::Number(*household)).collect();
            Ok(Chosen { households: Some(households), records: Some(records) })
        }
        (Some(_), Some(_)) => Err(control.fault(RECORDS, "give this or HOUSEHOLD_LIST, and not both")),
    }
}

fn read_records(control: &Control<'_>, text_file: TextFile<'_>) -> Result<Records, Fault> {
    let (mut table, [household]) = Table::open(text_file, [HOUSEHOLD])?;
    let columns = [PERSON, &["RECORD", "TRIP", "ACTIVITY", "REC", "NUM"]].map(|names| table.column(names));
    let mut records = FxHashSet::default();
    table.for_each(control.log, |row| {
        let [person, trip] = columns.map(|column| row.optional(column, Row::integer));
        records.insert([row.integer(household)?, person?.unwrap_or(0), trip?.unwrap_or(0)]);
        Ok(())
    });
    Ok(Records(records))
}

/// Ids, any number to a line, perhaps below a heading. The Router reads only the first of each line.
fn household_list(control: &Control<'_>, text_file: TextFile<'_>) -> Result<FxHashSet<Id>, Fault> {
    let mut lines = Lines::new(text_file)?;
    let mut households = FxHashSet::default();
    let name = lines.name.clone();
    while let Some((number, line)) = lines.next_line()? {
        let words = uncommented(line).split(|character: char| character.is_whitespace() || ",;\"".contains(character));
        let mut words = words.filter(|word| !word.is_empty()).peekable();
        if households.is_empty()
            && number < 10
            && words.peek().is_some_and(|word| word.starts_with(char::is_alphabetic))
        {
            continue;
        }
        for word in words.take(if control.follows_router { 1 } else { usize::MAX }) {
            let id = value::integer(word)
                .ok_or_else(|| Fault::at(&name, number, format!("expected a household's id, found {}", quoted(word))));
            households.extend(control.log.or_report(id).map(Id::Number));
        }
    }
    Ok(households)
}
