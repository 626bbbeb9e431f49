"""Times the Python package beside the command line, and how soon Ctrl-C stops it. It checks their answers as it does.

python benches/package.py MODEC DATA

MODEC is the command, and DATA the folder of real networks that the tests use. The package and pandas must be installed.
"""

import os
import random
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path

import modec
import pandas as pd

TRIPS = 100_000
ROUNDS = 5
DATE = "2014-10-28"
BATCHES = {"Drive": ["Drive"], "four modes": ["Walk", "Bike", "Drive", "Transit"], "Transit": ["Transit"]}


def seeded_trips(modes: list[str]) -> pd.DataFrame:
    """Between points in the middle of Milan, from 7:00 to 19:00."""
    dice = random.Random(1)

    def point() -> list[float]:
        return [round(dice.uniform(45.44, 45.50), 6), round(dice.uniform(9.14, 9.23), 6)]

    rows = [[id, *point(), *point(), dice.randrange(7 * 3600, 19 * 3600), dice.choice(modes)] for id in range(TRIPS)]
    return pd.DataFrame(rows, columns=["id", "from_lat", "from_lon", "to_lat", "to_lon", "depart", "mode"])


def open_city(milan: Path) -> modec.Network:
    """From its files."""
    return modec.Network.from_osm(milan / "milan.osm.pbf", milan / "gtfs.zip", DATE)


def compare(command: str, milan: Path, trips: pd.DataFrame, folder: Path) -> tuple[float, float, float]:
    """The median seconds of the command and of the package, and the median of their ratio in each round."""
    trips.to_csv(folder / "demand.csv", index=False)
    sources = ["--osm", f"{milan}/milan.osm.pbf", "--gtfs", f"{milan}/gtfs.zip", "--date", DATE]
    line = [command, "route", *sources, "--trips", f"{folder}/demand.csv", "--out", f"{folder}/out"]
    theirs, ours = [], []
    for _ in range(ROUNDS):
        started = time.perf_counter()
        subprocess.run(line, check=True, capture_output=True)
        theirs.append(time.perf_counter() - started)

        started = time.perf_counter()
        run = open_city(milan).route(trips=trips, progress=False)
        tables = run.trips, run.legs
        ours.append(time.perf_counter() - started)
    written = modec.Run(folder / "out")
    if tables != (written.trips, written.legs):
        sys.exit("the package and the command disagree")
    ratios = [own / other for own, other in zip(ours, theirs, strict=True)]
    return statistics.median(theirs), statistics.median(ours), statistics.median(ratios)


def seconds_to_stop(city: modec.Network, trips: pd.DataFrame, after: float) -> float:
    """From a signal to its exception."""
    threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT]).start()
    started = time.perf_counter()
    try:
        city.route(trips=trips, progress=False)
    except KeyboardInterrupt:
        return time.perf_counter() - started - after
    sys.exit("the batch ended before it was interrupted")


def main(command: str, data: str) -> None:
    """Prints a row for each batch."""
    warnings.simplefilter("ignore", modec.InputWarning)
    milan = Path(data) / "milan"
    print(f"| {TRIPS:,} trips | command | package | times as long |")
    for name, modes in BATCHES.items():
        with tempfile.TemporaryDirectory() as folder:
            theirs, ours, ratio = compare(command, milan, seeded_trips(modes), Path(folder))
        print(f"| {name} | {theirs:.1f} s | {ours:.1f} s | {ratio:.2f} |", flush=True)
    city, trips = open_city(milan), seeded_trips(["Transit"])
    slowest = max(seconds_to_stop(city, trips, after) for after in (0.1, 0.3, 0.5, 1, 2, 4))
    print(f"Ctrl-C stops a batch within {slowest:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
