//! `LINK_DELAY_UPDATE_RATE`: link times that change within one run.

use crate::support::assignments::{bottleneck, for_each};
use crate::support::{Folder, cells};

fn durations(folder: &Folder, keys: &str) -> Vec<u32> {
    let keys: String = keys.split(' ').map(|key| format!(" --set {key}")).collect();
    folder.ok(&format!("route v4.ctl --out out{keys}"));
    let seconds = |cell: &String| cell.parse::<u32>().unwrap();
    folder.rows("out/trips.csv").iter().map(|trip| seconds(&trip["arrive"]) - seconds(&trip["depart"])).collect()
}

#[test]
fn times_are_worked_out_again_after_so_many_drives() {
    let folder = bottleneck();
    folder.write_commuters(7);
    assert_eq!(durations(&folder, "LINK_DELAY_UPDATE_RATE=0"), [420; 7]);
    assert_eq!(durations(&folder, "LINK_DELAY_UPDATE_RATE=3"), [420, 420, 420, 450, 450, 450, 480]);
    assert_eq!(
        durations(&folder, "LINK_DELAY_UPDATE_RATE=2 LINK_DELAY_VOL_FACTOR=3"),
        [420, 420, 480, 480, 520, 520, 520]
    );
    for (equation, second) in [("EXP,2,5,300", 444), ("CONICAL,4", 434), ("BPR+,9,1,1,7", 462)] {
        let keys = format!("LINK_DELAY_UPDATE_RATE=1 LINK_DELAY_VOL_FACTOR=5 EQUATION_PARAMETERS_1={equation}");
        // The exponential adds 2 s a kilometre even to a road that is nearly empty.
        let elsewhere = if equation.starts_with("EXP") { 6 } else { 0 };
        assert_eq!(durations(&folder, &keys)[1], second + elsewhere, "{equation}");
    }
    folder.refuses(
        "route v4.ctl --set LINK_DELAY_UPDATE_RATE=2 --shard 1/2 --out out",
        "each plan depends on all before it",
    );
    folder.refuses("route v4.ctl --set LINK_DELAY_UPDATE_RATE=5001 --out out", "a whole number from 0 to 5000");
}

#[test]
fn an_update_can_fall_within_a_day_and_only_drives_count() {
    let folder = bottleneck();
    let walk = "1 1 1 1 0 20000 2 1";
    let day = "1 1 2 2 1 28800 1 3\n1 1 3 2 1 29030 3 1\n1 1 4 2 1 29260 1 3";
    folder.write_trips(&format!("{walk}\n{day}\n2 1 1 2 2 28800 1 3\n3 1 1 2 3 28800 1 3"));
    assert_eq!(durations(&folder, "LINK_DELAY_UPDATE_RATE=2"), [1000, 220, 220, 230, 230, 250]);
}

#[test]
fn volumes_start_from_the_delay_file_in_its_periods() {
    let folder = bottleneck();
    let delays = "LINK DIR START_TIME END_TIME AVG_VOLUME AVG_TIME\n2 0 28800 32400 7 105\n3 0 28800 32400 0 130\n";
    folder.write("delay.txt", delays).write_trips("1 1 1 2 1 28800 1 2\n2 1 1 2 2 30600 1 5");
    // Link 2 then has 8 of its 40 an hour. Link 3 has no volume, and keeps its time.
    assert_eq!(durations(&folder, "LINK_DELAY_FILE=delay.txt LINK_DELAY_UPDATE_RATE=1"), [122, 470]);
}

#[test]
fn the_router_s_place_is_taken_on_any_number_of_threads() {
    let folder = Folder::demo(300);
    folder.append("Router.ctl", "LINK_DELAY_UPDATE_RATE 25\nLINK_DELAY_VOL_FACTOR 40\n");
    folder.ok("route Router.ctl --threads 1 --out one");
    folder.ok("route Router.ctl --threads 4 --out four");
    folder.ok("route Router.ctl --set LINK_DELAY_UPDATE_RATE=0 --out never");
    assert!(folder.results("one") == folder.results("four") && folder.results("one") != folder.results("never"));

    let folder = bottleneck();
    folder
        .write_trips(&for_each(3, |n| format!("{n} 1 1 2 {n} 28800 1 5")))
        .append("v4.ctl", "LINK_DELAY_UPDATE_RATE 2\n");
    folder.ok("router -K v4.ctl");
    let drives: Vec<_> =
        folder.plan_numbers("plan.txt", "mode duration").into_iter().filter(|leg| leg.starts_with('0')).collect();
    assert_eq!(drives, ["0 400", "0 400", "0 420"]);
    folder.ok("route v4.ctl --out out");
    assert_eq!(cells(&folder.rows("out/trips.csv"), "arrive"), ["29220", "29220", "29240"]);
}
