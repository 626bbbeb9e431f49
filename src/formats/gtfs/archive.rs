//! A feed's files, in a zip or a folder, at its top or further down.

use std::fs::File;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::packing::is_bomb;
use crate::formats::table::{Column, Names, Table, TextFile, find_on_disk};

const MAX_UNPACKED_BYTES: u64 = 16 << 30;
const MAX_FOLDER_DEPTH: usize = 6;
/// Every feed has this file, so it marks the feed's folder.
const MARKER: &str = "stops.txt";
const FILES: [&str; 13] = [
    "agency.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "fare_attributes.txt",
    "fare_rules.txt",
    "frequencies.txt",
    "pathways.txt",
    "routes.txt",
    "shapes.txt",
    "stop_times.txt",
    "stops.txt",
    "transfers.txt",
    "trips.txt",
];

type Opened<'a, const N: usize> = (Table<'a>, [Column; N]);

pub struct Archive {
    pub name: String,
    store: Store,
}

enum Store {
    Folder(PathBuf),
    Zip {
        zip: ZipArchive<File>,
        /// Their names, in lower case.
        entries: Vec<String>,
        /// The feed's, as those names start.
        folder: String,
    },
}

impl Archive {
    /// `label` tells its files from other feeds' in the run's record.
    pub fn open(path: &Path, label: &str, log: &InputLog) -> Result<Archive, Fault> {
        let name = path.display().to_string();
        let only = |mut found: Vec<PathBuf>| match found.len() {
            1 => Ok(found.remove(0)),
            0 => Err(Fault::in_file(&name, format!("this is no GTFS feed: it has no {MARKER}"))),
            _ => Err(Fault::in_file(&name, "it holds several feeds; give each with a --gtfs of its own")),
        };
        if path.is_dir() {
            let folder = only(marked_folders(path))?;
            let files = FILES.iter().filter_map(|file| Some((file, find_on_disk(&folder.join(file))?)));
            for (file, path) in files {
                log.note_input(&format!("--gtfs {label} {file}"), path);
            }
            return Ok(Archive { name, store: Store::Folder(folder) });
        }
        let file = File::open(path).map_err(|error| Fault::unreadable(path, error))?;
        let zip = ZipArchive::new(file)
            .map_err(|error| Fault::in_file(&name, format!("it is no folder, and no sound zip: {error}")))?;
        log.note_input(&format!("--gtfs {label}"), path.to_owned());
        let entries: Vec<String> =
            zip.file_names_raw().map(|raw| String::from_utf8_lossy(raw).to_lowercase().replace('\\', "/")).collect();
        let folders = entries.iter().filter_map(|entry| entry.strip_suffix(MARKER));
        let folders = folders.filter(|folder| folder.is_empty() || folder.ends_with('/'));
        let depth = |folder: &str| folder.matches('/').count();
        let least = folders.clone().map(depth).min();
        let folder = only(folders.filter(|folder| Some(depth(folder)) == least).map(PathBuf::from).collect())?;
        Ok(Archive { name, store: Store::Zip { zip, entries, folder: folder.to_string_lossy().into_owned() } })
    }

    fn text_file(&mut self, file: &str) -> Result<Option<TextFile<'_>>, Fault> {
        let name = format!("{}/{file}", self.name);
        let (zip, entries, folder) = match &mut self.store {
            Store::Folder(folder) => {
                return find_on_disk(&folder.join(file)).map(|path| TextFile::file(&path)).transpose();
            }
            Store::Zip { zip, entries, folder } => (zip, entries, folder),
        };
        let Some(index) = entries.iter().position(|entry| entry.strip_prefix(folder.as_str()) == Some(file)) else {
            return Ok(None);
        };
        let entry =
            zip.by_index(index).map_err(|error| Fault::in_file(&name, format!("cannot be unpacked: {error}")))?;
        let (packed, unpacked) = (entry.compressed_size(), entry.size());
        if is_bomb(packed, unpacked) || unpacked > MAX_UNPACKED_BYTES {
            let limit = "the limit is 200 times its packed size, and 16 GiB; unpack it first if it is sound";
            return Err(Fault::in_file(&name, format!("it unpacks to {} MiB: {limit}", unpacked >> 20)));
        }
        Ok(Some(TextFile::new(name, entry, packed)))
    }

    /// `None` where the file is missing, or has nothing in it.
    pub fn optional<const N: usize>(
        &mut self,
        file: &str,
        required: [Names; N],
    ) -> Result<Option<Opened<'_, N>>, Fault> {
        let is_blank = self.text_file(file)?.map(TextFile::holds_nothing).transpose()?.unwrap_or(true);
        self.text_file(file)?.filter(|_| !is_blank).map(|text_file| Table::open(text_file, required)).transpose()
    }

    /// The same, but a file that cannot be opened gets only a warning.
    pub fn dispensable<const N: usize>(
        &mut self,
        file: &str,
        required: [Names; N],
        log: &InputLog,
    ) -> Option<Opened<'_, N>> {
        self.optional(file, required).map_err(|fault| log.warn(format!("{fault}; the file is not used"))).ok()?
    }

    pub fn required<const N: usize>(&mut self, file: &str, required: [Names; N]) -> Result<Opened<'_, N>, Fault> {
        let missing = Fault::in_file(&self.name, format!("the feed has no {file}"));
        Table::open(self.text_file(file)?.ok_or(missing)?, required)
    }
}

/// The highest folders that hold a feed.
fn marked_folders(top: &Path) -> Vec<PathBuf> {
    let mut level = vec![top.to_owned()];
    for _ in 0..MAX_FOLDER_DEPTH {
        let marked: Vec<PathBuf> =
            level.iter().filter(|folder| find_on_disk(&folder.join(MARKER)).is_some()).cloned().collect();
        if !marked.is_empty() {
            return marked;
        }
        let entries = level.iter().flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        level = entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
            .map(|entry| entry.path())
            .collect();
    }
    Vec::new()
}
