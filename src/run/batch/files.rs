//! The files of a batch: which there are, and how they grow.

use std::path::{Path, PathBuf};

use crate::formats::results::{legs, trips};
use crate::formats::{Error, InputFile, Put};
use crate::run::folder::{Folder, Kind, Output, RunRecord, Shard, Staged, names};
use crate::scenario::{Content, OwnFile};

/// What a job asks of its files.
#[derive(Clone)]
pub struct FileOptions {
    /// Without it, files go where the source says.
    pub out: Option<PathBuf>,
    pub shard: Option<Shard>,
    pub writes_routes: bool,
}

/// One household's part of each growing file.
#[derive(Clone, Default)]
pub struct Blocks {
    pub trips: Vec<u8>,
    pub legs: Vec<u8>,
    pub tracks: Vec<u8>,
    /// For the source's own outputs.
    pub own: Vec<Vec<u8>>,
    pub routes: Option<Vec<u8>>,
}

/// The blocks of some households, end to end.
#[derive(Default)]
pub struct Chunk {
    bytes: Vec<u8>,
    /// By household, then by growing file.
    lengths: Vec<usize>,
    pub households: u64,
    pub messages: Vec<u8>,
}

impl Chunk {
    /// Leaves the blocks empty.
    pub fn take(&mut self, Blocks { trips, legs, tracks, own, routes }: &mut Blocks) {
        // In the order of `Files::create`.
        for block in [trips, legs, tracks].into_iter().chain(own).chain(routes) {
            self.lengths.push(block.len());
            self.bytes.append(block);
        }
        self.households += 1;
    }
}

pub struct Files {
    pub home: PathBuf,
    /// Empty ones, for these files.
    pub blocks: Blocks,
    /// They are dropped, and so removed, before the folder is let go.
    staged: Vec<Staged>,
    folder: Folder,
}

struct Planned {
    path: PathBuf,
    kind: Kind,
    text: String,
}

impl Planned {
    fn empty(path: PathBuf, kind: Kind) -> Planned {
        Planned { path, kind, text: String::new() }
    }
}

impl Files {
    pub fn create(options: &FileOptions, own: Vec<OwnFile>, inputs: &[InputFile]) -> Result<Files, Error> {
        let home = home(options, &own)?;
        let mut blocks = Blocks::default();
        let mut planned = vec![
            Planned::empty(home.join(names::TRIPS), Kind::table(trips::HEADER)),
            Planned::empty(home.join(names::LEGS), Kind::table(legs::HEADER)),
            Planned::empty(home.join(names::TRACKS), Kind::table("")),
            Planned::empty(home.join(names::LOADS), Kind::Loads),
        ];
        for OwnFile { path, content } in own {
            let path = match &options.out {
                Some(out) => out.join(path.file_name().unwrap_or_default()),
                None => path,
            };
            match content {
                Content::Blocks { header } => {
                    planned.push(Planned::empty(path, Kind::table(&header)));
                    blocks.own.push(Vec::new());
                }
                Content::Fixed(text) => planned.push(Planned { path, kind: Kind::Fixed, text }),
            }
        }
        if options.writes_routes {
            planned.push(Planned::empty(home.join(names::ROUTES), Kind::geojson()));
            blocks.routes = Some(Vec::new());
        }
        if options.shard.is_some() {
            planned.push(Planned::empty(home.join(names::INDEX), Kind::Index));
        }

        let paths: Vec<PathBuf> = planned.iter().map(|file| file.path.clone()).collect();
        let folder = Folder::claim(&home, &paths, inputs.iter().map(|input| input.path.clone()))?;
        let mut staged = Vec::new();
        for Planned { path, kind, text } in planned {
            let mut file = Staged::create(path, kind)?;
            file.write(text.as_bytes())?;
            staged.push(file);
        }
        Ok(Files { home, blocks, folder, staged })
    }

    /// A shard's index gets a line for each household, with the length of its block in each file.
    pub fn append(&mut self, chunk: &Chunk) -> Result<(), Error> {
        let mut bytes = &chunk.bytes[..];
        let mut lengths = chunk.lengths.iter();
        let mut index_line = Vec::new();
        for _ in 0..chunk.households {
            index_line.clear();
            for file in &mut self.staged {
                match file.kind() {
                    Kind::Blocks(_) => {
                        let length = *lengths.next().expect("a household has a block for each growing file");
                        file.write_block(&bytes[..length])?;
                        bytes = &bytes[length..];
                        index_line.push(length as i64);
                    }
                    Kind::Index => file.write(Vec::new().line(" ", &index_line))?,
                    Kind::Fixed | Kind::Loads => {}
                }
            }
        }
        Ok(())
    }

    /// Writes the loads, lets `complete` fill in the record, and puts all in place.
    pub fn commit(mut self, loads: &[u8], complete: impl FnOnce(Vec<Output>) -> RunRecord) -> Result<RunRecord, Error> {
        if let Some(file) = self.staged.iter_mut().find(|file| *file.kind() == Kind::Loads) {
            file.write(loads)?;
        }
        self.folder.commit(self.staged, complete)
    }
}

/// The run's folder. Shards must each be given one.
fn home(options: &FileOptions, own: &[OwnFile]) -> Result<PathBuf, Error> {
    let beside_own = own.first().and_then(|file| file.path.parent()).filter(|_| options.shard.is_none());
    let home = options.out.as_deref().or(beside_own).ok_or_else(|| Error::new("--out is required here"))?;
    Ok(if home.as_os_str().is_empty() { Path::new(".") } else { home }.to_owned())
}
