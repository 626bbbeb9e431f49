//! Link delay files: means by period in either dialect, or raw observations.

use std::collections::BTreeMap;

use super::control::Control;
use super::fit;
use super::rules::TIMES;
use super::streets::{Heading, LINK, Roads};
use crate::base::{Duration, Rows, Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::Intake;
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table, find_on_disk};
use crate::network::{Period, RoadId};

const OBSERVED: Names = &["TRAVEL_TIME"];

#[derive(Default)]
pub struct Delays {
    /// By road.
    pub links: Rows<Period>,
    pub turns: Vec<(RoadId, RoadId, Period)>,
}

/// A mean, with the line that gave it.
#[derive(Clone, Copy)]
struct Mean {
    window: Window,
    time: Duration,
    line: u32,
}

struct Reader<'a> {
    table: Table<'static>,
    roads: &'a Roads,
    intake: &'a Intake,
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
            .intake
            .warn(control.fault(KEY, format!("there is no file {}, so free-flow times are used", path.display())));
        return Ok(Delays::default());
    }
    let Some(source) = control.source(&[KEY])? else { return Ok(Delays::default()) };
    let (table, [link]) = Table::open(source, [LINK])?;
    let mut reader = Reader { heading: Heading::of(&table)?, table, roads, intake: control.intake, link };
    let mut turns = BTreeMap::new();
    let means = match (reader.table.column(&["SUM"]).exists(), reader.table.column(TIMES[1]).exists()) {
        (true, _) => reader.sums()?,
        (_, false) if reader.table.column(OBSERVED).exists() => return reader.observations(),
        _ => reader.means(&mut turns)?,
    };
    let interpolates = control.flag("INTERPOLATE_LINK_DELAYS").unwrap_or(false);
    let periods = |road: RoadId, means: &[Mean], add: &mut dyn FnMut(Period)| {
        let means = reader.in_order(means);
        let flat = means.iter().map(|mean| Period::constant(mean.window, mean.time));
        match interpolates {
            true => fit::interpolate(&flat.collect::<Vec<_>>(), roads.streets.link(road).free_flow[road.direction()])
                .into_iter()
                .for_each(add),
            false => flat.for_each(add),
        }
    };
    let mut delays = Delays::default();
    let by_road = Rows::group(2 * roads.streets.links.len(), means.iter().map(|(road, mean)| (road.index(), *mean)));
    drop(means);
    for road in roads.streets.roads() {
        periods(road, &by_road[road.index()], &mut |period| delays.links.push(period));
        delays.links.end_row();
    }
    for ((from, to), means) in turns {
        periods(from, &means, &mut |period| delays.turns.push((from, to, period)));
    }
    Ok(delays)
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
                self.intake.report(Fault::at(self.table.name(), later.line.into(), cause));
            }
            overlaps
        });
        means
    }

    /// Version 4.
    fn means(&mut self, turns: &mut BTreeMap<(RoadId, RoadId), Vec<Mean>>) -> Result<Vec<(RoadId, Mean)>, Fault> {
        let [start, end, time] = self.table.require([TIMES[0], TIMES[1], &["AVG_TIME", "TTIME", "TRAVEL_TIME"]])?;
        let [volume, connections] =
            [&["AVG_VOLUME", "VOLUME"][..], &["NCONNECT", "NUM_CONNECT"]].map(|names| self.table.column(names));
        let (roads, link, heading, mut means) = (self.roads, self.link, self.heading, Vec::new());
        let mut master = |row: &Row<'_>| {
            let (road, from, to) =
                (roads.road(row, link, heading)?, row.clock_or_seconds(start)?, row.clock_or_seconds(end)?);
            let midnight = Time::ZERO + Duration::DAY;
            let window = match (from, to) {
                _ if from < to => Window { start: from, end: to },
                (_, Time::ZERO) if from < midnight && from > to => Window { start: from, end: midnight },
                _ if from == midnight && to < midnight && to > Time::ZERO => Window { start: Time::ZERO, end: to },
                _ => {
                    return Err(
                        row.fault_in(end, format!("the period ends at {to}, which is not after its start at {from}"))
                    );
                }
            };
            let mean = Mean { window, time: row.duration(time)?, line: row.line as u32 };
            let is_used =
                row.optional(volume, Row::quantity)?.is_none_or(|volume| volume > 0.0) && mean.time > Duration::ZERO;
            means.extend(is_used.then_some((road, mean)));
            Ok((road, is_used.then_some(window)))
        };
        if !connections.exists() {
            self.table.for_each(self.intake, |row| master(row).map(drop));
            return Ok(means);
        }
        let [onto, time] =
            self.table.nest([&["OUT_LINK"], &["OUT_TIME"]], &["OUT_LINK", "OUT_DIR", "OUT_TURN", "OUT_TIME"])?;
        self.table.for_each_group(self.intake, connections, master, |&mut (from, window), row| {
            let (to, time) = (roads.road_after(row, from, onto)?, row.duration(time)?);
            if let Some(window) = window.filter(|_| time > Duration::ZERO) {
                turns.entry((from, to)).or_default().push(Mean { window, time, line: row.line as u32 });
            }
            Ok(())
        });
        Ok(means)
    }

    /// Version 3, where a period has a row for each lane and turn.
    fn sums(&mut self) -> Result<Vec<(RoadId, Mean)>, Fault> {
        let [count, sum, end] = self.table.require([&["COUNT"], &["SUM"], &["TIME"]])?;
        let titles = self.table.titles.join(" ").to_uppercase();
        let mut words = titles
            .split(|character: char| character.is_whitespace() || ",;\"".contains(character))
            .filter(|word| !word.is_empty());
        let step = words
            .find(|word| *word == "TIME_STEP")
            .and_then(|_| value::integer(words.next()?))
            .filter(|step| (1..=86_400).contains(step));
        let step = step.ok_or_else(|| {
            Fault::at(
                self.table.name(),
                1,
                "expected a METADATA line above the header, with TIME_STEP and a number of seconds",
            )
        })?;
        let mut totals: BTreeMap<(RoadId, Time), (f64, f64, u32)> = BTreeMap::new();
        self.table.for_each(self.intake, |row| {
            let key = (self.roads.road(row, self.link, self.heading)?, row.time(end, TimeUnit::Seconds)?);
            let (vehicles, seconds, _) = totals.entry(key).or_insert((0.0, 0.0, row.line as u32));
            (*vehicles, *seconds) = (*vehicles + row.quantity(count)?, *seconds + row.quantity(sum)?);
            Ok(())
        });
        let used = totals
            .into_iter()
            .filter(|((_, end), (vehicles, seconds, _))| *vehicles > 0.0 && *seconds > 0.0 && *end > Time::ZERO);
        let mean = |((road, end), (vehicles, seconds, line)): ((RoadId, Time), (f64, f64, u32))| {
            let window = Window { start: end.earlier_by(Duration::from_seconds(step as u32)), end };
            (road, Mean { window, time: Duration::from_fractional_seconds(seconds / vehicles), line })
        };
        Ok(used.map(mean).collect())
    }

    fn observations(&mut self) -> Result<Delays, Fault> {
        let [entered, took] = self.table.require([&["TIME"], OBSERVED])?;
        let mut observations = Vec::new();
        self.table.for_each(self.intake, |row| {
            let seconds = row.number_in(took, 0.0..=Time::MAX_INPUT_SECONDS.into())?;
            observations.push((
                self.roads.road(row, self.link, self.heading)?.index(),
                (row.time(entered, TimeUnit::Seconds)?, seconds),
            ));
            Ok(())
        });
        let mut delays = Delays::default();
        for own in Rows::group(2 * self.roads.streets.links.len(), observations.iter().copied()).iter() {
            delays.links.push_row(fit::least_squares(own.to_vec()));
        }
        Ok(delays)
    }
}
