//! OpenStreetMap extracts, as `.osm.pbf` or `.osm`, made into streets and turns.

mod extract;
mod maxspeed;
mod pbf;
pub mod speeds;
mod streets;
mod tags;
mod turns;
mod xml;

use std::io::Read;
use std::path::Path;

use super::error::Fault;
use super::input_log::InputLog;
use crate::network::{Place, Streets, Turn};

#[derive(Default)]
pub struct Map {
    pub streets: Streets,
    pub turns: Vec<Turn>,
    /// Those tagged for park-and-ride.
    pub lots: Vec<Place>,
}

pub fn read(path: &Path, log: &InputLog) -> Result<Map, Fault> {
    let name = path.display().to_string();
    let mut head = Vec::new();
    let opened = std::fs::File::open(path).and_then(|file| file.take(32).read_to_end(&mut head));
    opened.map_err(|error| Fault::unreadable(path, error))?;
    let is_pbf = memchr::memmem::find(&head, b"OSMHeader").is_some();
    let mut extract = if is_pbf { pbf::read(path, &name)? } else { xml::read(path, &name)? };
    extract.sort();
    let streets = streets::build(&extract);
    if streets.links.is_empty() {
        return Err(Fault::in_file(
            &name,
            "there are no streets or paths: no way has a `highway` tag and two known nodes",
        ));
    }
    let (turns, skipped) = turns::build(&streets, &extract.restrictions);
    skipped.warn(log, &name, "turn restriction");
    Ok(Map { streets, turns, lots: extract.lots() })
}
