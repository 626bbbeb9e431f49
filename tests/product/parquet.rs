//! Parquet, in and out. The files of pandas, Polars and others are tried by the Python package's tests.

use std::fs::File;
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArrayType, DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::reader::SerializedFileReader;
use parquet::file::writer::SerializedFileWriter;
use parquet::record::Field;
use parquet::schema::parser::parse_message_type;

use crate::support::city::{VILLAGE, village};
use crate::support::{Dice, Folder, Row, assert_has, cells};

const TRIPS: &str = "id,from_lat,from_lon,to_lat,to_lon,depart,mode
1,0.005,0.004,0.0012,0.009,28800,Walk
2,0.001,0.001,0.001,0.009,29000,Transit
3,0.001,0.001,0.004,0.004,30000,Drive
";
const TRIP_TYPES: [&str; 7] = ["INT64", "DOUBLE", "DOUBLE", "DOUBLE", "DOUBLE", "INT64", "BYTE_ARRAY"];
const TOWN: &str = "route Router.ctl --modes town.modes";

impl Folder {
    /// An empty cell is a null.
    fn write_parquet(&self, name: &str, csv: &str, types: &[&str]) -> &Folder {
        let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
        let fields: String = rows[0].iter().zip(types).map(|(name, kind)| format!("OPTIONAL {kind} {name};")).collect();
        let schema = Arc::new(parse_message_type(&format!("message table {{ {fields} }}")).unwrap());
        let properties = Arc::new(WriterProperties::builder().set_compression(Compression::UNCOMPRESSED).build());
        let mut file = SerializedFileWriter::new(Vec::new(), schema, properties).unwrap();
        let mut group = file.next_row_group().unwrap();
        for (at, kind) in types.iter().enumerate() {
            let mut column = group.next_column().unwrap().unwrap();
            for cell in rows[1..].iter().map(|row| row[at]) {
                let (levels, given) =
                    (Some(&[i16::from(!cell.is_empty())][..]), [cell].into_iter().filter(|cell| !cell.is_empty()));
                match *kind {
                    "INT64" => column.typed::<Int64Type>().write_batch(
                        &Vec::from_iter(given.flat_map(str::parse)),
                        levels,
                        None,
                    ),
                    "DOUBLE" => column.typed::<DoubleType>().write_batch(
                        &Vec::from_iter(given.flat_map(str::parse)),
                        levels,
                        None,
                    ),
                    _ => column.typed::<ByteArrayType>().write_batch(
                        &Vec::from_iter(given.map(Into::into)),
                        levels,
                        None,
                    ),
                }
                .unwrap();
            }
            column.close().unwrap();
        }
        group.close().unwrap();
        self.write(name, file.into_inner().unwrap())
    }

    /// By the crate's own reader of rows, which modec does not use.
    fn fields(&self, name: &str) -> Vec<Vec<(String, Field)>> {
        let file = SerializedFileReader::new(File::open(self.join(name)).unwrap()).unwrap();
        file.into_iter().map(|row| row.unwrap().into_columns()).collect()
    }

    fn parquet_rows(&self, name: &str) -> Vec<Row> {
        let text = |(name, field)| match field {
            Field::Null => (name, String::new()),
            Field::Str(text) => (name, text),
            Field::Double(number) => (name, number.to_string()),
            field => (name, field.to_string()),
        };
        self.fields(name).into_iter().map(|row| row.into_iter().map(text).collect()).collect()
    }
}

#[test]
fn demand_and_zones_give_the_same_as_from_csv() {
    let folder = village();
    let zones = "id,lat,lon,jobs\n1,0.001,0.001,5\n2,0.001,0.009,\n";
    let diary_types =
        ["BYTE_ARRAY", "BYTE_ARRAY", "BYTE_ARRAY", "DOUBLE", "DOUBLE", "BYTE_ARRAY", "BYTE_ARRAY", "BYTE_ARRAY"];
    folder.write("trips.csv", TRIPS).write_parquet("trips.parquet", TRIPS, &TRIP_TYPES);
    folder.write("zones.csv", zones).write_parquet("zones.parquet", zones, &["INT64", "DOUBLE", "DOUBLE", "DOUBLE"]);
    folder.write_parquet("day.parquet", &folder.read("day.csv"), &diary_types);
    for ending in ["csv", "parquet"] {
        folder.ok(&format!("route {VILLAGE} --trips trips.{ending} --out trips-{ending}"));
        folder.ok(&format!("route {VILLAGE} --activities day.{ending} --out day-{ending}"));
        folder.ok(&format!(
            "skim {VILLAGE} --zones zones.{ending} --mode Walk --depart 8:00 --reach jobs:1h --out {ending}.csv"
        ));
    }
    assert_eq!(cells(&folder.rows("trips-parquet/trips.csv"), "modes"), ["w", "wbw", "wcw"]);
    assert_eq!(folder.results("trips-parquet"), folder.results("trips-csv"));
    assert_eq!(folder.results("day-parquet"), folder.results("day-csv"));
    assert_eq!(folder.read("parquet.csv"), folder.read("csv.csv"));
    assert_eq!(folder.read("parquet.csv.reach.csv"), folder.read("csv.csv.reach.csv"));
}

#[test]
fn a_fault_has_the_line_that_csv_would() {
    let (folder, route) = (village(), format!("route {VILLAGE} --trips t.parquet --out out"));
    folder.write_parquet("t.parquet", &TRIPS.replace("29000", "").replace("0.004,0.004", "0.004,400"), &TRIP_TYPES);
    let said = folder.refuses(&route, "t.parquet:3: column depart: expected a time");
    assert_has(&said, "t.parquet:4: column to_lon: expected a number from -180 to 180, found `400`");
    folder.write_parquet("t.parquet", &TRIPS.replace("depart", "when"), &TRIP_TYPES);
    folder.refuses(&route, "t.parquet:1: there is no column DEPART");
    folder.refuses("compile t.parquet", "it is Parquet, which is read only as a table");
}

#[test]
fn a_damaged_file_is_refused_without_a_panic() {
    let folder = village();
    let sound = std::fs::read(folder.write_parquet("t.parquet", TRIPS, &TRIP_TYPES).join("t.parquet")).unwrap();
    let route = format!("route {VILLAGE} --trips t.parquet --out out");
    folder.write("t.parquet", &sound[..sound.len() - 9]).refuses(&route, "t.parquet: cannot be read as Parquet");
    let (mut dice, mut refused) = (Dice::new(17), 0);
    for _ in 0..60 {
        let mut bytes = sound.clone();
        for _ in 0..3 {
            bytes[dice.below(sound.len())] = dice.below(256) as u8;
        }
        let ran = folder.write("t.parquet", bytes).run(&route);
        assert!(matches!(ran.status, Some(0 | 2)) && !ran.err.contains("panicked"), "{ran:?}");
        refused += usize::from(ran.status == Some(2));
    }
    assert!(refused > 20, "only {refused} were refused");
}

#[test]
fn a_run_has_the_values_of_its_csv_and_the_same_report() {
    let folder = Folder::demo(60);
    folder.ok(&format!("{TOWN} --out typed --format parquet"));
    for table in ["trips", "legs"] {
        assert_eq!(folder.parquet_rows(&format!("typed/{table}.parquet")), folder.rows(&format!("out/{table}.csv")));
        assert!(!folder.join(&format!("typed/{table}.csv")).exists());
    }
    let kinds = |(_, field): &(String, Field)| format!("{field:?}").chars().next().unwrap();
    assert_eq!(folder.fields("typed/trips.parquet")[0].iter().map(kinds).collect::<String>(), "LLLSLLSSNLD");
    folder.ok("report typed");
    let charts = |run: &str| folder.read(&format!("{run}/report.html")).matches("<rect").count();
    assert!(charts("typed") > 20 && charts("typed") == charts("out"));
}

#[test]
fn text_stays_as_it_was_given_and_shards_join_to_the_same_bytes() {
    let folder = village();
    let odd = ["\"a,\"\"b\"\"\"", "=1+1", "007", "\"two\nlines\"", "-5", "é"];
    let more: String = odd.iter().map(|id| format!("{id},0.001,0.001,0.001,0.009,8:00,Transit\n")).collect();
    folder.write("trips.csv", format!("{TRIPS}{more}9,0.001,0.001,0.001,0.009,23:00,Transit\n"));
    let route = format!("route {VILLAGE} --trips trips.csv --format parquet");
    folder.ok(&format!("{route} --out whole"));
    let households = cells(&folder.parquet_rows("whole/trips.parquet"), "household").join("|");
    assert_eq!(households, "1|2|3|a,\"b\"|=1+1|007|two\nlines|-5|é|9");
    for shard in 1..=3 {
        folder.ok(&format!("{route} --shard {shard}/3 --out s{shard}"));
    }
    folder.ok("merge s3 s1 s2 --out joined");
    assert_eq!(folder.results("joined"), folder.results("whole"));
    folder.ok(&format!("route {VILLAGE} --trips trips.csv --shard 2/3 --out plain"));
    folder.refuses("merge s1 plain s3 --out mixed", "the set of output files differs");
}

#[test]
fn the_other_formats_tables_go_unless_they_were_edited() {
    let folder = Folder::demo(5);
    folder.append("out/legs.csv", "my own note\n").ok(&format!("{TOWN} --out out --format parquet"));
    assert!(!folder.join("out/trips.csv").exists() && folder.read("out/legs.csv").ends_with("my own note\n"));
    folder.ok(&format!("{TOWN} --out out"));
    assert!(!folder.files("out").keys().any(|name| name.ends_with(".parquet")));
}
