//! The vehicle file, and the vehicle type file.

use std::collections::BTreeMap;
use std::sync::Arc;

use VehicleClass::*;

use super::activities::{HOUSEHOLD, VEHICLE};
use super::control::Control;
use super::places::{Kind, Places};
use super::travellers;
use super::uses::{TRANSIT_MODES, UseCodes, unknown_use};
use crate::base::Letter;
use crate::formats::error::Fault;
use crate::formats::skipped::Unread;
use crate::formats::table::{Names, Row, Table};
use crate::network::VehicleClass;
use crate::planner::{Fleet, Vehicle};

/// TRANSIMS's vehicle types, by name and code.
pub const TYPES: [(&str, i64); 11] = [
    ("AUTO", 1),
    ("CAR", 1),
    ("TRUCK", 2),
    ("BICYCLE", 3),
    ("TAXI", 4),
    ("BUS", 5),
    ("TROLLEY", 6),
    ("STREETCAR", 7),
    ("LIGHTRAIL", 8),
    ("RAPIDRAIL", 9),
    ("REGIONRAIL", 10),
];

const TYPE: Names = &["VEHTYPE", "VEH_TYPE", "TYPE"];
const SUBTYPE: Names = &["SUBTYPE", "SUB_TYPE", "VSUBTYPE"];

/// Where no vehicle type file gives a use.
fn class_of_type(codes: UseCodes, number: i64) -> VehicleClass {
    match (codes, number) {
        (_, 2) => Truck,
        (UseCodes::Chapter, 4) => Taxi,
        (UseCodes::Chapter, 5 | 6) => Bus,
        (UseCodes::Chapter, _) => Solo,
        (_, 4 | 5) => Bus,
        (_, 6..=10) => Rail,
        (_, 11) => Pool2,
        (_, 12) => Pool3,
        (_, 13) => Pool4,
        (_, 14) => LightTruck,
        (_, 15) => HeavyTruck,
        _ => Solo,
    }
}

/// By type and subtype.
fn read_types(control: &Control<'_>) -> Result<Option<BTreeMap<[i64; 2], VehicleClass>>, Fault> {
    const KEY: &str = "VEHICLE_TYPE_FILE";
    if control.lacks(KEY, "the types' numbers give their classes") {
        return Ok(None);
    }
    let Some(text_file) = control.text_file(&[KEY])? else { return Ok(None) };
    let (mut table, [kind]) = Table::open(text_file, [TYPE])?;
    let [subtype, uses] = [SUBTYPE, &["USE", "ACCESS"]].map(|names| table.column(names));
    let codes = UseCodes::of(control);
    let mut classes = BTreeMap::new();
    table.for_each(control.log, |row| {
        let key = [row.integer(kind)?, row.optional(subtype, Row::integer)?.unwrap_or(0)];
        let class = match row.text(uses).to_uppercase().as_str() {
            "" => class_of_type(codes, key[0]),
            word => {
                codes.classes(word).ok_or_else(|| unknown_use(row, uses, word))?.first().copied().unwrap_or_default()
            }
        };
        classes.insert(key, class);
        Ok(())
    });
    if control.log.has_faults_in(table.name()) { Err(Fault::KNOWN) } else { Ok(Some(classes)) }
}

pub fn read(control: &Control<'_>, places: &Places) -> Result<Fleet, Fault> {
    if control.is_on("IGNORE_VEHICLE_ID") || travellers::are_specified(control) {
        return Ok(Fleet::AtOrigin);
    }
    let Some(text_file) = control.text_file(&["VEHICLE_FILE"])? else { return Ok(Fleet::Listed(Arc::default())) };
    let usual = [HOUSEHOLD[0], "VEHICLE", "LOCATION", "VEHTYPE"];
    let (mut table, [id, lot]) = Table::open_or_assume(text_file, [VEHICLE, &["LOCATION", "LOT", "PARKING"]], &usual)?;
    let [kind, subtype] = [TYPE, SUBTYPE].map(|names| table.column(names));
    let listed = read_types(control)?;
    let codes = UseCodes::of(control);
    let mut unread = Unread::default();
    let mut homeless = Unread::default();
    let mut vehicles = Vec::new();
    let mut lines = Vec::new();
    table.for_each(control.log, |row| {
        let type_code = u16::try_from(row.optional(kind, Row::integer)?.unwrap_or(1))
            .map_err(|_| row.expected(kind, "a vehicle type such as 1"))?;
        let key = [type_code.into(), row.optional(subtype, Row::integer)?.unwrap_or(0)];
        let unlisted =
            || row.fault_in(kind, format!("type {} with subtype {} is not in the vehicle type file", key[0], key[1]));
        let class = listed.as_ref().map(|listed| listed.get(&key).copied().ok_or_else(unlisted)).transpose();
        let class = if control.follows_router { class? } else { unread.tolerate(class) };
        let class = class.unwrap_or_else(|| class_of_type(codes, key[0]));
        let (id, lot) = (row.integer(id)?, places.index(Kind::Lot).by_id(row, lot, row.integer(lot)?).map(Some));
        let Some(lot) = (if control.follows_router { homeless.tolerate(lot) } else { lot? }) else { return Ok(()) };
        vehicles.push(Vehicle { id, lot, type_code, class });
        lines.push(row.line as u32);
        Ok(())
    });
    unread.warn(control.log, "the type's number gives its class");
    homeless.warn(control.log, "the vehicle is left out");
    let is_sorted = vehicles.is_sorted_by(|a, b| a.id < b.id);
    if !is_sorted && control.follows_router {
        // Of two rows with one id, the later holds.
        vehicles.reverse();
        vehicles.sort_by_key(|vehicle| vehicle.id);
        vehicles.dedup_by_key(|vehicle| vehicle.id);
    } else if !is_sorted {
        let mut ids: Vec<(i64, u32)> = vehicles.iter().map(|vehicle| vehicle.id).zip(lines).collect();
        ids.sort_unstable();
        for pair in ids.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let cause = format!("column VEHICLE: duplicate vehicle {}; it is also on line {}", pair[0].0, pair[0].1);
            control.log.report(Fault::at(table.name(), pair[1].1.into(), cause));
        }
        vehicles.sort_by_key(|vehicle| vehicle.id);
    }
    Ok(Fleet::Listed(Arc::new(vehicles)))
}

pub fn transit_vehicle_type(letter: Letter) -> i64 {
    let name = TRANSIT_MODES.iter().find(|(_, known)| *known == letter).map(|(name, _)| *name);
    TYPES.iter().find(|(known, _)| Some(*known) == name).map_or(0, |(_, code)| *code)
}
