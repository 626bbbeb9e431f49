//! `agency.txt`: a feed's time zone.

use std::path::Path;

use jiff::tz::TimeZone;

use super::archive::Archive;
use crate::formats::input_log::InputLog;

/// `None` for a feed that names none, or cannot be opened. `label` is as for [`Archive::open`].
pub fn time_zone_of(path: &Path, label: &str, log: &InputLog) -> Option<TimeZone> {
    time_zone(&mut Archive::open(path, label, log).ok()?, log)
}

/// That of its first agency, which all must share. A feed without one is still read.
pub(super) fn time_zone(archive: &mut Archive, log: &InputLog) -> Option<TimeZone> {
    let (mut table, [zone]) = archive.optional("agency.txt", [&["AGENCY_TIMEZONE"]]).ok()??;
    let row = table.next_row()?.ok()?;
    let unknown = |_| {
        log.warn(format!(
            "{}; the feed's times are taken as written",
            row.expected(zone, "a time zone such as Europe/Rome")
        ))
    };
    TimeZone::get(row.text(zone)).map_err(unknown).ok()
}
