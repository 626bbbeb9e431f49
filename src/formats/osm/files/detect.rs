//! Which format a file has.

use std::path::Path;

use jiff::civil::Date;

use super::{json, pbf, xml};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::osm::extract::Extract;
use crate::formats::packing::{Unpacked, unpack};

pub fn read(path: &Path, date: Option<Date>, log: &InputLog) -> Result<Extract, Fault> {
    unpack(path, |Unpacked { name, head, size, bytes }| {
        let text = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head).trim_ascii_start();
        match text {
            _ if memchr::memmem::find(&head[..head.len().min(32)], b"OSMHeader").is_some() => {
                pbf::read(bytes, &name, size, date)
            }
            [b'{', ..] => json::read(bytes, &name, date, log),
            [0xff, 0xe0, 0x04, b'o', b'5', ..] | [b'n' | b'w' | b'r', b'0'..=b'9', ..] => Err(Fault::in_file(
                &name,
                "the o5m and OPL formats are not read; convert it with `osmium cat -o map.osm.pbf`",
            )),
            _ => xml::read(bytes, &name, path, date, log),
        }
    })
}
