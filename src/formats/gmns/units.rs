//! `config.csv`: the units, and the system of coordinates.

use super::folder::{Folder, given};
use crate::formats::crs::Crs;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Column, Names, Row, Table};

#[derive(Clone, Copy, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    /// In metres, or in metres a second.
    pub size: f64,
}

const METRES: Unit = Unit { name: "metres", size: 1.0 };
const FEET: Unit = Unit { name: "feet", size: 0.3048 };
const MILES: Unit = Unit { name: "miles", size: 1609.344 };
const KM_AN_HOUR: Unit = Unit { name: "km/h", size: 1.0 / 3.6 };

const LENGTHS: [(&[&str], Unit); 5] = [
    (&["mile", "miles", "mi"], MILES),
    (&["km", "kilometer", "kilometers", "kilometre", "kilometres"], Unit { name: "kilometres", size: 1000.0 }),
    (&["meter", "meters", "metre", "metres", "m"], METRES),
    (&["foot", "feet", "ft"], FEET),
    (&["yard", "yards", "yd"], Unit { name: "yards", size: 0.9144 }),
];
const SPEEDS: [(&[&str], Unit); 3] = [
    (&["mph", "mi/h"], Unit { name: "mph", size: MILES.size / 3600.0 }),
    (&["kph", "km/h", "kmh", "kmph"], KM_AN_HOUR),
    (&["m/s", "mps"], Unit { name: "m/s", size: 1.0 }),
];

/// The unit in which lengths that are `ratio` times the straight lines' metres would be those of real roads.
pub fn likely_length(ratio: f64) -> Option<Unit> {
    LENGTHS.iter().map(|(_, unit)| *unit).find(|unit| (0.9..1.4).contains(&(ratio * unit.size)))
}

pub struct Units {
    /// Of links.
    pub long: Unit,
    pub short: Unit,
    pub speed: Unit,
    pub cents_a_toll: f64,
    pub crs: Option<Crs>,
}

impl Units {
    pub fn read(folder: &Folder<'_>) -> Result<Units, Fault> {
        const NAMES: [Names; 5] =
            [&["LONG_LENGTH", "LONG_LENGT"], &["SHORT_LENGTH", "SHORT_LENG"], &["SPEED"], &["CRS"], &["CURRENCY"]];
        let usual = Units { long: METRES, short: METRES, speed: KM_AN_HOUR, cents_a_toll: 100.0, crs: None };
        let mut table = folder.filled("config")?.map(|file| Table::open_with_some_of(file, &NAMES)).transpose()?;
        let columns = table.as_ref().map(|table| NAMES.map(|names| table.column(names)));
        let (Some(row), Some([long, short, speed, crs, currency])) =
            (table.as_mut().and_then(Table::next_row).transpose()?, columns)
        else {
            let cause = "no config.csv gives its units, so lengths are taken as metres and speeds as km/h";
            folder.log.note(Fault::in_file(&folder.path.display().to_string(), cause));
            return Ok(usual);
        };
        let or_usual = |column, known, usual: Unit| {
            let found = unit(&row, column, known)?;
            if found.is_none() {
                folder.log.note(row.fault_in(column, format!("no unit is given, so it is taken as {}", usual.name)));
            }
            Ok::<_, Fault>(found.unwrap_or(usual))
        };
        let long = or_usual(long, &LENGTHS, usual.long)?;
        let system = given(&row, crs)
            .map(|text| if text.to_uppercase().replace(' ', "") == "WGS84" { "4326" } else { row.id_text(crs) });
        let unusable = |cause| {
            folder.log.warn(row.fault_in(crs, format!("{}: {cause}; it is passed over", quoted(row.text(crs)))))
        };
        let units = Units {
            long,
            short: unit(&row, short, &LENGTHS)?.unwrap_or(if long == MILES { FEET } else { METRES }),
            speed: or_usual(speed, &SPEEDS, usual.speed)?,
            cents_a_toll: if row.text(currency).to_lowercase().contains("cent") { 1.0 } else { usual.cents_a_toll },
            crs: system.and_then(|text| text.parse().map_err(unusable).ok()),
        };
        match table.as_mut().and_then(Table::next_row).transpose()? {
            Some(second) => Err(second.fault("a config has one row")),
            None => Ok(units),
        }
    }
}

fn unit(row: &Row<'_>, column: Column, known: &[(&[&str], Unit)]) -> Result<Option<Unit>, Fault> {
    let meaning = |text: &str| {
        let found = known.iter().find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(text)));
        let names: Vec<&str> = known.iter().map(|(names, _)| names[0]).collect();
        found
            .map(|(_, unit)| *unit)
            .ok_or_else(|| row.expected(column, format!("one of the units {}", names.join(", "))))
    };
    given(row, column).map(meaning).transpose()
}
