//! `modec report`.

use std::process::Command;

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
fn a_folder_that_is_not_a_whole_run_is_refused() {
    let folder = hostile();
    folder.refuses("report feed", "feed holds no finished run");
    folder.write("out/trips.csv", folder.read("out/trips.csv").lines().take(3).collect::<Vec<_>>().join("\n"));
    folder.refuses("report out", "it has 2 trips, but its run wrote 5");
}

/// The page as Chromium leaves it once its script has run.
fn in_browser(folder: &Folder, fragment: &str) -> String {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let ran = Command::new(std::env::var("MODEC_BROWSER").unwrap_or_else(|_| "chromium".to_owned()))
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"])
        .args(["--disable-component-update", "--disable-sync", "--enable-logging=stderr", "--dump-dom"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg(format!("file://{}{fragment}", folder.join("out/report.html").display()))
        .output()
        .expect("Chromium is on the PATH, or named by MODEC_BROWSER");
    let log = String::from_utf8_lossy(&ran.stderr);
    assert!(!log.contains("CONSOLE"), "{log}");
    String::from_utf8(ran.stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_draws_the_chosen_traveller_with_names_as_text() {
    let page = in_browser(&hostile(), "#find=ann");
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
