//! A finished run, written to another folder.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::folder::{
    Folder, Format, Kind, Output, RunRecord, Staged, iterations_table, names, read_as_csv, refuse_strangers,
};
use crate::formats::{Error, Fault};

/// The copy is as the run would have been with this `--out` and this `--format`. Its files must have been verified.
pub fn copy(from: &Path, record: &RunRecord, to: &Path, format: Format) -> Result<RunRecord, Error> {
    let ids = if format == Format::Parquet { record.text_ids(from)? } else { Default::default() };
    let converted = |file: &Output| {
        let (name, header) = file.as_table().filter(|_| format != record.table_format())?;
        Some((format.file_name(name), format.kind(header, ids)))
    };
    let mut copies: Vec<_> = record.files.iter().map(|file| (file.name.as_str(), converted(file))).collect();
    // The record does not list what an assignment writes as it goes.
    let iterations = record.assignment.as_ref().map(|assignment| iterations_table(&assignment.iterations));
    copies.extend(iterations.iter().map(|_| (names::ITERATIONS, None)));
    copies.extend((iterations.is_some() && from.join(names::CHECKPOINT).exists()).then_some((names::CHECKPOINT, None)));

    let new_name = |(name, converted): &(&str, Option<(String, Kind)>)| {
        to.join(converted.as_ref().map_or(*name, |(name, _)| name))
    };
    let paths: Vec<PathBuf> = copies.iter().map(new_name).collect();
    refuse_strangers(to, &paths)?;
    let inputs = record.inputs.iter().map(|input| PathBuf::from(&input.path));
    let folder = Folder::claim(to, &paths, inputs)?;
    let mut files = Vec::new();
    for ((name, converted), path) in copies.iter().zip(paths) {
        let source = from.join(name);
        let unreadable = |error| Fault::unreadable(&source, error);
        let mut file = Staged::create(path, converted.as_ref().map_or(Kind::Fixed, |(_, kind)| kind.clone()))?;
        let mut bytes: Box<dyn Read> = match converted {
            Some(_) => Box::new(below_header(read_as_csv(&source, record.table_format())).map_err(unreadable)?),
            None if let Some(text) = iterations.as_deref().filter(|_| *name == names::ITERATIONS) => Box::new(text),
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
    rows.skip_until(b'\n').map(|_| rows)
}
