//! Batches on a city: diaries and trips with coordinates.

use crate::support::city::{VILLAGE, village};
use crate::support::rides::Timetable;
use crate::support::{assert_has, cells};

#[test]
fn a_day_by_park_and_ride_returns_for_the_car() {
    let folder = village();
    folder.ok(&format!("route {VILLAGE} --activities day.csv --out out"));
    assert_eq!(
        cells(&folder.rows("out/trips.csv"), "household person trip modes"),
        ["smith ann 1 wcwbw", "smith ann 2 wbwcw", "7 1 1 i", "7 1 2 w"]
    );
    let legs = folder.rows("out/legs.csv");
    assert_eq!([&legs[1]["to"], &legs[8]["from"]], ["node/21"; 2]);
    assert_eq!(cells(&legs[3..4], "depart arrive from to route_id trip_id feed"), ["29400 29520 A B R out feed"]);
}

#[test]
fn the_independent_check_tells_true_rides_from_false() {
    let folder = village();
    folder.write(
        "feed/stop_times.txt",
        folder
            .read("feed/stop_times.txt")
            .replace("8:10", "8:10:00")
            .replace("8:12", "8:12:00")
            .replace("8:20", "8:20:00"),
    );
    folder.ok(&format!("route {VILLAGE} --activities day.csv --out out"));
    let ride = folder.rows("out/legs.csv").remove(3);
    let timetable = Timetable::read(&folder.join("feed"), "2024-03-05");
    assert!(timetable.has(&ride) && !Timetable::read(&folder.join("feed"), "2024-03-10").has(&ride));
    for (column, wrong) in
        [("depart", "29401"), ("arrive", "29519"), ("to", "C"), ("route_id", "Q"), ("trip_id", "back")]
    {
        assert!(
            !timetable.has(&ride.clone().into_iter().chain([(column.to_owned(), wrong.to_owned())]).collect()),
            "{column}"
        );
    }
}

#[test]
fn the_users_own_lots_serve_for_park_and_ride() {
    let folder = village();
    let query = format!("{VILLAGE} --from 0.005,0.004 --to 0.001,0.009 --depart 8:00 --mode ParkAndRide");
    assert_has(
        &folder.edit("map.osm", "\"park_ride\" v=\"yes\"", "\"park_ride\" v=\"no\"").reason(&query),
        "no park-and-ride lot",
    );
    folder.write("lots.csv", "id,lat,lon,name\nmine,0.0012,0.002,Market Square\n");
    let directions = folder.ok(&format!("path {query} --park-and-ride lots.csv")).out;
    assert_has(&directions, "to Market Square via High");
    assert_has(&directions, "8:10:00  bus Ring from Alder to Birch");
}

#[test]
fn the_car_starts_at_the_first_activity() {
    let folder = village();
    folder.write("day.csv", "household,person,type,lat,lon,start,end,mode\n1,1,home,0.001,0.005,,8:00,\n1,1,shop,0.001,0.004,8:10,9:00,Walk\n1,1,work,0.005,0.004,9:30,,Drive\n");
    folder.ok("route --osm map.osm --activities day.csv --out out");
    assert_eq!(cells(&folder.rows("out/legs.csv"), "trip mode metres"), ["1 w 111", "2 w 111", "2 c 778", "2 w 0"]);
}

#[test]
fn routes_follow_the_streets_and_the_shapes() {
    let folder = village();
    folder.write("feed/trips.txt", "route_id,service_id,trip_id,shape_id\nR,week,out,s\nR,week,back,\n");
    folder.write("feed/shapes.txt", "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,0.001,0.001,1\ns,0.003,0.005,2\ns,0.001,0.009,3\ns,0.001,0.025,4\n");
    folder.ok(&format!("route {VILLAGE} --activities day.csv --out out --geojson"));
    let routes: serde_json::Value = serde_json::from_str(&folder.read("out/routes.geojson")).unwrap();
    assert_eq!(routes["features"].as_array().unwrap().len(), folder.rows("out/legs.csv").len());
    let course = |leg: usize| routes["features"][leg]["geometry"]["coordinates"].to_string();
    assert_eq!(course(1), "[[0.004,0.005],[0.004,0.002],[0.003,0.002],[0.003,0.001],[0.002,0.001],[0.001,0.001]]");
    assert_eq!(course(3), "[[0.001,0.001],[0.005,0.003],[0.009,0.001]]");
}

#[test]
fn each_trip_has_a_plan_or_a_reason_and_its_id_stays_text() {
    let folder = village();
    let rows = "=1+1,0.001,0.001,0.001,0.005,8:00,drive\n007,0.5,0.5,0.001,0.005,8:00,Walk\n\"a,b\",0.001,0.001,0.001,0.009,9:00,w+ b+ w+ with { max walk: 50m }\n";
    folder
        .write("trips.csv", format!("id,from_lat,from_lon,to_lat,to_lon,depart,mode\n{rows}"))
        .ok(&format!("route {VILLAGE} --trips trips.csv --out out"));
    assert_eq!(
        cells(&folder.rows("out/trips.csv"), "household status"),
        ["'=1+1 ok", "007 off_network", "a,b walk_limit"]
    );
    folder.refuses(&format!("route {VILLAGE} --trips trips.csv --out ."), "would overwrite an input");
    folder
        .edit("trips.csv", "Walk", "Wallk")
        .refuses(&format!("route {VILLAGE} --trips trips.csv --out out"), "trips.csv:3: column mode: `Wallk`");
}

#[test]
fn a_quick_transfer_is_no_short_cut_for_walkers() {
    let folder = village();
    folder.write("feed/transfers.txt", "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nA,B,2,60\n");
    assert_eq!(folder.arrival(&format!("{VILLAGE} --from stop:A --to stop:B --depart 0 --mode Walk")), Some(684));
}

#[test]
fn a_trip_that_names_no_vehicle_takes_the_one_last_driven() {
    let folder = village();
    let rows =
        "1,1,home,0.001,0.005,,8:00,,\n1,1,work,0.005,0.004,9:00,17:00,Drive,van\n1,1,home,0.001,0.005,18:00,,Drive,\n";
    folder
        .write("day.csv", format!("household,person,type,lat,lon,start,end,mode,vehicle\n{rows}"))
        .ok("route --osm map.osm --activities day.csv --out out");
    assert_eq!(cells(&folder.rows("out/legs.csv"), "metres vehicle"), ["0", "778 van", "0", "0", "778 van", "0"]);
}

#[test]
fn cells_that_could_mean_two_things_are_refused() {
    for (from, to, said) in [
        ("8:30,", "8.30,", "day.csv:3: column start: `8.30` is ambiguous"),
        ("8:30,", "0830,", "`0830` is ambiguous"),
        ("18:00,", "0:30,", "day.csv:4: column end: it is empty, but the activity on line 2 comes later"),
        ("Bike", "van", "`van` is no expression, and no name such as Walk, Bike, Drive"),
    ] {
        village().edit("day.csv", from, to).refuses("route --osm map.osm --activities day.csv --out out", said);
    }
}
