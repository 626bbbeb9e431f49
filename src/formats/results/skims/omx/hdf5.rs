//! As much of HDF5 as OMX needs, by its File Format Specification: superblock 0, object headers 1, groups that list their
//! own links, and B-trees 1 for the chunks. Every release of the library from 1.8 on reads these.

pub const SUPERBLOCK_BYTES: usize = 96;
const UNDEFINED: u64 = u64::MAX;
/// Of a node of a B-tree, which always has room for so many.
const CHILDREN: usize = 64;
/// An object header counts its messages in 16 bits.
pub const MAX_LINKS: usize = 65_000;

/// A number or a text of some bytes, as an array or an attribute holds it.
#[derive(Clone, Copy)]
pub enum Kind {
    Float,
    Integer(u32),
    Text { bytes: u32, is_ascii: bool },
}

/// Little-endian numbers in a row, each with its width.
fn packed(numbers: &[(u64, usize)]) -> Vec<u8> {
    numbers.iter().flat_map(|(number, bytes)| number.to_le_bytes().into_iter().take(*bytes)).collect()
}

fn padded(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

impl Kind {
    fn describe(self) -> Vec<u8> {
        match self {
            // IEEE 754: the sign's bit, then the places and sizes of the exponent and the mantissa, and the bias.
            Kind::Float => packed(&[
                (0x11, 1),
                (0x20, 1),
                (63, 2),
                (8, 4),
                (0, 2),
                (64, 2),
                (52, 1),
                (11, 1),
                (0, 1),
                (52, 1),
                (1023, 4),
            ]),
            Kind::Integer(bytes) => {
                packed(&[(0x10, 1), (0x08, 3), (bytes.into(), 4), (0, 2), (8 * u64::from(bytes), 2)])
            }
            Kind::Text { bytes, is_ascii } => {
                packed(&[(0x13, 1), (if is_ascii { 0x01 } else { 0x11 }, 3), (bytes.into(), 4)])
            }
        }
    }
}

/// One of an object header's.
pub struct Message {
    kind: u16,
    body: Vec<u8>,
}

fn dataspace(shape: &[u64]) -> Vec<u8> {
    [packed(&[(1, 1), (shape.len() as u64, 1), (0, 6)]), shape.iter().flat_map(|size| size.to_le_bytes()).collect()]
        .concat()
}

impl Message {
    /// An empty `shape` is that of a single value.
    pub fn attribute(name: &str, kind: Kind, shape: &[u64], value: &[u8]) -> Message {
        let parts = [[name.as_bytes(), &[0]].concat(), kind.describe(), dataspace(shape)];
        let sizes = parts.iter().flat_map(|part| (part.len() as u16).to_le_bytes());
        let body = [1, 0].into_iter().chain(sizes).chain(parts.iter().cloned().flat_map(padded));
        Message { kind: 0x0c, body: body.chain(value.iter().copied()).collect() }
    }

    pub fn text(name: &str, value: &str) -> Message {
        Message::attribute(name, Kind::Text { bytes: value.len() as u32, is_ascii: true }, &[], value.as_bytes())
    }

    /// Those that every array has.
    fn of_array(kind: Kind, shape: &[u64]) -> Vec<Message> {
        let no_fill_value = Message { kind: 0x05, body: vec![2, 1, 2, 0] };
        vec![
            Message { kind: 0x01, body: dataspace(shape) },
            Message { kind: 0x03, body: kind.describe() },
            no_fill_value,
        ]
    }
}

/// Whole rows of a matrix, as they are stored.
#[derive(Clone, Copy)]
pub struct Chunk {
    pub first_row: u64,
    pub address: u64,
    pub bytes: u32,
}

/// What follows the chunks.
pub struct Descriptions {
    start: u64,
    pub bytes: Vec<u8>,
}

impl Descriptions {
    pub fn starting_at(start: u64) -> Descriptions {
        Descriptions { start, bytes: Vec::new() }
    }

    /// Gives their address.
    fn add(&mut self, bytes: &[u8]) -> u64 {
        self.bytes.extend_from_slice(bytes);
        self.start + (self.bytes.len() - bytes.len()) as u64
    }

    fn object(&mut self, messages: Vec<Message>) -> u64 {
        let count = messages.len() as u64;
        let framed = messages.into_iter().flat_map(|Message { kind, body }| {
            let body = padded(body);
            [packed(&[(kind.into(), 2), (body.len() as u64, 2), (0, 4)]), body].concat()
        });
        let framed: Vec<u8> = framed.collect();
        self.add(&[packed(&[(1, 2), (count, 2), (1, 4), (framed.len() as u64, 4), (0, 4)]), framed].concat())
    }

    /// `links` are names with addresses.
    pub fn group(&mut self, links: &[(String, u64)], attributes: Vec<Message>) -> u64 {
        let link_info = Message { kind: 0x02, body: packed(&[(0, 2), (UNDEFINED, 8), (UNDEFINED, 8)]) };
        let group_info = Message { kind: 0x0a, body: vec![0, 0] };
        // The flags say that the name's length takes two bytes, and follows its character set.
        let link = |(name, address): &(String, u64)| {
            let start = packed(&[(1, 1), (0x11, 1), (u64::from(!name.is_ascii()), 1), (name.len() as u64, 2)]);
            Message { kind: 0x06, body: [&start[..], name.as_bytes(), &address.to_le_bytes()].concat() }
        };
        self.object([link_info, group_info].into_iter().chain(links.iter().map(link)).chain(attributes).collect())
    }

    pub fn vector(&mut self, kind: Kind, count: u64, values: &[u8]) -> u64 {
        let mut messages = Message::of_array(kind, &[count]);
        let address = self.add(values);
        messages.push(Message { kind: 0x08, body: packed(&[(3, 1), (1, 1), (address, 8), (values.len() as u64, 8)]) });
        self.object(messages)
    }

    /// A square of floats whose chunks have so many `rows`, and have been shuffled and then deflated.
    pub fn matrix(&mut self, size: u64, rows: u64, chunks: &[Chunk], level: u32, attributes: Vec<Message>) -> u64 {
        let tree = self.tree(chunks.to_vec(), size.next_multiple_of(rows), 0);
        let filter = |id, value| packed(&[(id, 2), (0, 2), (1, 2), (1, 2), (value, 4), (0, 4)]);
        let mut messages = Message::of_array(Kind::Float, &[size, size]);
        messages.push(Message {
            kind: 0x0b,
            body: [packed(&[(1, 1), (2, 1), (0, 6)]), filter(2, 8), filter(1, level.into())].concat(),
        });
        messages.push(Message {
            kind: 0x08,
            body: packed(&[(3, 1), (2, 1), (3, 1), (tree, 8), (rows, 4), (size, 4), (8, 4)]),
        });
        self.object(messages.into_iter().chain(attributes).collect())
    }

    /// Adds the nodes of one level and those above it, and gives the root. `end` is the row after the last chunk.
    fn tree(&mut self, children: Vec<Chunk>, end: u64, level: u64) -> u64 {
        const NODE_BYTES: usize = 24 + 8 * CHILDREN + 32 * (CHILDREN + 1);
        let key = |bytes: u32, row| packed(&[(bytes.into(), 4), (0, 4), (row, 8), (0, 8), (0, 8)]);
        let mut nodes: Vec<Chunk> = Vec::new();
        for (index, own) in children.chunks(CHILDREN).enumerate() {
            let next = children.get((index + 1) * CHILDREN);
            let right = next.map_or(UNDEFINED, |_| self.start + (self.bytes.len() + NODE_BYTES) as u64);
            let left = nodes.last().map_or(UNDEFINED, |left| left.address);
            let mut node =
                [&b"TREE"[..], &packed(&[(1, 1), (level, 1), (own.len() as u64, 2), (left, 8), (right, 8)])].concat();
            for child in own {
                node.extend(key(child.bytes, child.first_row).into_iter().chain(child.address.to_le_bytes()));
            }
            node.extend(next.map_or_else(|| key(0, end), |next| key(next.bytes, next.first_row)));
            node.resize(NODE_BYTES, 0);
            nodes.push(Chunk { address: self.add(&node), ..own[0] });
        }
        if let [root] = nodes[..] { root.address } else { self.tree(nodes, end, level + 1) }
    }

    /// The start of a file that ends with these.
    pub fn superblock(&self, root: u64) -> Vec<u8> {
        let end = self.start + self.bytes.len() as u64;
        let sizes = packed(&[(0, 5), (8, 1), (8, 1), (0, 1), (4, 2), (16, 2), (0, 4)]);
        let addresses = [0, UNDEFINED, end, UNDEFINED, 0, root, 0, 0, 0].map(u64::to_le_bytes);
        [&b"\x89HDF\r\n\x1a\n"[..], &sizes, addresses.as_flattened()].concat()
    }
}
