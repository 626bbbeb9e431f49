"""What a finished run offers."""

import gc
import html
import json
import os
import pickle
from pathlib import Path

import geopandas as gpd
import modec
import pyarrow.parquet as pq
import pytest
from support import CITY, TOWN, as_text, command, results, rows


def test_legs_open_in_geopandas_as_the_commands_geojson_does(city, trips):
    trips.to_csv("demand.csv", index=False)
    command("route", *CITY, "--trips=demand.csv", "--geojson", "--out=theirs")
    theirs = gpd.read_file("theirs/routes.geojson")
    run = city.route(trips=trips, geometry=True)
    pq.write_table(run.legs, "legs.parquet")
    for legs in (gpd.GeoDataFrame.from_arrow(run.legs), gpd.read_parquet("legs.parquet")):
        assert legs.crs.equals(theirs.crs, ignore_axis_order=True)
        assert list(legs.geometry) == list(theirs.geometry)
        assert list(legs["metres"]) == list(theirs["metres"])
    assert "geometry" not in city.route(trips=trips).legs.column_names


def test_a_plane_is_not_passed_off_as_degrees(town):
    with pytest.warns(modec.InputWarning, match="--crs"):
        legs = town.route(geometry=True).legs
    pq.write_table(legs, "legs.parquet")
    assert gpd.GeoDataFrame.from_arrow(legs).crs is None
    assert gpd.read_parquet("legs.parquet").crs is None
    on_the_globe = gpd.GeoDataFrame.from_arrow(town.route(geometry=True, crs="EPSG:3857").legs)
    assert on_the_globe.crs == "EPSG:4326"
    assert 0 < on_the_globe.total_bounds[2] < 1


def test_a_saved_run_serves_the_command_line(town):
    run = town.route()
    command("route", *TOWN, "--format=parquet", "--out=theirs")
    saved = run.save("ours", format="parquet")
    assert results("ours") == results("theirs")
    assert saved.record["files"] == json.loads(Path("theirs/run.json").read_text())["files"]
    command("report", "ours")
    assert Path("ours/report.html").read_bytes().decode() == run.report().html
    assert as_text(run.loads) == rows("theirs/loads.csv")
    assert str(run).splitlines()[0].startswith(f"{run.record['counts']['planned']} of {run.trips.num_rows} trips")


def test_a_report_is_framed_and_its_text_stays_text(city, trips):
    report = city.route(trips=trips.assign(id=[f'"></iframe><script>{id}' for id in trips["id"]])).report()
    before, page = report._repr_html_().removesuffix('"></iframe>').split(' srcdoc="')
    assert "sandbox" in before
    assert not set(page) & set('<>"')
    assert html.unescape(page) == report.html == report.save("page.html").read_bytes().decode()


@pytest.mark.parametrize("name", ["trips.csv", "run.json", "iterations.csv", "zones.csv"])
@pytest.mark.parametrize("was_a_run", [False, True])
def test_no_job_replaces_a_file_that_a_table_may_have_come_from(city, trips, zones, name, was_a_run):
    skim = dict(zones=zones, modes="Walk", depart=0)
    Path("mine").mkdir()
    if was_a_run:
        city.assign(trips=trips, out="mine")
        city.write_skim("mine/zones.csv", **skim)
    Path("mine", name).write_text("my own")
    jobs = [lambda: city.assign(trips=trips, out="mine"), lambda: city.assign(trips=trips).save("mine")]
    if name == "zones.csv":
        shard = city.write_skim("shard.csv", shard=(1, 1), **skim)
        jobs = [lambda: city.write_skim("mine/zones.csv", **skim), lambda: modec.merge_skims(shard, "mine/zones.csv")]
    elif name != "iterations.csv":
        jobs += [lambda: modec.merge(city.route(trips=trips, shard=(1, 1), format="csv"), "mine")]
    for job in jobs:
        with pytest.raises(modec.InputError, match="is in the way"):
            job()
    assert Path("mine", name).read_text() == "my own"


def test_a_run_never_passes_another_off_as_its_own(city, trips):
    first = city.assign(trips=trips, out="out")
    Path("out/iterations.csv").write_text("iteration,gap,rerouted,seconds\n1,9,9,9\n")
    assert (
        first.iterations["rerouted"].to_pylist()
        == [5]
        == [int(rows(first.save("copy").folder / "iterations.csv")[0]["rerouted"])]
    )
    city.route(trips=trips[:2], out="out")
    assert first.record["counts"]["trips"] == 5
    for ask in (lambda: first.trips, first.report, lambda: first.save("out")):
        with pytest.raises(modec.InputError, match="has been changed since its run"):
            ask()


def test_temporary_files_go_with_their_run_and_travel_with_its_pickle(town):
    run = town.route()
    folder, legs, pickled = run.folder, run.legs, pickle.dumps(run)
    del run
    gc.collect()
    assert not folder.exists()
    assert pickle.loads(pickled).legs == legs


def test_shards_merge_into_the_whole(town):
    merged = modec.merge(town.route(shard=(number, 3)) for number in (2, 3, 1))
    assert results(merged.folder) == results(town.route().folder)
    with pytest.raises(modec.InputError, match="missing shards: 2/2"):
        modec.merge([town.route(shard=(1, 2))])


def test_a_run_of_nobody_has_empty_tables(city, trips):
    with pytest.warns(modec.InputWarning, match="it has no trips"):
        run = city.route(trips=trips[:0], geometry=True)
    assert (run.trips.num_rows, run.legs.num_rows) == (0, 0)
    assert run.trips.schema == city.route(trips=trips).trips.schema


@pytest.mark.shared
def test_the_first_releases_runs_open():
    records = list(Path(os.environ["MODEC_RELEASED"]).rglob("run.json"))
    assert records
    for number, record in enumerate(records):
        run = modec.Run(record.parent)
        assert as_text(run.trips) == rows(record.with_name("trips.csv"))
        assert as_text(run.save(f"{number}", format="parquet").legs) == rows(record.with_name("legs.csv"))
