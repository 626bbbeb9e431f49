//! Output files that appear whole or not at all.
//!
//! Each is written under a hidden name and flushed to disk. Only when all are is the old `run.json` removed, are the
//! files renamed, and is the new `run.json` put in place.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::Xxh3;

use super::record::{self, Frame, Kind, Output, Record};
use super::{INDEX, REPORT, ROUTES, tracks};
use crate::formats::error::Error;

/// Those of this process, so that an interrupt can remove them.
static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes all unfinished files and then calls `exit`. A run that is putting its files in place finishes that first.
pub fn remove_partial_files(exit: impl FnOnce()) {
    let paths = PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    paths.iter().for_each(|path| _ = fs::remove_file(path));
    exit();
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::new(format!("{}: cannot be written: {error}", path.display()))
}

/// Hashes and counts what goes to disk.
struct Tally {
    file: File,
    hasher: Xxh3,
    bytes: u64,
}

impl Write for Tally {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A file that is being written. It is removed if it is dropped unfinished.
pub struct Staged {
    path: PathBuf,
    partial: PathBuf,
    kind: Kind,
    writer: BufWriter<Tally>,
    has_block: bool,
}

impl Staged {
    pub fn create(path: PathBuf, kind: Kind) -> Result<Staged, Error> {
        let partial = path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().display()));
        let create = || {
            if path.is_dir() {
                return Err(io::Error::other("it is a folder"));
            }
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut partial_files = PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner);
            partial_files.push(partial.clone());
            // A killed run may have left one. It is not opened, in case it has since become a link.
            let _ = fs::remove_file(&partial);
            File::create_new(&partial)
        };
        let file = create().map_err(|error| cannot_write(&path, error))?;
        let writer = BufWriter::with_capacity(1 << 18, Tally { file, hasher: Xxh3::new(), bytes: 0 });
        let mut staged = Staged { path, partial, kind: kind.clone(), writer, has_block: false };
        if let Kind::Blocks(Frame { header, .. }) = kind {
            staged.write(header.as_bytes())?;
        }
        Ok(staged)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.writer.write_all(bytes).map_err(|error| cannot_write(&self.path, error))
    }

    pub fn write_block(&mut self, block: &[u8]) -> Result<(), Error> {
        if let (Kind::Blocks(frame), false) = (&self.kind, block.is_empty())
            && std::mem::replace(&mut self.has_block, true)
        {
            self.writer.write_all(frame.separator.as_bytes()).map_err(|error| cannot_write(&self.path, error))?;
        }
        self.write(block)
    }

    fn finish(&mut self) -> Result<Output, Error> {
        if let Kind::Blocks(Frame { footer, .. }) = self.kind.clone() {
            self.write(footer.as_bytes())?;
        }
        self.writer
            .flush()
            .and_then(|()| self.writer.get_ref().file.sync_data())
            .map_err(|error| cannot_write(&self.path, error))?;
        let Tally { hasher, bytes, .. } = self.writer.get_ref();
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Output { name, kind: self.kind.clone(), bytes: *bytes, xxh3: format!("{:016x}", hasher.digest()) })
    }

    fn rename(&self) -> Result<(), Error> {
        fs::rename(&self.partial, &self.path).map_err(|error| cannot_write(&self.path, error))
    }
}

/// Writes one whole file that belongs to no run's record.
pub fn write_file(path: PathBuf, bytes: &[u8]) -> Result<(), Error> {
    let mut staged = Staged::create(path, Kind::Fixed)?;
    staged.write(bytes)?;
    staged.finish()?;
    staged.rename()
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.partial);
    }
}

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
        let mut claimed = Vec::new();
        for output in outputs.iter().chain([&path.join(record::FILE_NAME)]) {
            let target = resolved(output);
            if inputs.contains(&target) || claimed.contains(&target) {
                let what = if inputs.contains(&target) { "an input" } else { "another output" };
                return Err(Error::new(format!(
                    "{} would overwrite {what} of this run; choose another name or another --out",
                    output.display()
                )));
            }
            claimed.push(target);
        }
        fs::create_dir_all(path).map_err(|error| cannot_write(path, error))?;
        // Some file systems cannot lock. The run goes on there without the guard.
        let lock = File::open(path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(Error::new(format!("{}: another run is writing to this folder", path.display())));
        }
        Ok(Folder { path: path.to_owned(), inputs, outputs: claimed, _lock: lock })
    }

    /// Finishes the files, lets `complete` fill in the record, and puts them all in place.
    pub fn commit(self, mut files: Vec<Staged>, complete: impl FnOnce(Vec<Output>) -> Record) -> Result<Record, Error> {
        let record = complete(files.iter_mut().map(Staged::finish).collect::<Result<_, _>>()?);
        let mut last = Staged::create(self.path.join(record::FILE_NAME), Kind::Fixed)?;
        last.write((serde_json::to_string_pretty(&record).map_err(Error::new)? + "\n").as_bytes())?;
        last.finish()?;

        let stale = self.stale_files();
        let _uninterrupted = PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        match fs::remove_file(&last.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(cannot_write(&last.path, error)),
            _ => stale.iter().for_each(|path| _ = fs::remove_file(path)),
        }
        files.iter().chain([&last]).try_for_each(Staged::rename)?;
        Ok(record)
    }

    /// What an earlier run left here under modec's own names, and would pass for part of this run. Plan and problem
    /// files are never among them: a user named those, perhaps for an earlier iteration of a model.
    fn stale_files(&self) -> Vec<PathBuf> {
        let Ok(earlier) = Record::read(&self.path) else { return Vec::new() };
        let kind_of = |name: &str| earlier.files.iter().find(|file| file.name == name).map(|file| &file.kind);
        let own = [(REPORT, None), (ROUTES, Some(Kind::Blocks(tracks::routes_frame()))), (INDEX, Some(Kind::Index))];
        let left = own.into_iter().filter(|(name, kind)| kind_of(name) == kind.as_ref());
        let is_in_use = |path: &Path| [&self.inputs, &self.outputs].iter().any(|used| used.contains(&resolved(path)));
        left.map(|(name, _)| self.path.join(name)).filter(|path| !is_in_use(path)).collect()
    }
}
