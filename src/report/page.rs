//! Putting the page together.

use std::path::{Path, PathBuf};

use super::summary::Summary;
use super::{charts, congestion, map, sections};
use crate::formats::{Error, InputLog};
use crate::lang::emit::escape;
use crate::run::folder::{RunRecord, is_same_file, names, write_file};

pub fn write_report(folder: &Path, log: &InputLog) -> Result<PathBuf, Error> {
    let record = RunRecord::read(folder)?;
    let path = folder.join(names::REPORT);
    if record.inputs.iter().any(|input| is_same_file(Path::new(&input.path), &path)) {
        return Err(Error::new(format!("{} would overwrite an input of this run", path.display())));
    }
    let (summary, map) =
        rayon::join(|| log.or_report(Summary::read(folder, &record, log)), || map::read(folder, &record, log));
    let map = log.finish(map)?;
    let summary = summary.unwrap_or_default();
    let fields = [
        ("title", escape(&sections::title(&record))),
        ("style", include_str!("page.css").to_owned()),
        ("headline", sections::headline(&record, &summary)),
        ("assignment", congestion::section(&record)),
        ("shares", charts::shares(&summary)),
        ("departures", charts::departures(&summary)),
        ("durations", charts::durations(&summary)),
        ("legend", charts::legend(&summary)),
        ("problems", sections::problems(&summary)),
        ("doubts", sections::doubts(&record)),
        ("languages", sections::languages(&record, &summary)?),
        ("inputs", sections::inputs(&record)),
        ("map note", map.network_note),
        ("traveller note", map.traveller_note),
        // No `<` is left to end the script element, or to open a comment in it.
        ("data", map.json.replace('<', "\\u003c")),
        ("script", include_str!("page.js").to_owned()),
    ];
    write_file(path.clone(), fill(include_str!("page.html"), &fields).as_bytes())?;
    Ok(path)
}

/// Replaces each `{{name}}` in one pass, so that nothing that is put in is looked at again.
pub fn fill(template: &str, fields: &[(&str, String)]) -> String {
    let pieces = template.split("{{").flat_map(|piece| {
        let (name, rest) = piece.split_once("}}").unwrap_or(("", piece));
        [fields.iter().find(|(known, _)| *known == name).map_or("", |(_, text)| text), rest]
    });
    pieces.collect()
}
