"""A finished run."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native, _tables, _values
from ._report import Report
from ._scratch import Scratch
from ._watcher import Watcher

if TYPE_CHECKING:
    import pyarrow as pa


class Run:
    """The plans of a population, from `Network.route` or `Network.assign`. It prints as a summary.

    Its tables have the columns of the files with their names, and each is read when it is first asked for. Times are
    seconds after midnight. Without `out`, its files are temporary, and last as long as this object.

    Attributes:
        record: Its `run.json`: inputs, settings, counts and timings.
    """

    __module__ = "modec"

    def __init__(self, folder: _values.File) -> None:
        """Opens the folder of a finished run, whether Python or the command line wrote it."""
        self._native = _native.open_run(_values.path(folder))
        self._scratch: Scratch | None = None
        self.record: dict[str, Any] = json.loads((self.folder / "run.json").read_bytes())

    @property
    def folder(self) -> Path:
        """Where its files are."""
        return self._native.folder()

    @cached_property
    def trips(self) -> pa.Table:
        """A row for each trip. `status` is `ok` for one with a plan, and otherwise `reason` says why it has none."""
        return self._table("trips")

    @cached_property
    def legs(self) -> pa.Table:
        """A row for each unbroken run of a mode.

        After `geometry=True` it has each one's course too, and `geopandas.GeoDataFrame.from_arrow` opens it.
        """
        legs, shapes = self._table("legs"), self._native.geometry(Watcher())
        return legs if shapes is None else _tables.with_geometry(legs, shapes, self._native.is_geometry_in_degrees())

    @cached_property
    def loads(self) -> pa.Table:
        """The trips on each link, and on each hop between stops."""
        return self._table("loads")

    @cached_property
    def links(self) -> pa.Table:
        """Of an assignment: each link's volume and time, by direction and period. A network takes it as `delays`."""
        return self._table("links")

    @cached_property
    def iterations(self) -> pa.Table:
        """Of an assignment: the gap after each iteration."""
        return self._table("iterations")

    @cached_property
    def paths(self) -> pa.Table:
        """Of a TNTP problem's assignment: the paths that each pair's trips divide among."""
        return self._table("paths")

    def save(self, folder: _values.File, *, format: _values.Format = "csv") -> Run:
        """Writes the run folder that the command line would have, and gives the run that is there.

        It replaces an earlier run's files, and refuses to replace any other.

        Args:
            folder: It is made if need be.
            format: Of the trips and the legs.
        """
        return Run(self._native.save(_values.path(folder), format, Watcher()).folder())

    def report(self) -> Report:
        """The page of `modec report`: charts, a map and travellers' days. It is also written into the run's folder."""
        return Report(self._native.write_report(Watcher()))

    def _table(self, name: str) -> pa.Table:
        return _tables.decode(self._native.table(name, Watcher()))

    def __repr__(self) -> str:
        return self._native.summary().rstrip("\n")

    def __reduce__(self) -> tuple[Callable[..., Run], tuple[object]]:
        # Temporary files would be gone, or on another machine.
        if self._scratch is None:
            return Run, (self.folder,)
        return _unpack, ({file.name: file.read_bytes() for file in self.folder.iterdir()},)


def written(out: _values.File | None, write: Callable[[Path], object]) -> Run:
    """The run that `write` puts in a folder: `out`, or else a temporary one."""
    if out is not None:
        write(_values.path(out))
        return Run(out)
    scratch = Scratch()
    try:
        write(scratch.path)
    except BaseException:
        scratch.remove()
        raise
    run = Run(scratch.path)
    run._scratch = scratch
    return run


def _unpack(files: dict[str, bytes]) -> Run:
    return written(None, lambda folder: [(folder / name).write_bytes(contents) for name, contents in files.items()])


def merge(shards: Iterable[Run | _values.File], out: _values.File | None = None) -> Run:
    """Joins the runs of all shards into the one that they are part of, as `modec merge` does.

    Args:
        shards: Runs or their folders, in any order.
        out: The folder to write. Without it, a temporary one.
    """
    # The list keeps their temporary folders in being.
    runs = [shard if isinstance(shard, Run) else Run(shard) for shard in _values.several(shards)]
    return written(out, lambda folder: _native.merge_runs([run.folder for run in runs], folder, Watcher()))
