//! One run's hold on its folder.
//!
//! Only when all files are on disk is the old `run.json` removed, are the files renamed, and is the new `run.json` put
//! in place.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::assignment::ITERATIONS_HEADER;
use super::names::{CHECKPOINT, INDEX, ITERATIONS, RECORD, REPORT, ROUTES};
use super::record::{Kind, Output, RunRecord};
use super::staged::{Staged, cannot_write, lock_partial_files};
use crate::formats::Error;

/// Where a path leads, whether or not there is a file yet.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    absolute.components().fold(PathBuf::new(), |mut so_far, part| {
        match part {
            std::path::Component::ParentDir => _ = so_far.pop(),
            _ => so_far.push(part),
        }
        so_far.canonicalize().unwrap_or(so_far)
    })
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    resolved(a) == resolved(b)
}

/// No output may be an input, or another output.
pub fn refuse_overwrites(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    let mut taken: Vec<PathBuf> = inputs.iter().map(|input| resolved(input)).collect();
    for output in outputs {
        let target = resolved(output);
        if let Some(at) = taken.iter().position(|path| *path == target) {
            let what = if at < inputs.len() { "an input" } else { "another output" };
            return Err(Error::new(format!(
                "{} would overwrite {what} of this run; choose another name or folder",
                output.display()
            )));
        }
        taken.push(target);
    }
    Ok(())
}

/// A table in memory may have come from any file, so its run replaces only those that are as an earlier run wrote them.
pub fn refuse_strangers(folder: &Path, outputs: &[PathBuf]) -> Result<(), Error> {
    let earlier = RunRecord::read(folder).ok();
    let is_own =
        |path: &Path| match earlier.iter().flat_map(|record| &record.files).find(|file| path.ends_with(&file.name)) {
            Some(file) => file.verify(folder).is_ok(),
            None if path.ends_with(RECORD) => earlier.is_some(),
            None if path.ends_with(ITERATIONS) => {
                fs::read(path).is_ok_and(|text| text.starts_with(ITERATIONS_HEADER.as_bytes()))
            }
            None => path.ends_with(CHECKPOINT),
        };
    let stranger = outputs.iter().chain([&folder.join(RECORD)]).find(|path| path.exists() && !is_own(path)).cloned();
    stranger.map_or(Ok(()), |path| Err(in_the_way(&path)))
}

pub fn in_the_way(path: &Path) -> Error {
    Error::new(format!("{} is in the way, and is not as modec wrote it; move it, or write elsewhere", path.display()))
}

/// The folder of one run.
pub struct Folder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
    /// Held until the run ends, so that two runs do not write into one folder.
    _lock: Option<File>,
}

impl Folder {
    /// `outputs` are all the files that will be written. None may be one of the `inputs`, or another of them.
    pub fn claim(path: &Path, outputs: &[PathBuf], inputs: impl Iterator<Item = PathBuf>) -> Result<Folder, Error> {
        let inputs: Vec<PathBuf> = inputs.map(|input| resolved(&input)).collect();
        let outputs = [outputs, &[path.join(RECORD)]].concat();
        refuse_overwrites(&outputs, &inputs)?;
        fs::create_dir_all(path).map_err(|error| cannot_write(path, error))?;
        // Some file systems cannot lock. The run goes on there without the guard.
        let lock = File::open(path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(Error::new(format!("{}: another run is writing to this folder", path.display())));
        }
        Ok(Folder {
            path: path.to_owned(),
            inputs,
            outputs: outputs.iter().map(|output| resolved(output)).collect(),
            _lock: lock,
        })
    }

    /// Finishes the files, lets `complete` fill in the record, and puts them all in place.
    pub fn commit(
        self,
        mut files: Vec<Staged>,
        complete: impl FnOnce(Vec<Output>) -> RunRecord,
    ) -> Result<RunRecord, Error> {
        let record = complete(files.iter_mut().map(Staged::finish).collect::<Result<_, _>>()?);
        let record_path = self.path.join(RECORD);
        let mut last = Staged::create(record_path.clone(), Kind::Fixed)?;
        last.write((serde_json::to_string_pretty(&record).map_err(Error::new)? + "\n").as_bytes())?;
        last.finish()?;

        let stale = self.stale_files();
        let _uninterrupted = lock_partial_files();
        if let Err(error) = fs::remove_file(&record_path)
            && error.kind() != io::ErrorKind::NotFound
        {
            return Err(cannot_write(&record_path, error));
        }
        for path in stale {
            let _ = fs::remove_file(path);
        }
        files.into_iter().chain([last]).try_for_each(Staged::rename)?;
        Ok(record)
    }

    /// What an earlier run left here under modec's own names, and would pass for part of this run. Plan and problem
    /// files are never among them: a user named those, perhaps for an earlier iteration of a model.
    fn stale_files(&self) -> Vec<PathBuf> {
        let Ok(earlier) = RunRecord::read(&self.path) else { return Vec::new() };
        let kind_of = |name: &str| earlier.files.iter().find(|file| file.name == name).map(|file| &file.kind);
        let own = [(REPORT, None), (ROUTES, Some(Kind::geojson())), (INDEX, Some(Kind::Index))];
        let left = own.into_iter().filter(|(name, kind)| kind_of(name) == kind.as_ref());
        let is_in_use = |path: &Path| [&self.inputs, &self.outputs].iter().any(|used| used.contains(&resolved(path)));
        // The trips and the legs in the other format, unless they have been edited.
        let tables =
            earlier.files.iter().filter(|file| file.as_table().is_some() && !is_in_use(&self.path.join(&file.name)));
        let tables = tables.filter(|file| file.verify(&self.path).is_ok()).map(|file| file.name.as_str());
        left.map(|(name, _)| name)
            .chain(tables)
            .map(|name| self.path.join(name))
            .filter(|path| !is_in_use(path))
            .collect()
    }
}
