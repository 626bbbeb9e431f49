//! The vehicle file.

use std::sync::Arc;

use super::activities::{HOUSEHOLD, VEHICLE};
use super::control::Control;
use super::places::{Kind, Places};
use crate::formats::error::Fault;
use crate::formats::table::{Row, Table};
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

pub fn read(control: &Control<'_>, places: &Places) -> Result<Fleet, Fault> {
    if control.flag("IGNORE_VEHICLE_ID") == Some(true) {
        return Ok(Fleet::AtOrigin);
    }
    let Some(text_file) = control.text_file(&["VEHICLE_FILE"])? else { return Ok(Fleet::Listed(Arc::default())) };
    let usual = [HOUSEHOLD[0], "VEHICLE", "LOCATION", "VEHTYPE"];
    let (mut table, [id, lot]) = Table::open_or_assume(text_file, [VEHICLE, &["LOCATION", "LOT", "PARKING"]], &usual)?;
    let kind = table.column(&["VEHTYPE", "VEH_TYPE", "TYPE"]);
    let mut vehicles = Vec::new();
    let mut lines = Vec::new();
    table.for_each(control.log, |row| {
        let type_code = u16::try_from(row.optional(kind, Row::integer)?.unwrap_or(1))
            .map_err(|_| row.expected(kind, "a vehicle type such as 1"))?;
        let class = match type_code {
            2 => VehicleClass::Truck,
            4 => VehicleClass::Taxi,
            5 | 6 => VehicleClass::Bus,
            _ => VehicleClass::Solo,
        };
        vehicles.push(Vehicle { id: row.integer(id)?, lot: places.index(Kind::Lot).get(row, lot)?, type_code, class });
        lines.push(row.line as u32);
        Ok(())
    });
    if !vehicles.is_sorted_by(|a, b| a.id < b.id) {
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
