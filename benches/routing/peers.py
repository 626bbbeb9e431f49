"""Prints the seconds that another router takes for the matrix of FOLDER/zones.csv, on one thread, once it is loaded.

peers.py FOLDER (car | foot | bicycle | ferrobus) --hour H --osm FILE [--gtfs ZIP]... --date DATE
"""

import argparse
import csv
import datetime
import importlib
import itertools
import os
import shutil
import subprocess
import time
import zipfile
from pathlib import Path

MAX_TRANSFERS = 3


def osrm_table(folder: Path, profile: str, osm: Path, points: list[tuple[float, float]]) -> float:
    osrm = importlib.import_module("osrm")
    home = Path(str(osrm.__file__)).parent
    prepared = folder / profile / "map.osrm"
    if not prepared.parent.exists():
        prepared.parent.mkdir()
        extract = shutil.copy(osm, prepared.with_suffix(".osm.pbf"))
        lua = home / "share" / "profiles" / f"{profile}.lua"
        subprocess.run([home / "bin" / "osrm-extract", "-p", lua, extract], check=True, capture_output=True)
        subprocess.run([home / "bin" / "osrm-contract", prepared], check=True, capture_output=True)
    engine = osrm.OSRM(storage_config=str(prepared), use_shared_memory=False, max_locations_distance_table=len(points))
    request = osrm.TableParameters(coordinates=[(lon, lat) for lat, lon in points], generate_hints=False)
    started = time.perf_counter()
    engine.Table(request)
    return time.perf_counter() - started


def fill_in_times(stop_times: Path) -> None:
    """ferrobus refuses a stop without a time, so those are spread evenly between the others."""
    with stop_times.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    timed = [index for index, row in enumerate(rows) if row["arrival_time"]]
    for first, last in itertools.pairwise(timed):
        clocks = (rows[first]["departure_time"], rows[last]["arrival_time"])
        start, end = (
            sum(int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False))
            for clock in clocks
        )
        for index in range(first + 1, last):
            at = start + (end - start) * (index - first) // (last - first)
            rows[index]["arrival_time"] = rows[index]["departure_time"] = (
                f"{at // 3600:02}:{at // 60 % 60:02}:{at % 60:02}"
            )
    with stop_times.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def ferrobus_matrix(
    folder: Path, osm: Path, feeds: list[Path], depart: datetime.datetime, points: list[tuple[float, float]]
) -> float:
    os.environ["RAYON_NUM_THREADS"] = "1"
    ferrobus = importlib.import_module("ferrobus")
    for feed in feeds:
        with zipfile.ZipFile(feed) as archive:
            archive.extractall(folder / feed.stem)
        fill_in_times(folder / feed.stem / "stop_times.txt")
    model = ferrobus.create_transit_model(str(osm), [str(folder / feed.stem) for feed in feeds], depart.date())
    snapped = []
    for lat, lon in points:
        try:
            snapped.append(ferrobus.create_transit_point(lat, lon, model))
        except (RuntimeError, ValueError):
            continue  # It has no street near it, and so only makes the matrix smaller.
    started = time.perf_counter()
    ferrobus.travel_time_matrix(model, snapped, 3600 * depart.hour, MAX_TRANSFERS)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("peer", choices=["car", "foot", "bicycle", "ferrobus"])
    parser.add_argument("--hour", type=int, required=True)
    parser.add_argument("--osm", type=Path, required=True)
    parser.add_argument("--gtfs", type=Path, action="append", default=[])
    parser.add_argument("--date", type=datetime.date.fromisoformat, required=True)
    given = parser.parse_args()
    with (given.folder / "zones.csv").open(newline="") as file:
        points = [(float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)]
    if given.peer == "ferrobus":
        depart = datetime.datetime.combine(given.date, datetime.time(given.hour))
        print(ferrobus_matrix(given.folder, given.osm, given.gtfs, depart, points))
    else:
        print(osrm_table(given.folder, given.peer, given.osm, points))


if __name__ == "__main__":
    main()
