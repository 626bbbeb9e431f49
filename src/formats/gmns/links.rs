//! `link.csv`, with `geometry.csv` and `link_tod.csv`, in the files' own units.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::capacities::{CAPACITY, LinkCapacities, Vdf};
use super::folder::{Folder, flag, given, quantity};
use super::nodes::Nodes;
use super::periods::{Calendar, PeriodColumns, Timed};
use super::shapes::Shapes;
use super::uses::{ALLOWED_USES, UseReader, Uses};
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Names, Row, Table};
use crate::network::{JunctionId, LinkId, Point};

const LINK_ID: Names = &["LINK_ID"];
const STATE: [Names; 5] = [&["FREE_SPEED"], &["LANES"], ALLOWED_USES, &["TOLL"], CAPACITY];

/// What may change with the time of day.
#[derive(Clone, Copy, Default)]
pub struct LinkState {
    pub speed: Option<f64>,
    pub lanes: Option<f64>,
    pub uses: Option<Uses>,
    pub toll: Option<f64>,
    pub capacity: Option<f64>,
}

impl LinkState {
    pub fn with(self, change: &LinkState) -> LinkState {
        LinkState {
            speed: change.speed.or(self.speed),
            lanes: change.lanes.or(self.lanes),
            uses: change.uses.or(self.uses),
            toll: change.toll.or(self.toll),
            capacity: change.capacity.or(self.capacity),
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
    pub vdf: Vdf,
    pub usual: LinkState,
    pub changes: Vec<Timed<LinkState>>,
    pub line: u64,
}

pub struct Links {
    pub file: String,
    pub all: Vec<ListedLink>,
    ids: FxHashMap<Id, LinkId>,
    /// With no links yet.
    pub capacities: LinkCapacities,
}

struct StateColumns([Column; 5]);

impl StateColumns {
    fn of(table: &Table<'_>) -> StateColumns {
        StateColumns(STATE.map(|names| table.column(names)))
    }

    fn read(&self, row: &Row<'_>, uses: &mut UseReader, capacities: &mut LinkCapacities) -> Result<LinkState, Fault> {
        let [speed, lanes, allowed, toll, capacity] = self.0;
        Ok(LinkState {
            speed: quantity(row, speed)?,
            lanes: given(row, lanes).map(|_| row.number(lanes)).transpose()?,
            uses: uses.uses(row, allowed),
            toll: quantity(row, toll)?,
            capacity: capacities.cell(row, capacity),
        })
    }
}

impl Links {
    pub fn read(folder: &Folder<'_>, nodes: &Nodes, uses: &mut UseReader, calendar: &Calendar) -> Result<Links, Fault> {
        let (mut table, [id, from, to]) =
            folder.required("link", [LINK_ID, &["FROM_NODE_ID", "FROM_NODE_"], &["TO_NODE_ID"]])?;
        let optional: [Names; 4] = [&["NAME"], &["DIRECTED"], &["LENGTH"], &["VDF_FFTT1"]];
        let [name, directed, length, free_flow] = optional.map(|names| table.column(names));
        let mut shapes = Shapes::read(folder, &table)?;
        let state = StateColumns::of(&table);
        let vdf = LinkCapacities::vdf_columns(&table);
        let capacities = LinkCapacities::of(&table, folder.filled("config")?.is_some());
        let mut links = Links { file: table.name().to_owned(), all: Vec::new(), ids: FxHashMap::default(), capacities };
        table.for_each(folder.log, |row| {
            if let Some(other) = links.ids.get(&row.id(id)?) {
                let line = links.all[other.index()].line;
                return Err(row.fault_in(id, format!("{} is also on line {line}", quoted(row.text(id)))));
            }
            let ends = [nodes.named_by(row, from)?, nodes.named_by(row, to)?];
            let usual = state.read(row, uses, &mut links.capacities)?;
            links.all.push(ListedLink {
                id: row.id(id)?,
                name: given(row, name).map(Into::into),
                ends,
                is_directed: flag(row, directed)? != Some(false),
                length: quantity(row, length)?,
                free_flow_minutes: quantity(row, free_flow)?.filter(|minutes| *minutes > 0.0),
                bends: shapes.bends(row, ends.map(|end| nodes.all[end.index()].at))?,
                vdf: links.capacities.vdf(row, vdf),
                // Here a speed of 0 stands for none.
                usual: LinkState { speed: usual.speed.filter(|speed| *speed > 0.0), ..usual },
                changes: Vec::new(),
                line: row.line,
            });
            links.ids.insert(row.id(id)?, LinkId::new(links.all.len() - 1));
            Ok(())
        });
        shapes.warn(folder.log);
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
        if !state.0.into_iter().any(Column::exists) {
            folder.log.warn(table.header_fault("it changes nothing, with no free_speed, lanes, allowed_uses or toll"));
        }
        table.for_each(folder.log, |row| {
            let link = self.named_by(row, id)?;
            self.all[link.index()].changes.push(Timed {
                windows: calendar.windows(row, period)?,
                change: state.read(row, uses, &mut self.capacities)?,
            });
            Ok(())
        });
        Ok(())
    }

    pub fn named_by(&self, row: &Row<'_>, column: Column) -> Result<LinkId, Fault> {
        let unknown = || row.fault_in(column, format!("link.csv has no link {}", quoted(row.text(column))));
        self.ids.get(&row.id(column)?).copied().ok_or_else(unknown)
    }
}
