//! The words of `USE` lists, and the names of transit modes.

use crate::base::Letter;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Row};
use crate::network::{Classes, VehicleClass};

pub const TRANSIT_MODES: [(&str, Letter); 12] = [
    ("BUS", Letter::of(b'b')),
    ("LOCAL_BUS", Letter::of(b'b')),
    ("EXPRESS", Letter::of(b'b')),
    ("EXPRESS_BUS", Letter::of(b'b')),
    ("TROLLEY", Letter::of(b'y')),
    ("STREETCAR", Letter::of(b's')),
    ("LIGHTRAIL", Letter::of(b'l')),
    ("RAPIDRAIL", Letter::of(b'p')),
    ("REGIONRAIL", Letter::of(b'g')),
    ("REGIONALRAIL", Letter::of(b'g')),
    ("COMMUTERRAIL", Letter::of(b'g')),
    ("FERRY", Letter::of(b'f')),
];

#[derive(Clone, Copy)]
pub struct Uses {
    pub walk: bool,
    pub bicycle: bool,
    pub vehicles: Classes,
}

impl Uses {
    pub const ANY: Uses = Uses { walk: true, bicycle: true, vehicles: Classes::ALL };
    pub const NONE: Uses = Uses { walk: false, bicycle: false, vehicles: Classes::NONE };

    /// An empty cell allows anything.
    pub fn read(row: &Row<'_>, column: Column) -> Result<Uses, Fault> {
        use VehicleClass::*;
        if matches!(row.text(column), "" | "ANY") {
            return Ok(Uses::ANY);
        }
        let mut uses = Uses::NONE;
        for word in row.text(column).to_uppercase().split(['/', '|', ' ']).filter(|word| !word.is_empty()) {
            uses.walk |= matches!(word, "ANY" | "ALL" | "WALK");
            uses.bicycle |= matches!(word, "ANY" | "ALL" | "BIKE" | "BICYCLE");
            let classes: &[VehicleClass] = match word {
                "ANY" | "ALL" => &VehicleClass::ALL,
                "AUTO" | "CAR" => &[Solo, Pool2, Pool3, Pool4, Taxi],
                "SOV" => &[Solo],
                "HOV2" => &[Pool2, Pool3, Pool4],
                "HOV3" => &[Pool3, Pool4],
                "HOV4" => &[Pool4],
                "TRUCK" | "LIGHTTRUCK" | "HEAVYTRUCK" => &[Truck],
                "TAXI" => &[Taxi],
                "BUS" => &[Bus],
                "WALK" | "BIKE" | "BICYCLE" | "RAIL" | "RESTRICTED" | "NONE" => &[],
                _ if TRANSIT_MODES.iter().any(|(mode, _)| *mode == word) => &[],
                _ => {
                    return Err(row.fault_in(
                        column,
                        format!("{} is no use such as ANY, WALK, BIKE, AUTO, HOV2, TRUCK or BUS", quoted(word)),
                    ));
                }
            };
            uses.vehicles = uses.vehicles | Classes::of(classes);
        }
        Ok(uses)
    }

    /// What a link of some functional class allows, where its table does not say.
    pub fn of_class(class: &str) -> Uses {
        match class.to_uppercase().as_str() {
            "FREEWAY" | "EXPRESSWAY" | "XPRESSWAY" | "RAMP" => Uses { vehicles: Classes::ALL, ..Uses::NONE },
            "WALKWAY" => Uses { walk: true, ..Uses::NONE },
            "BIKEWAY" => Uses { vehicles: Classes::NONE, ..Uses::ANY },
            "BUSWAY" | "LIGHTRAIL" | "HEAVYRAIL" | "FERRY" => Uses::NONE,
            _ => Uses::ANY,
        }
    }
}
