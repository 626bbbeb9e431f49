"""The command line, and what it writes."""

import csv
import json
import shutil
import subprocess
import sysconfig
from pathlib import Path

PROJECT = Path(__file__).parents[2]
EXAMPLES = PROJECT / "examples"
COMMAND = shutil.which("modec", path=sysconfig.get_path("scripts"))
CITY = ["--osm", "city.osm.pbf", "--gtfs", "feed.zip", "--date", "2024-03-05"]
TOWN = ["town/Router.ctl", "--modes", "town/town.modes"]


def command(*arguments, status=0):
    ran = subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert ran.returncode == status, ran.stderr
    return ran


def as_text(table):
    """A table's rows as a CSV file has them."""

    def text(value):
        return (
            "" if value is None else f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)
        )

    return [{name: text(value) for name, value in row.items()} for row in table.to_pylist()]


def rows(file):
    with open(file, newline="", encoding="utf-8") as lines:
        found = list(csv.DictReader(lines))
    assert found
    return found


def results(folder):
    """A run's files, but for those that hold timings."""
    timed = ("run.json", "report.html", "iterations.csv", "assignment.state")
    return {file.name: file.read_bytes() for file in Path(folder).iterdir() if file.name not in timed}


def assert_is_the_commands(run, *arguments):
    command(*arguments, "--out", "theirs")
    assert as_text(run.trips) == rows("theirs/trips.csv")
    assert as_text(run.legs) == rows("theirs/legs.csv")
    assert results(run.save("ours").folder) == results("theirs")


def assert_path_is_the_commands(trip, *arguments):
    theirs = json.loads(command("path", *arguments, "--json").stdout)
    assert trip.legs.to_pylist() == [{"streets": [], **leg} for leg in theirs.pop("legs")]
    assert theirs.pop("found")
    assert {name: getattr(trip, name) for name in theirs} == theirs
