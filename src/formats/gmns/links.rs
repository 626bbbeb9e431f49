//! `link.csv`, with `geometry.csv` and `link_tod.csv`, in the files' own units.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::folder::{Folder, flag, given, quantity};
use super::nodes::Nodes;
use super::periods::{Calendar, PeriodColumns, Timed};
use super::uses::{ALLOWED_USES, UseReader, Uses};
use super::wkt;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{JunctionId, LinkId, Point, Space};

const LINK_ID: Names = &["LINK_ID"];
const GEOMETRY_ID: Names = &["GEOMETRY_ID", "GEOMETRY_I"];
const GEOMETRY: Names = &["GEOMETRY"];

/// What may change with the time of day.
#[derive(Clone, Copy, Default)]
pub struct LinkState {
    pub speed: Option<f64>,
    pub lanes: Option<f64>,
    pub uses: Option<Uses>,
    pub toll: Option<f64>,
}

impl LinkState {
    pub fn with(self, change: &LinkState) -> LinkState {
        LinkState {
            speed: change.speed.or(self.speed),
            lanes: change.lanes.or(self.lanes),
            uses: change.uses.or(self.uses),
            toll: change.toll.or(self.toll),
        }
    }
}

pub struct ListedLink {
    pub id: Id,
    pub name: Option<Arc<str>>,
    pub ends: [JunctionId; 2],
    pub is_directed: bool,
    pub length: Option<f64>,
    /// path4gmns gives it in place of a speed.
    pub free_flow_minutes: Option<f64>,
    /// From its first end to its second, without those.
    pub bends: Vec<Point>,
    pub usual: LinkState,
    pub changes: Vec<Timed<LinkState>>,
    pub line: u64,
}

pub struct Links {
    pub file: String,
    pub all: Vec<ListedLink>,
    ids: FxHashMap<Id, LinkId>,
}

struct StateColumns([Column; 4]);

impl StateColumns {
    fn of(table: &Table<'_>) -> StateColumns {
        StateColumns([&["FREE_SPEED"], &["LANES"], ALLOWED_USES, &["TOLL"]].map(|names: Names| table.column(names)))
    }

    /// A speed of 0 stands for none.
    fn read(&self, row: &Row<'_>, uses: &mut UseReader) -> Result<LinkState, Fault> {
        let [speed, lanes, allowed, toll] = self.0;
        Ok(LinkState {
            speed: quantity(row, speed)?.filter(|speed| *speed > 0.0),
            lanes: given(row, lanes).map(|_| row.number(lanes)).transpose()?,
            uses: uses.uses(row, allowed),
            toll: quantity(row, toll)?,
        })
    }
}

fn line_in(row: &Row<'_>, column: Column) -> Result<Option<Vec<Point>>, Fault> {
    let parse = |text| wkt::parts(text, "LINESTRING").ok_or_else(|| row.expected(column, "a LINESTRING"));
    Ok(given(row, column).map(parse).transpose()?.map(|parts| parts.concat()))
}

/// `None` where there is no such table.
fn read_shapes(folder: &Folder<'_>) -> Result<Option<FxHashMap<Id, Vec<Point>>>, Fault> {
    let Some((mut table, [id, geometry])) = folder.optional("geometry", [GEOMETRY_ID, GEOMETRY])? else {
        return Ok(None);
    };
    let mut shapes = FxHashMap::default();
    table.for_each(folder.log, |row| {
        let shape = line_in(row, geometry);
        match shapes.insert(row.id(id)?, shape.clone().unwrap_or_default().unwrap_or_default()) {
            Some(_) => Err(row.fault_in(id, format!("there is another shape {}", quoted(row.text(id))))),
            None => shape.map(drop),
        }
    });
    Ok(Some(shapes))
}

/// A shape runs the way that `dir_flag` says, or without that, from the end that it starts nearer to.
fn bends(mut shape: Vec<Point>, dir_flag: Option<f64>, [from, to]: [Point; 2]) -> Vec<Point> {
    let (Some(&first), Some(&last)) = (shape.first(), shape.last()) else { return shape };
    let gap = |a, b| Space::Plane.metres(a, b);
    if dir_flag
        .filter(|flag| *flag != 0.0)
        .map_or(gap(first, to) + gap(last, from) < gap(first, from) + gap(last, to), |flag| flag < 0.0)
    {
        shape.reverse();
    }
    shape.pop_if(|last| *last == to);
    shape.drain(..usize::from(shape.first() == Some(&from)));
    shape
}

impl Links {
    pub fn read(folder: &Folder<'_>, nodes: &Nodes, uses: &mut UseReader, calendar: &Calendar) -> Result<Links, Fault> {
        let shapes = read_shapes(folder)?;
        let (mut table, [id, from, to]) =
            folder.required("link", [LINK_ID, &["FROM_NODE_ID", "FROM_NODE_"], &["TO_NODE_ID"]])?;
        let optional: [Names; 7] =
            [&["NAME"], &["DIRECTED"], &["LENGTH"], &["VDF_FFTT1"], GEOMETRY, GEOMETRY_ID, &["DIR_FLAG"]];
        let [name, directed, length, free_flow, geometry, shape_id, dir_flag] =
            optional.map(|names| table.column(names));
        let state = StateColumns::of(&table);
        let mut links = Links { file: table.name().to_owned(), all: Vec::new(), ids: FxHashMap::default() };
        table.for_each(folder.log, |row| {
            if let Some(other) = links.ids.get(&row.id(id)?) {
                let line = links.all[other.index()].line;
                return Err(row.fault_in(id, format!("{} is also on line {line}", quoted(row.text(id)))));
            }
            let ends = [nodes.named_by(row, from)?, nodes.named_by(row, to)?];
            let shape = match (line_in(row, geometry)?, given(row, shape_id).zip(shapes.as_ref())) {
                (Some(shape), _) => shape,
                (None, Some((text, shapes))) => {
                    let unknown = || row.fault_in(shape_id, format!("geometry.csv has no shape {}", quoted(text)));
                    shapes.get(&row.id(shape_id)?).ok_or_else(unknown)?.clone()
                }
                (None, None) => Vec::new(),
            };
            let dir_flag = given(row, dir_flag).map(|_| row.number(dir_flag)).transpose()?;
            links.all.push(ListedLink {
                id: row.id(id)?,
                name: given(row, name).map(Into::into),
                ends,
                is_directed: flag(row, directed)? != Some(false),
                length: quantity(row, length)?,
                free_flow_minutes: quantity(row, free_flow)?.filter(|minutes| *minutes > 0.0),
                bends: bends(shape, dir_flag, ends.map(|end| nodes.all[end.index()].at)),
                usual: state.read(row, uses)?,
                changes: Vec::new(),
                line: row.line,
            });
            links.ids.insert(row.id(id)?, LinkId::new(links.all.len() - 1));
            Ok(())
        });
        if folder.log.has_faults_in(&links.file) {
            return Err(Fault::KNOWN);
        } else if links.all.is_empty() {
            return Err(Fault::in_file(&links.file, "it has no links"));
        }
        links.read_changes(folder, uses, calendar)?;
        Ok(links)
    }

    fn read_changes(&mut self, folder: &Folder<'_>, uses: &mut UseReader, calendar: &Calendar) -> Result<(), Fault> {
        let Some((mut table, [id])) = folder.optional("link_tod", [LINK_ID])? else { return Ok(()) };
        let (state, period) = (StateColumns::of(&table), PeriodColumns::of(&table));
        table.for_each(folder.log, |row| {
            let link = self.named_by(row, id)?;
            self.all[link.index()]
                .changes
                .push(Timed { windows: calendar.windows(row, period)?, change: state.read(row, uses)? });
            Ok(())
        });
        Ok(())
    }

    pub fn named_by(&self, row: &Row<'_>, column: Column) -> Result<LinkId, Fault> {
        let unknown = || row.fault_in(column, format!("link.csv has no link {}", quoted(row.text(column))));
        self.ids.get(&row.id(column)?).copied().ok_or_else(unknown)
    }
}
