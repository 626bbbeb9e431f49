//! The courses of links, from `link.csv` or `geometry.csv`. Routing can do without them, so one that is unfit is passed over.

use rustc_hash::FxHashMap;

use super::folder::{Folder, given};
use super::wkt;
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Unread;
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{Point, Space};

const GEOMETRY_ID: Names = &["GEOMETRY_ID", "GEOMETRY_I"];
const GEOMETRY: Names = &["GEOMETRY"];

pub struct Shapes {
    /// `None` where there is no such table.
    listed: Option<FxHashMap<Id, Vec<Point>>>,
    /// Of the table of links: its own shape, the id of a listed one, and which way that runs.
    columns: [Column; 3],
    unfit: Unread,
}

fn line_in(row: &Row<'_>, column: Column) -> Result<Option<Vec<Point>>, Fault> {
    let parse = |text| wkt::parts(text, "LINESTRING").ok_or_else(|| row.expected(column, "a LINESTRING"));
    Ok(given(row, column).map(parse).transpose()?.map(|parts| parts.concat()))
}

impl Shapes {
    pub fn read(folder: &Folder<'_>, links: &Table<'_>) -> Result<Shapes, Fault> {
        let columns = [GEOMETRY, GEOMETRY_ID, &["DIR_FLAG"]].map(|names| links.column(names));
        let mut shapes = Shapes { listed: None, columns, unfit: Unread::default() };
        if let Some((mut table, [id, geometry])) = folder.optional("geometry", [GEOMETRY_ID, GEOMETRY])? {
            let listed = shapes.listed.insert(FxHashMap::default());
            table.for_each(folder.log, |row| {
                match listed.insert(row.id(id)?, shapes.unfit.tolerate(line_in(row, geometry)).unwrap_or_default()) {
                    Some(_) => Err(row.fault_in(id, format!("there is another shape {}", quoted(row.text(id))))),
                    None => Ok(()),
                }
            });
        }
        Ok(shapes)
    }

    /// The points of a link between its ends. Its shape runs from the end that it starts nearer to, or in a loop, as
    /// `dir_flag` says.
    pub fn bends(&mut self, row: &Row<'_>, [from, to]: [Point; 2]) -> Result<Vec<Point>, Fault> {
        let [own, id, dir_flag] = self.columns;
        let mut shape = match (self.unfit.tolerate(line_in(row, own)), given(row, id).zip(self.listed.as_ref())) {
            (None, Some((text, listed))) => {
                let unknown = || row.fault_in(id, format!("geometry.csv has no shape {}", quoted(text)));
                listed.get(&row.id(id)?).ok_or_else(unknown)?.clone()
            }
            (shape, _) => shape.unwrap_or_default(),
        };
        let (Some(&first), Some(&last)) = (shape.first(), shape.last()) else { return Ok(shape) };
        let gap = |a, b| Space::Plane.metres(a, b);
        let [forward, backward] = [gap(first, from) + gap(last, to), gap(first, to) + gap(last, from)];
        if forward.min(backward) > 10.0 * (Space::Plane.length(&shape) + gap(from, to)) {
            self.unfit.add(row.fault("its shape lies far from its nodes"));
            return Ok(Vec::new());
        }
        if backward < forward || (backward == forward && row.text(dir_flag).starts_with('-')) {
            shape.reverse();
        }
        shape.pop_if(|last| *last == to);
        shape.drain(..usize::from(shape.first() == Some(&from)));
        Ok(shape)
    }

    pub fn warn(self, log: &InputLog) {
        self.unfit.warn(log, "the straight line is taken");
    }
}
