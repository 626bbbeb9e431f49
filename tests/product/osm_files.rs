//! The wrappers that a map comes in, and the files that are no whole map.

use std::io::Write;

use crate::osm::{SHORT_SIDE, map, steps};
use crate::support::Folder;

const CHECK: &str = "check --osm map.osm";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zstandard(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

fn zip(names: &[&str], bytes: &[u8]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for name in names {
        packer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        packer.write_all(bytes).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

#[test]
fn a_packed_map_is_read_whole_or_refused() {
    let folder = map(&[SHORT_SIDE]);
    let plain = folder.read("map.osm").into_bytes();
    // Parallel packers write several streams, one after another.
    let in_two = |pack: fn(&[u8]) -> Vec<u8>| [pack(&plain[..500]), pack(&plain[500..])].concat();
    for packed in
        [in_two(gzip), in_two(bzip2), in_two(zstandard), zip(&["a/town.osm.gz", "licence.txt"], &gzip(&plain))]
    {
        assert_eq!(steps(folder.write("map.osm", &packed), 11, 15), [4; 3]);
        folder.write("map.osm", &packed[..packed.len() * 3 / 4]).refuses(CHECK, "map.osm");
    }
    folder.write("map.osm", zip(&["a.osm", "b.osm"], &plain)).refuses(CHECK, "several extracts");
    folder.write("map.osm", gzip(&gzip(&gzip(&plain)))).refuses(CHECK, "packed more than 2 times");
}

#[test]
fn overpass_replies_are_read_unless_they_broke_off() {
    let way = r#"{"type": "way", "id": 1, "tags": {"highway": "residential"},
        "geometry": [{"lat": 0.001, "lon": 0.001}, {"lat": 0.001, "lon": 0.005}]}"#;
    let folder = Folder::new();
    assert_eq!(steps(folder.write("map.osm", format!(r#"{{"elements": [{way}]}}"#)), 11, 15), [4; 3]);
    let remark = "runtime error: Query timed out";
    folder.write("map.osm", format!(r#"{{"elements": [{way}], "remark": "{remark}"}}"#)).refuses(CHECK, remark);
    map(&[SHORT_SIDE]).edit("map.osm", "</osm>", &format!("<remark>{remark}</remark></osm>")).refuses(CHECK, remark);
}

#[test]
fn histories_and_changes_are_refused() {
    let node = |version| format!(r#"<node id="5" version="{version}" lat="0" lon="0"/>"#);
    map(&[]).edit("map.osm", "</osm>", &(node(1) + &node(2) + "</osm>")).refuses(CHECK, "history file");
    map(&[]).edit("map.osm", "<osm ", "<osmChange ").refuses(CHECK, "a file of changes");
}
