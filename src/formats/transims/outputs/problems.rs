//! The problem file of version 4.

use crate::base::{Duration, Time};
use crate::formats::output::Put;
use crate::formats::transims::control::Control;
use crate::formats::transims::plans::PlanKey;
use crate::formats::transims::settings::TimeFormat;
use crate::planner::Cause;

const COLUMNS: [&str; 10] =
    ["HHOLD", "PERSON", "TRIP", "LEG", "MODE", "PROBLEM", "START", "ORIGIN", "ARRIVE", "DESTINATION"];
const SEPARATORS: [(&str, &str); 3] = [("TAB_DELIMITED", "\t"), ("COMMA_DELIMITED", ","), ("SPACE_DELIMITED", " ")];

/// A kind of problem, by the Router's number and name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProblemCode {
    pub number: i64,
    pub name: &'static str,
}

impl From<Cause> for ProblemCode {
    fn from(cause: Cause) -> ProblemCode {
        let (number, name) = match cause {
            Cause::NoPath | Cause::TransferLimit | Cause::SearchLimit | Cause::Skipped => (1, "Path Building"),
            Cause::Late => (2, "Time Schedule"),
            Cause::NoNode => (3, "Zero Node"),
            Cause::UnknownMode => (6, "Travel Mode"),
            Cause::CarElsewhere | Cause::CarInUse | Cause::SharedRide => (7, "Vehicle Access"),
            Cause::WalkLimit => (8, "Walk Distance"),
            Cause::WaitLimit => (9, "Wait Time"),
            Cause::NoFootAccess => (10, "Walk Access"),
            Cause::NoParkAndRideLot => (12, "Park-&-Ride Lot"),
            Cause::BicycleLimit => (13, "Bike Distance"),
            Cause::Barred => (25, "Access Restriction"),
            Cause::UnknownLocation | Cause::OffNetwork => (27, "Activity Location"),
            Cause::NoKissAndRideLot => (30, "Kiss-&-Ride Lot"),
            Cause::NoVehicle => (31, "Vehicle ID"),
        };
        ProblemCode { number, name }
    }
}

pub struct ProblemRow {
    pub key: PlanKey,
    pub mode: i64,
    pub code: ProblemCode,
    pub times: [Time; 2],
    pub ends: [i64; 2],
}

pub struct ProblemFile {
    format: &'static str,
    separator: &'static str,
    time_format: TimeFormat,
    follows_router: bool,
    scaling_factor: i64,
}

impl ProblemFile {
    pub fn new(control: &Control<'_>, scaling_factor: i64) -> ProblemFile {
        const KEY: &str = "NEW_PROBLEM_FORMAT";
        let usual = control.text("DEFAULT_FILE_FORMAT").filter(|_| control.follows_router);
        let wanted = control.text(KEY).or(usual).unwrap_or("VERSION3").to_uppercase();
        let known = SEPARATORS.into_iter().find(|(format, _)| *format == wanted);
        if known.is_none() && wanted != "VERSION3" && control.text(KEY).is_some() {
            control.log.warn(
                control.fault(KEY, "this format is not written, so the file is TAB_DELIMITED, as its .def file says"),
            );
        }
        let (format, separator) = known.unwrap_or(SEPARATORS[0]);
        ProblemFile {
            format,
            separator,
            time_format: TimeFormat::of(control),
            follows_router: control.follows_router,
            scaling_factor,
        }
    }

    pub fn header(&self) -> String {
        COLUMNS.join(self.separator) + "\n"
    }

    /// The text of its `.def` file.
    pub fn definition(&self) -> String {
        let kind = |name: &str| if ["START", "ARRIVE"].contains(&name) { "STRING" } else { "INTEGER" };
        let columns =
            COLUMNS.iter().zip(1..).map(|(name, position)| format!("{name}, {}, {position}, 16\n", kind(name)));
        format!("AECOM HEADER, {}, 1\n{}", self.format, columns.collect::<String>())
    }

    pub fn write(&self, row: &ProblemRow, out: &mut Vec<u8>) {
        let PlanKey { traveller, trip } = row.key;
        for number in
            [traveller / self.scaling_factor, traveller % self.scaling_factor, trip, 0, row.mode, row.code.number]
        {
            out.integer(number).text(self.separator);
        }
        self.write_time(row.times[0], out).text(self.separator).integer(row.ends[0]).text(self.separator);
        self.write_time(row.times[1], out).text(self.separator).integer(row.ends[1]).text("\n");
    }

    fn write_time<'a>(&self, time: Time, out: &'a mut Vec<u8>) -> &'a mut Vec<u8> {
        let seconds = time.seconds();
        match self.time_format {
            TimeFormat::Seconds => out.integer(seconds),
            // With no point, it could be read back as seconds.
            TimeFormat::Hours if self.follows_router && seconds.is_multiple_of(3600) => {
                out.integer(seconds / 3600).text(".0")
            }
            TimeFormat::Hours => out.decimal(f64::from(seconds) / 3600.0, 4),
            _ if !self.follows_router => out.format(format_args!("{time}")),
            TimeFormat::Code => out.format(format_args!("ALL{:02}:{:02}", seconds / 3600, seconds / 60 % 60)),
            format => out.text(&router_clock(seconds, format == TimeFormat::HalfDayClock)),
        }
    }
}

/// As `8:05`, `8:05:30PM`, or a day later `1@8:05`.
fn router_clock(seconds: u32, has_halves: bool) -> String {
    let day = Duration::DAY.seconds();
    let (hour, minute, second) = (seconds % day / 3600, seconds / 60 % 60, seconds % 60);
    let days = if seconds < day { String::new() } else { format!("{}@", seconds / day) };
    let rest = if second == 0 { format!("{minute:02}") } else { format!("{minute:02}:{second:02}") };
    match (has_halves, hour, minute + second) {
        (false, ..) if seconds == day => "24:00".to_owned(),
        (false, ..) => format!("{days}{hour}:{rest}"),
        (true, 0, 0) => format!("{days}MIDNIGHT"),
        (true, 12, 0) => format!("{days}NOON"),
        (true, ..) => format!("{days}{}:{rest}{}", (hour + 11) % 12 + 1, if hour < 12 { "AM" } else { "PM" }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_times_are_written_as_the_router_writes_them() {
        let times = [0, 1830, 43_200, 47_100, 86_400, 90_000];
        assert_eq!(
            times.map(|time| router_clock(time, false)),
            ["0:00", "0:30:30", "12:00", "13:05", "24:00", "1@1:00"]
        );
        assert_eq!(
            times.map(|time| router_clock(time, true)),
            ["MIDNIGHT", "12:30:30AM", "NOON", "1:05PM", "1@MIDNIGHT", "1@1:00AM"]
        );
    }
}
