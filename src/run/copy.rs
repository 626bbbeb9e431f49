//! A finished run, written to another folder.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::folder::{Folder, Format, Kind, Output, RunRecord, Staged, names, read_as_csv, refuse_strangers};
use crate::formats::{Error, Fault};

/// What an assignment writes as it goes, and its record does not list.
const UNLISTED: [&str; 2] = [names::ITERATIONS, names::CHECKPOINT];

/// The copy is as the run would have been with this `--out` and this `--format`.
pub fn copy(from: &Path, record: &RunRecord, to: &Path, format: Format) -> Result<RunRecord, Error> {
    record.files.iter().try_for_each(|file| file.verify(from))?;
    let ids = if format == Format::Parquet { record.text_ids(from)? } else { Default::default() };
    let converted = |file: &Output| {
        let (name, header) = file.as_table().filter(|_| format != record.table_format())?;
        Some((format.file_name(name), format.kind(header, ids)))
    };
    let unlisted = UNLISTED.into_iter().filter(|name| record.assignment.is_some() && from.join(name).exists());
    let mut copies: Vec<_> = record.files.iter().map(|file| (file.name.as_str(), converted(file))).collect();
    copies.extend(unlisted.map(|name| (name, None)));

    let new_name = |(name, converted): &(&str, Option<(String, Kind)>)| {
        to.join(converted.as_ref().map_or(*name, |(name, _)| name))
    };
    let paths: Vec<PathBuf> = copies.iter().map(new_name).collect();
    refuse_strangers(to, &paths)?;
    let inputs = record.inputs.iter().map(|input| PathBuf::from(&input.path));
    let folder = Folder::claim(to, &paths, inputs.chain([from.join(names::RECORD)]))?;
    let mut files = Vec::new();
    for ((name, converted), path) in copies.iter().zip(paths) {
        let source = from.join(name);
        let unreadable = |error| Fault::unreadable(&source, error);
        let mut file = Staged::create(path, converted.as_ref().map_or(Kind::Fixed, |(_, kind)| kind.clone()))?;
        let mut bytes: Box<dyn Read> = match converted {
            Some(_) => Box::new(below_header(read_as_csv(&source, record.table_format())).map_err(unreadable)?),
            None => Box::new(File::open(&source).map_err(unreadable)?),
        };
        let mut buffer = vec![0; 1 << 17];
        while let length @ 1.. = bytes.read(&mut buffer).map_err(unreadable)? {
            file.write(&buffer[..length])?;
        }
        files.push(file);
    }
    folder.commit(files, |written| {
        let kept = |(new, old): (Output, &Output)| if new.kind == Kind::Fixed { old.clone() } else { new };
        RunRecord { files: written.into_iter().zip(&record.files).map(kept).collect(), ..record.clone() }
    })
}

fn below_header(table: io::Result<Box<dyn Read>>) -> io::Result<impl Read> {
    let mut rows = BufReader::new(table?);
    io::BufRead::skip_until(&mut rows, b'\n').map(|_| rows)
}
