//! The values of `maxspeed`.

use crate::formats::table::value;

const KILOMETRES_PER_MILE: f64 = 1.609_344;
const UNITS: [(&str, f64); 5] =
    [("km/h", 1.0), ("kmh", 1.0), ("kph", 1.0), ("mph", KILOMETRES_PER_MILE), ("knots", 1.852)];

/// In km/h. Of several, the lowest. `None` for what names no speed, such as `signals`.
pub fn parse(text: &str) -> Option<f64> {
    text.to_lowercase().split([';', '|']).filter_map(|one| single(one.trim())).reduce(f64::min)
}

fn single(text: &str) -> Option<f64> {
    let (number, unit) =
        UNITS.iter().find_map(|(name, unit)| Some((text.strip_suffix(name)?, *unit))).unwrap_or((text, 1.0));
    let stated = value::decimal(&number.trim().replace(',', ".")).map(|number| number * unit);
    stated.or_else(|| implied(text)).filter(|speed| (1.0..=300.0).contains(speed))
}

/// A word, or a country with a kind of road, such as `IT:urban` or `DE:zone:30`.
fn implied(text: &str) -> Option<f64> {
    let (country, kind) = text.split_once(':').unwrap_or(("", text));
    let unit = if ["gb", "uk", "us"].contains(&country) { KILOMETRES_PER_MILE } else { 1.0 };
    Some(match (country, kind) {
        (_, "walk") => 6.0,
        (_, "living_street") => 10.0,
        (_, "bicycle_road") => 30.0,
        ("gb" | "uk", "urban" | "nsl_restricted") => 30.0 * unit,
        ("gb" | "uk", "rural" | "nsl_single") => 60.0 * unit,
        ("gb" | "uk", "motorway" | "nsl_dual") => 70.0 * unit,
        ("ru" | "by", "urban") => 60.0,
        (_, "urban") => 50.0,
        ("de" | "at", "rural") | (_, "trunk") => 100.0,
        ("fr" | "ch" | "nl" | "dk" | "no" | "fi", "rural") => 80.0,
        (_, "rural") => 90.0,
        ("ch" | "be" | "es" | "pt" | "fi", "motorway") => 120.0,
        (_, "motorway" | "none") => 130.0,
        _ => value::decimal(kind.strip_prefix("zone").unwrap_or(kind).trim_start_matches(':'))? * unit,
    })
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
            (None, &["signals", "0", "-50", "", "NaN", "1e9"]),
        ] {
            for text in spellings {
                assert_eq!(super::parse(text).map(f64::round), speed, "{text}");
            }
        }
    }
}
