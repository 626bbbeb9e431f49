//! The rows of an activity file in the layout of the Route Planner chapter.

use super::demand_cells::{around_midnight, between, check_member, occupants, vehicle};
use crate::base::Id;
use crate::formats::demand_rows::{DemandRow, Entry, RowPlace};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::Row;
use crate::formats::table::value::{self, TimeUnit};
use crate::planner::{Activity, BetaShape, Endpoint, TimeBounds, Travel};

/// The values of a 1999 row, which are told apart by their order.
pub struct Fields<'a> {
    row: &'a Row<'a>,
    values: std::iter::Peekable<std::vec::IntoIter<String>>,
}

impl<'a> Fields<'a> {
    pub fn of(row: &'a Row<'a>) -> Result<Fields<'a>, Fault> {
        let mut values: Vec<String> = Vec::new();
        for word in (0..row.len()).flat_map(|index| row.cell(index).split_whitespace()) {
            let word = row.with_point(word).map_err(|cause| row.fault(cause))?;
            match values.last_mut() {
                // A range may break after its dash, and a clock time before its half of the day.
                Some(last) if (last.len() > 1 && last.ends_with('-')) || word.starts_with(['A', 'P', 'a', 'p']) => {
                    last.push_str(&word)
                }
                _ => values.push(word.into_owned()),
            }
        }
        Ok(Fields { row, values: values.into_iter().peekable() })
    }

    fn next<T>(&mut self, name: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, Fault> {
        let text = self.values.next().ok_or_else(|| "the row ends before it".to_owned());
        text.and_then(|text| parse(&text)).map_err(|cause| self.row.fault(format!("column {name}: {cause}")))
    }

    fn integer(&mut self, name: &str) -> Result<i64, Fault> {
        self.next(name, whole_number)
    }

    fn list(&mut self, count_name: &str, name: &str) -> Result<Vec<Id>, Fault> {
        (0..self.integer(count_name)?).map(|_| self.integer(name).map(Id::Number)).collect()
    }

    /// `low-high`, or two bounds and two parameters of a beta distribution.
    fn time_bounds(&mut self, name: &str, unit: TimeUnit) -> Result<TimeBounds, Fault> {
        let range = |text: &str| {
            text.split_once('-').filter(|(low, _)| !low.is_empty()).map(|(low, high)| (low.to_owned(), high.to_owned()))
        };
        if let Some((low, high)) = self.values.peek().and_then(|text| range(text)) {
            return self.next(name, |_| between(value::time(&low, unit)?, value::time(&high, unit)?));
        }
        let lower = self.next(name, |text| value::time(text, unit))?;
        let bounds = self.next(name, |text| between(lower, value::time(text, unit)?))?;
        let parameter = |text: &str| {
            value::decimal(text).ok_or_else(|| format!("expected a beta parameter or -1, found {}", quoted(text)))
        };
        let (alpha, beta) = (self.next(name, parameter)?, self.next(name, parameter)?);
        Ok(TimeBounds {
            shape: (alpha > 0.0 && beta > 0.0)
                .then(|| BetaShape { alpha: alpha.clamp(1e-3, 1e6), beta: beta.clamp(1e-3, 1e6) }),
            ..bounds
        })
    }

    pub fn activity(mut self, unit: TimeUnit) -> Result<DemandRow, Fault> {
        let member = |text: &str| check_member(whole_number(text)?);
        let household = self.next("HHID", member)?;
        let person = self.next("PERID", member)?;
        let id = self.integer("ACTNO")?;
        let purpose = self.integer("ACTTYP")?;
        self.integer("PRIORITY")?;
        let start = self.time_bounds("START", unit)?;
        let end = self.time_bounds("END", unit)?;
        let duration = self.time_bounds("DURATION", unit)?;
        let (code, vehicle) = (self.integer("MODE")?, vehicle(self.integer("VEHID")?));
        // Of several candidate locations, the first is the one that was chosen.
        let location = self
            .list("N_LOC", "LOCATION")?
            .into_iter()
            .next()
            .ok_or_else(|| self.row.fault("column N_LOC: the activity has no location"))?;
        let others = self.list("N_OTHERS", "OTHERSID")?;
        let activity = around_midnight(Activity {
            id,
            endpoint: Endpoint::Location(location),
            start,
            end,
            duration,
            travel: Travel { occupants: occupants(code, 0), others, purpose, ..Travel::new(Id::Number(code), vehicle) },
            is_omitted: false,
        });
        Ok(DemandRow {
            household,
            person,
            order: [id, 0],
            place: RowPlace::on_line(self.row.line),
            entry: Entry::Activity(activity),
        })
    }
}

fn whole_number(text: &str) -> Result<i64, String> {
    value::integer(text).ok_or_else(|| format!("expected a whole number, found {}", quoted(text)))
}
