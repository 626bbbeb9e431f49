//! What MATSim's modes and times mean, on the example scenario.

use crate::support::plans::legs;
use crate::support::{Folder, assert_has, cells};

fn scenario() -> Folder {
    Folder::example("matsim", ".")
}

fn ride(route: &str, at: &str, line: &str, [on, off]: [&str; 2]) -> String {
    let stops = format!(r#""accessFacilityId":"{on}","egressFacilityId":"{off}""#);
    format!(r#"{{"transitRouteId":"{route}","boardingTime":"{at}","transitLineId":"{line}",{stops}}}"#)
}

/// The first trip of each person: its word and its arrival.
fn mornings(folder: &Folder, options: &str) -> Vec<String> {
    folder.route_matsim(options);
    let trips: Vec<_> = folder.rows("out/trips.csv").into_iter().filter(|trip| trip["trip"] == "1").collect();
    cells(&trips, "modes arrive")
}

fn ban(folder: &Folder, json: &str) {
    let link = r#"to="b" length="2000" freespeed="10" capacity="900" permlanes="1" modes="car,bus""#;
    let property = format!(r#"<attribute name="disallowedNextLinks" class="x">{json}</attribute>"#);
    folder.edit("network.xml", &format!("{link}/>"), &format!("{link}><attributes>{property}</attributes></link>"));
}

#[test]
fn each_kind_of_mode_gets_its_kind_of_route() {
    let plans = scenario().route_matsim("");
    assert_eq!(
        legs(&plans, "driver"),
        ["car 07:00:00+00:06:40 ba>cd ba ab bc cd", "car 17:00:00+00:06:40 cd>ba cd dc cb ba"]
    );
    assert_has(&plans, r#"trav_time="00:06:40" distance="8000.0" vehicleRefId="null">"#);
    assert_eq!(legs(&plans, "cyclist"), ["bike 07:00:00+00:33:20 ba>cd", "bike 17:00:00+00:33:20 cd>ba"]);
    let by_bus = format!("pt 07:03:20+00:21:40 ba>cd {}", ride("in", "07:05:00", "7", ["green", "square"]));
    let walks = ["walk 07:00:00+00:03:20 ba>ba", "walk 07:25:00+00:03:20 cd>cd"];
    assert_eq!(legs(&plans, "rider")[..5], [walks[0], "(pt interaction ba)", &by_bus, "(pt interaction cd)", walks[1]]);
    assert_eq!(plans.matches(r#"name="routingMode" class="java.lang.String">pt<"#).count(), 6);
}

#[test]
fn a_car_is_walked_to_where_the_config_says_so_or_its_link_is_closed() {
    let folder = scenario();
    let plans = folder.route_matsim("--set routing.accessEgressType=accessEgressModeToLink");
    let [leave, reach] = ["(car interaction ba)", "(car interaction cd)"];
    let drive = "car 07:05:00+00:06:40 ba>cd ba ab bc cd";
    assert_eq!(
        legs(&plans, "driver")[..5],
        ["walk 07:00:00+00:05:00 ba>ba", leave, drive, reach, "walk 07:11:40+00:05:00 cd>cd"]
    );
    assert_has(&plans, r#"end_link="cd" trav_time="00:10:00""#);

    let plans = folder.edit("population.xml", r#"link="cd""#, r#"link="bd""#).route_matsim("");
    assert_eq!(
        legs(&plans, "driver")[..3],
        ["car 07:00:00+00:06:40 ba>cd ba ab bc cd", reach, "walk 07:06:40+00:05:00 cd>bd"]
    );
}

#[test]
fn a_trip_within_one_link_takes_no_time_and_one_with_no_path_keeps_its_leg() {
    let folder = scenario();
    folder.edit("population.xml", r#"link="cd" x="8000""#, r#"link="ba" x="0""#);
    let plans = folder.route_matsim("");
    assert_eq!(
        [&legs(&plans, "driver")[0], &legs(&plans, "rider")[0]],
        ["car 07:00:00+00:00:00 ba>ba ba", "walk 07:00:00+00:00:00 ba>ba"]
    );

    let folder = scenario();
    folder.edit("network.xml", r#"to="b" length="2000" freespeed="10""#, r#"to="b" length="2000" freespeed="0""#);
    assert_eq!(legs(&folder.route_matsim(""), "driver"), ["car 07:00:00", "car 17:00:00+00:06:40 cd>ba cd dc cb ba"]);
    let reason = "no_path no links that are open to this mode lead from link ba to link cd";
    assert_eq!(cells(&folder.rows("out/trips.csv"), "status reason")[0], reason);
}

#[test]
fn each_network_mode_keeps_to_its_own_links_and_bans() {
    let folder = scenario();
    folder.edit("population.xml", r#"mode="pt""#, r#"mode="truck""#).edit(
        "network.xml",
        "car,bus",
        "car,bus, truck,bike",
    );
    folder.edit(
        "network.xml",
        r#"to="c" length="4000" freespeed="20" capacity="900" permlanes="1" modes="car,bus, truck"#,
        r#"to="c" length="4000" freespeed="20" modes="car"#,
    );
    let options = "--set routing.networkModes=car,truck,bike";
    assert_eq!(mornings(&folder, options), ["wcw 25600", "wcw 25700", "wiw 25600"]);
    assert_eq!(legs(&folder.plans("out"), "rider")[0], "truck 07:00:00+00:08:20 ba>cd ba ab be ec cd");

    for (json, car, ride) in [
        (r#"{"car":[["bc"]]}"#, "ba ab be ec cd", "ba ab bc cd"),
        (r#"{"ride":[["bc","cd"]]}"#, "ba ab bc cd", "ba ab be ec cd"),
        (r#"{"car":[["bc","cd"],["be"]],"ride":[["bc","ce"]]}"#, "ba ab bc ce ec cd", "ba ab bc cd"),
    ] {
        let folder = scenario();
        ban(&folder, json);
        folder.edit("population.xml", r#"mode="pt""#, r#"mode="ride""#).edit("network.xml", "car,bus", "car,ride");
        let plans = folder.route_matsim("--set routing.networkModes=car,ride");
        assert_eq!(
            ["driver", "rider"].map(|person| legs(&plans, person)[0].split_once(">cd ").unwrap().1.to_owned()),
            [car, ride]
        );
    }
}

#[test]
fn the_usual_teleported_modes_hold_until_a_config_sets_one() {
    let folder = scenario();
    folder.refuses(
        "route --matsim config.xml --out out --set transit.useTransit=false",
        "population.xml:16: the mode `pt` is no network",
    );
    folder.edit("config.xml", "teleportedModeParameters", "other").edit(
        "population.xml",
        r#"mode="car""#,
        r#"mode="ride""#,
    );
    assert_eq!(mornings(&folder, "--set useTransit=false"), ["k 25600", "o 26000", "i 27696"]);
    assert_eq!(legs(&folder.plans("out"), "rider")[0], "pt 07:00:00+00:13:20 ba>cd");
    let old = "--set planscalcroute.teleportedModeSpeed_bike=10.4 --set routing.teleportedModeFreespeedFactor_ride=1.5";
    assert_eq!(mornings(&folder, old)[..], ["k 25800", "wbw 28812", "i 26200"]);
    let set = "--set routing.teleportedModeParameters[mode=bike]";
    assert_eq!(mornings(&folder, &format!("{set}.beelineDistanceFactor=1.01"))[2], "i 27139");
    folder.edit("config.xml", r#""networkModes" value="car""#, r#""bikeSpeed" value="2"/><param name="ptSpeedFactor" value="3"/><param name="teleportedModeSpeed_ride" value="26""#);
    assert_eq!(mornings(&folder, "--set useTransit=false"), ["k 25600", "o 26400", "i 30400"]);
    assert_eq!(mornings(&folder, &format!("{set}.teleportedModeSpeed=10.4"))[2], "i 26200");
}

#[test]
fn transit_is_chosen_by_the_configs_utilities() {
    let folder = scenario();
    // From here the train is a long walk away, and arrives before the second bus.
    folder.edit("population.xml", r#"x="0" y="300" end_time="07:00:00""#, r#"x="900" y="100" end_time="07:19:00""#);
    let rider =
        |options: &str| mornings(&folder, &format!("--set transitRouter.searchRadius=1500 {options}"))[1].clone();
    assert_eq!(rider(""), "wgw 28400");
    assert_eq!(rider("--set scoring.modeParams[mode=walk].marginalUtilityOfTraveling_util_hr=-30"), "wbw 28700");
    assert_eq!(rider("--set transitRouter.directWalkFactor=0.1"), "w 33442");
    assert_eq!(rider("--set transitRouter.directWalkFactor=2"), "wgw 28400");
    // One stop is within the radius, so only those up to 200 m beyond it are added.
    assert_eq!(rider("--set transitRouter.searchRadius=950"), "wbw 28700");
    assert_eq!(rider("--set transitRouter.searchRadius=950 --set transitRouter.extensionRadius=300"), "wgw 28400");
    folder.edit("population.xml", "07:19:00", "20:00:00");
    assert_eq!(rider(""), "w 79102");
}

#[test]
fn a_stated_transfer_time_replaces_the_walks_and_joins_any_stops() {
    let folder = scenario();
    let stop = r#"<stop refId="square" arrivalOffset="00:20:00"/>"#;
    folder.edit("schedule.xml", stop, &format!(r#"<stop refId="mill" arrivalOffset="00:03:00"/>{stop}"#));
    folder.edit(
        "schedule.xml",
        "</transitStops>",
        r#"<stopFacility id="mill" x="2000" y="-50" linkRefId="ab"/></transitStops>"#,
    );
    folder.write("fast.modes", "Pt = Transit");
    let rider = |options: &str| mornings(&folder, &format!("--modes fast.modes {options}"))[1].clone();
    assert_eq!(rider(""), "wbwgw 26600");
    assert_eq!(
        legs(&folder.plans("out"), "rider")[3..6],
        ["(pt interaction ab)", "walk 07:08:00+00:01:20 ab>db", "(pt interaction db)"]
    );
    assert_eq!(mornings(&folder, "--set scoring.utilityOfLineSwitch=-1.5")[1], "wbw 26900");
    let [slow, near] = ["--set transitRouter.additionalTransferTime=121", "--set maxBeelineWalkConnectionDistance=79"];
    assert_eq!([rider(slow), rider(near)], ["wbw 26900"; 2]);
    let relation =
        r#"<minimalTransferTimes><relation fromStop="mill" toStop="park" transferTime="120"/></minimalTransferTimes>"#;
    folder.edit("schedule.xml", "</transitStops>", &format!("</transitStops>{relation}"));
    assert_eq!([rider(slow), rider(near)], ["wbwgw 26600"; 2]);
    folder.edit("schedule.xml", r#"refId="mill""#, r#"refId="mill" allowAlighting="false""#);
    assert_eq!(rider(""), "wbw 26900");
}

#[test]
fn a_run_may_start_before_midnight() {
    let folder = scenario();
    folder.edit(
        "schedule.xml",
        r#"<stop refId="green" departureOffset="00:00:00"/>"#,
        r#"<stop refId="park" departureOffset="0"/><stop refId="green" departureOffset="00:10:00"/>"#,
    );
    folder.edit("schedule.xml", "07:05:00", "-00:04:00");
    let arrival = |from| {
        folder.arrival(&format!(
            "--matsim config.xml --from stop:{from} --to stop:square --depart 0 --deadline 1:00 --mode Transit"
        ))
    };
    assert_eq!([arrival("green"), arrival("park")], [Some(960), None]);
}

#[test]
fn the_car_of_a_park_and_ride_is_there_in_the_evening() {
    let folder = scenario();
    folder.write("my.modes", "Pt = ParkAndRide | ParkAndRideBack");
    let day = legs(&folder.route_matsim("--modes my.modes"), "rider");
    let modes: Vec<&str> =
        day.iter().filter(|leg| !leg.starts_with('(')).map(|leg| leg.split(' ').next().unwrap()).collect();
    assert_eq!(modes, ["car", "walk", "pt", "walk", "walk", "pt", "walk", "car"]);
    assert_eq!([&day[0], &day[13]], ["car 07:00:00+00:03:20 ba>ab ba ab", "car 17:17:10+00:00:00 ab>ba ab ba"]);

    let plans = folder.route_matsim("--modes my.modes --set accessEgressType=accessEgressModeToLink");
    assert_has(&plans, r#"start_link="ba" end_link="ab" trav_time="00:03:20""#);

    // An errand by car is made in another.
    let errand = r#"<activity type="errand" link="cd" end_time="12:00"/><leg mode="car"/><activity type="work""#;
    let with_errand = scenario();
    with_errand.edit("population.xml", r#"<activity type="work""#, errand).write("my.modes", folder.read("my.modes"));
    with_errand.route_matsim("--modes my.modes");
    assert_eq!(cells(&with_errand.rows("out/trips.csv"), "modes")[3..6], ["wcwgw", "wcw", "wgwcw"]);

    folder.write("lots.csv", "id,link\nP,cb\n");
    let day = legs(&folder.route_matsim("--modes my.modes --park-and-ride lots.csv"), "rider");
    assert_eq!(day[0], "car 07:00:00+00:10:00 ba>cb ba ab bc cb");

    // One who rode to work has no car there.
    folder.write("my.modes", "Pt = Transit > Drive within 1h").edit("population.xml", "17:00:00", "22:00:00");
    assert_eq!(legs(&folder.route_matsim("--modes my.modes"), "rider")[5][..24], *"walk 22:00:00+02:13:25 c");

    folder.write("my.modes", "Pt = ParkAndRideBack").route_matsim("--modes my.modes");
    assert_has(&folder.rows("out/trips.csv")[2]["reason"], "with the car at link ba");
}

#[test]
fn a_modes_file_gives_any_mode_a_language() {
    let folder = scenario();
    folder.edit("population.xml", r#"mode="bike""#, r#"mode="kiss_ride""#);
    folder.write(
        "my.modes",
        "Pt = Transit & .* r .* > Transit\nKissRide = KissAndRide > KissAndRideBack\nCar = Drive with { per km: 1min }",
    );
    assert_eq!(
        mornings(&folder, "--modes my.modes --set searchRadius=2500"),
        ["wcw 25600", "wgw 28400", "wkwgw 26600"]
    );
    assert_eq!(legs(&folder.plans("out"), "cyclist")[..2], ["ride 07:00:00+00:03:20 ba>ab", "(ride interaction ab)"]);
    assert_eq!(folder.rows("out/trips.csv")[0]["generalised_cost"], "760");
    let trip = "--matsim config.xml --from ba --to cd --depart 7:00";
    assert_has(folder.path(&format!("{trip} --modes my.modes --mode kiss_ride"))["word"].as_str().unwrap(), "kxwg");
    folder.refuses(&format!("path {trip} --mode taxi"), "the mode `taxi` is no network");
    folder.append("my.modes", "\nBke = Walk");
    assert_has(&folder.ok("check --matsim config.xml --modes my.modes").err, "`Bke` is not used");
}

#[test]
fn activities_end_as_the_config_says_and_nobody_leaves_before_arriving() {
    let evening = |end: &str, interpretation: &str| {
        let folder = scenario();
        folder.edit("population.xml", r#"end_time="17:00:00""#, end).edit(
            "network.xml",
            r#"length="4000""#,
            r#"length="4019""#,
        );
        folder.route_matsim(&format!("--set plans.activityDurationInterpretation={interpretation}"));
        cells(&folder.rows("out/trips.csv"), "depart arrive")[1].clone()
    };
    let both = r#"end_time="17:00" max_dur="01:00:00""#;
    assert_eq!(evening(both, "tryEndTimeThenDuration"), "61200 61600");
    assert_eq!(evening(both, "minOfDurationAndEndTime"), "29200 29600");
    assert_eq!(evening(r#"end_time="undefined" max_dur="600""#, ""), "26200 26600");
    assert_eq!(evening(r#"end_time="07:01:00""#, "endTimeOnly"), "25600 26000");
}

fn passage(vehicle: &str, mode: &str, [enter, leave]: [u32; 2], between: &str) -> String {
    let event = |time, kind: &str, link| {
        format!(r#"<event time="{time}.0" type="{kind}" link="{link}" vehicle="{vehicle}" networkMode="{mode}"/>"#)
    };
    let start = [
        event(enter - 1, "vehicle enters traffic", "ab"),
        event(enter, "left link", "ab"),
        event(enter, "entered link", "bc"),
    ];
    start.concat() + &event(enter, between, "bc") + &event(leave, "left link", "bc")
}

#[test]
fn events_give_each_mode_the_mean_times_of_its_own_vehicles() {
    let folder = scenario();
    folder.edit("population.xml", r#"mode="pt""#, r#"mode="ride""#).edit("network.xml", "car,bus", "car,ride");
    let arrivals = |events: &[String]| {
        folder.write("events.xml", format!("<events>{}</events>", events.concat()));
        mornings(&folder, "--events events.xml --set networkModes=car,ride")[..2].join(", ")
    };
    let car = |times| passage("1", "car", times, "other");
    assert_eq!(arrivals(&[car([25200, 25420]), car([25500, 25780])]), "wcw 25650, wkw 25600");
    assert_eq!(arrivals(&[car([25200, 25600]), passage("2", "ride", [25300, 25560], "other")]), "wcw 25700, wkw 25660");
    // A queue outlasts its bin.
    assert_eq!(arrivals(&[car([24300, 25450])]), "wcw 25650, wkw 25600");
    assert_eq!(arrivals(&[car([24300, 25200]), car([26100, 27000])]), "wcw 25600, wkw 25600");
    for forgets in ["VehicleArrivesAtFacility", "vehicle leaves traffic", "vehicle aborts"] {
        assert_eq!(arrivals(&[passage("1", "car", [25200, 25480], forgets)]), "wcw 25600, wkw 25600");
    }
}

#[test]
fn a_time_variant_network_changes_speeds_and_closes_links() {
    let folder = scenario();
    let change = |at, link, kind, value| {
        format!(
            r#"<networkChangeEvent startTime="{at}"><link refId="{link}"/><freespeed type="{kind}" value="{value}"/></networkChangeEvent>"#
        )
    };
    let driver = |changes: &[String], is_on: bool| {
        folder.write("changes.xml", format!("<networkChangeEvents>{}</networkChangeEvents>", changes.concat()));
        mornings(&folder, &format!("--set timeVariantNetwork={is_on} --set inputChangeEventsFile=changes.xml"))[0]
            .clone()
    };
    let slower = [change("06:30:00", "bc", "offset", 6.0), change("06:00:00", "bc", "scaleFactor", 0.5)];
    assert_eq!([driver(&slower, true), driver(&slower, false)], ["wcw 25650", "wcw 25600"]);
    assert_eq!(
        driver(&[change("06:00:00", "ab", "absolute", 0.0), change("07:10:00", "ab", "absolute", 20.0)], true),
        "wcw 26100"
    );
}

#[test]
fn a_skim_has_what_single_paths_have() {
    let folder = scenario();
    folder.edit(
        "network.xml",
        r#"length="3000" freespeed="20" capacity="900" permlanes="1" modes="car"#,
        r#"length="1000" freespeed="20" modes="truck,car"#,
    );
    let links = ["ba", "be", "cd", "bd"];
    folder
        .write("zones.csv", links.iter().fold("id,link\n".to_owned(), |rows, link| rows + &format!("{link},{link}\n")));
    let source = "--matsim config.xml --depart 6:40 --set networkModes=car,truck --set routing.teleportedModeFreespeedFactor_ride=2";
    for mode in [
        "car",
        "truck",
        "pt",
        "ride",
        "Bike",
        "'Drive | Transit'",
        "'w+ | i+'",
        "'[wt]+ with { max walk: 5km }'",
        "ParkAndRide",
    ] {
        folder.ok(&format!("skim {source} --zones zones.csv --mode {mode} --out skim.csv"));
        let of_pair = |(from, to)| {
            let arrival = folder.arrival(&format!("{source} --from {from} --to {to} --mode {mode}"))?;
            Some(format!("{from} {to} {}", arrival - 24_000))
        };
        let single: Vec<String> =
            links.iter().flat_map(|from| links.map(|to| (from, to))).filter_map(of_pair).collect();
        assert!(single.len() >= 4, "{mode}");
        assert_eq!(cells(&folder.rows("skim.csv"), "from to seconds"), single, "{mode}");
    }
    let leaves = |mode| {
        folder.path(&format!("--matsim config.xml --from ba --to cd --arrive 8:00 --mode {mode}"))["depart"].clone()
    };
    assert_eq!([leaves("car"), leaves("bike")], [28_500, 27_300]);
}

#[test]
fn shards_threads_and_searches_give_the_same_files() {
    let folder = scenario();
    folder
        .edit("population.xml", "</population>", r#"<person id="at home"/><!-- the end --></population>"#)
        .route_matsim("");
    for shard in 1..=5 {
        folder.ok(&format!("route --matsim config.xml --shard {shard}/5 --out {shard}"));
    }
    folder.ok("merge 1 2 3 4 5 --out merged");
    folder.ok("route --matsim config.xml --threads 1 --search reference --out plain");
    assert!(folder.results("merged") == folder.results("out") && folder.results("plain") == folder.results("out"));
    folder.ok("report merged");
    assert_has(&folder.read("merged/report.html"), "cyclist");
    assert_has(
        &folder.ok("check --matsim config.xml").out,
        "4 households, 6 trips\n5 nodes, 12 links, 0 lots, 4 stops, 8 transit runs\nNo faults",
    );
    folder.ok("route --matsim config.xml --shard 1/5 --set searchRadius=5 --out 1");
    folder.refuses("merge 1 2 3 4 5 --out merged", "the setting searchRadius differs");
}
