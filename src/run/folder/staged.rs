//! A file that is written under a hidden name, and flushed to disk before it gets its own.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempPath;
use xxhash_rust::xxh3::Xxh3;

use super::hash::hex_digest;
use super::record::{Frame, Kind, Output};
use crate::formats::Error;
use crate::formats::results::tables::ToParquet;

/// One thread packs for all that plan, so it must be quick.
const GZIP_LEVEL: Compression = Compression::new(3);

/// Those of this process. An interrupt runs no destructors, and so must remove them itself.
static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// An interrupt waits for as long as this is held.
pub fn lock_partial_files() -> MutexGuard<'static, Vec<PathBuf>> {
    PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes all unfinished files and then calls `exit`. A run that is putting its files in place finishes that first.
pub fn remove_partial_files(exit: impl FnOnce()) {
    let paths = lock_partial_files();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    exit();
}

pub fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::new(format!("{}: cannot be written: {error}", path.display()))
}

/// Writes one whole file that belongs to no run's record.
pub fn write_file(path: PathBuf, bytes: &[u8]) -> Result<(), Error> {
    let mut staged = Staged::create(path, Kind::Fixed)?;
    staged.write(bytes)?;
    commit_files(vec![staged])
}

/// Puts files in place that belong to no run's folder, once all are on disk.
pub fn commit_files(mut files: Vec<Staged>) -> Result<(), Error> {
    files.iter_mut().try_for_each(|file| file.finish().map(drop))?;
    let _uninterrupted = lock_partial_files();
    files.into_iter().try_for_each(Staged::rename)
}

/// The same for one file and then its record, which `describe` makes once the file is whole. An old record goes first, so
/// that none ever stands beside another file than its own.
pub fn commit_with_record(
    mut file: Staged,
    others: Vec<Staged>,
    record_path: PathBuf,
    describe: impl FnOnce(Output) -> Vec<u8>,
) -> Result<(), Error> {
    let mut record = Staged::create(record_path.clone(), Kind::Fixed)?;
    record.write(&describe(file.finish()?))?;
    let mut rest: Vec<Staged> = others.into_iter().chain([record]).collect();
    rest.iter_mut().try_for_each(|file| file.finish().map(drop))?;
    let _uninterrupted = lock_partial_files();
    let _ = fs::remove_file(record_path);
    [file].into_iter().chain(rest).try_for_each(Staged::rename)
}

/// Where a symbolic link leads, even if there is no file yet. Any other path stays as it is.
pub fn link_target(path: &Path) -> PathBuf {
    let Ok(target) = path.read_link() else { return path.to_owned() };
    path.canonicalize().unwrap_or_else(|_| path.with_file_name(target))
}

struct HashedFile {
    file: File,
    hasher: Xxh3,
    bytes: u64,
}

impl HashedFile {
    fn overwrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(bytes)?;
        self.file.rewind()?;
        self.hasher.reset();
        let mut buffer = vec![0; 1 << 17];
        while let length @ 1.. = self.file.read(&mut buffer)? {
            self.hasher.update(&buffer[..length]);
        }
        Ok(())
    }
}

impl Write for HashedFile {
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

/// What a file's bytes pass through.
enum Packer {
    Plain(Box<HashedFile>),
    Gzip(Box<GzEncoder<HashedFile>>),
    Parquet(Box<ToParquet<HashedFile>>),
}

impl Packer {
    fn file(&mut self) -> &mut HashedFile {
        match self {
            Packer::Plain(file) => file,
            Packer::Gzip(encoder) => encoder.get_mut(),
            Packer::Parquet(table) => &mut table.out,
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        match self {
            Packer::Plain(_) => {}
            Packer::Gzip(encoder) => encoder.try_finish()?,
            Packer::Parquet(table) => table.finish()?,
        }
        self.file().file.sync_data()
    }
}

impl Write for Packer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Packer::Plain(file) => file.write(bytes),
            Packer::Gzip(encoder) => encoder.write(bytes),
            Packer::Parquet(table) => table.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}

/// It is removed if it is dropped before it is renamed.
pub struct Staged {
    path: PathBuf,
    kind: Kind,
    writer: BufWriter<Packer>,
    partial: TempPath,
    has_block: bool,
}

/// The name is the same on every run, so that what a killed run left does not pile up.
fn create_partial(path: &Path) -> io::Result<(File, TempPath)> {
    if let Ok(found) = path.metadata()
        && !found.is_file()
    {
        return Err(io::Error::other(if found.is_dir() {
            "it is a folder"
        } else {
            "it is a device or a pipe, not a file"
        }));
    }
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let partial = Staged::partial_path(path);
    let mut partial_files = lock_partial_files();
    // A process that runs many jobs would otherwise list them all.
    partial_files.retain(|path| path.exists());
    partial_files.push(partial.clone());
    // An old one is not opened, in case it has since become a link.
    let _ = fs::remove_file(&partial);
    Ok((File::create_new(&partial)?, TempPath::try_from_path(partial)?))
}

impl Staged {
    /// Where a file is until it is whole.
    pub fn partial_path(path: &Path) -> PathBuf {
        path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().display()))
    }

    pub fn create(path: PathBuf, kind: Kind) -> Result<Staged, Error> {
        let (file, partial) = create_partial(&path).map_err(|error| cannot_write(&path, error))?;
        let file = HashedFile { file, hasher: Xxh3::new(), bytes: 0 };
        let packer = match &kind {
            Kind::Blocks(Frame { parquet: Some(types), .. }) => {
                Packer::Parquet(Box::new(ToParquet::new(file, types.clone())))
            }
            Kind::Blocks(Frame { is_gzipped: true, .. }) => Packer::Gzip(Box::new(GzEncoder::new(file, GZIP_LEVEL))),
            _ => Packer::Plain(Box::new(file)),
        };
        let writer = BufWriter::with_capacity(1 << 18, packer);
        let mut staged = Staged { path, partial, kind: kind.clone(), writer, has_block: false };
        if let Kind::Blocks(Frame { header, .. }) = kind {
            staged.write(header.as_bytes())?;
        }
        Ok(staged)
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.path.file_name().is_some_and(|own| own == name)
    }

    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.writer.write_all(bytes).map_err(|error| cannot_write(&self.path, error))
    }

    /// Replaces the first bytes, once all others are written.
    pub fn overwrite_start(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let rewritten = self.writer.flush().and_then(|()| self.writer.get_mut().file().overwrite_start(bytes));
        rewritten.map_err(|error| cannot_write(&self.path, error))
    }

    pub fn write_block(&mut self, block: &[u8]) -> Result<(), Error> {
        if block.is_empty() {
            return Ok(());
        }
        if self.has_block
            && let Kind::Blocks(frame) = &self.kind
        {
            self.writer.write_all(frame.separator.as_bytes()).map_err(|error| cannot_write(&self.path, error))?;
        }
        self.has_block = true;
        self.write(block)
    }

    pub(super) fn finish(&mut self) -> Result<Output, Error> {
        if let Kind::Blocks(Frame { footer, .. }) = self.kind.clone() {
            self.write(footer.as_bytes())?;
        }
        let synced = self.writer.flush().and_then(|()| self.writer.get_mut().finish());
        synced.map_err(|error| cannot_write(&self.path, error))?;
        let HashedFile { hasher, bytes, .. } = self.writer.get_mut().file();
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Output { name, kind: self.kind.clone(), bytes: *bytes, xxh3: hex_digest(hasher) })
    }

    pub(super) fn rename(self) -> Result<(), Error> {
        self.partial.persist(&self.path).map_err(|failure| cannot_write(&self.path, failure.error))
    }
}
