//! A skim's files as they grow.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use super::reach::ReachTable;
use super::record::{SkimRecord, StoredSkim, beside};
use crate::formats::results::skims::{Format, Layout, Row, Sink, Writer};
use crate::formats::{Error, InputLog};
use crate::run::folder::{Kind, Staged, commit_with_record, in_the_way, refuse_overwrites};

impl Sink for Staged {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        Staged::write(self, bytes)
    }

    fn overwrite_start(&mut self, bytes: &[u8]) -> Result<(), Error> {
        Staged::overwrite_start(self, bytes)
    }
}

/// Zones in memory may have come from any file, so their skim replaces only an earlier one.
pub fn refuse_stranger(out: &Path) -> Result<(), Error> {
    if out.exists() && StoredSkim::open(out).is_err() { Err(in_the_way(out)) } else { Ok(()) }
}

pub struct SkimFiles<'a> {
    record_path: PathBuf,
    writer: Writer<'a>,
    file: Staged,
    reach: Option<ReachTable<'a>>,
    /// By matrix.
    pairs: Vec<u64>,
    /// Held until the skim ends, so that two do not write one file.
    _lock: Option<File>,
}

impl<'a> SkimFiles<'a> {
    /// None of them may be an input of the record, or one of the `kept`.
    pub fn create(
        path: &Path,
        record: &SkimRecord,
        layout: &'a Layout,
        kept: &[PathBuf],
        log: &InputLog,
    ) -> Result<Self, Error> {
        let reach = &record.reach;
        let [record_path, reach_path] = ["json", "reach.csv"].map(|ending| beside(path, ending));
        let outputs = [path.to_owned(), record_path.clone(), reach_path.clone()];
        let outputs = &outputs[..if reach.is_empty() { 2 } else { 3 }];
        refuse_overwrites(outputs, &[kept, &record.input_paths(outputs)].concat())?;
        if record_path.exists() && !std::fs::read(&record_path).is_ok_and(|text| text.starts_with(b"{\"skim_format\""))
        {
            return Err(Error::new(format!(
                "{} is in the way, and is no record of a skim; choose another name",
                record_path.display()
            )));
        }
        let writer = Format::of(path)?.writer(layout)?;
        // Some file systems cannot lock. The skim goes on there without the guard.
        let partial = || File::open(Staged::partial_path(path)).ok();
        if let Some(Err(TryLockError::WouldBlock)) = partial().map(|file| file.try_lock()) {
            return Err(Error::new(format!("{}: another skim is writing this file", path.display())));
        }
        let file = Staged::create(path.to_owned(), Kind::Fixed)?;
        for left in
            [beside(path, "html"), reach_path.clone()].iter().filter(|left| left.exists() && !outputs.contains(left))
        {
            log.warn(format!("{} is left as it was, and is not of this skim", left.display()));
        }
        Ok(SkimFiles {
            _lock: partial().filter(|file| file.try_lock().is_ok()),
            reach: (!reach.is_empty()).then(|| ReachTable::create(reach_path, record, layout, reach)).transpose()?,
            pairs: vec![0; layout.matrices().count()],
            record_path,
            writer,
            file,
        })
    }

    pub fn add(&mut self, row: &Row) -> Result<(), Error> {
        self.pairs[row.matrix] += row.cells.len() as u64;
        self.reach.iter_mut().try_for_each(|reach| reach.add(row))?;
        self.writer.add(row, &mut self.file)
    }

    /// Puts all in place. `complete` may add to the record once the file is on disk.
    pub fn commit(
        mut self,
        mut record: SkimRecord,
        complete: impl FnOnce(&mut SkimRecord),
    ) -> Result<SkimRecord, Error> {
        self.writer.finish(&mut self.file)?;
        record.counts.pairs = self.pairs;
        commit_with_record(self.file, Vec::from_iter(self.reach.map(|reach| reach.file)), self.record_path, |file| {
            record.file = Some(file);
            complete(&mut record);
            (serde_json::to_string(&record).expect("plain data serialises") + "\n").into_bytes()
        })?;
        Ok(record)
    }
}
