//! The command's jobs, through the library.

use modec::{
    AssignOptions, BatchOptions, Format, Language, Mode, Monitor, Network, PathOptions, PlanError, Run, SkimOptions,
    Sources, TableFile,
};

use crate::support::city::{VILLAGE, village};
use crate::support::{Folder, assert_has};

fn town(folder: &Folder) -> Network {
    let mut sources = Sources::default();
    (sources.control, sources.modes) = (Some(folder.join("Router.ctl")), Some(folder.join("town.modes")));
    Network::open(sources, &Monitor::default()).unwrap()
}

fn city(folder: &Folder) -> Network {
    Network::from_city(Some(&folder.join("map.osm")), &[&folder.join("feed")], Some("2024-03-05")).unwrap()
}

fn diaries(folder: &Folder, out: &str) -> BatchOptions {
    let mut batch = BatchOptions::new(folder.join(out));
    batch.demand.activities = Some(TableFile::in_memory("<day>", folder.read("day.csv").into()));
    batch
}

#[test]
fn a_city_that_is_read_once_gives_the_commands_files_each_time() {
    let (folder, monitor) = (village(), Monitor::default());
    let network = city(&folder);
    folder.ok(&format!("route {VILLAGE} --activities day.csv --out command"));
    for out in ["first", "second"] {
        network.route(&diaries(&folder, out), &monitor).unwrap();
        assert_eq!(folder.results(out), folder.results("command"));
    }
    let hashes = |run| {
        Vec::from_iter(folder.record(run)["inputs"].as_array().unwrap().iter().map(|input| input["sha256"].clone()))
    };
    assert_eq!(hashes("second"), hashes("command"));
    assert_eq!((monitor.progress().done, monitor.progress().total), (2, 2));
    assert_eq!(monitor.take_warnings(), [""; 0], "the network's own are given once");

    folder.write("zones.csv", "id,lat,lon\n1,0.001,0.001\n2,0.001,0.009\n");
    folder.ok(&format!(
        "skim {VILLAGE} --zones zones.csv --mode Car=Drive --mode Transit --depart AM=8:00 --out command.csv"
    ));
    let mut skim = SkimOptions::new(folder.join("library.csv"));
    skim.zones = Some(folder.join("zones.csv").into());
    skim.modes = vec![(Some("Car".into()), "Drive".into()), (None, Mode::from(&Language::compile("Transit").unwrap()))];
    skim.depart = vec!["AM=8:00".into()];
    assert!(network.skim(&skim, &monitor).unwrap().write_report().unwrap().is_file());
    assert_eq!(folder.read("library.csv"), folder.read("command.csv"));
}

#[test]
fn a_path_is_the_commands_on_matsim_and_between_the_zones_or_nodes_of_gmns() {
    let [matsim, gmns] = ["matsim", "gmns"].map(|name| Folder::example(name, "."));
    let on_matsim = (Network::from_matsim(matsim.join("config.xml")).unwrap(), &matsim, "--matsim config.xml");
    let on_gmns = (Network::from_gmns(gmns.join(".")).unwrap(), &gmns, "--gmns .");
    let trips = [
        (&on_matsim, "ba", "cd", "car"),
        (&on_matsim, "ba", "cd", "pt"),
        (&on_gmns, "1", "2", "Drive"),
        (&on_gmns, "1", "14", "Drive"),
    ];
    for ((network, folder, flags), from, to, mode) in trips {
        let mut options = PathOptions::new(from, to, mode);
        options.depart = Some("8:00".into());
        let mut wanted = folder.path(&format!("{flags} --from {from} --to {to} --mode {mode} --depart 8:00"));
        assert_eq!(wanted.as_object_mut().unwrap().remove("found"), Some(true.into()));
        for _ in 0..2 {
            assert_eq!(serde_json::to_value(network.path(&options, &Monitor::default()).unwrap()).unwrap(), wanted);
        }
    }
}

#[test]
fn a_file_that_changes_is_read_again_but_a_router_needs_none() {
    let folder = village();
    let network = city(&folder);
    let mut options = PathOptions::new("stop:A", "stop:B", "Transit");
    options.depart = Some("8:00".into());
    let arrival = || network.path(&options, &Monitor::default()).map(|trip| trip.arrive);
    assert_eq!(arrival().unwrap(), 8 * 3600 + 12 * 60);
    folder.write_feed("feed", &["later: A 8:30, B 8:32"]);
    assert_eq!(arrival().unwrap(), 8 * 3600 + 32 * 60);

    let unused = city(&folder);
    std::fs::remove_file(folder.join("map.osm")).unwrap();
    assert!(matches!(arrival(), Err(PlanError::Input(_))));
    let router = unused.router(&Language::compile("Transit").unwrap()).build().unwrap();
    assert_eq!(router.plan("stop:A", "stop:B", 28_800).unwrap().arrive, 8 * 3600 + 32 * 60);
}

#[test]
fn a_saved_run_is_the_one_that_would_have_been_written_there() {
    let folder = Folder::demo(40);
    let assign = "assign Router.ctl --modes town.modes --scale 50 --iterations 2 --geojson";
    folder.ok(&format!("{assign} --out csv"));
    folder.ok(&format!("{assign} --out parquet --format parquet"));
    let (mut batch, mut assignment) = (BatchOptions::new(folder.join("library")), AssignOptions::default());
    (batch.geojson, assignment.scale, assignment.iterations) = (true, Some(50.0), Some(2));
    let run = town(&folder).assign(&batch, &assignment, &Monitor::default()).unwrap();
    let there = run.save(folder.join("there"), Format::Parquet).unwrap();
    there.save(folder.join("back"), Format::Csv).unwrap();
    // Two of them hold timings.
    let results = |run| {
        Vec::from_iter(
            folder
                .results(run)
                .into_iter()
                .filter(|(name, _)| !["iterations.csv", "assignment.state"].contains(&name.as_str())),
        )
    };
    for (ours, theirs) in [("library", "csv"), ("there", "parquet"), ("back", "csv")] {
        assert_eq!(results(ours), results(theirs), "{ours}");
        assert_eq!(folder.record(ours)["files"], folder.record(theirs)["files"]);
    }
    for table in ["trips", "legs", "loads", "links", "iterations"] {
        assert_eq!(run.table(table).unwrap(), there.table(table).unwrap(), "{table}");
    }
    assert_eq!(run.geometry().unwrap().unwrap().len(), folder.rows("csv/legs.csv").len());
    assert_has(&run.table("paths").unwrap_err().to_string(), "no table `paths`");
    folder.append("library/legs.csv", "1\n");
    assert_has(&Run::open(folder.join("library")).unwrap().table("legs").unwrap_err().to_string(), "has been changed");
}

#[test]
fn a_table_in_memory_never_costs_the_file_that_it_may_have_come_from() {
    let (folder, monitor) = (village(), Monitor::default());
    let network = city(&folder);
    folder.write("mine/trips.csv", "my own");
    let run = network.route(&diaries(&folder, "out"), &monitor).unwrap();
    for refused in [network.route(&diaries(&folder, "mine"), &monitor), run.save(folder.join("mine"), Format::Csv)] {
        assert_has(&refused.unwrap_err().to_string(), "trips.csv is in the way");
    }
    assert_eq!(folder.files("mine").into_values().collect::<Vec<_>>(), [b"my own"]);
    network.route(&diaries(&folder, "out"), &monitor).expect("an earlier run is replaced");
}

#[test]
fn a_cancelled_job_leaves_an_earlier_run_whole() {
    let folder = Folder::demo(300);
    let (network, before, monitor) = (town(&folder), folder.files("out"), Monitor::default());
    monitor.cancel();
    assert_has(&network.route(&BatchOptions::new(folder.join("out")), &monitor).unwrap_err().to_string(), "cancelled");
    assert_eq!(folder.files("out"), before);

    // It would never end by itself.
    let (batch, mut assignment, monitor) =
        (BatchOptions::new(folder.join("out")), AssignOptions::default(), Monitor::default());
    (assignment.scale, assignment.gap, assignment.iterations) = (Some(500.0), Some(0.0), Some(u32::MAX));
    std::thread::scope(|scope| {
        let job = scope.spawn(|| network.assign(&batch, &assignment, &monitor));
        while monitor.progress().iteration.is_none() && !job.is_finished() {
            std::thread::yield_now();
        }
        monitor.cancel();
        assert_has(&job.join().unwrap().unwrap_err().to_string(), "cancelled");
    });
    let mut after = folder.files("out");
    assert!(after.remove("assignment.state").is_some() && after.remove("iterations.csv").is_some());
    assert_eq!(after, before);
    (assignment.resume, assignment.iterations) = (true, Some(1));
    assert!(network.assign(&batch, &assignment, &Monitor::default()).is_ok());
}

#[test]
fn no_setting_goes_unheeded() {
    let folder = village();
    let refusal = |change: fn(&mut Sources)| {
        let mut sources = Sources::default();
        sources.osm = Some(folder.join("map.osm"));
        change(&mut sources);
        Network::open(sources, &Monitor::default()).err().unwrap().to_string()
    };
    assert_eq!(refusal(|it| it.walk_speed = Some(f64::NAN)), "error: --walk-speed: expected a number from 0.1 to 30");
    assert_eq!(refusal(|it| it.gmns = Some("folder".into())), "error: --osm cannot go with --gmns");
    assert_eq!(refusal(|it| it.through_centroids = true), "error: --through-centroids needs --gmns");
    let mut batch = diaries(&folder, "out");
    batch.demand.seed = Some(1);
    assert_eq!(
        city(&folder).route(&batch, &Monitor::default()).unwrap_err().to_string(),
        "error: --seed needs --demand"
    );
}
