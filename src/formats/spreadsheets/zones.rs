//! The zones of a skim: `id,lat,lon`, `id,location` or `id` alone, and any further columns of numbers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::is_missing;
use super::columns::{Columns, note_renamed};
use super::coordinates::PointColumns;
use super::names::{GEOMETRY, LATITUDE, LONGITUDE, POINT_ID, ZONE_LINK, ZONE_PLACE};
use crate::base::Id;
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Names, Row, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::network::Point;

const MAX_ZONES: usize = 200_000;

pub enum ZonePlace {
    Point(Point),
    /// As `modec path` takes it.
    Name(String),
}

pub struct ListedZone {
    pub id: Id,
    pub place: ZonePlace,
    pub line: u64,
}

pub struct ZoneTable {
    pub name: String,
    pub zones: Vec<ListedZone>,
    /// Each further column with its values, or with why it is no column of numbers.
    pub amounts: Vec<(String, Result<Vec<f64>, Fault>)>,
}

fn amount(row: &Row<'_>, column: Column) -> Result<f64, Fault> {
    if is_missing(row.text(column)) { Ok(0.0) } else { row.number(column) }
}

/// What a network's zones are given by. A table may have both points and places.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    /// Latitudes and longitudes, or else places.
    Points,
    Places,
    Links,
    /// Its nodes, which the ids alone may be, or else points.
    Nodes {
        takes_points: bool,
    },
}

pub fn read(file: &TableFile, naming: Naming, log: &InputLog) -> Result<ZoneTable, Fault> {
    log.note_input("--zones", file.clone());
    let (place_names, noun) = if naming == Naming::Links { (ZONE_LINK, "link") } else { (ZONE_PLACE, "location") };
    let known: [Names; 5] = [POINT_ID, LATITUDE, LONGITUDE, GEOMETRY, place_names];
    let mut table = Table::open_with_some_of(TextFile::of(file)?, &known)?;
    let mut columns = Columns::of(&table);
    let is_by_nodes = matches!(naming, Naming::Nodes { .. });
    let id = columns.require(if is_by_nodes && !columns.has(POINT_ID) && columns.has(place_names) {
        place_names
    } else {
        POINT_ID
    })?;
    let has_points = [LATITUDE, LONGITUDE, GEOMETRY].into_iter().any(|names| columns.has(names));
    let takes_points = naming == Naming::Points || (has_points && naming == Naming::Nodes { takes_points: true });
    let by_name = columns.has(place_names) && !(takes_points && has_points);
    if has_points && !takes_points && !by_name {
        return Err(
            table.header_fault(format!("this network has no latitudes and longitudes; give each zone a `{noun}`"))
        );
    }
    let points = (takes_points && !by_name).then(|| PointColumns::require(&mut columns)).transpose()?;
    let name = if by_name { columns.require(place_names)? } else { id };
    note_renamed(&columns.renamed, table.name(), log);
    let others = table.other_columns(&known);
    let mut seen = FxHashSet::default();
    if let Some((name, _)) = others.iter().find(|(name, _)| !name.is_empty() && !seen.insert(name)) {
        return Err(table.header_fault(format!("there are two columns named {}", quoted(name))));
    }
    if points.is_none() && !by_name && !is_by_nodes && !others.is_empty() {
        log.warn(Fault::in_file(
            table.name(),
            format!("it has no column `{noun}`, so each zone's id is taken as its {noun}"),
        ));
    }
    let mut amounts: Vec<_> = others.iter().map(|(name, _)| (name.clone(), Ok(Vec::new()))).collect();
    let (mut zones, mut lines) = (Vec::new(), FxHashMap::default());
    table.for_each(log, |row| {
        let place = match points {
            Some(points) => ZonePlace::Point(points.read(row)?),
            None => ZonePlace::Name(row.filled(name).map(|_| row.id_text(name))?.to_owned()),
        };
        if let Some(line) = lines.insert(row.id(id)?, row.line) {
            return Err(row.fault_in(id, format!("{} is also on line {line}", quoted(row.text(id)))));
        } else if zones.len() == MAX_ZONES {
            return Err(row.fault(format!("the file is past the limit of {MAX_ZONES} zones")));
        }
        zones.push(ListedZone { id: row.id(id)?, place, line: row.line });
        for ((_, values), (_, column)) in amounts.iter_mut().zip(&others) {
            match (values.as_mut(), amount(row, *column)) {
                (Ok(values), Ok(amount)) => values.push(amount),
                (Ok(_), Err(fault)) => *values = Err(fault),
                (Err(_), _) => {}
            }
        }
        Ok(())
    });
    if let Some(last) = zones.last().filter(|last| last.id.to_string().eq_ignore_ascii_case("total")) {
        log.warn(Fault::at(table.name(), last.line, "it looks like a row of sums, but is taken as a zone"));
    }
    if zones.is_empty() && !log.has_faults_in(table.name()) {
        return Err(Fault::in_file(table.name(), "it has no zones"));
    }
    Ok(ZoneTable { name: table.name().to_owned(), zones, amounts })
}
