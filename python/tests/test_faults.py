"""Exceptions and warnings."""

import datetime
import pickle
import warnings
from pathlib import Path

import modec
import numpy as np
import pandas as pd
import polars as pl
import pytest
from modec import InputError, Network
from support import CITY, TOWN, command

HOME, WORK = (45.46, 9.19), (45.48, 9.2)


def test_a_fault_is_the_commands_diagnostic(city, trips, folder):
    def assert_same(job, *arguments, named=str):
        with pytest.raises(InputError) as raised:
            job()
        assert named(raised.value) + "\n" == command(*arguments, status=2).stderr

    assert_same(lambda: modec.compile("Transit & Drve"), "compile", "Transit & Drve")
    assert_same(lambda: Network.from_osm("no.pbf"), "check", "--osm", folder / "no.pbf")
    bad = trips.assign(depart=["8:00", "soon", None, "9:00", "9:00"], to_lon=[9.2, 9.2, 9.2, 9.2, np.inf])
    bad.to_csv("bad.csv", index=False)
    line = ["route", *CITY, "--trips=bad.csv", "--out=out"]
    assert_same(lambda: city.route(trips=bad), *line, named=lambda error: str(error).replace("<trips>", "bad.csv"))


def test_no_path_has_its_status_and_reason(city):
    with pytest.raises(modec.NoPathError) as raised:
        city.path(HOME, WORK, depart="23:00", mode="Transit")
    said = command("path", *CITY, "--from=45.46,9.19", "--to=45.48,9.2", "--depart=23:00", "--mode=Transit", status=1)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.status, f"{error}\n") == ("no_path", said.stdout)


def test_warnings_are_the_commands_and_point_at_the_callers_line(town):
    with pytest.warns(modec.InputWarning) as warned:
        network = Network.from_transims(TOWN[0], modes=TOWN[2], set={"WALK_SPED": 1})
    said = command("check", *TOWN, "--set=WALK_SPED=1").stderr
    assert [(f"{warning.message}\n", warning.filename) for warning in warned] == [(said, __file__)]
    assert network.route().trips == town.route().trips, "nor is it given again"
    with pytest.warns(modec.InputWarning, match="w\\+c\\+w\\+"):
        modec.compile("wcw")


def test_a_warning_comes_even_where_the_job_then_fails(town):
    keys = {"NET_NODE_TABLE": None, "NET_NODE_TABEL": "Node.txt"}
    with pytest.warns(modec.InputWarning, match="NET_NODE_TABEL"), pytest.raises(InputError, match="required"):
        Network.from_transims(TOWN[0], set=keys)


def test_a_warning_can_be_made_an_error(city, trips):
    with warnings.catch_warnings(), pytest.raises(modec.InputWarning, match="may be hours"):
        city.route(trips=trips.assign(depart=8))


BAD_VALUES = {
    "--walk-speed: expected a number": lambda *_: Network.from_osm(CITY[1], walk_speed=float("nan")),
    "--date: ": lambda *_: Network.from_osm(CITY[1], date="5 March"),
    "no network was given": lambda *_: Network.from_osm(None),
    "--depart or --arrive is required": lambda city, _: city.path(HOME, WORK, mode="Walk"),
    "--arrive cannot go with": lambda city, _: city.path(HOME, WORK, mode="Walk", depart=0, arrive=9),
    "--depart: the time `-1` is negative": lambda city, _: city.path(HOME, WORK, mode="Walk", depart=-1),
    "limit of 30 days": lambda city, _: city.path(HOME, WORK, mode="Walk", depart=datetime.timedelta(99)),
    "expected LAT,LON": lambda city, _: city.path((np.nan, 9), WORK, mode="Walk", depart=0),
    "search: expected one of": lambda city, _: city.path(HOME, WORK, mode="Walk", depart=0, search="fast"),
    "this or --trips is required": lambda city, _: city.route(),
    "--trips cannot go with --activities": lambda city, trips: city.route(trips=trips, activities=trips),
    "--demand needs --gmns": lambda city, trips: city.route(demand=trips),
    "there is no column ID": lambda city, _: city.route(trips=pd.DataFrame()),
    "two columns named mode": lambda city, trips: city.route(trips=pd.concat([trips, trips["mode"]], axis=1)),
    "duplicate id": lambda city, trips: city.route(trips=trips.assign(id=1)),
    "<trips>: cannot be read": lambda city, trips: city.route(trips={"id": [1, 2], "mode": ["\ud800"]}),
    "threads: ": lambda city, trips: city.route(trips=trips, threads=-1),
    "--threads: expected": lambda city, trips: city.route(trips=trips, threads=10**6),
    "--shard: expected I/N": lambda city, trips: city.route(trips=trips, shard=(0, 0)),
    "--crs needs": lambda city, trips: city.route(trips=trips, crs="EPSG:4326"),
    "cannot be written": lambda city, trips: city.route(trips=trips, out=CITY[3]),
    "--resume needs --out": lambda city, trips: city.assign(trips=trips, resume=True),
    "--iterations: expected 1": lambda city, trips: city.assign(trips=trips, iterations=0),
    "--mode: at least one": lambda city, _: city.skim(modes=[], depart=0),
    "--depart: `8:00` is given twice": lambda city, _: city.skim(modes="Walk", depart=["8:00", "8:00"]),
    "--zones: it is required": lambda city, _: city.skim(modes="Walk", depart=0),
    "no table `links`": lambda city, trips: city.route(trips=trips).links,
    "holds no finished run": lambda *_: modec.Run("."),
    "no shards": lambda *_: modec.merge([]),
    "no shards to": lambda *_: modec.merge_skims([], "a.csv"),
    "--blocks: expected": lambda *_: modec.demo(blocks=0),
}


@pytest.mark.parametrize("wanted", BAD_VALUES)
def test_a_bad_value_is_named(city, trips, wanted):
    with pytest.raises(InputError) as raised:
        BAD_VALUES[wanted](city, trips)
    assert wanted in str(raised.value)


BAD_TYPES = {
    "trips: expected a file, or a table": lambda city, trips: city.route(trips=pl.from_pandas(trips).lazy()),
    "column id: expected a list or an array, found dict": lambda city, trips: city.route(trips=trips.to_dict()),
    "column mode: expected a list": lambda city, _: city.route(trips={"id": [1, 2, 3], "mode": "wcw"}),
    "origin: expected": lambda city, _: city.path((1, 2, 3), WORK, mode="Walk", depart=0),
    "destination is required": lambda city, _: city.path(HOME, None, mode="Walk", depart=0),
    "depart: expected": lambda city, _: city.path(HOME, WORK, mode="Walk", depart=np.timedelta64(8, "h")),
    "mode: expected": lambda city, _: city.path(HOME, WORK, mode=None, depart=0),
    "walk_speed: ": lambda *_: Network.from_osm(CITY[1], walk_speed="fast"),
    "set: expected a dictionary": lambda *_: Network.from_transims("a.ctl", set=["A=1"]),
    "`from_` methods": lambda *_: Network(Path("city.osm")),
}


@pytest.mark.parametrize("wanted", BAD_TYPES)
def test_a_bad_type_is_named(city, trips, wanted):
    with pytest.raises(TypeError) as raised:
        BAD_TYPES[wanted](city, trips)
    assert wanted in str(raised.value)
