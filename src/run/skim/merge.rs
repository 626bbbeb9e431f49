//! Joining the shards of a skim into the file that one job would have written. They need not be in its format.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::files::SkimFiles;
use super::record::{SkimRecord, StoredSkim, beside};
use crate::formats::{Error, InputLog, quoted};
use crate::run::folder::Shard;
use crate::run::merge::{check_none_is_missing, different_input};

pub fn merge(paths: &[PathBuf], out: &Path, log: &InputLog) -> Result<SkimRecord, Error> {
    let shards = gather(paths)?;
    let StoredSkim { record: first, layout, .. } = &shards[0];
    let releases: BTreeSet<&str> = shards.iter().map(|shard| shard.record.version.as_str()).collect();
    let mut record = SkimRecord { shard: None, version: Vec::from_iter(releases).join(" and "), ..first.clone() };
    if record.version != first.version {
        log.warn(format!("the shards were written by modec {}, whose paths may differ", quoted(&record.version)));
    }
    shards[1..].iter().for_each(|shard| record.add(&shard.record));
    let kept = paths.iter().flat_map(|path| [path.clone(), beside(path, "json")]);
    let mut files = SkimFiles::create(out, &record, layout, &kept.collect::<Vec<_>>(), log)?;
    let mut readers = shards.iter().map(StoredSkim::rows).collect::<Result<Vec<_>, _>>()?;
    for matrix in 0..layout.matrices().count() {
        for origin in 0..layout.zones.len() {
            let owner = Shard::owner(shards.len() as u64, origin as u64);
            files.add(&readers[owner.index as usize - 1].row(matrix, origin)?)?;
        }
    }
    files.commit(record, |_| {})
}

/// All shards of one skim, in order, each finished and intact.
fn gather(paths: &[PathBuf]) -> Result<Vec<StoredSkim>, Error> {
    let mut shards: Vec<StoredSkim> = Vec::new();
    for path in paths {
        let (new, name) = (StoredSkim::open(path)?, path.display());
        let shard = new
            .record
            .shard
            .ok_or_else(|| Error::new(format!("{name} is not a shard: it was not made with --shard")))?;
        if let Some(first) = shards.first()
            && let Some(difference) = difference(&first.record, &new.record)
        {
            return Err(Error::new(format!(
                "{name} is not from the same skim as {}: {difference} differs",
                first.path.display()
            )));
        }
        if let Some(twin) = shards.iter().find(|known| known.record.shard == Some(shard)) {
            return Err(Error::new(format!("shard {shard} is repeated: {} and {name}", twin.path.display())));
        }
        shards.push(new);
    }
    shards.sort_by_key(|skim| skim.record.shard.map(|shard| shard.index));
    check_none_is_missing(&shards.iter().filter_map(|skim| skim.record.shard).collect::<Vec<_>>()).map(|()| shards)
}

fn difference(a: &SkimRecord, b: &SkimRecord) -> Option<String> {
    let others = [
        (a.shard.map(|shard| shard.count) != b.shard.map(|shard| shard.count), "the number of shards"),
        (a.modes != b.modes, "the order of the modes"),
        (a.periods != b.periods, "the order of the periods"),
        (a.zones != b.zones || a.amounts != b.amounts, "the table of zones"),
        (a.missing != b.missing, "--missing"),
        (a.reach != b.reach, "--reach"),
    ];
    let other = || others.into_iter().find(|(differs, _)| *differs).map(|(_, what)| what.to_owned());
    different_input([&a.inputs, &b.inputs], [&a.settings, &b.settings]).or_else(other)
}
