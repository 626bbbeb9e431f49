"""Each test runs in an empty folder, against the installed package and its `modec` command."""

import zipfile
from pathlib import Path

import modec
import pandas as pd
import pytest
from support import CITY

LATITUDES = [round(45.455 + 0.005 * step, 3) for step in range(7)]
LONGITUDES = [round(9.185 + 0.005 * step, 3) for step in range(5)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def grid():
    """Streets whose corners are a little out of line, so that no two ways tie."""
    ids = [[100 + 10 * row + column for column in range(len(LONGITUDES))] for row in range(len(LATITUDES))]
    nodes = [
        f'<node id="{id}" lat="{lat + id * id % 13 / 1e5:.6f}" lon="{lon + id % 7 / 1e5:.6f}"/>'
        for lat, line in zip(LATITUDES, ids, strict=True)
        for lon, id in zip(LONGITUDES, line, strict=True)
    ]
    ways = [
        f'<way id="{number}">'
        + "".join(f'<nd ref="{id}"/>' for id in line)
        + f'<tag k="highway" v="residential"/><tag k="name" v="Via {number}"/></way>'
        for number, line in enumerate([*ids, *zip(*ids, strict=True)], 1)
    ]
    return '<osm version="0.6">' + "\n".join(nodes + ways) + "</osm>"


def feed():
    """A metro there and back, every ten minutes."""
    stops = ["A,Alder,45.46,9.19", "B,Birch,45.47,9.195", "C,Cedar,45.48,9.2"]
    calls = [
        f"{way},6:0{4 * at}:00,6:0{4 * at}:00,{stop},{at}" for way in ("ABC", "CBA") for at, stop in enumerate(way)
    ]
    return {
        "agency": ["agency_name,agency_url,agency_timezone", "Metro,https://example.org,Europe/Rome"],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon", *stops],
        "routes": ["route_id,route_short_name,route_type", "M,M1,1"],
        "calendar_dates": ["service_id,date,exception_type", "day,20240305,1"],
        "trips": ["route_id,service_id,trip_id", "M,day,ABC", "M,day,CBA"],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *calls],
        "frequencies": [
            "trip_id,start_time,end_time,headway_secs",
            "ABC,6:00:00,22:00:00,600",
            "CBA,6:05:00,22:00:00,600",
        ],
    }


@pytest.fixture
def city():
    Path(CITY[1]).write_text(grid())
    with zipfile.ZipFile(CITY[3], "w") as archive:
        for name, lines in feed().items():
            archive.writestr(f"{name}.txt", "\n".join(lines) + "\n")
    return modec.Network.from_osm(CITY[1], gtfs=[CITY[3]], date=CITY[5])


@pytest.fixture
def town():
    return modec.demo("town", households=60)


@pytest.fixture
def trips():
    rows = [
        (1, 45.46, 9.19, 45.48, 9.2, "8:00", "Transit"),
        (2, 45.461, 9.191, 45.475, 9.186, "8:30", "Drive"),
        (3, 45.48, 9.2, 45.47, 9.19, "17:15:30", "Bike"),
        (4, 45.47, 9.19, 45.465, 9.2, "9:00", "Walk"),
        (5, 45.47, 9.19, 45.9, 9.2, "9:00", "Walk"),
    ]
    return pd.DataFrame(rows, columns=["id", "from_lat", "from_lon", "to_lat", "to_lon", "depart", "mode"])


@pytest.fixture
def zones():
    return pd.DataFrame({"id": [1, 2, 3], "lat": [45.46, 45.47, 45.48], "lon": [9.19, 9.19, 9.2], "jobs": [5, 7, 9]})
