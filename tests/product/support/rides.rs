//! Finds planned rides in a GTFS feed. It shares no code with the importer.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use jiff::civil::Date;

use super::Row;

pub struct Timetable {
    /// The services of the date, of the day before and of the day after.
    services: [HashSet<String>; 3],
    trips: HashMap<String, Row>,
    pub calls: HashMap<String, Vec<Row>>,
    frequencies: Vec<Row>,
}

pub fn table(feed: &Path, name: &str) -> Vec<Row> {
    let mut bytes = std::fs::read(feed.join(name)).unwrap_or_default();
    if feed.is_file() {
        let mut zip = zip::ZipArchive::new(std::fs::File::open(feed).unwrap()).unwrap();
        let index = zip.file_names().position(|entry| entry.unwrap().rsplit('/').next() == Some(name));
        index.map(|index| zip.by_index(index).unwrap().read_to_end(&mut bytes).unwrap());
    }
    let text = String::from_utf8_lossy(&bytes);
    csv::ReaderBuilder::new()
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn seconds(clock: &str) -> Option<i64> {
    clock.split(':').try_fold(0, |total, part| Some(total * 60 + part.parse::<i64>().ok()?))
}

fn services(feed: &Path, date: Date) -> HashSet<String> {
    let day = date.strftime("%Y%m%d").to_string();
    let weekday = date.strftime("%A").to_string().to_lowercase();
    let weekly = table(feed, "calendar.txt")
        .into_iter()
        .filter(|row| row["start_date"] <= day && day <= row["end_date"] && row[&weekday] == "1");
    let mut running: HashSet<String> = weekly.map(|row| row["service_id"].clone()).collect();
    for row in table(feed, "calendar_dates.txt").into_iter().filter(|row| row["date"] == day) {
        match row["exception_type"].as_str() {
            "1" => running.insert(row["service_id"].clone()),
            _ => running.remove(&row["service_id"]),
        };
    }
    running
}

impl Timetable {
    pub fn read(feed: &Path, date: &str) -> Timetable {
        let date = date.parse::<Date>().unwrap();
        let mut calls = HashMap::<String, Vec<Row>>::new();
        for row in table(feed, "stop_times.txt") {
            calls.entry(row["trip_id"].clone()).or_default().push(row);
        }
        for calls in calls.values_mut() {
            calls.sort_by_key(|call| call["stop_sequence"].parse::<i64>().unwrap());
        }
        Timetable {
            services: [date, date.yesterday().unwrap(), date.tomorrow().unwrap()].map(|date| services(feed, date)),
            trips: table(feed, "trips.txt").into_iter().map(|row| (row["trip_id"].clone(), row)).collect(),
            calls,
            frequencies: table(feed, "frequencies.txt"),
        }
    }

    pub fn runs_today(&self, trip: &str) -> bool {
        self.services[0].contains(&self.trips[trip]["service_id"])
    }

    /// Whether the feed has the ride of a row of `legs.csv`. A blank time must lie between the stated ones around it.
    pub fn has(&self, leg: &Row) -> bool {
        let (Some(trip), Some(calls)) = (self.trips.get(&leg["trip_id"]), self.calls.get(&leg["trip_id"])) else {
            return false;
        };
        let fits = |at: usize, [stop, time, column, ban]: [&str; 4], shift: i64| {
            let stated = |call: &Row| seconds(&call[column]);
            let before = calls[..=at].iter().rev().find_map(stated);
            let after = calls[at..].iter().find_map(stated);
            let time = leg[time].parse::<i64>().unwrap() - shift;
            let is_in_time = before.zip(after).is_some_and(|(before, after)| (before..=after).contains(&time));
            calls[at]["stop_id"] == leg[stop] && calls[at].get(ban).is_none_or(|kind| kind != "1") && is_in_time
        };
        // One who stays aboard waits out the layover at the end of the first trip's leg.
        let layover: i64 = leg["wait"].parse().unwrap();
        let rides = |shift: i64| {
            let on = (0..calls.len()).find(|at| fits(*at, ["from", "depart", "departure_time", "pickup_type"], shift));
            on.is_some_and(|on| {
                (on + 1..calls.len())
                    .any(|at| fits(at, ["to", "arrive", "arrival_time", "drop_off_type"], shift + layover))
            })
        };
        let periods = self.frequencies.iter().filter(|row| row["trip_id"] == leg["trip_id"]);
        let starts = periods.flat_map(|row| {
            (seconds(&row["start_time"]).unwrap()..seconds(&row["end_time"]).unwrap())
                .step_by(row["headway_secs"].parse().unwrap())
        });
        let mut shifts: Vec<i64> = starts.map(|start| start - seconds(&calls[0]["departure_time"]).unwrap()).collect();
        if shifts.is_empty() {
            shifts.push(0);
        }
        let mut days =
            self.services.iter().zip([0, 86_400, -86_400]).filter(|(running, _)| running.contains(&trip["service_id"]));
        trip["route_id"] == leg["route_id"] && days.any(|(_, back)| shifts.iter().any(|shift| rides(shift - back)))
    }
}
