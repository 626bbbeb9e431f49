"""Checks that a skim's OMX and Parquet hold what its CSV does, and that the OMX is laid out as ActivitySim's own.

skim_files.py MODEC DATA FOLDER
"""

import contextlib
import csv
import io
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy
import openmatrix
import pyarrow.parquet
from openmatrix import validator

KEYS = ["from", "to", "mode", "period"]
MEASURES = ["seconds", "metres", "generalised_cost", "walk", "wait", "ride", "boardings", "cost"]
REQUIRED_CHECKS = [
    validator.check1,
    validator.check2,
    validator.check3,
    validator.check4,
    validator.check5,
    validator.check6,
]


def layout(file: Any) -> dict[str, Any]:
    """All that a reader relies on, whatever the zones and the names."""
    matrices = [file[name] for name in file.list_matrices()]
    attributes = file.root._v_attrs
    return {
        "version": attributes["OMX_VERSION"],
        "shape": (attributes["SHAPE"].dtype, attributes["SHAPE"].shape),
        "groups": sorted(node._v_name for node in file.list_nodes("/")),
        "matrices": {
            (type(one), one.dtype, one.filters.complib, one.filters.shuffle, one.shape == file.shape())
            for one in matrices
        },
    }


def check_omx(path: Path, model: Path, ids: list[str], rows: list[dict[str, str]], missing: float) -> None:
    place = {zone: index for index, zone in enumerate(ids)}
    wanted: dict[str, Any] = {}
    for row in rows:
        for measure in MEASURES:
            name = f"{row['mode']}_{measure.upper()}__{row['period']}"
            if name not in wanted:
                wanted[name] = numpy.full((len(ids), len(ids)), missing)
            wanted[name][place[row["from"]], place[row["to"]]] = float(row[measure])
    with openmatrix.open_file(path) as file, openmatrix.open_file(model) as theirs:
        assert layout(file) == layout(theirs), (layout(file), layout(theirs))
        with contextlib.redirect_stdout(io.StringIO()):
            assert all(check(file)[0] for check in REQUIRED_CHECKS)
        assert file.list_mappings() == ["zone"]
        assert [key.decode() if isinstance(key, bytes) else str(key) for key in file.mapping("zone")] == ids
        assert sorted(file.list_matrices()) == sorted(wanted)
        for name, matrix in wanted.items():
            numpy.testing.assert_array_equal(file[name][:], matrix, name)
            numpy.testing.assert_array_equal(file[name].attrs["NA"], missing, name)


def check_parquet(path: Path, rows: list[dict[str, str]]) -> None:
    table = pyarrow.parquet.read_table(path)
    assert table.column_names == KEYS + MEASURES
    for key in KEYS:
        assert [str(value) for value in table[key].to_pylist()] == [row[key] for row in rows], key
    for measure in MEASURES:
        assert table[measure].to_pylist() == [float(row[measure]) for row in rows], measure


def check(modec: str, data: Path, folder: Path, zones: list[tuple[str, int]], flags: list[str], missing: float) -> None:
    table = folder / "zones.csv"
    table.write_text("id,location\n" + "".join(f"{zone},{location}\n" for zone, location in zones), encoding="utf-8")
    for ending in ["csv", "parquet", "omx"]:
        arguments = [
            str(data / "chicago/day/Router.ctl"),
            "--zones",
            str(table),
            "--out",
            str(folder / f"skim.{ending}"),
        ]
        subprocess.run([modec, "skim", *arguments, *flags], check=True, capture_output=True)
    with (folder / "skim.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    check_parquet(folder / "skim.parquet", rows)
    check_omx(folder / "skim.omx", data / "activitysim/mtc/skims.omx", [zone for zone, _ in zones], rows, missing)
    print(f"{len(zones)} zones, {len(rows)} cells: the three files agree")


def main() -> None:
    modec, data, folder = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    periods = ["--depart", "AM=8:00", "--depart", "PM=17:00"]
    # The last of these is on no network.
    few = [(str(zone), 1 + 900 * zone) for zone in range(1, 25)] + [("25", 999_999_999)]
    check(modec, data, folder, few, ["--mode", "Drive", "--mode", "Transit", *periods], math.nan)
    check(
        modec,
        data,
        folder,
        [(f"zoné {zone}", at) for zone, at in few],
        ["--mode", "Walk", "--missing", "0", *periods],
        0.0,
    )
    # So many have several row groups, and a B-tree of two levels.
    many = [(str(9000 - zone), 1 + 15 * zone) for zone in range(1500)]
    check(modec, data, folder, many, ["--mode", "Near=Walk with { max walk: 10km }", "--depart", "AM=8:00"], math.nan)


if __name__ == "__main__":
    main()
