//! Link delay files: means by period in either dialect, or raw observations.

use std::collections::BTreeMap;

use super::control::Control;
use super::fit::{self, Observation};
use super::rules::TIMES;
use super::streets::{Heading, LINK, Roads};
use crate::base::{Duration, Rows, Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table, find_on_disk};
use crate::network::{Movement, Period, RoadId, TurnDelay};

const OBSERVED: Names = &["TRAVEL_TIME"];

#[derive(Default)]
pub struct Delays {
    /// By road.
    pub links: Rows<Period>,
    pub turns: Vec<TurnDelay>,
}

/// A mean, with the line that gave it.
#[derive(Clone, Copy)]
struct Mean {
    road: RoadId,
    window: Window,
    time: Duration,
    line: u32,
}

/// Of one road in one period, with the line of its first row.
struct Sums {
    vehicles: f64,
    seconds: f64,
    line: u32,
}

struct Reader<'a> {
    table: Table<'static>,
    roads: &'a Roads,
    log: &'a InputLog,
    link: Column,
    heading: Heading,
}

pub fn read(control: &Control<'_>, roads: &Roads) -> Result<Delays, Fault> {
    const KEY: &str = "LINK_DELAY_FILE";
    // Before the first simulation of a feedback loop, the chapter's file does not exist yet.
    if let Some(path) =
        control.path(KEY).filter(|path| control.is_spelt(KEY, "ROUTER_LINK_DELAY_FILE") && find_on_disk(path).is_none())
    {
        control
            .log
            .warn(control.fault(KEY, format!("there is no file {}, so free-flow times are used", path.display())));
        return Ok(Delays::default());
    }
    let Some(text_file) = control.text_file(&[KEY])? else { return Ok(Delays::default()) };
    let (table, [link]) = Table::open(text_file, [LINK])?;
    let mut reader = Reader { heading: Heading::of(&table)?, table, roads, log: control.log, link };
    let mut turns = BTreeMap::new();
    let means = match (reader.table.column(&["SUM"]).exists(), reader.table.column(TIMES[1]).exists()) {
        (true, _) => reader.sums()?,
        (_, false) if reader.table.column(OBSERVED).exists() => return reader.observations(),
        _ => reader.means(&mut turns)?,
    };
    let interpolates = control.flag("INTERPOLATE_LINK_DELAYS").unwrap_or(false);
    let periods = |road: RoadId, means: &[Mean]| {
        let flat: Vec<Period> =
            reader.in_order(means).iter().map(|mean| Period::constant(mean.window, mean.time)).collect();
        if interpolates { fit::interpolate(&flat, roads.streets.link(road).free_flow[road.direction()]) } else { flat }
    };
    let mut delays = Delays::default();
    let by_road = Rows::group(2 * roads.streets.links.len(), means.iter().map(|mean| (mean.road.index(), *mean)));
    drop(means);
    for road in roads.streets.roads() {
        delays.links.push_row(periods(road, &by_road[road.index()]));
    }
    for (movement, means) in turns {
        delays.turns.extend(periods(movement.from, &means).into_iter().map(|period| TurnDelay { movement, period }));
    }
    Ok(delays)
}

/// A clock shows midnight alike at either end of the day.
fn read_window(row: &Row<'_>, start: Column, end: Column) -> Result<Window, Fault> {
    let (from, to) = (row.clock_or_seconds(start)?, row.clock_or_seconds(end)?);
    let midnight = Time::ZERO + Duration::DAY;
    if from < to {
        Ok(Window { start: from, end: to })
    } else if to == Time::ZERO && from > to && from < midnight {
        Ok(Window { start: from, end: midnight })
    } else if from == midnight && to > Time::ZERO && to < midnight {
        Ok(Window { start: Time::ZERO, end: to })
    } else {
        Err(row.fault_in(end, format!("the period ends at {to}, which is not after its start at {from}")))
    }
}

impl Reader<'_> {
    fn in_order(&self, means: &[Mean]) -> Vec<Mean> {
        let mut means = means.to_vec();
        means.sort_by_key(|mean| mean.window);
        means.dedup_by(|later, earlier| {
            let overlaps = later.window.start < earlier.window.end;
            if overlaps {
                let cause =
                    format!("this period overlaps the one on line {} for the same link and direction", earlier.line);
                self.log.report(Fault::at(self.table.name(), later.line.into(), cause));
            }
            overlaps
        });
        means
    }

    /// Version 4.
    fn means(&mut self, turns: &mut BTreeMap<Movement, Vec<Mean>>) -> Result<Vec<Mean>, Fault> {
        let [start, end, time] = self.table.require([TIMES[0], TIMES[1], &["AVG_TIME", "TTIME", "TRAVEL_TIME"]])?;
        let [volume, connections] =
            [&["AVG_VOLUME", "VOLUME"][..], &["NCONNECT", "NUM_CONNECT"]].map(|names| self.table.column(names));
        let roads = self.roads;
        let link = self.link;
        let heading = self.heading;
        let mut means = Vec::new();
        let mut master = |row: &Row<'_>| {
            let road = roads.road(row, link, heading)?;
            let mean =
                Mean { road, window: read_window(row, start, end)?, time: row.duration(time)?, line: row.line as u32 };
            let has_traffic = row.optional(volume, Row::quantity)?.is_none_or(|volume| volume > 0.0);
            let is_used = has_traffic && mean.time > Duration::ZERO;
            if is_used {
                means.push(mean);
            }
            Ok((mean, is_used))
        };
        if !connections.exists() {
            self.table.for_each(self.log, |row| master(row).map(drop));
            return Ok(means);
        }
        let [onto, time] =
            self.table.nest([&["OUT_LINK"], &["OUT_TIME"]], &["OUT_LINK", "OUT_DIR", "OUT_TURN", "OUT_TIME"])?;
        self.table.for_each_group(self.log, connections, master, |&mut (mean, is_used), row| {
            let movement = Movement { from: mean.road, to: roads.road_after(row, mean.road, onto)? };
            let time = row.duration(time)?;
            if is_used && time > Duration::ZERO {
                turns.entry(movement).or_default().push(Mean { time, line: row.line as u32, ..mean });
            }
            Ok(())
        });
        Ok(means)
    }

    /// Version 3, where a period has a row for each lane and turn.
    fn sums(&mut self) -> Result<Vec<Mean>, Fault> {
        let [count, sum, end] = self.table.require([&["COUNT"], &["SUM"], &["TIME"]])?;
        let step = self.time_step().ok_or_else(|| {
            let cause = "expected a METADATA line above the header, with TIME_STEP and a number of seconds";
            Fault::at(self.table.name(), 1, cause)
        })?;
        let mut totals = BTreeMap::new();
        self.table.for_each(self.log, |row| {
            let key = (self.roads.road(row, self.link, self.heading)?, row.time(end, TimeUnit::Seconds)?);
            let total = totals.entry(key).or_insert(Sums { vehicles: 0.0, seconds: 0.0, line: row.line as u32 });
            total.vehicles += row.quantity(count)?;
            total.seconds += row.quantity(sum)?;
            Ok(())
        });
        let mut means = Vec::new();
        for ((road, end), Sums { vehicles, seconds, line }) in totals {
            if vehicles > 0.0 && seconds > 0.0 && end > Time::ZERO {
                let window = Window { start: end.earlier_by(step), end };
                means.push(Mean { road, window, time: Duration::from_fractional_seconds(seconds / vehicles), line });
            }
        }
        Ok(means)
    }

    fn time_step(&self) -> Option<Duration> {
        let titles = self.table.titles.join(" ").to_uppercase();
        let words = titles.split(|character: char| character.is_whitespace() || ",;\"".contains(character));
        let after_key = words.filter(|word| !word.is_empty()).skip_while(|word| *word != "TIME_STEP").nth(1)?;
        let seconds = value::integer(after_key).filter(|seconds| (1..=86_400).contains(seconds))?;
        Some(Duration::from_seconds(seconds as u32))
    }

    fn observations(&mut self) -> Result<Delays, Fault> {
        let [entered, took] = self.table.require([&["TIME"], OBSERVED])?;
        let mut observations = Vec::new();
        self.table.for_each(self.log, |row| {
            let seconds = row.number_in(took, 0.0..=Time::MAX_INPUT_SECONDS.into())?;
            let road = self.roads.road(row, self.link, self.heading)?;
            observations.push((road.index(), Observation { entry: row.time(entered, TimeUnit::Seconds)?, seconds }));
            Ok(())
        });
        let mut delays = Delays::default();
        for own in Rows::group(2 * self.roads.streets.links.len(), observations.iter().copied()).iter() {
            delays.links.push_row(fit::least_squares(own.to_vec()));
        }
        Ok(delays)
    }
}
