//! When a row of `link_tod.csv` or `movement_tod.csv` holds.

use jiff::civil::{Date, Weekday};
use rustc_hash::FxHashMap;

use super::folder::{Folder, flag, given};
use crate::base::{Duration, Id, Time, Window};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table};

const TIME_SET: Names = &["TIMEDAY_ID"];
const DAYS: [Names; 7] =
    [&["SUNDAY"], &["MONDAY"], &["TUESDAY"], &["WEDNESDAY"], &["THURSDAY"], &["FRIDAY"], &["SATURDAY"]];

/// What holds just before this holds for good, so that nobody waits until then for a link that never opens.
const HORIZON: Time = Time::from_seconds(3 * 86_400);

/// Some hours of some days of the week, from Sunday.
#[derive(Clone, Copy)]
struct Weekly {
    days: [bool; 7],
    start: Time,
    end: Time,
}

pub struct Calendar {
    weekday: Weekday,
    sets: FxHashMap<Id, Vec<Weekly>>,
}

#[derive(Clone, Copy)]
pub struct PeriodColumns {
    time_day: Column,
    set: Column,
}

impl PeriodColumns {
    pub fn of(table: &Table<'_>) -> PeriodColumns {
        PeriodColumns { time_day: table.column(&["TIME_DAY"]), set: table.column(TIME_SET) }
    }
}

impl Calendar {
    /// Without a date, the day is a Wednesday.
    pub fn read(folder: &Folder<'_>, date: Option<Date>) -> Result<Calendar, Fault> {
        let mut calendar =
            Calendar { weekday: date.map_or(Weekday::Wednesday, Date::weekday), sets: FxHashMap::default() };
        if let Some((mut table, [id, start, end])) =
            folder.optional("time_set_definitions", [TIME_SET, &["START_TIME"], &["END_TIME"]])?
        {
            let columns = table.require(DAYS)?;
            table.for_each(folder.log, |row| {
                let mut days = [false; 7];
                for (day, column) in days.iter_mut().zip(columns) {
                    *day = flag(row, column)? == Some(true);
                }
                let [start, end] = [start, end]
                    .map(|column| clock(row.text(column)).ok_or_else(|| row.expected(column, "a time such as 07:30")));
                calendar.sets.entry(row.id(id)?).or_default().push(Weekly { days, start: start?, end: end? });
                Ok(())
            });
        }
        Ok(calendar)
    }

    /// On the day, and on the two after it.
    pub fn windows(&self, row: &Row<'_>, PeriodColumns { time_day, set }: PeriodColumns) -> Result<Vec<Window>, Fault> {
        let times = match (given(row, time_day), given(row, set)) {
            (Some(text), _) => {
                &vec![weekly(text).ok_or_else(|| row.expected(time_day, "days and times such as 01111100_0700_0900"))?]
            }
            (None, Some(id)) => self
                .sets
                .get(&row.id(set)?)
                .ok_or_else(|| row.fault_in(set, format!("time_set_definitions.csv has no {}", quoted(id))))?,
            (None, None) => return Err(row.fault("it needs a `time_day` or a `timeday_id`")),
        };
        // Counted from the day before, whose hours may run past midnight.
        let on_day = |&Weekly { days, start, end }: &Weekly, day: u32| {
            let end = if end <= start { end + Duration::DAY } else { end };
            let [start, end] =
                [start, end].map(|time| (time + Duration::from_seconds(day * 86_400)).earlier_by(Duration::DAY));
            let weekday = self.weekday.wrapping_add(i64::from(day) - 1).to_sunday_zero_offset();
            let end = if end >= HORIZON { Time::NEVER } else { end };
            (days[weekday as usize] && start < end).then_some(Window { start, end })
        };
        Ok(times.iter().flat_map(|weekly| (0..4).filter_map(move |day| on_day(weekly, day))).collect())
    }
}

/// `hh:mm` or `hhmm`.
fn clock(text: &str) -> Option<Time> {
    let spelt = match value::digits(text) {
        Some(number) if matches!(text.len(), 3 | 4) || number == 0 => format!("{}:{:02}", number / 100, number % 100),
        _ => text.contains(':').then(|| text.to_owned())?,
    };
    value::time(&spelt, TimeUnit::Seconds).ok()
}

/// The eighth flag is for holidays, which are not known.
fn weekly(text: &str) -> Option<Weekly> {
    let [flags, start, end] = text.split('_').collect::<Vec<_>>().try_into().ok()?;
    let flags =
        Some(flags.as_bytes()).filter(|flags| flags.len() == 8 && flags.iter().all(|flag| b"01".contains(flag)))?;
    Some(Weekly { days: std::array::from_fn(|day| flags[day] == b'1'), start: clock(start)?, end: clock(end)? })
}

/// A change that holds within some windows.
pub struct Timed<T> {
    pub windows: Vec<Window>,
    pub change: T,
}

/// All of time, cut wherever one of the windows starts or ends.
pub fn spans<'a>(windows: impl Iterator<Item = &'a Window>) -> Vec<Window> {
    let mut moments: Vec<Time> =
        windows.flat_map(|window| [window.start, window.end]).chain([Time::ZERO, Time::NEVER]).collect();
    moments.sort_unstable();
    moments.dedup();
    moments.array_windows().map(|&[start, end]| Window { start, end }).collect()
}

/// Those that hold throughout a span, in their order.
pub fn in_force<T>(changes: &[Timed<T>], span: Window) -> impl Iterator<Item = &T> {
    changes
        .iter()
        .filter(move |timed| timed.windows.iter().any(|window| window.contains(span.start)))
        .map(|timed| &timed.change)
}
