//! `allowed_uses`, and the groups of `use_group.csv`.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::folder::{Folder, given};
use crate::formats::error::{Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::table::{Column, Names, Row};
use crate::network::{Classes, Layer, VehicleClass};

pub const ALLOWED_USES: Names = &["ALLOWED_USES", "ALLOWED_US"];

/// They hold unless `use_group.csv` says otherwise.
const USUAL_GROUPS: [(&str, &str); 3] =
    [("all", "auto, walk, bike"), ("auto", "car, truck, bus"), ("car", "sov, hov2, hov3+")];

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Uses {
    walk: bool,
    bicycle: bool,
    /// A car with nobody else in it stands for all that are not car pools, since no others are routed.
    pub classes: Classes,
}

impl Uses {
    pub const ALL: Uses = Uses { walk: true, bicycle: true, classes: Classes::ALL };

    pub fn and(self, other: Uses) -> Uses {
        Uses {
            walk: self.walk | other.walk,
            bicycle: self.bicycle | other.bicycle,
            classes: self.classes | other.classes,
        }
    }

    pub fn without_vehicles(self) -> Uses {
        Uses { classes: Classes::NONE, ..self }
    }

    pub fn admits(self, layer: Layer) -> bool {
        match layer {
            Layer::Walk => self.walk,
            Layer::Bicycle => self.bicycle,
            Layer::Street => self.classes != Classes::NONE,
        }
    }

    fn of(name: &str) -> Option<Uses> {
        use VehicleClass::*;
        let vehicles = |classes| Some(Uses { classes, ..Uses::default() });
        match name {
            "walk" | "pedestrian" => Some(Uses { walk: true, ..Uses::default() }),
            "bike" | "bicycle" => Some(Uses { bicycle: true, ..Uses::default() }),
            "sov" => vehicles(!Classes::of(&[Pool2, Pool3, Pool4])),
            "hov2" => vehicles(Classes::of(&[Pool2])),
            "hov3+" | "hov3" => vehicles(Classes::of(&[Pool3, Pool4])),
            "truck" | "bus" | "rail" | "railway" | "aeroway" | "none" => vehicles(Classes::NONE),
            _ => None,
        }
    }
}

pub struct UseReader {
    groups: BTreeMap<String, String>,
    /// Those that `use_definition.csv` adds.
    defined: BTreeSet<String>,
    /// By the text of a cell.
    known: FxHashMap<String, Uses>,
    /// Each with the first row that has it.
    unknown: BTreeMap<String, Fault>,
}

fn names(list: &str) -> impl Iterator<Item = String> {
    list.split([',', ';']).map(|name| name.trim().to_lowercase()).filter(|name| !name.is_empty())
}

impl UseReader {
    pub fn read(folder: &Folder<'_>) -> Result<UseReader, Fault> {
        let groups = USUAL_GROUPS.map(|(group, uses)| (group.to_owned(), uses.to_owned())).into();
        let mut reader =
            UseReader { groups, defined: BTreeSet::new(), known: FxHashMap::default(), unknown: BTreeMap::new() };
        if let Some((mut table, [group, uses])) = folder.optional("use_group", [&["USE_GROUP"], &["USES"]])? {
            table.for_each(folder.log, |row| {
                reader.groups.insert(row.filled(group)?.to_lowercase(), row.text(uses).to_owned());
                Ok(())
            });
        }
        if let Some((mut table, [name])) = folder.optional("use_definition", [&["USE"]])? {
            table.for_each(folder.log, |row| {
                row.filled(name).map(|name| _ = reader.defined.insert(name.to_lowercase()))
            });
        }
        Ok(reader)
    }

    /// `None` for an empty cell.
    pub fn uses(&mut self, row: &Row<'_>, column: Column) -> Option<Uses> {
        let text = given(row, column)?;
        if let Some(uses) = self.known.get(text) {
            return Some(*uses);
        }
        let (mut uses, mut seen, mut pending) = (Uses::default(), BTreeSet::new(), Vec::from_iter(names(text)));
        while let Some(name) = pending.pop() {
            match (self.groups.get(&name), Uses::of(&name)) {
                _ if !seen.insert(name.clone()) => {}
                (Some(members), own) => {
                    pending.extend(names(members));
                    uses = uses.and(own.unwrap_or_default());
                }
                (None, Some(own)) => uses = uses.and(own),
                (None, None) if self.defined.contains(&name) => {}
                (None, None) => {
                    let cause = format!(
                        "{} is no use or group that is known, so it admits nobody; use_group.csv can say what it is",
                        quoted(&name)
                    );
                    self.unknown.entry(name).or_insert_with(|| row.fault_in(column, cause));
                }
            }
        }
        self.known.insert(text.to_owned(), uses);
        Some(uses)
    }

    pub fn warn(self, log: &InputLog) {
        self.unknown.into_values().take(20).for_each(|fault| log.warn(fault));
    }
}
