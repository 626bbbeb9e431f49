//! Whole scenarios as people save them, and as accidents leave them.

use std::io::Write;

use crate::support::city::{VILLAGE, village};
use crate::support::corridor::corridor;
use crate::support::{Dice, Folder};

fn busy_corridor() -> Folder {
    let folder = corridor();
    folder
        .write_trips(
            "1 1 1 5 1 8:00 1 5\n1 1 2 6 1 17:00 5 1\n2 1 1 2 3 8:00 3 1\n3 1 1 3 0 8:30 1 4\n3 2 1 7 0 8:30 1 4",
        )
        .write_day(&[
            (1, [0, 0], [28_000, 28_800], "1 -1 1 1 0"),
            (1, [29_000, 30_000], [86_400; 2], "2 1 1 4 1 2"),
            (2, [0, 0], [28_800; 2], "1 -1 1 2 0"),
            (2, [29_000, 30_000], [86_400; 2], "2 -1 1 3 1 1"),
        ])
        .write("delay.txt", "LINK DIR START_TIME END_TIME AVG_TIME\n2 1 28800 29700 160.5\n")
        .write("turn.txt", "NODE IN_LINK OUT_LINK START END USE PENALTY\n3 2 3 7:00 9:00 SOV 0\n")
        .write("lane.txt", "LINK NODE LANES USE TYPE START END\n3 4 0 HOV3 O 7:00 9:00\n")
        .write("m.modes", "Easy = w+ (t+ w+){1,2} with { walk: 2, max walk: 2km }\n3 = Easy > Walk within 5min\n")
        .append(
            "v4.ctl",
            "LINK_DELAY_FILE delay.txt\nNET_TURN_PROHIBITION_TABLE turn.txt\nNET_LANE_USE_TABLE lane.txt\n",
        );
    folder
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_way_of_saving_a_scenario_gives_the_same_plans() {
    const ROUTE: &str = "route v4.ctl --modes m.modes --out out";
    let clean = busy_corridor();
    clean.ok(ROUTE);
    let for_all: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip,
    ];
    let for_tables: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace(' ', " ; ").replace('.', ",").into(),
        |text| text.replace(' ', "\t").to_lowercase().into(),
        |text| [b"Caf\xe9 survey, final\n\n", text.replace(' ', ",").as_bytes()].concat(),
        |text| {
            text.replace("\n1 ", "\n1.0 ")
                .replace(" 8:00 ", " 08:00:00 ")
                .replace(' ', ",")
                .replace("17:00", "5:00 PM")
                .into()
        },
    ];
    for (index, (save, is_for_all)) in
        for_all.map(|save| (save, true)).into_iter().chain(for_tables.map(|save| (save, false))).enumerate()
    {
        let folder = busy_corridor();
        for name in folder.files("").keys().filter(|name| is_for_all || name.ends_with(".txt")) {
            folder.write(name, save(&folder.read(name)));
        }
        assert_eq!(folder.ok(ROUTE).err, "", "form {index}");
        assert!(folder.results("out") == clean.results("out"), "form {index}");
    }
}

#[test]
fn rows_need_not_be_grouped_by_household() {
    let folder = Folder::demo(60);
    let text = folder.read("Activity.txt");
    let mut lines = text.lines().collect::<Vec<_>>();
    let mut dice = Dice::new(1);
    lines[1..].sort_by_cached_key(|_| dice.below(1 << 30));
    folder.write("Activity.txt", lines.join("\n")).ok("route Router.ctl --modes town.modes --out again");
    assert!(folder.results("again") == folder.results("out"));
}

/// Damages one file at a time, and requires a result or a refusal.
fn damage(folder: &Folder, within: &str, commands: &[&str], rounds: usize) {
    const WORDS: [&str; 16] = [
        "",
        "0",
        "-1",
        "2",
        "1e308",
        "NaN",
        "99999999999999999999",
        "9223372036854775807",
        "4294967296",
        "719:59",
        "0.0000001",
        "\"",
        "é",
        "\n",
        "1..",
        "(a{9}",
    ];
    let files = folder.files(within).into_iter().collect::<Vec<_>>();
    let mut dice = Dice::new(7);
    let mut refusals = 0;
    for _ in 0..rounds {
        let (name, sound) = dice.pick(&files);
        let name = format!("{within}/{name}");
        let text = String::from_utf8_lossy(&sound);
        let mut words: Vec<String> = text.split_inclusive([' ', ',', '\n', '"']).map(str::to_owned).collect();
        for _ in 0..=dice.below(2) {
            let at = dice.below(words.len());
            match dice.below(8) {
                0 => words.truncate(at + 1),
                1 => words[at] = dice.pick(&words),
                _ => words[at] = format!("{}{}", dice.pick(&WORDS), words[at].chars().last().unwrap_or(' ')),
            }
        }
        folder.write(&name, words.concat());
        for command in commands {
            let ran = folder.run(command);
            assert!(
                ran.status == Some(0) || (ran.status == Some(2) && ran.err.contains("error")),
                "{}\n{name}:\n{}",
                ran.err,
                words.concat()
            );
            refusals += usize::from(ran.status == Some(2));
        }
        folder.write(&name, sound);
    }
    assert!(refusals > rounds / 10 && refusals < rounds * commands.len(), "{refusals} refusals");
}

/// More rounds can be asked for with `MODEC_DAMAGE_ROUNDS`.
fn rounds() -> usize {
    std::env::var("MODEC_DAMAGE_ROUNDS").map_or(120, |rounds| rounds.parse().unwrap())
}

#[test]
fn no_damage_to_a_transims_scenario_panics() {
    damage(&busy_corridor(), ".", &["route v4.ctl --modes m.modes --out out", "route 1999.cfg --out out"], rounds());
}

#[test]
fn no_damage_to_a_city_panics() {
    let folder = village();
    folder
        .write("speeds.csv", "way,start,end,speed\n1,7:00,9:00,20\n")
        .write("feed/frequencies.txt", "trip_id,start_time,end_time,headway_secs\nout,8:00:00,9:00:00,600\n")
        .write("feed/transfers.txt", "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nA,B,2,60\n");
    let route = format!("route {VILLAGE} --speeds speeds.csv --activities day.csv --geojson --out out");
    for within in [".", "feed"] {
        damage(&folder, within, &[&route], rounds());
    }
}

#[test]
fn no_damage_to_a_run_folder_panics() {
    let folder = busy_corridor();
    folder.ok("route v4.ctl --modes m.modes --shard 1/1 --out out");
    damage(&folder, "out", &["report out", "merge out --out joined"], rounds());
}
