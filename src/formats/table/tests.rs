use std::io::{Cursor, Write};

use proptest::prelude::*;

use super::reader::Table;
use super::text::TextFile;
use super::value::{self, TimeUnit};
use crate::base::tests::seeded;
use crate::formats::input_log::InputLog;

const CLEAN: &str = "id\tname\tlength\tstart\n12\tCafé\t453.5\t8:30\n13\tA \"B\"\t7\t20:00:05\n";

fn read(bytes: &[u8]) -> Result<Vec<(i64, String, f64, u32)>, String> {
    let log = InputLog::default();
    let mut rows = Vec::new();
    let text_file = TextFile::new("t.txt".into(), Cursor::new(bytes), bytes.len() as u64);
    let opened = Table::open(text_file, [&["ID"], &["NAME"], &["LENGTH"], &["START"]]).map(
        |(mut table, [id, name, length, start])| {
            table.for_each(&log, |row| {
                rows.push((
                    row.integer(id)?,
                    row.text(name).to_owned(),
                    row.quantity(length)?,
                    row.time(start, TimeUnit::Seconds)?.seconds(),
                ));
                Ok(())
            });
        },
    );
    log.finish(opened).map(|()| rows).map_err(|error| error.to_string())
}

#[test]
fn every_way_of_saving_a_table_reads_alike() {
    let wanted = vec![(12, "Café".to_owned(), 453.5, 30_600), (13, "A \"B\"".to_owned(), 7.0, 72_005)];
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace('\t', ","),
        CLEAN.replace('\t', ";").replace(";7;", ";7.000;").replace("12", "1.2e+01"),
        CLEAN.replace('\t', " ;\u{a0}").replace("453.5", "453,5"),
        CLEAN
            .replace("id\tname", "ID\t Name ")
            .replace("12", "12.0")
            .replace("8:30", "8:30 am")
            .replace("20:00:05", "8:00:05 PM"),
        format!("Lengths by id, 2024\n\t\t\n{}", CLEAN.replace('\n', "\n\n\t\t\t\n")),
        "start,extra,length,name,id\n08:30:00,\"x,\ny\", 453.5 , \"Café\" ,12\n72005,,7,\"A \"\"B\"\"\",13,,\n"
            .to_owned(),
        "id name length start\n 12  Café 453.5 8:30\n13 \"A \"\"B\"\"\" 7 20:00:05 \n".to_owned(),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned(),
        gzip.finish().unwrap(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(read(&bytes).as_ref(), Ok(&wanted), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn lines_keep_their_numbers_across_blocks() {
    let text = format!("id,name,length,start\r\n{}2,b,x,0\r\n", "1,é,1,0\r\n".repeat(50_000));
    assert_eq!(read(text.as_bytes()).unwrap_err(), "error: t.txt:50002: column length: expected a number, found `x`");
}

#[test]
fn what_is_ambiguous_or_wrong_is_named() {
    let long = format!("id,name,length,start\n1,{},1,0\n", "x".repeat(3 << 20));
    for (text, wanted) in [
        ("", "t.txt:1: the file is empty"),
        ("id,name,start\n", "t.txt:1: there is no column LENGTH"),
        ("id,name,length,start,Length\n", "two columns named length"),
        ("id,name,length,start\n1,a,4,5,0\n", "t.txt:2: the row has 5 cells, but the header has 4"),
        ("id\tname\tlength\tstart\n1\ta\t1,234\t0\n", "t.txt:2: column length: `1,234` is ambiguous"),
        ("id;name;length;start\n1;a;1.234;0\n2;b;2,5;0\n", "t.txt:2: column length: `1.234` is ambiguous"),
        ("id;name;length;start\n1;a;1.5;0\n2;b;2,500;0\n", "t.txt:3: column length: `2,500` is ambiguous"),
        ("id;name;length;start\n1;a;1;18.000\n", "t.txt:2: column start: `18.000` is ambiguous"),
        ("id,name,length,start\n1.5,a,1,0\n", "column id: expected a whole number"),
        ("id,name,length,start\n1.2E+11,a,1,0\n", "column id: expected a whole number"),
        ("id,name,length,start\n1,a,NaN,0\n", "column length: expected a number"),
        ("id,name,length,start\n1,a,-3,0\n", "column length: -3 is negative"),
        ("id,name,length,start\n1,a,1,8:61\n", "column start: expected a time"),
        ("id,name,length,start\n1,\"a,1,0\n2,b,1,0\n3,\"c\",1,0\n", "t.txt:2: a quote is opened and never closed"),
        ("id,name,length,start\n1,a\0,1,0\n", "t.txt:2: there is a NUL byte"),
        (&long, "t.txt:2: the line is too long"),
    ] {
        let error = read(text.as_bytes()).unwrap_err();
        assert!(error.contains(wanted), "{error}");
    }
}

#[test]
fn faults_are_reported_together_up_to_a_cap() {
    let error = read(format!("id,name,length,start\n{}", "x,a,1,0\n".repeat(30)).as_bytes()).unwrap_err();
    assert_eq!((error.lines().count(), error.lines().last()), (21, Some("error: t.txt: and 10 more")));
}

#[test]
fn clock_times() {
    let seconds = |text| value::time(text, TimeUnit::Hours).map(|time| time.seconds()).ok();
    let texts = [
        "7.0833", "25:30", "12:10 AM", "12:10pm", "7 PM", "NOON", "midnight", "1@6:30", "ALL06:30", "13:00 PM",
        "28800", "-1",
    ];
    let wanted = [25_500, 91_800, 600, 43_800, 68_400, 43_200, 86_400, 109_800, 23_400].map(Some);
    assert_eq!(texts.map(seconds)[..], [&wanted[..], &[None; 3]].concat());
}

proptest! {

    #![proptest_config(seeded(500))]

    #[test]
    fn no_bytes_panic(noise: Vec<u8>, edits in prop::collection::vec((0..CLEAN.len(), prop::sample::select(&b"\t\n\r\",;:. 9-\xff\xc3"[..])), 0..6)) {
        let mut mutated = CLEAN.as_bytes().to_vec();
        for (at, byte) in edits {
            mutated[at] = byte;
        }
        for error in [read(&noise), read(&mutated)].into_iter().filter_map(Result::err) {
            prop_assert!(error.starts_with("error: t.txt"));
        }
    }
}
