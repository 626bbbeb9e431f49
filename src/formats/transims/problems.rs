//! The problem file, and the messages that go with it.

use super::outputs::Outputs;
use super::plans::{location, number};
use super::settings::{Dialect, TimeFormat};
use crate::base::Time;
use crate::formats::output::Put;
use crate::planner::{ActivityTime, Anomaly, Cause, Outcome, TravellerDay, Trip, anomalies};

const COLUMNS: [&str; 10] =
    ["HHOLD", "PERSON", "TRIP", "LEG", "MODE", "PROBLEM", "START", "ORIGIN", "ARRIVE", "DESTINATION"];

fn definition() -> String {
    let kind = |name: &str| if ["START", "ARRIVE"].contains(&name) { "STRING" } else { "INTEGER" };
    let columns = COLUMNS.iter().zip(1..).map(|(name, position)| format!("{name}, {}, {position}, 16\n", kind(name)));
    format!("AECOM HEADER, TAB_DELIMITED, 1\n{}", columns.collect::<String>())
}

fn version_4_code(cause: Cause) -> i64 {
    match cause {
        Cause::NoPath | Cause::TransferLimit | Cause::SearchLimit | Cause::Skipped => 1,
        Cause::Late => 2,
        Cause::UnknownMode => 6,
        Cause::CarElsewhere | Cause::CarInUse | Cause::SharedRide => 7,
        Cause::WalkLimit => 8,
        Cause::WaitLimit => 9,
        Cause::NoParkAndRideLot => 12,
        Cause::BicycleLimit => 13,
        Cause::UnknownLocation | Cause::OffNetwork => 27,
        Cause::NoVehicle => 31,
    }
}

fn log_trip(traveller: i64, trip: &Trip, outcome: &Outcome, messages: &mut Vec<u8>) {
    let (from, to) = (location(&trip.from), location(&trip.to));
    messages
        .format(format_args!("traveler {traveller} trip {} from {from} to {to} at {}: ", trip.number, outcome.depart));
    match &outcome.plan {
        Ok(journey) => messages.format(format_args!("arrives {}\n", journey.arrive)),
        Err(problem) => messages.text(&problem.reason).text("\n"),
    };
}

impl Outputs {
    /// The `.def` file of the problem file. The 1999 dialect has none.
    pub fn problem_definition(&self) -> Option<String> {
        (self.dialect == Dialect::Version4).then(definition)
    }

    pub fn problem_header(&self) -> String {
        if self.dialect == Dialect::Version4 { COLUMNS.join("\t") + "\n" } else { String::new() }
    }

    pub fn write_problems(&self, day: TravellerDay<'_>, out: &mut Vec<u8>, messages: &mut Vec<u8>) {
        let traveller = self.traveller(day.household, &day.person.id);
        for (trip, outcome) in day.person.trips.iter().zip(&day.plan.outcomes) {
            if self.logs_trips {
                log_trip(traveller, trip, outcome, messages);
            }
            if let (Err(problem), Dialect::Version4) = (&outcome.plan, self.dialect) {
                out.integer(number(day.household)).text("\t").integer(number(&day.person.id)).text("\t");
                out.integer(trip.number).text("\t0\t").integer(number(&trip.mode)).text("\t");
                out.integer(version_4_code(problem.cause)).text("\t");
                self.write_time(outcome.depart, out).text("\t").integer(location(&trip.from)).text("\t");
                self.write_time(trip.due, out).text("\t").integer(location(&trip.to)).text("\n");
            }
        }
        if self.dialect == Dialect::Chapter {
            for (index, anomaly) in anomalies(day.person, day.plan) {
                let warning = self.write_anomaly(day, index, anomaly, out);
                if self.warns_of_anomalies {
                    messages.text("#WARNING (1) in [ROUTER]: ").text(&warning).text("\n");
                }
            }
        }
    }

    fn write_time<'a>(&self, time: Time, out: &'a mut Vec<u8>) -> &'a mut Vec<u8> {
        match self.time_format {
            TimeFormat::Seconds => out.integer(time.seconds()),
            TimeFormat::Hours => out.decimal(f64::from(time.seconds()) / 3600.0, 4),
            TimeFormat::Clock => out.format(format_args!("{time}")),
        }
    }

    /// Writes the record of the chapter's section 5.6.4, and gives its warning.
    fn write_anomaly(&self, day: TravellerDay<'_>, index: usize, anomaly: Anomaly, out: &mut Vec<u8>) -> String {
        let TravellerDay { person, plan, .. } = day;
        let household = number(day.household);
        let traveller = self.traveller(day.household, &person.id);
        let stay = person.stays.get(index);
        let trip = index.checked_sub(1).map(|trip| &person.trips[trip]);
        let trip_number = trip.map(|trip| trip.number).or(stay.map(|stay| stay.number)).unwrap_or(0);
        let activity = stay.map_or(trip_number, |stay| stay.activity.id);
        let mut record = |has_plan: bool, kind: u8, fields: &[String]| {
            let (trip, leg) = if has_plan { (trip_number, 1) } else { (-1, -1) };
            out.format(format_args!("{household} {traveller} {activity} {trip} {leg} {kind} {}", fields.len()));
            for field in fields {
                out.text(" ").text(field);
            }
            out.text("\n");
        };
        match (anomaly, trip) {
            (Anomaly::NoPath, Some(trip)) => {
                let from = location(&trip.from);
                let to = location(&trip.to);
                let depart = plan.outcomes[index - 1].depart.seconds();
                let mode = self.mode_strings.get(&trip.mode).cloned().unwrap_or_else(|| trip.mode.to_string());
                record(
                    false,
                    1,
                    &[from.to_string(), "1".into(), to.to_string(), "1".into(), mode.clone(), depart.to_string()],
                );
                format!(
                    "No path found for activity {household} {traveller} {activity} between {from} (ActLoc) and {to} (ActLoc), mode {mode} departing {depart}"
                )
            }
            (Anomaly::InvalidTime { which, lower, upper, actual }, _) => {
                record(true, 2, &[which as u32, lower, upper, actual].map(|field| field.to_string()));
                let (what, bound) = match which {
                    ActivityTime::Start => ("Start", "Start Time"),
                    ActivityTime::End => ("End", "End Time"),
                    ActivityTime::Duration => ("Duration", "Duration"),
                };
                format!(
                    "Traveler {traveller}'s activity choices infeasible: {what} of activity at time {actual} but {bound} bound is ({lower}, {upper})"
                )
            }
            (Anomaly::InvalidSharedRideTime { arrive, latest_start, stop }, _) => {
                let [arrive, latest_start, stop] = [arrive, latest_start, stop].map(|time| time.seconds().to_string());
                let warning = format!(
                    "Traveler {traveller}'s shared ride to activity {activity} arrives at {arrive} but it must start by {latest_start} and ends at {stop}"
                );
                record(true, 4, &[arrive, latest_start, stop]);
                warning
            }
            (Anomaly::InvalidSharedRide | Anomaly::NoPath, _) => {
                record(false, 3, &[]);
                format!(
                    "Traveler {traveller}'s shared ride to activity {activity} does not match any of the driver's activities"
                )
            }
        }
    }
}
