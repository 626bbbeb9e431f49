//! The files of a batch: which there are, and how they grow.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::chunk::{Blocks, Chunk, ResultBlocks};
use crate::formats::results::loads::Loads;
use crate::formats::results::tables::TextIds;
use crate::formats::results::{legs, trips};
use crate::formats::{Crs, DemandSummary, Error, InputLog, Put};
use crate::network::Graph;
use crate::planner::Retimer;
use crate::run::folder::{
    Folder, Format, Frame, Kind, Output, RunRecord, Shard, Staged, commit_files, link_target, names, refuse_overwrites,
    refuse_strangers,
};
use crate::scenario::{Content, Merger, OwnFile};

/// What a job asks of its files.
#[derive(Clone)]
pub struct FileOptions {
    /// Without it, files go where the source says.
    pub out: Option<PathBuf>,
    pub shard: Option<Shard>,
    pub format: Format,
    pub writes_routes: bool,
    /// Of a projected network, for those.
    pub crs: Option<Crs>,
}

pub struct Files {
    /// Empty ones, for these files.
    pub blocks: Blocks,
    staged: Vec<Staged>,
    /// The places in `staged` of those that grow, and among these, of the source's own.
    growing: Vec<usize>,
    own: Range<usize>,
}

/// A run's folder, with its files.
pub struct RunFiles {
    pub home: PathBuf,
    /// They are dropped, and so removed, before the folder is let go.
    pub files: Files,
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

    /// With `out`, it goes there under its base name.
    fn own(OwnFile { path, content }: OwnFile, out: Option<&Path>) -> Planned {
        let path = out.map_or(path.clone(), |out| out.join(path.file_name().unwrap_or_default()));
        match content {
            Content::Blocks { header } => Planned::empty(path, Kind::table(&header)),
            Content::GzippedBlocks { header, footer } => {
                Planned::empty(path, Kind::Blocks(Frame { header, footer, is_gzipped: true, ..Frame::default() }))
            }
            Content::Fixed(text) => Planned { path, kind: Kind::Fixed, text },
        }
    }
}

fn paths(planned: &[Planned]) -> Vec<PathBuf> {
    planned.iter().map(|file| file.path.clone()).collect()
}

fn empty_blocks(own: &[OwnFile]) -> Vec<Vec<u8>> {
    own.iter().filter(|file| !matches!(file.content, Content::Fixed(_))).map(|_| Vec::new()).collect()
}

impl RunFiles {
    pub fn create(
        options: &FileOptions,
        own: Vec<OwnFile>,
        demand: &DemandSummary,
        log: &InputLog,
    ) -> Result<RunFiles, Error> {
        let home = home(options, &own)?;
        let blocks = Blocks {
            results: Some(ResultBlocks::default()),
            own: empty_blocks(&own),
            routes: options.writes_routes.then(Vec::new),
        };
        let ids = TextIds { households: demand.has_text_households, people: demand.has_text_people };
        let table =
            |name, header| Planned::empty(home.join(options.format.file_name(name)), options.format.kind(header, ids));
        let mut planned = vec![
            table(names::TRIPS, trips::HEADER),
            table(names::LEGS, legs::HEADER),
            Planned::empty(home.join(names::TRACKS), Kind::table("")),
            Planned::empty(home.join(names::LOADS), Kind::Loads),
        ];
        planned.extend(own.into_iter().map(|file| Planned::own(file, options.out.as_deref())));
        planned.extend(options.writes_routes.then(|| Planned::empty(home.join(names::ROUTES), Kind::geojson())));
        planned.extend(options.shard.map(|_| Planned::empty(home.join(names::INDEX), Kind::Index)));
        if log.has_tables_in_memory() {
            refuse_strangers(&home, &paths(&planned))?;
        }
        let folder = Folder::claim(&home, &paths(&planned), log.input_paths().into_iter())?;
        Ok(RunFiles { home, files: Files::stage(planned, blocks)?, folder })
    }

    /// Adds to one of the source's own files that has no blocks.
    pub fn write_to(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.files.staged.iter_mut().find(|file| file.is_named(name)).map_or(Ok(()), |file| file.write(bytes))
    }

    /// Writes the loads, lets `complete` fill in the record, and puts all in place.
    pub fn commit(
        mut self,
        loads: &Loads,
        graph: &Graph,
        complete: impl FnOnce(Vec<Output>) -> RunRecord,
    ) -> Result<RunRecord, Error> {
        if let Some(file) = self.files.staged.iter_mut().find(|file| *file.kind() == Kind::Loads) {
            loads.render(graph, |bytes| file.write(bytes))?;
        }
        self.folder.commit(self.files.staged, complete)
    }
}

impl Files {
    /// The source's own alone, where it says, and through any links. None may be one of the `kept`.
    pub fn without_folder(own: Vec<OwnFile>, kept: &[PathBuf]) -> Result<Files, Error> {
        let blocks = Blocks { own: empty_blocks(&own), ..Blocks::default() };
        let planned: Vec<Planned> =
            own.into_iter().map(|file| Planned::own(OwnFile { path: link_target(&file.path), ..file }, None)).collect();
        refuse_overwrites(&paths(&planned), kept)?;
        Files::stage(planned, blocks)
    }

    fn stage(planned: Vec<Planned>, blocks: Blocks) -> Result<Files, Error> {
        let mut staged = Vec::new();
        for Planned { path, kind, text } in planned {
            let mut file = Staged::create(path, kind)?;
            file.write(text.as_bytes())?;
            staged.push(file);
        }
        let growing = (0..staged.len()).filter(|at| matches!(staged[*at].kind(), Kind::Blocks(_))).collect();
        Ok(Files { own: blocks.own_range(), blocks, staged, growing })
    }

    /// A shard's index gets a line for each household, with the length of its block in each file.
    pub fn append(
        &mut self,
        chunk: &Chunk,
        merger: &mut Option<Box<dyn Merger + '_>>,
        retimer: &mut Option<Retimer<'_>>,
    ) -> Result<(), Error> {
        let count = self.growing.len();
        let blocks = chunk.blocks();
        let mut lengths = vec![0; count];
        for (at, ordinal) in chunk.ordinals.iter().enumerate() {
            let blocks = &blocks[at * count..][..count];
            lengths.fill(0);
            let mut write = |file: usize, bytes: &[u8]| {
                lengths[file] += bytes.len() as i64;
                self.staged[self.growing[file]].write_block(bytes)
            };
            for (file, block) in
                blocks.iter().enumerate().filter(|(file, _)| merger.is_none() || !self.own.contains(file))
            {
                write(file, block)?;
            }
            if let Some(merger) = merger {
                merger.merge(*ordinal, &blocks[self.own.clone()], retimer.as_mut(), &mut |file, bytes| {
                    write(self.own.start + file, bytes)
                })?;
            }
            if let Some(index) = self.staged.last_mut().filter(|file| *file.kind() == Kind::Index) {
                index.write(Vec::new().line(" ", &lengths))?;
            }
        }
        Ok(())
    }

    /// For those without a folder.
    pub fn commit(self) -> Result<(), Error> {
        commit_files(self.staged)
    }
}

/// The run's folder. Shards must each be given one.
fn home(options: &FileOptions, own: &[OwnFile]) -> Result<PathBuf, Error> {
    let beside_own = own.first().and_then(|file| file.path.parent()).filter(|_| options.shard.is_none());
    let home = options.out.as_deref().or(beside_own).ok_or_else(|| Error::new("--out is required here"))?;
    Ok(if home.as_os_str().is_empty() { Path::new(".") } else { home }.to_owned())
}
