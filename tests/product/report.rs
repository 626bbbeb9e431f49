//! `modec report`.

use std::process::Command;

use crate::support::assignments::{for_each, only_road};
use crate::support::city::{VILLAGE, village};
use crate::support::{Folder, assert_has};

const MARKUP: &str = "</script><img src=x onerror=alert(1)>{{script}}";

/// A run in which a household, a stop and a file's folder are all named in markup.
fn hostile() -> Folder {
    let folder = village();
    folder
        .edit("day.csv", "smith", MARKUP)
        .edit("feed/stops.txt", "Alder", MARKUP)
        .append("day.csv", "7,1,far,5,5,25:00,,Walk > Bike\n");
    folder
        .write("<img>.osm", folder.read("map.osm"))
        .ok(&format!("route {} --activities day.csv --out out", VILLAGE.replace("map", "<img>")));
    folder.ok("report out");
    folder
}

#[test]
fn the_page_has_its_sections_and_needs_nothing_else() {
    let page = hostile().read("out/report.html");
    for wanted in [
        "<b>5</b>trips",
        "<th>Car and transit</th>",
        "<th>off network</th><td>1</td>",
        "Mode Walk &gt; Bike",
        "All 2 travellers",
    ] {
        assert_has(&page, wanted);
    }
    assert_eq!((page.matches("<img").count(), page.matches("</script>").count()), (0, 2));
    assert!(!page.contains(" src=\"") && !page.contains("https:"));
}

#[test]
fn a_charts_margin_holds_its_longest_label() {
    let folder = Folder::example("gmns", ".");
    folder.write("demand.csv", "o_zone_id,d_zone_id,volume\n1,1,10000\n");
    folder.ok("route --gmns . --demand demand.csv --to-time 7:00 --from-time 7:00 --out out");
    folder.ok("report out");
    assert_has(&folder.read("out/report.html"), r#"<text x="50" y="14.0" text-anchor="end">10,000<"#);
}

#[test]
fn a_folder_that_is_not_a_whole_run_is_refused() {
    let folder = hostile();
    folder.refuses("report feed", "feed holds no finished run");
    folder.write("out/trips.csv", folder.read("out/trips.csv").lines().take(3).collect::<Vec<_>>().join("\n"));
    folder.refuses("report out", "it has 2 trips, but its run wrote 5");
}

/// The page as Chromium leaves it once its script has run.
fn in_browser(folder: &Folder, page: &str, fragment: &str) -> String {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let ran = Command::new(std::env::var("MODEC_BROWSER").unwrap_or_else(|_| "chromium".to_owned()))
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"])
        .args(["--disable-component-update", "--disable-sync", "--enable-logging=stderr", "--dump-dom"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg(format!("file://{}{fragment}", folder.join(page).display()))
        .output()
        .expect("Chromium is on the PATH, or named by MODEC_BROWSER");
    let log = String::from_utf8_lossy(&ran.stderr);
    assert!(!log.contains("CONSOLE"), "{log}");
    String::from_utf8(ran.stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_draws_the_chosen_traveller_with_names_as_text() {
    let page = in_browser(&hostile(), "out/report.html", "#find=ann");
    assert_has(
        &page,
        "Household &lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;{{script}}, person ann: walk, car, bus</option>",
    );
    assert_has(
        &page,
        "<time class=\"\">8:10</time><i class=\"bus\"></i><span class=\"\">bus Ring from &lt;/script&gt;",
    );
    assert_eq!(page.matches("<div class=\"leg\">").count(), 10);
    assert_has(&page, "aria-label=\"A map of the network and its loads\" width=");
}

#[test]
fn only_a_test_problem_s_title_loses_the_ending_of_its_file() {
    let problem = Folder::example("tntp", ".");
    let city = village();
    city.write("road_net.osm", city.read("map.osm"))
        .write("trips.csv", "id,from_lat,from_lon,to_lat,to_lon,depart,mode\n1,0.001,0.001,0.001,0.002,8:00,Walk\n");
    for (folder, source, title) in
        [(problem, "--tntp .", "Bypass"), (city, "--osm road_net.osm --trips trips.csv", "road_net")]
    {
        folder.ok(&format!("route {source} --out out"));
        folder.ok("report out");
        assert_has(&folder.read("out/report.html"), &format!("<title>A day of travel: {title}</title>"));
    }
}

/// Link 2 is over its capacity at 8:00, and at half of it an hour later.
fn assigned() -> Folder {
    let folder = only_road();
    folder.write_trips(&for_each(25, |n| format!("{n} 1 1 2 {n} {} 1 3", if n > 5 { 28_800 } else { 32_400 })));
    folder.ok("assign v4.ctl --out out");
    folder.ok("report out");
    folder
}

#[test]
fn an_assignment_s_page_has_its_gaps_and_its_congestion() {
    let folder = assigned();
    for wanted in [
        "Converged: the gap is 0 after 1 iteration",
        "<title>Iteration 1: 0</title>",
        r#""congestion":{"step":900,"classes":[0.25, 0.5, 0.75, 1.0, 1.5],"roads":[[1,0,32,"50001"]]}"#,
    ] {
        assert_has(&folder.read("out/report.html"), wanted);
    }
    folder.ok("route v4.ctl --out out");
    folder.ok("report out");
    assert!(!folder.read("out/report.html").contains("Gap by iteration"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_draws_volume_over_capacity_at_the_chosen_time() {
    let slide = "<script type=module>
        const [map, time] = ['map', 'time'].map((id) => document.getElementById(id));
        const shown = () => {
            // Chromium warns of a canvas that is read twice.
            const copy = new OffscreenCanvas(map.width, map.height).getContext('2d');
            copy.drawImage(map, 0, 0);
            const pixels = new Uint32Array(copy.getImageData(0, 0, map.width, map.height).data.buffer);
            const has = (colour) => pixels.filter((pixel) => pixel === colour).length > 20;
            return `${document.getElementById('period').textContent} ${has(0xff3c0a5a)} ${has(0xffb0d8b5)}`;
        };
        const first = shown();
        Object.assign(time, { value: time.max }).dispatchEvent(new Event('input'));
        document.title = `${first}, ${shown()}`;
    </script></body>";
    let page = in_browser(assigned().edit("out/report.html", "</body>", slide), "out/report.html", "");
    assert_has(&page, "<title>8:00 to 8:15 true false, 9:00 to 9:15 false true</title>");
}

/// With a zone and a column that are named in markup. Only the last two zones are near each other.
fn hostile_skim() -> Folder {
    let folder = village();
    folder.write(
        "zones.csv",
        format!("id,lat,lon,<b>jobs\n{MARKUP},0.005,0.004,7\nwest,0.001,0.001,20\neast,0.001,0.002,300\n"),
    );
    folder.ok(&format!("skim {VILLAGE} --zones zones.csv --mode Drive --mode Walk --depart AM=8:00 --out s.omx"));
    assert_eq!(folder.ok("report s.omx").out, "Open s.omx.html\n");
    folder
}

#[test]
fn a_skims_page_needs_nothing_else() {
    let folder = hostile_skim();
    let page = folder.read("s.omx.html");
    assert_has(&page, "s.omx: 3 zones, 2 modes, 1 period");
    assert_eq!((page.matches("<img").count(), page.matches("</script>").count()), (0, 2));
    assert!(!page.contains(" src=\"") && !page.contains("https:"));
    folder.refuses("report zones.csv", "is no finished skim");
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_times_from_the_chosen_zone() {
    let folder = hostile_skim();
    let choose = "<script>
        for (const [id, value] of [['zone', 'west'], ['mode', 'Walk'], ['limit', '2']]) {
            const choice = Object.assign(document.getElementById(id), { value });
            for (const kind of ['input', 'change']) choice.dispatchEvent(new Event(kind));
        }
        const map = document.getElementById('map');
        const pixels = new Uint32Array(map.getContext('2d').getImageData(0, 0, map.width, map.height).data.buffer);
        const has = (colour) => pixels.filter((pixel) => pixel === colour).length > 50;
        document.title = `origin ${has(0xff4f53d9)}, no path ${has(0xffe0dad5)}`;
    </script></body>";
    let page = in_browser(folder.edit("s.omx.html", "</body>", choose), "s.omx.html", "");
    for wanted in [
        "<option>&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;{{script}}</option>",
        "From zone west by Walk, AM",
        "<tr><th>zones</th><td>2</td><td>66.7%</td></tr><tr><th>&lt;b&gt;jobs</th><td>320</td>",
        "<title>origin true, no path false</title>",
    ] {
        assert_has(&page, wanted);
    }
}
