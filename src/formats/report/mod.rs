//! `report.html`: a run as one page that opens offline.
//!
//! Tables, charts and automata are written here as markup. The map and the travellers are data, which `page.js` draws.
//! Users' text reaches the markup only through [`escape`], and the script only as JSON that it sets as text.

mod charts;
mod map;
mod sections;
mod summary;

use std::path::{Path, PathBuf};

use super::error::{Error, Intake};
use super::run::{self, Record};
use crate::lang::emit::escape;
use summary::Summary;

pub fn write(folder: &Path, intake: &Intake) -> Result<PathBuf, Error> {
    let (record, path) = (Record::read(folder)?, folder.join(run::REPORT));
    if record.inputs.iter().any(|input| run::is_same_file(Path::new(&input.path), &path)) {
        return Err(Error::new(format!("{} would overwrite an input of this run", path.display())));
    }
    let (summary, map) =
        rayon::join(|| intake.keep(Summary::read(folder, &record, intake)), || map::read(folder, &record, intake));
    let (map, summary) = (intake.conclude(map)?, summary.unwrap_or_default());
    let fields = [
        ("title", escape(&sections::title(&record))),
        ("style", include_str!("page.css").to_owned()),
        ("headline", sections::headline(&record, &summary)),
        ("shares", charts::shares(&summary)),
        ("departures", charts::departures(&summary)),
        ("durations", charts::durations(&summary)),
        ("legend", charts::legend(&summary)),
        ("problems", sections::problems(&summary)),
        ("languages", sections::languages(&record, &summary)?),
        ("inputs", sections::inputs(&record)),
        ("map note", map.network_note),
        ("traveller note", map.traveller_note),
        // No `<` is left to end the script element, or to open a comment in it.
        ("data", map.json.replace('<', "\\u003c")),
        ("script", include_str!("page.js").to_owned()),
    ];
    run::write_file(path.clone(), fill(include_str!("page.html"), &fields).as_bytes())?;
    Ok(path)
}

/// Replaces each `{{name}}` in one pass, so that nothing that is put in is looked at again.
fn fill(template: &str, fields: &[(&str, String)]) -> String {
    let pieces = template.split("{{").flat_map(|piece| {
        let (name, rest) = piece.split_once("}}").unwrap_or(("", piece));
        [fields.iter().find(|(known, _)| *known == name).map_or("", |(_, text)| text), rest]
    });
    pieces.collect()
}

/// With commas between the thousands.
fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

fn percent(part: u64, whole: u64) -> String {
    match 100.0 * part as f64 / whole.max(1) as f64 {
        share if share > 0.0 && share < 0.05 => "&lt;0.1%".to_owned(),
        share if share > 99.95 && part < whole => "&gt;99.9%".to_owned(),
        share => format!("{share:.1}%"),
    }
}
