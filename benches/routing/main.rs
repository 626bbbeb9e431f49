//! Times modec, and checks its answers as it does. It runs the `modec` command and reads `run.json`.
//!
//! ```text
//! cargo bench                                              a generated city
//! cargo bench -- CONTROL_FILE [--set KEY=VALUE]...         any TRANSIMS scenario
//! cargo bench -- --osm FILE --gtfs FEED --date DATE        any city, with seeded trips between its streets
//! cargo bench -- --targets DATA [ROUTER]                   the project's targets, beside a TRANSIMS 4 Router
//! cargo bench -- --region DATA                             only those for a large region
//! cargo bench -- --assign DATA [ROUTER]                    those for the feedback loop
//! cargo bench -- --melun DATA                              a MATSim scenario, with more and more people
//! cargo bench -- --skims DATA [PYTHON]                     those for skims and wanted arrivals, beside OSRM and ferrobus
//! ```

mod assignment;
mod bench;
mod languages;
mod matsim;
#[allow(dead_code, reason = "the benchmark does not read headers")]
#[path = "../../src/formats/osm/files/pbf/messages.rs"]
mod messages;
#[allow(dead_code, reason = "the benchmark needs only its dice")]
#[path = "../../src/base/random.rs"]
mod random;
mod region;
mod skims;
mod targets;

use std::path::Path;

fn main() -> bench::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--targets", data] => targets::measure(Path::new(data), None),
        ["--targets", data, router] => targets::measure(Path::new(data), Some(Path::new(router))),
        ["--region", data] => targets::large_region(Path::new(data)),
        ["--assign", data] => assignment::measure(Path::new(data), None),
        ["--assign", data, router] => assignment::measure(Path::new(data), Some(Path::new(router))),
        ["--melun", data] => matsim::measure(Path::new(data)),
        ["--skims", data] => skims::measure(Path::new(data), None),
        ["--skims", data, python] => skims::measure(Path::new(data), Some(python)),
        _ => languages::compare(arguments),
    }
}
