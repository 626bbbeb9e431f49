//! A large region: one city's map laid side by side several times, with streets between the copies.

use std::io::{Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use prost::Message;

use crate::bench::Result;
use crate::messages::{Blob, BlobHeader, PrimitiveBlock, PrimitiveGroup, StringTable, Way};

/// Each copy's ids are so much higher than those of the one before.
const ID_STEP: i64 = 1 << 40;
/// Two neighbours are joined by so many streets.
const JOINS: i64 = 12;
const THROUGH_ROADS: [&[u8]; 3] = [b"primary", b"secondary", b"tertiary"];

/// A node of a through road, in nanodegrees east and north.
#[derive(Clone, Copy)]
struct Gate {
    id: i64,
    at: [i64; 2],
}

fn running_sums(deltas: &[i64]) -> impl Iterator<Item = i64> {
    deltas.iter().scan(0, |sum, delta| {
        *sum += delta;
        Some(*sum)
    })
}

/// The header as it stands, and the blocks of data.
fn read_blocks(mut file: &[u8]) -> Result<(&[u8], Vec<PrimitiveBlock>)> {
    let (whole, mut header_bytes, mut blocks) = (file, 0, Vec::new());
    while let Some((length, rest)) = file.split_first_chunk() {
        let (header, rest) = rest.split_at(u32::from_be_bytes(*length) as usize);
        let header = BlobHeader::decode(header)?;
        let (blob, rest) = rest.split_at(header.blob_bytes() as usize);
        file = rest;
        if header.kind() == "OSMHeader" {
            header_bytes = whole.len() - file.len();
            continue;
        }
        let mut raw = Vec::new();
        ZlibDecoder::new(Blob::decode(blob)?.zlib()).read_to_end(&mut raw)?;
        blocks.push(PrimitiveBlock::decode(&raw[..])?);
    }
    Ok((&whole[..header_bytes], blocks))
}

fn write_block(block: &PrimitiveBlock, file: &mut Vec<u8>) -> Result<()> {
    let raw = block.encode_to_vec();
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&raw)?;
    let blob =
        Blob { zlib: Some(packer.finish()?), raw_bytes: Some(raw.len() as i32), ..Blob::default() }.encode_to_vec();
    let header = BlobHeader { kind: Some("OSMData".to_owned()), blob_bytes: Some(blob.len() as i32) }.encode_to_vec();
    file.extend([&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat());
    Ok(())
}

fn gates(blocks: &[PrimitiveBlock]) -> Vec<Gate> {
    let mut on_through_roads = std::collections::HashSet::new();
    let mut nodes = Vec::new();
    for block in blocks {
        let text = |index: &u32| block.strings.as_ref().map_or(&[][..], |table| &table.strings[*index as usize]);
        let is_through = |way: &&Way| {
            way.keys
                .iter()
                .zip(&way.values)
                .any(|(key, value)| text(key) == b"highway" && THROUGH_ROADS.contains(&text(value)))
        };
        let ways = block.groups.iter().flat_map(|group| &group.ways).filter(is_through);
        on_through_roads.extend(ways.flat_map(|way| running_sums(&way.node_deltas)));
        for dense in block.groups.iter().filter_map(|group| group.dense_nodes.as_ref()) {
            let unit = i64::from(block.granularity());
            let points = running_sums(&dense.lon_deltas).zip(running_sums(&dense.lat_deltas));
            let gate =
                |(id, (lon, lat))| Gate { id, at: [block.lon_offset + unit * lon, block.lat_offset + unit * lat] };
            nodes.extend(running_sums(&dense.id_deltas).zip(points).map(gate));
        }
    }
    nodes.retain(|node| on_through_roads.contains(&node.id));
    nodes
}

fn shifted(block: &PrimitiveBlock, copy: i64, [east, north]: [i64; 2]) -> Result<PrimitiveBlock> {
    let mut block = PrimitiveBlock::decode(&block.encode_to_vec()[..])?;
    block.lon_offset += east;
    block.lat_offset += north;
    for PrimitiveGroup { nodes, dense_nodes, ways, relations } in &mut block.groups {
        let of_ways = ways.iter_mut().flat_map(|way| [way.id.as_mut(), way.node_deltas.first_mut()]);
        let of_relations =
            relations.iter_mut().flat_map(|relation| [relation.id.as_mut(), relation.member_deltas.first_mut()]);
        let of_nodes = nodes
            .iter_mut()
            .map(|node| node.id.as_mut())
            .chain(dense_nodes.iter_mut().map(|dense| dense.id_deltas.first_mut()));
        of_ways.chain(of_relations).chain(of_nodes).flatten().for_each(|id| *id += copy * ID_STEP);
    }
    Ok(block)
}

/// Writes `columns` by `rows` copies. Gives how many degrees east and north the last lies of the first.
pub fn tile(map: &Path, [columns, rows]: [i64; 2], region: &Path) -> Result<[f64; 2]> {
    let original = std::fs::read(map)?;
    let (header, blocks) = read_blocks(&original)?;
    let gates = gates(&blocks);
    let ends = |axis: usize| gates.iter().map(move |gate| gate.at[axis]);
    let [least, most] =
        [[0, 1].map(|axis| ends(axis).min().unwrap_or(0)), [0, 1].map(|axis| ends(axis).max().unwrap_or(0))];
    let size = [0, 1].map(|axis| (most[axis] - least[axis]) / 100 * 101 / 100 * 100);
    let mut file = header.to_vec();
    let mut joins = Vec::new();
    for copy in 0..columns * rows {
        let place = [copy % columns, copy / columns];
        for block in &blocks {
            write_block(&shifted(block, copy, [0, 1].map(|axis| place[axis] * size[axis]))?, &mut file)?;
        }
        for (axis, next) in [(0, copy + 1), (1, copy + columns)]
            .into_iter()
            .filter(|(axis, _)| place[*axis] + 1 < [columns, rows][*axis])
        {
            for strip in 0..JOINS {
                let within =
                    gates.iter().filter(|gate| (gate.at[1 - axis] - least[1 - axis]) * JOINS / size[1 - axis] == strip);
                let (out, back) =
                    (within.clone().max_by_key(|gate| gate.at[axis]), within.min_by_key(|gate| gate.at[axis]));
                joins.extend(out.zip(back).map(|(out, back)| [out.id + copy * ID_STEP, back.id + next * ID_STEP]));
            }
        }
    }
    let way = |([from, to], number): ([i64; 2], i64)| Way {
        id: Some(columns * rows * ID_STEP + number),
        keys: vec![1],
        values: vec![2],
        node_deltas: vec![from, to - from],
        ..Way::default()
    };
    let strings = StringTable { strings: vec![Vec::new(), b"highway".to_vec(), THROUGH_ROADS[0].to_vec()] };
    let group = PrimitiveGroup { ways: joins.into_iter().zip(0..).map(way).collect(), ..PrimitiveGroup::default() };
    write_block(
        &PrimitiveBlock { strings: Some(strings), groups: vec![group], ..PrimitiveBlock::default() },
        &mut file,
    )?;
    std::fs::write(region, file)?;
    Ok([(columns - 1) * size[0], (rows - 1) * size[1]].map(|nanodegrees| nanodegrees as f64 / 1e9))
}
