//! `node.csv`.

use rustc_hash::FxHashMap;

use super::folder::{Folder, given};
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Row};
use crate::network::{JunctionId, Point};

pub struct Node {
    pub id: Id,
    /// As the file has it.
    pub at: Point,
    pub zone: Option<Id>,
    pub is_centroid: bool,
    pub line: u64,
}

pub struct Nodes {
    pub file: String,
    pub all: Vec<Node>,
    ids: FxHashMap<Id, JunctionId>,
}

impl Nodes {
    pub fn read(folder: &Folder<'_>) -> Result<Nodes, Fault> {
        let (mut table, [id, x, y]) = folder.required("node", [&["NODE_ID"], &["X_COORD"], &["Y_COORD"]])?;
        let [zone, kind] = [table.column(&["ZONE_ID"]), table.column(&["NODE_TYPE"])];
        let mut nodes = Nodes { file: table.name().to_owned(), all: Vec::new(), ids: FxHashMap::default() };
        table.for_each(folder.log, |row| {
            if let Some(other) = nodes.get(&row.id(id)?) {
                let line = nodes.all[other.index()].line;
                return Err(row.fault_in(id, format!("{} is also on line {line}", quoted(row.text(id)))));
            }
            let [x, y] = [x, y].map(|column| row.number_in(column, -1e10..=1e10));
            nodes.ids.insert(row.id(id)?, JunctionId::new(nodes.all.len()));
            let kind = row.text(kind).to_lowercase();
            // It is listed even if it is faulty, so that its links are not.
            nodes.all.push(Node {
                id: row.id(id)?,
                at: Point { x: x.clone().unwrap_or_default(), y: y.clone().unwrap_or_default() },
                zone: given(row, zone).map(|_| row.id(zone)).transpose()?,
                is_centroid: kind.contains("centroid") && !kind.starts_with("non"),
                line: row.line,
            });
            x.and(y).map(drop)
        });
        // Zone 0 is none, unless one centroid stands for it.
        let none = Some(Id::Number(0));
        if nodes.all.iter().filter(|node| node.is_centroid && node.zone == none).count() != 1 {
            nodes.all.iter_mut().filter(|node| node.zone == none).for_each(|node| node.zone = None);
        }
        Ok(nodes)
    }

    pub fn get(&self, id: &Id) -> Option<JunctionId> {
        self.ids.get(id).copied()
    }

    pub fn named_by(&self, row: &Row<'_>, column: Column) -> Result<JunctionId, Fault> {
        self.get(&row.id(column)?)
            .ok_or_else(|| row.fault_in(column, format!("node.csv has no node {}", quoted(row.text(column)))))
    }

    pub fn with_ids(&self) -> impl Iterator<Item = (JunctionId, &Node)> + Clone {
        (0..).map(JunctionId::new).zip(&self.all)
    }
}
