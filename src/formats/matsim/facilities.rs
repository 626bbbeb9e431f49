//! `facilities.xml`: where activities that name no link or point take place.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::network::{LinkIds, repeated};
use super::projection::Projection;
use super::xml::XmlFile;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::network::{LinkId, Point};

/// Either may be missing.
#[derive(Clone, Copy, Default)]
pub struct ListedFacility {
    pub at: Option<Point>,
    pub link: Option<LinkId>,
}

pub type Facilities = FxHashMap<Box<str>, ListedFacility>;

pub fn read(path: &Path, mut projection: Projection, links: &LinkIds, log: &InputLog) -> Result<Facilities, Fault> {
    let mut facilities = Facilities::default();
    XmlFile::open(path, &["facilities"])?.for_each(&[], log, |element| match element.name() {
        "attributes" => projection.heed(element),
        "facility" => {
            let id = element.require("id")?;
            let facility = ListedFacility { at: projection.point(element)?, link: links.named_by(element, "linkId")? };
            facilities.insert(id.into(), facility).map_or(Ok(()), |_| Err(repeated(element, id)))
        }
        _ => Ok(()),
    })?;
    Ok(facilities)
}
