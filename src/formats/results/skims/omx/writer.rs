//! Writing the blocks, and then the matrices, the lookup and the groups that describe them.

use super::block::{Block, LEVEL};
use super::hdf5::{Chunk, Descriptions, Kind, MAX_LINKS, Message, SUPERBLOCK_BYTES};
use crate::formats::error::{Error, quoted};
use crate::formats::results::skims::layout::{Layout, MEASURES, Row, RowWriter, Sink};

const MAX_NAME_BYTES: usize = 1000;

pub struct Writer<'a> {
    layout: &'a Layout,
    block: Block,
    /// The number of that one, among those of all matrices.
    number: usize,
    written: u64,
    /// By matrix, then by measure.
    chunks: Vec<Vec<Chunk>>,
}

impl<'a> Writer<'a> {
    pub fn new(layout: &'a Layout) -> Result<Writer<'a>, Error> {
        // Two underscores set a period apart, and a slash a group.
        let is_unfit = |name: &&String| {
            name.contains(['/', '\0']) || format!("_{name}_").contains("__") || name.len() > MAX_NAME_BYTES
        };
        if let Some(name) = layout.modes.iter().chain(&layout.periods).find(is_unfit) {
            let rule = format!("it has `/`, `__`, a `_` at an end, or more than {MAX_NAME_BYTES} bytes");
            return Err(Error::new(format!(
                "{} cannot name a matrix of OMX: {rule}; put NAME= before it",
                quoted(name)
            )));
        }
        let count = layout.matrices().count() * MEASURES.len();
        if count > MAX_LINKS {
            return Err(Error::new(format!("{count} matrices are past the limit of {MAX_LINKS} for one OMX file")));
        }
        let block = Block::new(layout.zones.len(), layout.missing);
        Ok(Writer { layout, block, number: 0, written: 0, chunks: vec![Vec::new(); count] })
    }

    fn write_blocks_before(&mut self, end: usize, sink: &mut dyn Sink) -> Result<(), Error> {
        if self.written == 0 {
            sink.write(&[0; SUPERBLOCK_BYTES])?;
            self.written = SUPERBLOCK_BYTES as u64;
        }
        for number in std::mem::replace(&mut self.number, end)..end {
            let (matrix, first_row) =
                (number / self.block.count(), (number % self.block.count() * self.block.rows) as u64);
            let mut lists = self.chunks[matrix * MEASURES.len()..].iter_mut().take(MEASURES.len());
            for stream in self.block.take_streams(self.layout.missing).map_err(Error::new)? {
                if let Some(chunks) = lists.next() {
                    chunks.push(Chunk { first_row, address: self.written, bytes: stream.len() as u32 });
                }
                self.written += stream.len() as u64;
                sink.write(&stream)?;
            }
        }
        Ok(())
    }

    fn lookup(&self, descriptions: &mut Descriptions) -> u64 {
        let count = self.layout.zones.len() as u64;
        if let Some(numbers) = self.layout.zone_numbers() {
            return descriptions.vector(
                Kind::Integer(8),
                count,
                &Vec::from_iter(numbers.into_iter().flat_map(i64::to_le_bytes)),
            );
        }
        let ids: Vec<String> = self.layout.zones.iter().map(ToString::to_string).collect();
        let width = ids.iter().map(String::len).max().unwrap_or(1);
        let values = ids.iter().flat_map(|id| id.bytes().chain(std::iter::repeat(0)).take(width));
        let kind = Kind::Text { bytes: width as u32, is_ascii: ids.iter().all(|id| id.is_ascii()) };
        descriptions.vector(kind, count, &Vec::from_iter(values))
    }
}

impl RowWriter for Writer<'_> {
    fn add(&mut self, row: &Row, sink: &mut dyn Sink) -> Result<(), Error> {
        self.write_blocks_before(row.matrix * self.block.count() + row.origin / self.block.rows, sink)?;
        self.block.set(row);
        Ok(())
    }

    fn finish(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        self.write_blocks_before(self.layout.matrices().count() * self.block.count(), sink)?;
        let (size, mut descriptions) = (self.layout.zones.len(), Descriptions::starting_at(self.written));
        let name =
            |[mode, period]: [&str; 2]| MEASURES.map(|measure| format!("{mode}_{}__{period}", measure.to_uppercase()));
        let matrix = |(name, chunks): (String, &Vec<Chunk>)| {
            let missing = Message::attribute("NA", Kind::Float, &[], &self.layout.missing.to_le_bytes());
            (
                name,
                descriptions.matrix(
                    size as u64,
                    self.block.rows as u64,
                    chunks,
                    LEVEL,
                    vec![Message::text("CLASS", "CARRAY"), missing],
                ),
            )
        };
        let matrices: Vec<_> = self.layout.matrices().flat_map(name).zip(&self.chunks).map(matrix).collect();
        let lookups = [("zone".to_owned(), self.lookup(&mut descriptions))];
        let groups = [("data", &matrices[..]), ("lookup", &lookups)]
            .map(|(name, links)| (name.to_owned(), descriptions.group(links, Vec::new())));
        let attributes = vec![
            Message::text("OMX_VERSION", "0.2"),
            Message::text("OMX_CREATED_WITH", concat!("modec ", env!("CARGO_PKG_VERSION"))),
            Message::attribute("SHAPE", Kind::Integer(4), &[2], [(size as u32).to_le_bytes(); 2].as_flattened()),
        ];
        let root = descriptions.group(&groups, attributes);
        sink.write(&descriptions.bytes)?;
        sink.overwrite_start(&descriptions.superblock(root))
    }
}
