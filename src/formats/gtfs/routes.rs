//! `routes.txt`, and the letter of each route type.

use std::sync::Arc;

use super::archive::Archive;
use super::ids::Ids;
use crate::base::{Id, Letter};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;

pub struct Route {
    pub id: Id,
    pub name: Option<Arc<str>>,
    pub letter: Letter,
    pub agency: Box<str>,
}

#[derive(Default)]
pub struct Routes {
    pub all: Vec<Route>,
    pub(super) ids: Ids<usize>,
}

impl Routes {
    /// As `routes.txt` spells it, if it has it.
    pub fn id(&self, id: &str) -> Id {
        self.ids.get(id).map_or_else(|| id.into(), |route| self.all[*route].id.clone())
    }
}

/// For the basic types, and the extended ones.
fn letter(route_type: i64) -> Option<Letter> {
    Some(Letter::of(match route_type {
        0 | 5 | 900..=999 => b's',
        1 | 12 | 400..=699 => b'p',
        2 | 100..=199 | 300..=399 => b'g',
        3 | 200..=299 | 700..=799 => b'b',
        4 | 1000..=1099 | 1200..=1299 => b'f',
        11 | 800..=899 => b'y',
        6 | 7 | 1100..=1199 | 1300..=1799 => b'o',
        _ => return None,
    }))
}

pub fn read(archive: &mut Archive, log: &InputLog) -> Result<Routes, Fault> {
    let (mut table, [id, kind]) = archive.required("routes.txt", [&["ROUTE_ID"], &["ROUTE_TYPE"]])?;
    let names = [&["ROUTE_SHORT_NAME"], &["ROUTE_LONG_NAME"]].map(|names| table.column(names));
    let agency = table.column(&["AGENCY_ID"]);
    let mut routes = Routes::default();
    table.for_each(log, |row| {
        let letter = letter(row.integer(kind)?).unwrap_or_else(|| {
            log.warn(row.fault_in(kind, "an unknown type, taken as other transit (`o`)"));
            Letter::of(b'o')
        });
        let name = names.iter().map(|name| row.id_text(*name)).find(|name| !name.is_empty()).map(Into::into);
        routes.ids.add(row, id, routes.all.len())?;
        routes.all.push(Route { id: row.text(id).into(), name, letter, agency: row.id_text(agency).into() });
        Ok(())
    });
    Ok(routes)
}
