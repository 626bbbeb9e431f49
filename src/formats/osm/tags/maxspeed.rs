//! The values of `maxspeed`.

use crate::formats::table::value;

const KILOMETRES_PER_MILE: f64 = 1.609_344;
const UNITS: [(&str, f64); 5] =
    [("km/h", 1.0), ("kmh", 1.0), ("kph", 1.0), ("mph", KILOMETRES_PER_MILE), ("knots", 1.852)];

const fn miles(limit: f64) -> f64 {
    limit * KILOMETRES_PER_MILE
}

/// A limit in km/h, and the countries and regions that have it.
type Exception = (f64, &'static str);

/// A kind of road, its limit in most countries, and the others' limits. A motorway with none is driven at 130.
const GENERAL_LIMITS: [(&str, f64, &[Exception]); 15] = [
    (
        "urban",
        50.0,
        &[(30.0, "be-bru"), (40.0, "ar ph"), (60.0, "by kz ru za"), (miles(30.0), "gb uk"), (miles(20.0), "gb-wls")],
    ),
    (
        "rural",
        90.0,
        &[
            (70.0, "be-bru be-vlg se"),
            (80.0, "ca ch dk fi fr ie nl no ph"),
            (100.0, "at au de nz za"),
            (110.0, "ar"),
            (miles(60.0), "gb uk"),
        ],
    ),
    ("trunk", 100.0, &[(90.0, "es"), (110.0, "cz fr hu it si ua"), (120.0, "pl")]),
    ("expressway", 120.0, &[]),
    (
        "motorway",
        130.0,
        &[
            (100.0, "jp ph"),
            (110.0, "by no ru se"),
            (120.0, "be ch es fi ie pt tr za"),
            (140.0, "bg pl"),
            (miles(70.0), "gb uk"),
        ],
    ),
    ("urban_motorway", 80.0, &[]),
    ("urban_trunk", 80.0, &[]),
    ("living_street", 20.0, &[(5.0, "at"), (7.0, "de se"), (15.0, "dk nl no")]),
    ("bicycle_road", 30.0, &[]),
    ("cyclestreet", 30.0, &[]),
    ("nsl_restricted", miles(30.0), &[(miles(20.0), "gb-wls")]),
    ("nsl_single", miles(60.0), &[]),
    ("nsl_dual", miles(70.0), &[]),
    ("walk", 6.0, &[]),
    ("none", 130.0, &[]),
];

/// In km/h. Of several, the lowest. `None` for what names no speed, such as `signals`.
pub fn parse(text: &str) -> Option<f64> {
    text.to_lowercase().split([';', '|']).filter_map(|one| single(one.trim())).reduce(f64::min)
}

/// The same for a value that must name a country's kind of road, and not a sign or a survey.
pub fn of_zone(text: &str) -> Option<f64> {
    text.split_once(':').filter(|(country, _)| country.split('-').next().is_some_and(|code| code.len() == 2))?;
    parse(text)
}

fn single(text: &str) -> Option<f64> {
    let (number, unit) =
        UNITS.iter().find_map(|(name, unit)| Some((text.strip_suffix(name)?, *unit))).unwrap_or((text, 1.0));
    let stated = value::decimal(&number.trim().replace(',', ".")).map(|number| number * unit);
    stated.or_else(|| implied(text)).filter(|speed| (1.0..=300.0).contains(speed))
}

/// A word, or a country with a kind of road, such as `IT:urban` or `DE:zone:30`.
fn implied(text: &str) -> Option<f64> {
    let (region, kind) = text.split_once(':').unwrap_or(("", text));
    let country = region.split('-').next().unwrap_or_default();
    let unit = if ["gb", "uk", "us"].contains(&country) { KILOMETRES_PER_MILE } else { 1.0 };
    let (_, usual, exceptions) = match GENERAL_LIMITS.iter().find(|(known, ..)| *known == kind) {
        Some(limits) => limits,
        None => return Some(value::decimal(kind.strip_prefix("zone").unwrap_or(kind).trim_start_matches(':'))? * unit),
    };
    let of = |place: &str| exceptions.iter().find(|(_, places)| places.split(' ').any(|known| known == place));
    Some(of(region).or(of(country)).map_or(*usual, |(limit, _)| *limit))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_usual_spellings() {
        for (speed, spellings) in [
            (Some(50.0), &["50", "50 km/h", "50kph", "IT:urban", "70;50", "50.0"][..]),
            (Some(48.0), &["30 mph", "30mph", "GB:nsl_restricted", "GB:zone30"]),
            (Some(30.0), &["DE:zone30", "DE:zone:30", "FR:30"]),
            (Some(19.0), &["10 knots"]),
            (Some(130.0), &["none", "IT:motorway"]),
            (Some(6.0), &["walk"]),
            (Some(70.0), &["SE:rural", "BE-VLG:rural"]),
            (Some(90.0), &["BE-WAL:rural", "XX:rural"]),
            (Some(20.0), &["RU:living_street", "CH:living_street"]),
            (None, &["signals", "0", "-50", "", "NaN", "1e9"]),
        ] {
            for text in spellings {
                assert_eq!(super::parse(text).map(f64::round), speed, "{text}");
            }
        }
    }
}
