"""Each job on each source gives what the command line does."""

import datetime
import os
import random
from pathlib import Path

import modec
import pandas as pd
import pyarrow.parquet as pq
import pytest
from modec import Network
from shapely import Point
from support import (
    CITY,
    EXAMPLES,
    TOWN,
    as_text,
    assert_is_the_commands,
    assert_path_is_the_commands,
    command,
    results,
    rows,
)

GMNS = EXAMPLES / "gmns"
CONFIG = EXAMPLES / "matsim" / "config.xml"


def test_a_language_is_the_commands():
    rail = modec.compile("Transit & .* r .*")
    assert [rail.accepts(word) for word in ("wpw", "w p w", "wbw", "WPW")] == [True, True, False, False]
    assert rail.compare("Transit") == (None, "wbw")
    assert modec.compile(2).compare('"wcw"') == (None, None)
    for form in ("table", "json", "dot", "svg", "rust", "plan"):
        assert rail.emit(form) == command("compile", rail, "--emit", form).stdout
    assert rail._repr_svg_().startswith("<svg")


def test_a_path_takes_pythons_places_and_times(city):
    rail = modec.compile("Transit & .* r .*")
    trip = city.path((45.46, 9.19), (45.48, 9.20), depart="8:00", mode=rail)
    line = [*CITY, "--from", "45.46,9.19", "--to", "45.48,9.2", "--mode", rail]
    assert_path_is_the_commands(trip, *line, "--depart", "8:00")
    assert f"{trip}\n" == command("path", *line, "--depart", "8:00").stdout
    for depart in (28800, 28800.0, datetime.time(8), datetime.timedelta(hours=8), pd.Timedelta("8h")):
        assert city.path(Point(9.19, 45.46), [45.48, 9.2], depart=depart, mode=str(rail)) == trip
    assert_path_is_the_commands(
        city.path("45.46,9.19", (45.48, 9.2), arrive="9:00", mode=rail), *line, "--arrive", "9:00"
    )


def test_a_path_on_each_kind_of_network(town):
    Path("arcs.csv").write_text("from,to,label,time\na,b,w,5\nb,c,w,7\n")
    trips = [
        (town, TOWN, 37, 289, "Easy"),
        (town, TOWN, 37, 289, 20),
        (Network.from_matsim(CONFIG), ["--matsim", CONFIG], "ba", "cd", "pt"),
        (Network.from_gmns(GMNS), ["--gmns", GMNS], 1, 3, "Drive"),
        (Network.from_tntp(EXAMPLES / "tntp"), ["--tntp", EXAMPLES / "tntp"], 1, 2, "Drive"),
        (Network.from_arcs("arcs.csv"), ["--arcs", "arcs.csv"], "a", "c", "w+"),
    ]
    for network, flags, origin, destination, mode in trips:
        trip = network.path(origin, destination, depart="7:10", mode=mode)
        assert_path_is_the_commands(
            trip, *flags, "--from", origin, "--to", destination, "--depart", "7:10", "--mode", mode
        )
    fetched = town.path(37, 289, depart="8:00", mode="Drive", car="lot:46")
    assert_path_is_the_commands(
        fetched, *TOWN, "--from=37", "--to=289", "--depart=8:00", "--mode=Drive", "--car=lot:46"
    )


def test_a_citys_trips(city, trips):
    trips.to_csv("demand.csv", index=False)
    run = city.route(trips=trips)
    assert run.trips["status"].to_pylist() == ["ok"] * 4 + ["off_network"]
    assert_is_the_commands(run, "route", *CITY, "--trips", "demand.csv")
    command("route", *CITY, "--trips", "demand.csv", "--format", "parquet", "--out", "typed")
    assert (run.trips, run.legs) == (pq.read_table("typed/trips.parquet"), pq.read_table("typed/legs.parquet"))
    assert city.route(trips="demand.csv", out="direct").legs == run.legs
    assert results("direct") == results("theirs")


def test_a_citys_diaries_and_settings(city):
    diaries = pd.DataFrame(
        {
            "household": "=smith",
            "person": "ann",
            "location": ["home", "work", "home"],
            "start": [None, 9, 18],
            "end": [8.5, 17, None],
            "mode": [None, "Drive", "Walk"],
        }
    )
    points = pd.DataFrame({"id": ["home", "work"], "lat": [45.46, 45.48], "lon": [9.19, 9.2]})
    speeds = pd.DataFrame({"way": [2], "start": ["0:00"], "end": ["24:00"], "speed": [5]})
    for name, table in {"activities": diaries, "points": points, "speeds": speeds}.items():
        table.to_csv(f"{name}.csv", index=False)
    slow = Network.from_osm(CITY[1], CITY[3], datetime.date(2024, 3, 5), speeds=speeds, walk_speed=0.9)
    run = slow.route(activities=diaries, points=points, time_unit="hours")
    tables = ["--activities=activities.csv", "--points=points.csv", "--speeds=speeds.csv"]
    command("route", *CITY, *tables, "--walk-speed=0.9", "--time-unit=hours", "--out=theirs")
    assert results(run.save("ours").folder) == results("theirs")
    assert run.trips["household"].to_pylist() == ["=smith"] * 2
    assert run.legs != city.route(activities=diaries, points=points, time_unit="hours").legs


def test_a_transims_model_with_its_own_demand_or_a_table(town):
    assert_is_the_commands(town.route(), "route", *TOWN)
    activities = pd.read_csv("town/Activity.txt", sep="\t")
    assert_is_the_commands(town.route(activities=activities), "route", *TOWN)
    trips = pd.DataFrame([dict(HHOLD=1, PERSON=1, TRIP=1, MODE=3, START="8:00", ORIGIN=46, DESTINATION=289)])
    trips.to_csv("town/mine.csv", index=False)
    assert_is_the_commands(town.route(trips=trips), "route", *TOWN, "--set=ACTIVITY_FILE=", "--set=TRIP_FILE=mine.csv")
    keys = {"ACTIVITY_FILE": None, "TRIP_FILE": Path("town/mine.csv"), "WALK_PATH_DETAILS": True}
    assert_is_the_commands(
        Network.from_transims(TOWN[0], set=keys).route(modes=TOWN[2]),
        *("route", *TOWN, "--set=ACTIVITY_FILE=", "--set=TRIP_FILE=mine.csv"),
    )


def test_a_matsim_scenario():
    speed = "routing.teleportedModeParameters[mode=bike].teleportedModeSpeed"
    run = Network.from_matsim(CONFIG, set={speed: 3}).route()
    assert_is_the_commands(run, "route", "--matsim", CONFIG, "--set", f"{speed}=3")
    assert run.trips != Network.from_matsim(CONFIG).route().trips


def test_gmns_flows():
    run = Network.from_gmns(GMNS).route(
        demand=pd.read_csv(GMNS / "demand.csv"), from_time="6:00", to_time=32400, seed=3
    )
    flags = ["--demand", GMNS / "demand.csv", "--from-time=6:00", "--to-time=9:00", "--seed=3"]
    assert_is_the_commands(run, "route", "--gmns", GMNS, *flags)


@pytest.mark.filterwarnings("ignore:.*have not settled")
def test_an_assignment_and_its_delays():
    network = Network.from_gmns(GMNS)
    run = network.assign(demand=GMNS / "demand.csv", scale=40, iterations=3, period=datetime.timedelta(minutes=30))
    flags = ["--gmns", GMNS, "--demand", GMNS / "demand.csv"]
    assert_is_the_commands(run, "assign", *flags, "--scale=40", "--iterations=3", "--period=30min")
    assert as_text(run.links) == rows("theirs/links.csv")
    assert run.iterations["gap"].to_pylist() == [float(row["gap"]) for row in rows("theirs/iterations.csv")]
    delayed = Network.from_gmns(GMNS, delays=run.links).route(demand=GMNS / "demand.csv")
    command("route", *flags, "--delays", "theirs/links.csv", "--out", "delayed")
    assert as_text(delayed.trips) == rows("delayed/trips.csv")
    assert delayed.trips != network.route(demand=GMNS / "demand.csv").trips


def test_a_static_problem():
    run = Network.from_tntp(EXAMPLES / "tntp").assign(gap=0.0001)
    assert_is_the_commands(run, "assign", "--tntp", EXAMPLES / "tntp", "--gap=0.0001")
    assert as_text(run.paths) == rows("theirs/paths.csv")


def test_a_skim(city, zones):
    rail = modec.compile("Transit & .* r .*")
    zones.to_csv("zones.csv", index=False)
    command("skim", *CITY, "--zones=zones.csv", "--mode=Drive", "--mode", rail, "--depart=8:00", "--out=a.csv")
    assert as_text(city.skim(zones, modes=["Drive", rail], depart="8:00")) == rows("a.csv")

    flags = ["--mode", f"Rail={rail}", "--depart=AM=8:00", "--depart=PM=17:00", "--window=10min", "--percentile=80"]
    command("skim", *CITY, "--zones=zones.csv", *flags, "--reach=jobs:15min", "--missing=-1", "--out=theirs.omx")
    periods = {"AM": "8:00", "PM": datetime.time(17)}
    options = dict(modes={"Rail": rail}, depart=periods, window="10min", percentile=80, reach="jobs:15min", missing=-1)
    whole = city.write_skim("ours.omx", zones, **options)
    shards = [city.write_skim(f"{number}.parquet", zones, shard=(number, 2), **options) for number in (1, 2)]
    for file in (whole, modec.merge_skims(shards, "joined.omx")):
        assert file.path.read_bytes() == Path("theirs.omx").read_bytes()
        assert rows(f"{file.path}.reach.csv") == rows("theirs.omx.reach.csv")
    assert "Rail" in whole.report().html


def test_a_check(town, city, trips):
    assert town.check() == command("check", *TOWN).stdout.removesuffix("No faults found.\n")
    with pytest.raises(modec.InputError, match=r"<trips>:6: the point 45\.9,9\.2 is \d+ m from the network"):
        city.check(trips=trips)


@pytest.mark.shared
@pytest.mark.filterwarnings("ignore::modec.InputWarning")
def test_real_networks():
    data, dice = Path(os.environ["MODEC_DATA"]), random.Random(5)
    files = data / "milan/milan.osm.pbf", data / "milan/gtfs.zip"
    milan = Network.from_osm(*files, date="2014-10-28")
    flags = ["--osm", files[0], "--gtfs", files[1], "--date=2014-10-28"]
    modes = ["Walk", "Bike", "Drive", "Transit", "ParkAndRide", "Transit with { walk: 2, per transfer: 5min }"]
    points = [(round(dice.uniform(45.44, 45.5), 6), round(dice.uniform(9.14, 9.23), 6)) for _ in range(601)]
    listed = [(id, *points[id], *points[id + 1], 28800, modes[id % len(modes)]) for id in range(600)]
    trips = pd.DataFrame(listed, columns=["id", "from_lat", "from_lon", "to_lat", "to_lon", "depart", "mode"])
    trips.to_csv("demand.csv", index=False)
    assert_is_the_commands(milan.route(trips=trips), "route", *flags, "--trips=demand.csv")
    for _, a, b, c, d, _, mode in listed[:24]:
        trip = milan.path((a, b), (c, d), depart="8:00", mode=mode)
        assert_path_is_the_commands(trip, *flags, f"--from={a},{b}", f"--to={c},{d}", "--depart=8:00", "--mode", mode)

    lima = Network.from_gmns(data / "gmns/lima")
    cells = lima.skim(modes="Drive", depart="8:00").to_pylist()
    for cell in dice.sample(cells, 12):
        ends = "--from", cell["from"], "--to", cell["to"]
        trip = lima.path(cell["from"], cell["to"], depart="8:00", mode="Drive")
        assert_path_is_the_commands(trip, "--gmns", data / "gmns/lima", *ends, "--depart=8:00", "--mode=Drive")
