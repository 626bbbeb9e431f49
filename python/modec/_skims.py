"""Skims: their arguments, and their files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from . import _language, _native, _values
from ._report import Report
from ._watcher import Watcher

Modes: TypeAlias = _language.Mode | Iterable[_language.Mode] | Mapping[str, _language.Mode]
Departures: TypeAlias = _values.Time | Iterable[_values.Time] | Mapping[str, _values.Time]


class SkimFile:
    """The file of a finished skim, from `Network.write_skim` or `modec skim`. It serves wherever a path does.

    Attributes:
        path: Where it is.
    """

    __module__ = "modec"

    def __init__(self, file: _values.File) -> None:
        self.path = _values.path(file)

    def report(self) -> Report:
        """The map of `modec report`: the times from any zone. It is also written beside the file."""
        return Report(_native.write_skim_report(self.path, Watcher()))

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"modec.SkimFile({str(self.path)!r})"


def merge_skims(shards: Iterable[_values.File], out: _values.File) -> SkimFile:
    """Joins the files of all a skim's shards, as `modec merge` does. The ending of `out` chooses its format."""
    files = [_values.path(shard) for shard in _values.several(shards)]
    _native.merge_skims(files, _values.path(out), Watcher())
    return SkimFile(out)


def encode_modes(modes: Modes) -> list[tuple[str | None, _native.Language | str]]:
    if isinstance(modes, Mapping):
        return [(str(name), _language.encode(mode)) for name, mode in modes.items()]
    return [(None, _language.encode(mode)) for mode in _values.several(modes)]


def encode_departures(depart: Departures) -> list[str | None]:
    if isinstance(depart, Mapping):
        return [f"{name}={_values.time('depart', time)}" for name, time in depart.items()]
    return [_values.time("depart", time) for time in _values.several(depart)]
