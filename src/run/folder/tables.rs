//! A run's trips and legs, in either of their formats.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::format::Format;
use super::names;
use super::record::{Frame, Kind, Output, RunRecord};
use crate::base::Id;
use crate::formats::results::tables::{FromParquet, TextIds, column_types};
use crate::formats::table::{Table, TextFile};
use crate::formats::{Error, InputLog};

impl Format {
    pub(crate) fn kind(self, header: &str, ids: TextIds) -> Kind {
        let parquet = (self == Format::Parquet).then(|| column_types(header, ids));
        Kind::Blocks(Frame { header: header.to_owned(), parquet, ..Frame::default() })
    }
}

impl Output {
    /// Whether it is the trips or the legs, in either format, and then their name as CSV and their header.
    pub fn as_table(&self) -> Option<(&'static str, &str)> {
        let Kind::Blocks(Frame { header, parquet, .. }) = &self.kind else { return None };
        let format = if parquet.is_some() { Format::Parquet } else { Format::Csv };
        let name = [names::TRIPS, names::LEGS].into_iter().find(|name| format.file_name(name) == self.name)?;
        // A control file may give its plans such a name.
        header.starts_with("household,person,trip,").then_some((name, header))
    }
}

impl RunRecord {
    /// As its trips show them. Those of a shard may be all numbers where another's are not.
    pub fn text_ids(&self, folder: &Path) -> Result<TextIds, Error> {
        let file = TextFile::file(&folder.join(self.trips_file()))?;
        let (mut table, [household, person]) = Table::open(file, [&["HOUSEHOLD"], &["PERSON"]])?;
        let (mut ids, log) = (TextIds::default(), InputLog::default());
        table.for_each(&log, |row| {
            let is_text = |column| Id::from(row.text(column).trim_start_matches('-')).number().is_none();
            ids = TextIds { households: ids.households || is_text(household), people: ids.people || is_text(person) };
            Ok(())
        });
        log.check().map(|()| ids)
    }
}

/// A table of either format as CSV.
pub fn read_as_csv(path: &Path, format: Format) -> io::Result<Box<dyn Read>> {
    Ok(if format == Format::Parquet { Box::new(FromParquet::open(path)?) } else { Box::new(File::open(path)?) })
}
