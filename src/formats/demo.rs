//! The demo town, written as TRANSIMS version 4 files.
//!
//! It is a grid, bent a little, with a river across it that few streets bridge. Every fourth street is an avenue with a
//! bus line. Two rail lines cross in the centre and have park-and-ride lots at their ends. The centre jams at the peaks.

mod people;
mod town;

use std::path::Path;

use super::error::Error;
use super::run::write_file;

pub const CONTROL_FILE: &str = "Router.ctl";
pub const MODES_FILE: &str = "town.modes";
pub const USUAL_BLOCKS: u16 = 16;
pub const USUAL_HOUSEHOLDS: u32 = 2000;

/// Writes the files that are not there yet, so that edits survive. Gives the number of those that were kept.
pub fn write(folder: &Path, blocks: u16, households: u32) -> Result<usize, Error> {
    let town = town::Town::new(blocks.into());
    let mut files = vec![
        (CONTROL_FILE, include_bytes!("demo/Router.ctl").to_vec()),
        (MODES_FILE, include_bytes!("demo/town.modes").to_vec()),
    ];
    files.extend(town.tables());
    files.extend(people::tables(&town, households.into()));
    let (kept, missing): (Vec<_>, Vec<_>) = files.into_iter().partition(|(name, _)| folder.join(name).exists());
    missing.into_iter().try_for_each(|(name, bytes)| write_file(folder.join(name), &bytes))?;
    Ok(kept.len())
}
