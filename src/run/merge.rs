//! Joining the folders of all shards into the files that one run would have written.
//!
//! Shards agree if they have the same inputs, settings and files. Which release wrote each is no part of that.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::folder::{BlockReader, Folder, Frame, Input, Kind, Output, RunRecord, Shard, Staged, names};
use crate::formats::results::loads::LoadsFile;
use crate::formats::{Error, Fault, InputLog, quoted};

const MISSING_SHOWN: usize = 20;

struct ShardFolder<'a> {
    path: &'a Path,
    record: RunRecord,
    shard: Shard,
}

pub fn merge(folders: &[PathBuf], out: &Path, log: &InputLog) -> Result<RunRecord, Error> {
    let shards = gather(folders)?;
    let first = &shards[0].record;
    let loads = add_loads(&shards)?;
    let outputs: Vec<&Output> = first.files.iter().filter(|file| file.kind != Kind::Index).collect();
    let paths: Vec<PathBuf> = outputs.iter().map(|file| out.join(&file.name)).collect();
    let inputs = shards.iter().flat_map(|shard| shard.record.files.iter().map(|file| shard.path.join(&file.name)));
    let inputs = inputs.chain(first.inputs.iter().map(|input| PathBuf::from(&input.path)));
    let folder = Folder::claim(out, &paths, inputs)?;

    let mut files = Vec::new();
    let mut index_column = 0;
    for (output, path) in outputs.into_iter().zip(paths) {
        let mut staged = Staged::create(path, output.kind.clone())?;
        match &output.kind {
            Kind::Blocks(frame) => {
                interleave(&shards, &output.name, frame, index_column, &mut staged)?;
                index_column += 1;
            }
            Kind::Loads => staged.write(&loads.render())?,
            Kind::Fixed | Kind::Index => staged.write(&shards[0].read(&output.name)?)?,
        }
        files.push(staged);
    }

    let releases: BTreeSet<&str> = shards.iter().map(|shard| shard.record.version.as_str()).collect();
    let mut record = RunRecord { shard: None, version: Vec::from_iter(releases).join(" and "), ..first.clone() };
    if record.version != first.version {
        log.warn(format!("the shards were written by modec {}, whose plans may differ", quoted(&record.version)));
    }
    for shard in &shards[1..] {
        record.counts.add(&shard.record.counts);
        record.timings.add(&shard.record.timings);
    }
    record.counts.warn_of_doubts(log);
    folder.commit(files, |files| RunRecord { files, ..record })
}

/// All shards of one run, in order, each finished and intact.
fn gather(folders: &[PathBuf]) -> Result<Vec<ShardFolder<'_>>, Error> {
    let mut shards: Vec<ShardFolder<'_>> = Vec::new();
    for path in folders {
        let record = RunRecord::read(path)?;
        let Some(shard) = record.shard else {
            return Err(Error::new(format!("{} is not a shard: it was not routed with --shard", path.display())));
        };
        let new = ShardFolder { path, record, shard };
        if let Some(first) = shards.first()
            && let Some(difference) = difference(&first.record, &new.record)
        {
            return Err(new.disagrees_with(first, &difference));
        }
        if let Some(twin) = shards.iter().find(|known| known.shard == shard) {
            return Err(Error::new(format!(
                "shard {shard} is repeated: {} and {}",
                twin.path.display(),
                path.display()
            )));
        }
        shards.push(new);
    }
    shards.sort_by_key(|folder| folder.shard.index);
    check_none_is_missing(&shards.iter().map(|folder| folder.shard).collect::<Vec<_>>())?;
    for shard in &shards {
        shard.record.files.iter().try_for_each(|file| file.verify(shard.path))?;
    }
    Ok(shards)
}

/// `shards` are in order.
pub(super) fn check_none_is_missing(shards: &[Shard]) -> Result<(), Error> {
    let count = shards.first().ok_or_else(|| Error::new("there are no shards to merge"))?.count;
    let is_missing = |index: &u64| shards.binary_search_by_key(index, |shard| shard.index).is_err();
    let missing: Vec<String> = (1..=count).filter(is_missing).map(|index| Shard { index, count }.to_string()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let (shown, others) = missing.split_at(missing.len().min(MISSING_SHOWN));
    let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    Err(Error::new(format!("missing shards: {}{more}", shown.join(", "))))
}

/// An input or a setting that two runs do not share.
pub(super) fn different_input([ours, theirs]: [&[Input]; 2], [a, b]: [&BTreeMap<String, String>; 2]) -> Option<String> {
    let has =
        |inputs: &[Input], input: &Input| inputs.iter().any(|own| own.role == input.role && own.sha256 == input.sha256);
    if let Some(input) = ours.iter().chain(theirs).find(|input| !has(ours, input) || !has(theirs, input)) {
        return Some(format!("the input {}", input.role));
    }
    a.keys().chain(b.keys()).find(|key| a.get(*key) != b.get(*key)).map(|key| format!("the setting {key}"))
}

/// What shows that two shards are not of one run.
fn difference(a: &RunRecord, b: &RunRecord) -> Option<String> {
    if let Some(difference) = different_input([&a.inputs, &b.inputs], [&a.settings, &b.settings]) {
        return Some(difference);
    }
    if a.seed != b.seed {
        return Some("the seed".to_owned());
    }
    if a.shard.map(|shard| shard.count) != b.shard.map(|shard| shard.count) {
        return Some("the number of shards".to_owned());
    }
    if a.total_households != b.total_households {
        return Some("the number of households".to_owned());
    }
    let pairs = || a.files.iter().zip(&b.files);
    if a.files.len() != b.files.len()
        || pairs().any(|(ours, theirs)| ours.name != theirs.name || ours.kind != theirs.kind)
    {
        return Some("the set of output files".to_owned());
    }
    let (fixed, _) = pairs().find(|(ours, theirs)| ours.kind == Kind::Fixed && ours.xxh3 != theirs.xxh3)?;
    Some(format!("the file {}", fixed.name))
}

/// Two releases may make other links of the same files, and then their loads cannot be added.
fn add_loads(shards: &[ShardFolder<'_>]) -> Result<LoadsFile, Error> {
    let read = |shard: &ShardFolder<'_>| {
        shard.read(names::LOADS).map(|bytes| LoadsFile::parse(&String::from_utf8_lossy(&bytes)))
    };
    let mut total = read(&shards[0])?;
    for shard in &shards[1..] {
        let loads = read(shard)?;
        if !total.has_same_rows(&loads) {
            return Err(shard.disagrees_with(&shards[0], &format!("the network in {}", names::LOADS)));
        }
        total.add(&loads);
    }
    Ok(total)
}

impl ShardFolder<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, Fault> {
        let path = self.path.join(name);
        std::fs::read(&path).map_err(|error| Fault::unreadable(&path, error))
    }

    fn disagrees_with(&self, first: &ShardFolder<'_>, difference: &str) -> Error {
        Error::new(format!(
            "{} is not from the same run as {}: {difference} differs",
            self.path.display(),
            first.path.display()
        ))
    }
}

/// Takes a block from each shard in turn.
fn interleave(
    shards: &[ShardFolder<'_>],
    name: &str,
    frame: &Frame,
    index_column: usize,
    out: &mut Staged,
) -> Result<(), Error> {
    let capacity = ((32 << 20) / shards.len()).clamp(1 << 10, 1 << 18);
    let open = |shard: &ShardFolder<'_>| BlockReader::open(shard.path, name, frame, index_column, capacity);
    let mut readers: Vec<BlockReader> = shards.iter().map(open).collect::<Result<_, _>>()?;
    let mut block = Vec::new();
    // One more block follows the last household's.
    for ordinal in 0..=shards[0].record.total_households {
        let owner = Shard::owner(shards.len() as u64, ordinal);
        readers[owner.index as usize - 1].read_next(&mut block)?;
        out.write_block(&block)?;
    }
    Ok(())
}
