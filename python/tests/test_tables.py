"""Tables as modellers have them, in memory and as Parquet."""

import datetime
import decimal
import random
import uuid
from pathlib import Path

import duckdb
import geopandas as gpd
import modec
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import CITY, command, results

LIBRARIES = {
    "polars": pl.from_pandas,
    "polars categories": lambda frame: pl.from_pandas(frame).with_columns(pl.col("mode").cast(pl.Categorical)),
    "pyarrow": pa.Table.from_pandas,
    "record batch": pa.RecordBatch.from_pandas,
    "duckdb": duckdb.from_df,
    "dictionary": lambda frame: frame.to_dict("list"),
    "arrays": lambda frame: {name: cells.to_numpy() for name, cells in frame.items()},
    "wide integers": lambda frame: pl.from_pandas(frame).with_columns(pl.col("id").cast(pl.Int128)),
    "objects": lambda frame: frame.astype(object),
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow-backed": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "categories": lambda frame: frame.astype("category"),
    "ids as the index": lambda frame: frame.set_index("id"),
    "ids as a range": lambda frame: frame.drop(columns="id").set_axis(pd.RangeIndex(1, 6, name="id")),
    "ids as floats": lambda frame: frame.astype({"id": float}),
    "small numbers": lambda frame: frame.astype({"id": "uint8", "from_lat": "float32"}),
    "untidy": lambda frame: frame.assign(mode=" " + frame["mode"].str.lower()).rename(columns=str.upper).iloc[:, ::-1],
    "with others": lambda frame: frame.assign(a=[[1]] * 5, b=object(), c=1j, d=pd.Period("2024"), e=None, f=b"\xff"),
    "with an empty row": lambda frame: frame.reindex([0, 1, 99, 2, 3, 4]),
}


@pytest.mark.parametrize("convert", LIBRARIES.values(), ids=LIBRARIES)
def test_each_kind_of_table_gives_the_same(city, trips, convert):
    assert city.route(trips=convert(trips)).legs == city.route(trips=trips).legs


SECONDS = pd.Series([28800, 30600, 62130, 32400, 32400])
SPANS = pd.to_timedelta(SECONDS, unit="s")
MOMENTS = pd.Timestamp("2024-03-05") + SPANS
TIMES = {
    "seconds": SECONDS,
    "floats": SECONDS.astype(float),
    "decimals": SECONDS.map(lambda seconds: decimal.Decimal(f"{seconds}.00")),
    **{f"timedelta in {unit}": SPANS.astype(f"timedelta64[{unit}]") for unit in ("s", "ms", "us", "ns")},
    "times of day": MOMENTS.dt.time,
    "local": MOMENTS,
    "zoned": MOMENTS.dt.tz_localize("Europe/Rome"),
    "in another zone": MOMENTS.dt.tz_localize("Europe/Rome").dt.tz_convert("Asia/Tokyo"),
}


@pytest.mark.parametrize("depart", TIMES.values(), ids=TIMES)
def test_each_kind_of_time_means_the_same(city, trips, depart):
    trips = trips.assign(depart=depart)
    trips.to_parquet("pandas.parquet")
    pl.from_pandas(trips).write_parquet("polars.parquet")
    for table in (trips, pl.from_pandas(trips), "pandas.parquet", "polars.parquet"):
        assert city.route(trips=table).trips["depart"].to_pylist() == list(SECONDS)


def test_an_interval_is_a_time(city, trips):
    query = duckdb.from_df(trips.assign(depart=SECONDS)).select("* replace (to_seconds(depart) as depart)")
    query.write_parquet("duckdb.parquet")
    for table in (query, "duckdb.parquet"):
        assert city.route(trips=table).trips["depart"].to_pylist() == list(SECONDS)


def test_a_column_may_mix_its_types(city, trips):
    departures = ["8:00", datetime.time(8, 30), datetime.timedelta(seconds=62130), 32400, MOMENTS[4]]
    modes = [modec.compile("Transit & .* p .*"), 2, "Bike", 1.0, np.int64(1)]
    run = city.route(trips=trips.assign(depart=departures, mode=modes))
    assert run.trips["depart"].to_pylist() == list(SECONDS)
    assert run.trips["modes"].to_pylist() == ["wpw", "wcw", "i", "w", None]


def test_a_language_in_a_cell_keeps_its_meaning(city, trips):
    Path("my.modes").write_text("Fast = Bike\n")
    fast = modec.compile("Fast", modes="my.modes")
    for table in (
        trips.assign(mode=fast),
        pl.from_pandas(trips).with_columns(pl.Series("mode", [fast] * 5, pl.Object)),
    ):
        assert city.route(trips=table, modes="my.modes").trips["modes"][0].as_py() == "i"
        with pytest.raises(modec.InputError, match=r"`Fast` was compiled with .*my\.modes"):
            city.route(trips=table)


def test_an_index_that_pandas_does_not_store_is_a_column(city, trips):
    for ids in (pd.RangeIndex(11, 16, name="id"), pd.RangeIndex(50, 5, -10, name="id")):
        trips.drop(columns="id").set_axis(ids).to_parquet("indexed.parquet", row_group_size=2)
        assert "id" not in pq.read_schema("indexed.parquet").names
        assert city.route(trips="indexed.parquet").trips["household"].to_pylist() == list(ids)
    pq.write_table(pq.read_table("indexed.parquet").slice(1), "cut.parquet")
    with pytest.raises(modec.InputError, match="there is no column ID"):
        city.route(trips="cut.parquet")


def test_ids_come_back_as_they_were(city, trips):
    texts = ["007", "=1+1", 'a,"b"', "two\nlines", "é"]
    huge = [2**64 - 1 - step for step in range(5)]
    uuids = [uuid.UUID(int=37**step) for step in range(20, 25)]
    for ids, kind in [(texts, pa.string()), (huge, pa.uint64()), ([id.bytes for id in uuids], pa.uuid())]:
        table = pa.Table.from_pandas(trips).set_column(0, "id", pa.array(ids, kind))
        assert city.route(trips=table).trips["household"].to_pylist() == [str(id) for id in table["id"].to_pylist()]
    joined = trips.merge(city.route(trips=trips).trips.to_pandas(), left_on="id", right_on="household")
    assert len(joined) == len(trips)


def test_other_tools_names_are_noted(city, trips):
    theirs = trips.rename(columns={"id": "trip_id", "depart": "departure_time"}).set_index("trip_id")
    with pytest.warns(
        modec.InputNote, match="<trips>: columns are read so: `trip_id` as id, `departure_time` as depart"
    ):
        assert city.route(trips=theirs).trips == city.route(trips=trips).trips


def test_zones_may_be_points_in_any_system(city, zones):
    points = gpd.GeoDataFrame(zones[["id"]], geometry=gpd.points_from_xy(zones.lon, zones.lat), crs="EPSG:4326")
    points.to_parquet("degrees.parquet")
    points.to_crs("EPSG:4230").to_parquet("ed50.parquet")
    points.to_crs("EPSG:4258").to_parquet("etrs.parquet")
    wanted = city.skim(zones, modes="Walk", depart=0)
    for table in (
        points,
        points.to_crs("EPSG:32632"),
        points.set_geometry(points.force_3d()),
        "degrees.parquet",
        "etrs.parquet",
    ):
        assert city.skim(table, modes="Walk", depart=0) == wanted
    with pytest.raises(modec.InputError, match=r"ed50\.parquet:2: column geometry: .* found `not in WGS 84: POINT"):
        city.skim("ed50.parquet", modes="Walk", depart=0)
    with pytest.raises(modec.InputError, match="found `POLYGON"):
        city.skim(points.set_geometry(points.to_crs("EPSG:32632").buffer(9)), modes="Walk", depart=0)


def by_pyarrow(**options):
    return lambda frame, file: pq.write_table(pa.Table.from_pandas(frame), file, **options)


DELTAS = {"id": "DELTA_BINARY_PACKED", "mode": "DELTA_BYTE_ARRAY", "to_lat": "BYTE_STREAM_SPLIT"}
WRITERS = {
    **{
        f"{codec}, pages of version {version}": by_pyarrow(compression=codec, data_page_version=version)
        for codec in ("none", "snappy", "gzip", "zstd", "lz4", "brotli")
        for version in ("1.0", "2.0")
    },
    "small groups and pages": by_pyarrow(row_group_size=1500, data_page_size=64, write_page_checksum=True),
    "deltas": by_pyarrow(compression="none", use_dictionary=False, column_encoding=DELTAS),
    "deltas in pages of version 2.0": by_pyarrow(use_dictionary=False, column_encoding=DELTAS, data_page_version="2.0"),
    "lengths": by_pyarrow(use_dictionary=False, column_encoding={"mode": "DELTA_LENGTH_BYTE_ARRAY"}),
    "as Spark": by_pyarrow(use_deprecated_int96_timestamps=True, version="1.0", store_schema=False),
    "polars": lambda frame, file: pl.from_pandas(frame).write_parquet(file),
    "duckdb": lambda frame, file: duckdb.from_df(frame).write_parquet(file),
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_the_command_reads_each_kind_of_parquet(city, trips, write):
    many = pd.concat([trips.assign(depart=MOMENTS)] * 500, ignore_index=True).assign(id=range(2500), note=None)
    many["arrive"] = many["depart"].where(many["id"] % 7 == 0)
    many["depart"] = many["depart"].where(many["id"] % 7 != 0)
    many.to_csv("demand.csv", index=False)
    write(many, "demand.parquet")
    for ending in ("csv", "parquet"):
        command("route", *CITY, "--trips", f"demand.{ending}", "--out", ending)
    assert results("parquet") == results("csv")


@pytest.mark.filterwarnings("ignore::modec.InputWarning")
@pytest.mark.parametrize("name", ["zstd, pages of version 2.0", "none, pages of version 1.0", "deltas", "polars"])
def test_damaged_parquet_is_an_input_error(city, trips, name, capfd):
    WRITERS[name](trips.assign(depart=SPANS), "sound.parquet")
    sound, dice, refused = Path("sound.parquet").read_bytes(), random.Random(name), 0
    for _ in range(150):
        damaged = bytearray(sound)
        for _ in range(4):
            damaged[dice.randrange(len(sound))] = dice.randrange(256)
        Path("damaged.parquet").write_bytes(damaged)
        try:
            city.check(trips="damaged.parquet")
        except modec.InputError as error:
            refused += "from the network" not in str(error)
    assert refused > 30
    assert capfd.readouterr().err == ""


@pytest.mark.filterwarnings("ignore::modec.InputWarning")
@pytest.mark.parametrize("name", ["none, pages of version 1.0", "deltas"])
def test_a_huge_count_anywhere_does_not_use_up_the_memory(city, trips, name):
    WRITERS[name](trips[["mode", *trips.columns[:-1]]], "sound.parquet")
    sound, errors = Path("sound.parquet").read_bytes(), ""
    for at in range(len(sound) - int.from_bytes(sound[-8:-4], "little")):
        Path("damaged.parquet").write_bytes(sound[:at] + b"\xfe\xff\xff\xff\x07" + sound[at + 1 :])
        with pytest.raises(modec.InputError) as raised:
            city.check(trips="damaged.parquet")
        errors += str(raised.value)
    assert "fewer values than it says" in errors


def test_a_small_file_cannot_stand_for_endless_rows(city):
    same = pa.DictionaryArray.from_arrays(np.zeros(200_000, "int8"), ["x" * 1000])
    pq.write_table(
        pa.table({"id": same, "lat": [45.46] * 200_000, "lon": [9.19] * 200_000}),
        "bomb.parquet",
        write_statistics=False,
    )
    with pytest.raises(modec.InputError, match="unpacks past the limit"):
        city.check(
            trips={"id": [1], "origin": [1], "destination": [1], "depart": ["8:00"], "mode": [1]}, points="bomb.parquet"
        )
