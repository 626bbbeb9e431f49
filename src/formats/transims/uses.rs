//! The words of `USE` lists, and the names of transit modes and of kinds of stop.

use super::control::Control;
use super::settings::Dialect;
use crate::base::{Letter, StopKind};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Row};
use crate::network::{Classes, VehicleClass};

pub const BUS: Letter = Letter::of(b'b');
pub const STOP_KINDS: [(&str, StopKind); 3] =
    [("STOP", StopKind::Stop), ("STATION", StopKind::Station), ("EXTERNAL", StopKind::Other)];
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

/// Whose meanings the words have.
#[derive(Clone, Copy, PartialEq)]
pub enum UseCodes {
    /// A bicycle may go wherever a walker may.
    Chapter,
    /// `AUTO` adds nothing beside an HOV code.
    Version4,
    /// Besides, an HOV code means exactly so many people, and a taxi is no `AUTO`.
    Router,
}

#[derive(Clone, Copy)]
pub struct Uses {
    pub walk: bool,
    pub bicycle: bool,
    /// As they are named. See [`admitted`].
    pub vehicles: Classes,
    pub is_restricted: bool,
}

/// The classes that may go where those that are named may. A plain truck needs only one of the two weights.
pub fn admitted(named: Classes) -> Classes {
    use VehicleClass::*;
    let truck = Classes::of(&[Truck]);
    if named.meets(Classes::of(&[LightTruck, HeavyTruck])) { named | truck } else { named & !truck }
}

impl UseCodes {
    pub fn of(control: &Control<'_>) -> UseCodes {
        match Dialect::of(control) {
            Dialect::Chapter => UseCodes::Chapter,
            Dialect::Version4 if control.follows_router => UseCodes::Router,
            Dialect::Version4 => UseCodes::Version4,
        }
    }

    /// `None` for a word that is no use. The first is what a vehicle of that use is.
    pub fn classes(self, word: &str) -> Option<&'static [VehicleClass]> {
        use VehicleClass::*;
        let is_exact = self == UseCodes::Router;
        Some(match word {
            "ANY" | "ALL" => &VehicleClass::ALL,
            "AUTO" | "CAR" if is_exact => &[Solo, Pool2, Pool3, Pool4],
            "AUTO" | "CAR" => &[Solo, Pool2, Pool3, Pool4, Taxi],
            "SOV" => &[Solo],
            "HOV2" if is_exact => &[Pool2],
            "HOV2" => &[Pool2, Pool3, Pool4],
            "HOV3" if is_exact => &[Pool3],
            "HOV3" => &[Pool3, Pool4],
            "HOV4" => &[Pool4],
            "TRUCK" => &[Truck, LightTruck, HeavyTruck],
            "LIGHTTRUCK" => &[LightTruck],
            "HEAVYTRUCK" => &[HeavyTruck],
            "TAXI" => &[Taxi],
            "BUS" => &[Bus],
            "WALK" | "BIKE" | "BICYCLE" | "RESTRICTED" | "NONE" => &[],
            _ if word == "RAIL" || TRANSIT_MODES.iter().any(|(mode, _)| *mode == word) => &[Rail],
            _ => return None,
        })
    }

    /// An empty cell allows anything.
    pub fn read(self, row: &Row<'_>, column: Column) -> Result<Uses, Fault> {
        if matches!(row.text(column), "" | "ANY") {
            return Ok(Uses::ANY);
        }
        let mut uses = Uses::NONE;
        let mut pools = Classes::NONE;
        for word in row.text(column).to_uppercase().split(['/', '|', ' ']).filter(|word| !word.is_empty()) {
            let classes = Classes::of(self.classes(word).ok_or_else(|| unknown_use(row, column, word))?);
            uses.walk |= matches!(word, "ANY" | "ALL" | "WALK");
            uses.bicycle |= matches!(word, "ANY" | "ALL" | "BIKE" | "BICYCLE");
            uses.is_restricted |= word == "RESTRICTED";
            uses.vehicles = uses.vehicles | classes;
            if word.starts_with("HOV") {
                pools = pools | classes;
            }
        }
        let cars = Classes::of(&VehicleClass::ALL[..4]);
        let names_solo = row.text(column).to_uppercase().contains("SOV") && self != UseCodes::Router;
        if self != UseCodes::Chapter && pools != Classes::NONE && uses.vehicles & cars == cars && !names_solo {
            uses.vehicles = uses.vehicles & !cars | pools;
        }
        Ok(uses)
    }

    /// The classes that a rule's cell names.
    pub fn vehicles(self, row: &Row<'_>, column: Column) -> Result<Classes, Fault> {
        self.read(row, column).map(|uses| admitted(uses.vehicles))
    }
}

pub fn unknown_use(row: &Row<'_>, column: Column, word: &str) -> Fault {
    row.fault_in(column, format!("{} is no use such as ANY, WALK, BIKE, AUTO, HOV2, TRUCK or BUS", quoted(word)))
}

impl Uses {
    pub const ANY: Uses = Uses { walk: true, bicycle: true, vehicles: Classes::ALL, is_restricted: false };
    pub const NONE: Uses = Uses { walk: false, bicycle: false, vehicles: Classes::NONE, is_restricted: false };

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
