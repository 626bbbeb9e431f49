//! Link delay files: means by period in either dialect, or raw observations.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::control::Control;
use super::fit::{self, Observation};
use super::means::{Averager, Mean};
use super::rules::TIMES;
use super::streets::{Heading, LINK, Roads};
use crate::base::{Duration, Rows, Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::{InputLog, MAX_FAULTS_PER_FILE};
use crate::formats::table::value::{self, TimeUnit};
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Count, Movement, Period, RoadId, Turn, TurnDelay};

const KEY: &str = "LINK_DELAY_FILE";
const OBSERVED: Names = &["TRAVEL_TIME"];

#[derive(Default)]
pub struct Delays {
    /// By road.
    pub links: Rows<Period>,
    pub turns: Vec<TurnDelay>,
    pub cycle: Option<Duration>,
    pub strays: Strays,
    /// Only where they are asked for.
    pub counts: Vec<Count>,
}

/// The rows for links and turns that the network lacks.
#[derive(Default)]
pub struct Strays {
    file: String,
    count: u64,
    /// Of the first of them.
    faults: Vec<Fault>,
    /// Only the lane connectivity table can tell of these.
    turns: Vec<TurnRows>,
}

struct TurnRows {
    movement: Movement,
    first_line: u32,
    count: u64,
}

impl Strays {
    /// Gives the road of a row, unless it is one of them.
    fn note(&mut self, road: Result<RoadId, Fault>) -> Option<RoadId> {
        road.map_err(|fault| self.add(fault, 1)).ok()
    }

    fn add(&mut self, fault: Fault, rows: u64) {
        self.count += rows;
        if self.faults.len() < MAX_FAULTS_PER_FILE {
            self.faults.push(fault);
        }
    }

    /// Reports them if there are too many. The Router counts the rows for movements that are not among the `turns`.
    pub fn check(mut self, control: &Control<'_>, turns: Option<&[Turn]>) {
        if let Some(turns) = turns.filter(|_| control.follows_router && !self.turns.is_empty()) {
            let known: FxHashSet<Movement> = turns.iter().map(|&Turn { from, to, .. }| Movement { from, to }).collect();
            for rows in std::mem::take(&mut self.turns).into_iter().filter(|rows| !known.contains(&rows.movement)) {
                let cause = "this turn is not in the lane connectivity table";
                self.add(Fault::at(&self.file, rows.first_line.into(), cause), rows.count);
            }
        }
        const LIMIT: &str = "MAX_LINK_DELAY_ERRORS";
        if !control.is_lifted(LIMIT) && self.count > control.integer(LIMIT, 0..=i64::MAX).unwrap_or(0).cast_unsigned() {
            for fault in self.faults {
                control.log.report(fault);
            }
        }
    }
}

struct Reader<'a> {
    table: Table<'static>,
    log: &'a InputLog,
    links: LinkColumns<'a>,
    /// Whether a negative time or an empty period only says that nothing was measured, as to the Router.
    skips_void_rows: bool,
}

struct LinkColumns<'a> {
    roads: &'a Roads,
    link: Column,
    heading: Heading,
    strays: Strays,
}

impl LinkColumns<'_> {
    /// In this file alone, a node is the end that traffic comes from. `None` where the network has no such road.
    #[inline]
    fn road(&mut self, row: &Row<'_>) -> Result<Option<RoadId>, Fault> {
        let road = self.roads.road(row, self.link, self.heading);
        if road.is_err() {
            row.integer(self.link)?;
        }
        let is_reversed = matches!(self.heading, Heading::Node(_));
        Ok(self.strays.note(road).map(|road| if is_reversed { road.reversed() } else { road }))
    }
}

pub fn read(control: &Control<'_>, roads: &Roads, keeps_counts: bool) -> Result<Delays, Fault> {
    // Before the first simulation of a feedback loop, the chapter's file does not exist yet.
    if control.is_spelt(KEY, "ROUTER_LINK_DELAY_FILE") && control.lacks(KEY, "free-flow times are used") {
        return Ok(Delays::default());
    }
    let Some(text_file) = control.text_file(&[KEY])? else { return Ok(Delays::default()) };
    let (table, [link]) = Table::open(text_file, [LINK])?;
    let strays = Strays { file: table.name().to_owned(), ..Strays::default() };
    let links = LinkColumns { roads, link, heading: Heading::or_sign(&table), strays };
    let mut reader = Reader { table, log: control.log, links, skips_void_rows: control.follows_router };
    let averager = Averager::new(control, reader.table.name());
    let mut turns = BTreeMap::new();
    let means = match (reader.table.column(&["SUM"]).exists(), reader.table.column(TIMES[1]).exists()) {
        (true, _) => reader.sums()?,
        (_, false) if reader.table.column(OBSERVED).exists() => return reader.observations(keeps_counts),
        _ => reader.means(&mut turns)?,
    };

    let mut delays = Delays { cycle: averager.cycle(), strays: reader.links.strays, ..Delays::default() };
    let by_road = Rows::group(2 * roads.streets.links.len(), means.iter().map(|(road, mean)| (road.index(), *mean)));
    drop(means);
    let mut turns = turns.into_iter().peekable();
    for road in roads.streets.roads() {
        let free_flow = roads.streets.link(road).free_flow[road.direction()];
        let means = averager.road(&by_road[road.index()], free_flow);
        let counts = means.iter().map(|&Mean { window, volume, time, .. }| Count { road, window, volume, time });
        delays.counts.extend(counts.take_while(|_| keeps_counts));
        let own: Vec<Period> = means.iter().map(|mean| Period::constant(mean.window, mean.time)).collect();
        while let Some((movement, means)) = turns.next_if(|(movement, _)| movement.from == road) {
            delays.strays.turns.push(TurnRows { movement, first_line: means[0].line, count: means.len() as u64 });
            delays.turns.push(averager.turn(movement, &means, &own, free_flow));
        }
        delays.links.push_row(averager.periods(own, free_flow));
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

/// Of one road in one period, with the line of its first row.
struct Sums {
    vehicles: f64,
    seconds: f64,
    line: u32,
}

impl Reader<'_> {
    /// Version 4.
    fn means(&mut self, turns: &mut BTreeMap<Movement, Vec<Mean>>) -> Result<Vec<(RoadId, Mean)>, Fault> {
        let [start, end, time] = self.table.require([TIMES[0], TIMES[1], &["AVG_TIME", "TTIME", "TRAVEL_TIME"]])?;
        let [volume, connections] =
            [&["AVG_VOLUME", "VOLUME", "COUNT"][..], &["NCONNECT", "NUM_CONNECT", "NUM_TURNS", "NUM_MOVES"]]
                .map(|names| self.table.column(names));
        let (roads, skips_void_rows) = (self.links.roads, self.skips_void_rows);
        let mut means = Vec::new();
        let mut master = |row: &Row<'_>| {
            if skips_void_rows && (row.text(time).starts_with('-') || row.text(start) == row.text(end)) {
                return Ok(None);
            }
            let volume = row.optional(volume, Row::quantity)?.unwrap_or(1.0) as f32;
            let mean = Mean {
                window: read_window(row, start, end)?,
                time: row.duration(time)?,
                volume,
                line: row.line as u32,
            };
            let used = self.links.road(row)?.filter(|_| mean.time > Duration::ZERO).map(|road| (road, mean));
            means.extend(used);
            Ok(used)
        };
        if !connections.exists() {
            self.table.for_each(self.log, |row| master(row).map(drop));
            return Ok(means);
        }
        let required: [Names; 2] = [&["OUT_LINK", "OUTLINK"], &["OUT_TIME", "OUTTIME", "OUT_DELAY", "PENALTY"]];
        let [onto, time] = self.table.nest(required, &["OUT_LINK", "OUT_DIR", "OUT_TURN", "OUT_TIME"])?;
        let turning = self.table.nested_column(&["OUT_TURN", "OUTTURN", "TURN", "MOVEMENT"]);
        let mut strays = Strays::default();
        self.table.for_each_group(self.log, connections, master, |used, row| {
            row.integer(onto)?;
            let (time, volume) =
                (row.duration(time)?, row.optional(turning, Row::quantity)?.unwrap_or(0.0).max(1.0) as f32);
            if let Some((from, mean)) = used.filter(|_| time > Duration::ZERO)
                && let Some(to) = strays.note(roads.road_after(row, from, onto))
            {
                turns.entry(Movement { from, to }).or_default().push(Mean {
                    time,
                    volume,
                    line: row.line as u32,
                    ..mean
                });
            }
            Ok(())
        });
        self.links.strays.count += strays.count;
        self.links.strays.faults.extend(strays.faults);
        Ok(means)
    }

    /// Version 3, where a period has a row for each lane and turn.
    fn sums(&mut self) -> Result<Vec<(RoadId, Mean)>, Fault> {
        let [count, sum, end] = self.table.require([&["COUNT"], &["SUM"], &["TIME"]])?;
        let step = self.time_step().ok_or_else(|| {
            let cause = "expected a METADATA line above the header, with TIME_STEP and a number of seconds";
            Fault::at(self.table.name(), 1, cause)
        })?;
        let mut totals = BTreeMap::new();
        self.table.for_each(self.log, |row| {
            let (end, vehicles, seconds) =
                (row.time(end, TimeUnit::Seconds)?, row.quantity(count)?, row.quantity(sum)?);
            if let Some(road) = self.links.road(row)? {
                let total =
                    totals.entry((road, end)).or_insert(Sums { vehicles: 0.0, seconds: 0.0, line: row.line as u32 });
                total.vehicles += vehicles;
                total.seconds += seconds;
            }
            Ok(())
        });
        let mean = |((road, end), Sums { vehicles, seconds, line }): ((RoadId, Time), Sums)| {
            let time = Duration::from_fractional_seconds(if vehicles > 0.0 { seconds / vehicles } else { seconds });
            let mean =
                Mean { window: Window { start: end.earlier_by(step), end }, time, volume: vehicles as f32, line };
            (seconds > 0.0 && end > Time::ZERO).then_some((road, mean))
        };
        Ok(totals.into_iter().filter_map(mean).collect())
    }

    fn time_step(&self) -> Option<Duration> {
        let titles = self.table.titles.join(" ").to_uppercase();
        let words = titles.split(|character: char| character.is_whitespace() || ",;\"".contains(character));
        let after_key = words.filter(|word| !word.is_empty()).skip_while(|word| *word != "TIME_STEP").nth(1)?;
        let seconds = value::integer(after_key).filter(|seconds| (1..=86_400).contains(seconds))?;
        Some(Duration::from_seconds(seconds as u32))
    }

    fn observations(mut self, keeps_counts: bool) -> Result<Delays, Fault> {
        let [entered, took] = self.table.require([&["TIME"], OBSERVED])?;
        let LinkColumns { roads, link, heading, .. } = self.links;
        let mut observations = Vec::new();
        self.table.for_each(self.log, |row| {
            let seconds = row.number_in(took, 0.0..=Time::MAX_INPUT_SECONDS.into())?;
            let entry = row.time(entered, TimeUnit::Seconds)?;
            // These rows are modec's own, so their node is the one that traffic heads to, as in all other tables.
            let road = roads.road(row, link, heading)?;
            observations.push((road.index(), Observation { entry, seconds }));
            Ok(())
        });
        let mut delays = Delays::default();
        for own in Rows::group(2 * roads.streets.links.len(), observations.iter().copied()).iter() {
            delays.links.push_row(fit::least_squares(own.to_vec()));
        }
        // They tell of no volume.
        for (road, periods) in roads.streets.roads().zip(delays.links.iter()).take_while(|_| keeps_counts) {
            delays.counts.extend(periods.iter().map(|line| Count {
                road,
                window: line.window,
                volume: 0.0,
                time: line.middle(),
            }));
        }
        Ok(delays)
    }
}
