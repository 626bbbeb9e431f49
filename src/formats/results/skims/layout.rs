//! What all files of a skim hold.

use rustc_hash::FxHashMap;

use crate::base::Id;
use crate::formats::error::{Error, Fault};
use crate::search::Measures;

pub const KEYS: [&str; 4] = ["from", "to", "mode", "period"];
pub const MEASURES: [&str; 8] = ["seconds", "metres", "generalised_cost", "walk", "wait", "ride", "boardings", "cost"];
/// The one that is kept in hundredths.
pub const GENERALISED_COST: usize = 2;

pub struct Layout {
    pub zones: Vec<Id>,
    pub modes: Vec<String>,
    pub periods: Vec<String>,
    /// What OMX has for a pair with no path.
    pub missing: f64,
}

impl Layout {
    /// The mode and the period of each matrix, in their order.
    pub fn matrices(&self) -> impl Iterator<Item = [&str; 2]> + Clone {
        self.modes.iter().flat_map(|mode| self.periods.iter().map(move |period| [mode.as_str(), period.as_str()]))
    }

    /// The zones' ids, if all are numbers.
    pub fn zone_numbers(&self) -> Option<Vec<i64>> {
        self.zones.iter().map(Id::number).collect()
    }
}

/// A pair that has a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub to: usize,
    /// By [`MEASURES`].
    pub(super) values: [u64; 8],
}

impl Cell {
    pub fn new(to: usize, measures: Measures) -> Cell {
        let Measures { seconds, metres, cost, wait, ride, boardings, cents } = measures;
        let hundredths = (cost.seconds() * 100.0 + 0.5) as u64;
        Cell {
            to,
            values: [
                seconds.into(),
                metres,
                hundredths,
                measures.walk().into(),
                wait.into(),
                ride.into(),
                boardings.into(),
                cents,
            ],
        }
    }

    pub fn seconds(&self) -> u64 {
        self.values[0]
    }

    pub(super) fn number(&self, measure: usize) -> f64 {
        self.values[measure] as f64 / if measure == GENERALISED_COST { 100.0 } else { 1.0 }
    }

    pub(super) fn set(&mut self, measure: usize, number: f64) {
        self.values[measure] = (number * if measure == GENERALISED_COST { 100.0 } else { 1.0 } + 0.5) as u64;
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub matrix: usize,
    pub origin: usize,
    /// In the order of their destinations.
    pub cells: Vec<Cell>,
}

/// The file that is being written.
pub trait Sink {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error>;
    fn overwrite_start(&mut self, bytes: &[u8]) -> Result<(), Error>;
}

/// Rows come in order, and any may be left out.
pub trait RowWriter: Send {
    fn add(&mut self, row: &Row, sink: &mut dyn Sink) -> Result<(), Error>;
    fn finish(&mut self, sink: &mut dyn Sink) -> Result<(), Error>;
}

/// A row may come in several parts, and one with no cells need not come at all.
pub trait RowReader {
    fn next(&mut self) -> Result<Option<Row>, Fault>;
}

/// Finds what the keys of a table's rows stand for.
pub(super) struct Keys<'a> {
    layout: &'a Layout,
    zones: FxHashMap<String, usize>,
}

impl<'a> Keys<'a> {
    pub fn new(layout: &'a Layout) -> Keys<'a> {
        Keys { layout, zones: layout.zones.iter().map(Id::to_string).zip(0..).collect() }
    }

    /// The matrix, the origin and the destination.
    pub fn find(&self, [from, to, mode, period]: [&str; 4]) -> Option<[usize; 3]> {
        let matrix = self.layout.matrices().position(|names| names == [mode, period])?;
        Some([matrix, *self.zones.get(from)?, *self.zones.get(to)?])
    }
}
