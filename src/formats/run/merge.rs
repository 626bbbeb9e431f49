//! Joining the folders of all shards into the files that one run would have written.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::folder::{Folder, Staged};
use super::loads::COUNTS;
use super::record::{Frame, Kind, Output, Record, Timings};
use super::shard::Shard;
use crate::formats::error::Error;
use crate::formats::input::value;
use crate::formats::output::Put;

struct Part<'a> {
    folder: &'a Path,
    record: Record,
    shard: Shard,
}

pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Record, Error> {
    let parts = gather(folders)?;
    let first = &parts[0].record;
    let outputs: Vec<&Output> = first.files.iter().filter(|file| file.kind != Kind::Index).collect();
    let inputs = parts.iter().flat_map(|part| part.record.files.iter().map(|file| part.folder.join(&file.name)));
    let inputs = inputs.chain(first.inputs.iter().map(|input| PathBuf::from(&input.path)));
    let folder = Folder::claim(out, &outputs.iter().map(|file| out.join(&file.name)).collect::<Vec<_>>(), inputs)?;
    let (mut files, mut column) = (Vec::new(), 0);
    for output in outputs {
        let mut staged = Staged::create(out.join(&output.name), output.kind.clone())?;
        match &output.kind {
            Kind::Blocks(frame) => {
                interleave(&parts, &output.name, frame, column, &mut staged)?;
                column += 1;
            }
            Kind::Loads => staged.write(&add_loads(&parts, &output.name)?)?,
            Kind::Fixed | Kind::Index => staged.write(&parts[0].read(&output.name)?)?,
        }
        files.push(staged);
    }
    let mut record = Record { shard: None, ..first.clone() };
    for Record { counts, timings, .. } in parts[1..].iter().map(|part| &part.record) {
        let sum = record.timings;
        record.counts.add(counts);
        record.timings = Timings {
            load: sum.load + timings.load,
            prepare: sum.prepare + timings.prepare,
            plan: sum.plan + timings.plan,
            search: sum.search + timings.search,
            slowest_trip: sum.slowest_trip.max(timings.slowest_trip),
            total: sum.total + timings.total,
            peak_megabytes: sum.peak_megabytes.zip(timings.peak_megabytes).map(|(a, b)| a.max(b)),
        };
    }
    folder.commit(files, |files| Record { files, ..record })
}

/// All shards of one run, in order, each finished and intact.
fn gather(folders: &[PathBuf]) -> Result<Vec<Part<'_>>, Error> {
    let mut parts: Vec<Part<'_>> = Vec::new();
    for folder in folders {
        let (record, name) = (Record::read(folder)?, folder.display());
        let shard =
            record.shard.ok_or_else(|| Error::new(format!("{name} is not a shard: it was not routed with --shard")))?;
        if let Some((first, difference)) =
            parts.first().and_then(|first| Some((first, difference(&first.record, &record)?)))
        {
            return Err(Error::new(format!(
                "{name} is not from the same run as {}: {difference}",
                first.folder.display()
            )));
        }
        if let Some(twin) = parts.iter().find(|part| part.shard == shard) {
            return Err(Error::new(format!("shard {shard} is repeated: {} and {name}", twin.folder.display())));
        }
        parts.push(Part { folder, record, shard });
    }
    parts.sort_by_key(|part| part.shard.index);
    let count = parts.first().ok_or_else(|| Error::new("there are no shards to merge"))?.shard.count;
    let is_missing = |index: &u64| parts.binary_search_by_key(index, |part| part.shard.index).is_err();
    let missing: Vec<String> = (1..=count).filter(is_missing).map(|index| Shard { index, count }.to_string()).collect();
    if !missing.is_empty() {
        let more = if missing.len() > 20 { format!(" and {} more", missing.len() - 20) } else { String::new() };
        return Err(Error::new(format!("missing shards: {}{more}", missing[..missing.len().min(20)].join(", "))));
    }
    parts.iter().try_for_each(|part| part.record.files.iter().try_for_each(|file| verify(part.folder, file)))?;
    Ok(parts)
}

fn difference(a: &Record, b: &Record) -> Option<String> {
    let hashes = |record: &Record| {
        record.inputs.iter().map(|input| (input.role.clone(), input.sha256.clone())).collect::<Vec<_>>()
    };
    let layout =
        |record: &Record| record.files.iter().map(|file| (file.name.clone(), file.kind.clone())).collect::<Vec<_>>();
    let (ours, theirs) = (hashes(a), hashes(b));
    let input = ours.iter().chain(&theirs).find(|input| !ours.contains(input) || !theirs.contains(input));
    let setting = a.settings.keys().chain(b.settings.keys()).find(|key| a.settings.get(*key) != b.settings.get(*key));
    let others = [
        (a.version != b.version, "version of modec"),
        (a.seed != b.seed, "seed"),
        (a.shard.map(|shard| shard.count) != b.shard.map(|shard| shard.count), "number of shards"),
        (a.total_households != b.total_households, "number of households"),
        (layout(a) != layout(b), "set of output files"),
    ];
    let other = others.into_iter().find(|(differs, _)| *differs).map(|(_, what)| format!("the {what} differs"));
    input
        .map(|(role, _)| format!("the input {role} differs"))
        .or(setting.map(|key| format!("the setting {key} differs")))
        .or(other)
}

fn unreadable(path: &Path, error: io::Error) -> Error {
    Error::new(format!("{}: cannot be read: {error}", path.display()))
}

/// Checks that a file is as its run wrote it.
pub fn verify(folder: &Path, file: &Output) -> Result<(), Error> {
    let (path, mut hasher, mut buffer) = (folder.join(&file.name), Xxh3::new(), vec![0; 1 << 17]);
    let mut hash = || -> io::Result<()> {
        let mut bytes = File::open(&path)?;
        while let length @ 1.. = bytes.read(&mut buffer)? {
            hasher.update(&buffer[..length]);
        }
        Ok(())
    };
    hash().map_err(|error| unreadable(&path, error))?;
    match format!("{:016x}", hasher.digest()) == file.xxh3 {
        true => Ok(()),
        false => Err(Error::new(format!("{} is unfinished or has been changed since its run", path.display()))),
    }
}

impl Part<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        std::fs::read(self.folder.join(name)).map_err(|error| unreadable(&self.folder.join(name), error))
    }
}

/// A file that is open only while it is read, since there may be more shards than a process may have open files.
struct Reopened {
    path: PathBuf,
    offset: u64,
}

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.offset))?;
        file.read(buffer).inspect(|length| self.offset += *length as u64)
    }
}

/// Takes a block from each shard in turn. `column` is this file's in the indices.
fn interleave(parts: &[Part<'_>], name: &str, frame: &Frame, column: usize, out: &mut Staged) -> Result<(), Error> {
    let capacity = ((32 << 20) / parts.len()).clamp(1 << 10, 1 << 18);
    let open = |part: &Part<'_>, name, offset: usize| {
        BufReader::with_capacity(capacity, Reopened { path: part.folder.join(name), offset: offset as u64 })
    };
    let mut shards: Vec<_> =
        parts.iter().map(|part| (open(part, super::INDEX, 0), open(part, name, frame.header.len()), false)).collect();
    let (mut line, mut block) = (String::new(), Vec::new());
    for ordinal in 0..=parts[0].record.total_households {
        let (index, blocks, has_given_one) = &mut shards[Shard::owner(parts.len() as u64, ordinal).index as usize - 1];
        let mut next = || -> io::Result<usize> {
            line.clear();
            index.read_line(&mut line)?;
            let length = line
                .split_whitespace()
                .nth(column)
                .and_then(value::digits)
                .ok_or_else(|| io::Error::other("its index is damaged"))?;
            let skip = if length > 0 && std::mem::replace(has_given_one, true) { frame.separator.len() } else { 0 };
            block.clear();
            let wanted = skip as u64 + length as u64;
            let is_whole = blocks.by_ref().take(wanted).read_to_end(&mut block)? as u64 == wanted;
            is_whole.then_some(skip).ok_or_else(|| io::ErrorKind::UnexpectedEof.into())
        };
        let skip = next().map_err(|error| unreadable(&blocks.get_ref().path, error))?;
        out.write_block(&block[skip..])?;
    }
    Ok(())
}

/// Adds up the counts at the start of each line. The rest of the files is the same in all shards.
fn add_loads(parts: &[Part<'_>], name: &str) -> Result<Vec<u8>, Error> {
    fn split(line: &str) -> Option<([i64; COUNTS], &str)> {
        let mut cells = line.splitn(COUNTS + 1, ',');
        let counts: Vec<i64> = cells.by_ref().take(COUNTS).map(value::digits).collect::<Option<_>>()?;
        Some((counts.try_into().ok()?, cells.next()?))
    }
    // An id with a line break in it makes a line that is no row, and that line is not to be added to.
    fn rows(text: &str) -> impl Iterator<Item = &str> {
        let mut is_quoted = false;
        text.split_inclusive(move |character| {
            is_quoted ^= character == '"';
            character == '\n' && !is_quoted
        })
    }
    let text = |part: &Part<'_>| part.read(name).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let (first, mut out) = (text(&parts[0])?, Vec::new());
    let mut totals = vec![[0; COUNTS]; rows(&first).count()];
    for part in parts {
        for (total, row) in totals.iter_mut().zip(rows(&text(part)?)) {
            total
                .iter_mut()
                .zip(split(row).into_iter().flat_map(|(counts, _)| counts))
                .for_each(|(total, count)| *total += count);
        }
    }
    for (total, row) in totals.into_iter().zip(rows(&first)) {
        let rest = split(row).map(|(_, rest)| rest);
        total.iter().filter(|_| rest.is_some()).for_each(|count| _ = out.integer(*count).comma());
        out.text(rest.unwrap_or(row));
    }
    Ok(out)
}
