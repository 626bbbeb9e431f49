//! A whole extract.

use std::path::Path;

use jiff::civil::Date;

use super::ferries::{self, Ferries};
use super::streets::{self, StreetMap};
use super::{files, restrictions, terminals, turns};
use crate::base::Id;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::network::{Capacities, Capacity, Equation, Manoeuvre, Place, RoadHours, RoadId, Streets, Turn};

/// At the edge of an extract, fewer than one street in so many is cut short.
const STREETS_PER_CUT: usize = 4;

#[derive(Default)]
pub struct Map {
    pub streets: Streets,
    pub turns: Vec<Turn>,
    pub manoeuvres: Vec<Manoeuvre>,
    pub hours: Vec<RoadHours>,
    /// The roads that end at traffic signals, if those were asked for.
    pub signals: Vec<RoadId>,
    /// Those tagged for park-and-ride.
    pub lots: Vec<Place>,
    pub ferries: Ferries,
    /// By link, as its way has them.
    capacities: Vec<[u16; 2]>,
}

impl Map {
    pub fn capacities(&self) -> Capacities {
        let of_road = |&per_hour: &u16| {
            if per_hour == 0 { Capacity::UNLIMITED } else { Capacity::of(per_hour.into(), Equation::TEXTBOOK) }
        };
        Capacities::new(self.capacities.as_flattened().iter().map(of_road).collect())
    }
}

/// Conditional tags are read for the `date`.
pub fn read(path: &Path, date: Option<Date>, heeds_signals: bool, log: &InputLog) -> Result<Map, Fault> {
    let name = path.display().to_string();
    let mut extract = files::read(path, date, log)?;
    extract.complete();
    let StreetMap { mut streets, hours, signals, cut_ways } = streets::build(&extract, heeds_signals);
    if streets.links.is_empty() {
        return Err(Fault::in_file(
            &name,
            "there are no streets or paths: no way has a `highway` tag and two known nodes",
        ));
    }
    if cut_ways * STREETS_PER_CUT > extract.ways.len() {
        let count = format!("{cut_ways} of {} streets", extract.ways.len());
        log.warn(Fault::in_file(&name, format!("{count} have nodes that the file lacks, and are broken off there")));
    }
    extract.skipped.warn(log, &name, "tag");
    let ferries = ferries::build(&mut streets, &extract.ways);
    terminals::open_approaches(&mut streets);
    let [mut skipped_lots, mut skipped_restrictions] = <[Skipped; 2]>::default();
    let lots = extract.lots(&mut skipped_lots);
    skipped_lots.warn(log, &name, "park-and-ride lot");
    let manoeuvres = restrictions::manoeuvres(&streets, &extract.restrictions, &mut skipped_restrictions);
    skipped_restrictions.warn(log, &name, "turn restriction");
    let mut capacities = vec![[0; 2]; streets.links.len()];
    let mut ways = extract.ways.iter().peekable();
    for (capacity, link) in capacities.iter_mut().zip(&streets.links) {
        while ways.next_if(|way| Id::Number(way.id) < link.id).is_some() {}
        *capacity = ways.peek().map_or([0; 2], |way| way.rules.capacity);
    }
    drop(extract);
    let (turns, manoeuvres) = turns::build(&streets, manoeuvres);
    Ok(Map { streets, turns, manoeuvres, hours, signals, lots, ferries, capacities })
}
