//! Skims and wanted arrivals on real networks, against single trips. `MODEC_DATA` names their folder.

use std::path::PathBuf;

use modec::{Itinerary, Language, Network};

use crate::shared_data::data;
use crate::support::skims::is_same_trip;
use crate::support::{Dice, Folder};

const WEIGHTED: &str =
    "Transit with { walk: 2, wait: 2.5, per transfer: 5min, max walk: 2km, max wait: 30min, max transfers: 3 }";
const ZONES: usize = 80;
const PAIRS: usize = 400;

struct Place {
    /// The arguments that name it.
    source: String,
    network: Network,
    zones: Vec<String>,
    /// One at which its transit runs.
    hour: u32,
}

fn city(osm: &str, feeds: &[&str], date: &str, [south, west, north, east]: [f64; 4]) -> Place {
    let (osm, feeds): (_, Vec<PathBuf>) = (data(osm), feeds.iter().map(|feed| data(feed)).collect());
    let flags: String = feeds.iter().map(|feed| format!(" --gtfs '{}'", feed.display())).collect();
    let mut dice = Dice::new(1);
    let mut between = |low: f64, high: f64| low + (high - low) * dice.below(10_000) as f64 / 10_000.0;
    Place {
        source: format!("--osm '{}' --date {date}{flags}", osm.display()),
        network: Network::from_city(Some(&osm), &Vec::from_iter(feeds.iter().map(PathBuf::as_path)), Some(date))
            .unwrap(),
        zones: (0..ZONES).map(|_| format!("{:.6},{:.6}", between(south, north), between(west, east))).collect(),
        hour: 8,
    }
}

fn milan() -> Place {
    city("milan/milan.osm.pbf", &["milan/gtfs.zip"], "2014-10-28", [45.44, 9.14, 45.50, 9.23])
}

fn porto_alegre() -> Place {
    let feeds = ["porto-alegre/poa_eptc.zip", "porto-alegre/poa_trensurb.zip"];
    Place { hour: 13, ..city("porto-alegre/poa.osm.pbf", &feeds, "2019-05-14", [-30.08, -51.23, -30.01, -51.16]) }
}

fn chicago(control: &str) -> Place {
    let control = data(control);
    let zones = (0..ZONES).map(|zone| (1 + 293 * zone).to_string()).collect();
    Place {
        source: format!("'{}'", control.display()),
        network: Network::from_control(control).unwrap(),
        zones,
        hour: 8,
    }
}

impl Place {
    /// Each sampled cell is the trip at the median of so many minutes from the hour. Only modes without weights may have several.
    fn assert_skims_agree(&self, modes: &[&str], minutes: u32) {
        let folder = Folder::new();
        let rows: String = self.zones.iter().enumerate().map(|(id, place)| format!("{id},\"{place}\"\n")).collect();
        folder.write("zones.csv", format!("id,location\n{rows}"));
        let mut dice = Dice::new(2);
        for mode in modes {
            folder.ok(&format!(
                "skim {} --zones zones.csv --mode 'M={mode}' --depart P={}:00 --window {minutes}min --out s.csv",
                self.source, self.hour
            ));
            let (cells, router) =
                (folder.cells("s.csv"), self.network.router(&Language::compile(mode).unwrap()).build().unwrap());
            let (pairs, mut alike) = (PAIRS / minutes as usize, 0);
            for pair in 0..pairs {
                let from = dice.below(ZONES);
                let to = if pair % 20 == 0 { from } else { dice.below(ZONES) };
                let mut plans: Vec<_> = (0..minutes)
                    .map(|minute| router.plan(&self.zones[from], &self.zones[to], 3600 * self.hour + 60 * minute).ok())
                    .collect();
                // Without weights, the cost is the time to a hundredth of a second.
                let cost = |plan: &Option<Itinerary>| plan.as_ref().map_or(f64::MAX, |plan| plan.generalised_cost);
                plans.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
                let median = &plans[(minutes as usize).div_ceil(2) - 1];
                let mut answer =
                    median.as_ref().map_or(serde_json::json!({}), |plan| serde_json::to_value(plan).unwrap());
                answer["found"] = median.is_some().into();
                let cell = cells.get(&[from.to_string(), to.to_string(), "M".to_owned(), "P".to_owned()]);
                alike += usize::from(is_same_trip(
                    cell,
                    &answer,
                    &format!("{mode} from {} to {}", self.zones[from], self.zones[to]),
                ));
            }
            // Rides that tie often differ in where they are boarded, but streets seldom tie.
            let least = if mode.contains("Transit") || mode.contains("Ride") { pairs / 5 } else { pairs * 9 / 10 };
            assert!(
                alike >= least && cells.len() > ZONES,
                "{mode}: {alike} of {pairs} are alike, and {} have a path",
                cells.len()
            );
        }
    }

    fn assert_nobody_can_leave_later(&self, modes: &[&str]) {
        for mode in modes {
            let router = self.network.router(&Language::compile(mode).unwrap()).build().unwrap();
            let trips = self.zones.iter().zip(self.zones.iter().rev()).zip((3600 * self.hour..).step_by(313));
            let mut planned = 0;
            for ((from, to), by) in trips {
                let arrival = |depart| router.plan(from, to, depart).map_or(u32::MAX, |plan| plan.arrive);
                let is_right = match router.plan_to_arrive(from, to, by) {
                    Ok(plan) => {
                        planned += 1;
                        plan.arrive <= by && arrival(plan.depart) == plan.arrive && arrival(plan.depart + 1) > by
                    }
                    Err(_) => (0..by).step_by(1800).all(|depart| arrival(depart) > by),
                };
                assert!(is_right, "{mode} from {from} to {to} by {by}");
            }
            // Much of Chicago's region has no transit.
            assert!(planned >= ZONES / 8, "{mode}: {planned} have a plan");
        }
    }
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn milans_cells_and_departures_are_those_of_single_trips() {
    let milan = milan();
    let weighted_drive = "Drive with { walk: 2, per km: 1min, left turn: 20s }";
    milan.assert_skims_agree(
        &["Walk", "Bike", "Drive", weighted_drive, "Transit", WEIGHTED, "Transit > Walk within 10min"],
        1,
    );
    milan.assert_skims_agree(&["Transit"], 10);
    milan.assert_nobody_can_leave_later(&["Walk", "Bike", "Drive", "Transit"]);
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn porto_alegres_cells_and_departures_are_those_of_single_trips() {
    let city = porto_alegre();
    city.assert_skims_agree(&["Walk with { max walk: 3km }", "Drive", "Transit", WEIGHTED], 1);
    city.assert_skims_agree(&["Transit"], 10);
    city.assert_nobody_can_leave_later(&["Drive", "Transit"]);
}

#[test]
#[ignore = "needs MODEC_DATA"]
fn chicagos_cells_and_departures_are_those_of_single_trips() {
    let plain = chicago("chicago/day/Router.ctl");
    plain.assert_skims_agree(&["Bike", "Drive", "Transit", "ParkAndRide"], 1);
    plain.assert_nobody_can_leave_later(&["Drive", "Transit"]);
    chicago("chicago/day/Model.ctl").assert_skims_agree(&["Drive", "Transit"], 1);
}
