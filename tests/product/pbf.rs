//! `.osm.pbf` files, written here field by field.

use crate::support::{Folder, assert_has};

fn varint(number: u64) -> Vec<u8> {
    if number < 128 { vec![number as u8] } else { [vec![number as u8 | 128], varint(number >> 7)].concat() }
}

fn number(tag: u64, value: u64) -> Vec<u8> {
    [varint(tag << 3), varint(value)].concat()
}

fn bytes(tag: u64, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [varint(tag << 3 | 2), varint(content.len() as u64), content].concat()
}

/// Numbers that are not negative, as the format packs signed ones.
fn signed(tag: u64, values: &[u64]) -> Vec<u8> {
    bytes(tag, &[&values.iter().flat_map(|value| varint(2 * value)).collect::<Vec<_>>()])
}

fn blob(kind: &str, block: &[u8]) -> Vec<u8> {
    let blob = bytes(1, &[block]);
    let header = [bytes(1, &[kind.as_bytes()]), number(3, blob.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}

/// A street of 1112 m that is closed to cyclists, and a relation.
fn map(name: &[u8], latitude: u64, member_type: u8) -> Vec<u8> {
    let strings =
        [&b""[..], b"highway", b"residential", b"name", name, b"bicycle", b"no"].map(|text| bytes(1, &[text]));
    let nodes = bytes(2, &[&signed(1, &[1, 1]), &signed(8, &[latitude, 0]), &signed(9, &[0, 100_000])]);
    let way = bytes(3, &[&number(1, 7), &bytes(2, &[&[1, 3, 5]]), &bytes(3, &[&[2, 4, 6]]), &signed(8, &[1, 1])]);
    let relation = bytes(4, &[&number(1, 9), &bytes(8, &[&[0]]), &signed(9, &[7]), &bytes(10, &[&[member_type]])]);
    let block = [bytes(1, &[&strings.concat()]), bytes(2, &[&nodes]), bytes(2, &[&way]), bytes(2, &[&relation])];
    [blob("OSMHeader", &[]), blob("OSMData", &block.concat())].concat()
}

const QUERY: &str = "--osm map.pbf --from 0,0 --to 0,0.01 --depart 0 --mode";

#[test]
fn all_tags_are_read_even_after_one_that_is_not_utf_8() {
    let folder = Folder::new();
    folder.write("map.pbf", map(b"Caf\xe9 Row", 0, 1));
    assert_has(&folder.ok(&format!("path {QUERY} Drive")).out, "drive 1.1 km");
    assert_eq!(folder.arrival(&format!("{QUERY} Bike")), Some(855), "it is pushed");
}

#[test]
fn a_damaged_file_is_refused() {
    let sound = map(b"Row", 0, 1);
    for damaged in [map(b"Row", 0, 7), map(b"Row", 1_000_000_000, 1), sound[..sound.len() - 5].to_vec()] {
        let said = Folder::new()
            .write("map.pbf", damaged)
            .refuses(&format!("path {QUERY} Drive"), "map.pbf: the file is damaged");
        assert_eq!(said.lines().count(), 1, "{said}");
    }
}

#[test]
fn a_block_whose_lists_disagree_is_refused_with_the_cause() {
    let strings = bytes(1, &[&bytes(1, &[b""]), &bytes(1, &[b"highway"])]);
    let dense_nodes = |lats: &[u64], tags: &[u8]| {
        bytes(2, &[&signed(1, &[1]), &signed(8, lats), &signed(9, &[0]), &bytes(10, &[tags])])
    };
    let way = |keys: &[u8], values: &[u8]| bytes(3, &[&number(1, 7), &bytes(2, &[keys]), &bytes(3, &[values])]);
    for (element, cause) in [
        (dense_nodes(&[], &[0]), "a node has no coordinates"),
        (dense_nodes(&[0], &[1]), "a tag has no value"),
        (way(&[1, 1], &[1]), "a tag has no value"),
        (way(&[1], &[9]), "a tag has no text"),
        (bytes(3, &[&signed(8, &[1, 1])]), "an element has no id"),
    ] {
        let block = [strings.clone(), bytes(2, &[&element])].concat();
        let file = [blob("OSMHeader", &[]), blob("OSMData", &block)].concat();
        Folder::new().write("map.pbf", file).refuses("check --osm map.pbf", cause);
    }
}
