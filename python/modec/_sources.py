"""Opening a network from each kind of source."""

from __future__ import annotations

import datetime
import pickle
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from . import _native, _tables, _values
from ._tables import Table
from ._values import File
from ._watcher import Watcher

if TYPE_CHECKING:
    from typing_extensions import Self

_TABLES = ("delays", "speeds", "park_and_ride")
_FILES = ("control", "matsim", "gmns", "tntp", "arcs", "osm", "events", "modes")


class Sourced:
    """What a `Network` is made from. Each argument is the flag of the command line that has its name."""

    def __init__(self, sources: dict[str, object]) -> None:
        if not isinstance(sources, dict):
            raise TypeError("a Network comes from one of its `from_` methods, such as Network.from_osm")
        self._sources = sources
        self._opened: _native.Network | None = None

    @classmethod
    def from_osm(
        cls,
        osm: File | None,
        gtfs: File | Iterable[File] = (),
        date: str | datetime.date | None = None,
        *,
        modes: File | None = None,
        speeds: Table | None = None,
        delays: Table | None = None,
        park_and_ride: Table | None = None,
        walk_speed: float | None = None,
        bicycle_speed: float | None = None,
        max_snap: float | None = None,
        max_transfer_walk: float | None = None,
        signal_delay: float | None = None,
    ) -> Self:
        """Reads a city. Its places are `(lat, lon)`, `"stop:ID"` and `"lot:ID"`.

        Args:
            osm: An OpenStreetMap extract, or `None` for timetables alone.
            gtfs: Feeds, each a zip or a folder.
            date: The day whose timetables and conditional tags are used. Feeds need it.
            modes: A `.modes` file of names and codes.
            speeds: Cars' speeds by time of day, in km/h: `way,start,end,speed[,direction]`.
            delays: The `links` of an assignment, in place of those.
            park_and_ride: More lots than the map has: `id,lat,lon[,name]`.
            walk_speed: In metres a second; 1.3 by default.
            bicycle_speed: In metres a second; 4 by default.
            max_snap: How far a point or a stop may lie from a street; 1000 metres by default.
            max_transfer_walk: Where there are no streets, the longest walk between stops; 200 metres by default.
            signal_delay: The seconds that each traffic signal holds a car.
        """
        return cls._read(locals())

    @classmethod
    def from_transims(
        cls, control: File, *, modes: File | None = None, set: Mapping[str, object] | None = None
    ) -> Self:
        """Reads the network of a TRANSIMS model. Its places are locations' ids, `"stop:ID"` and `"lot:ID"`.

        Args:
            control: A control file, in the 1999 dialect or that of version 4.
            modes: A `.modes` file of names and codes.
            set: Keys in place of the file's, where `None` removes one. A file's name as text is relative to the
                model, as in the control file; a `Path` is relative to the working directory.
        """
        return cls._read(locals())

    @classmethod
    def from_matsim(
        cls,
        matsim: File,
        *,
        modes: File | None = None,
        set: Mapping[str, object] | None = None,
        events: File | None = None,
        delays: Table | None = None,
        park_and_ride: Table | None = None,
    ) -> Self:
        """Reads the network of a MATSim scenario. Its places are links' ids and `"stop:ID"`.

        Args:
            matsim: A config.
            modes: A `.modes` file, which may redefine the config's modes.
            set: Values in place of the config's, by `MODULE.PARAMETER`.
            events: A simulation's, for the times of links.
            delays: The `links` of an assignment, in place of those.
            park_and_ride: The only lots: `id,link[,name]`.
        """
        return cls._read(locals())

    @classmethod
    def from_gmns(
        cls,
        gmns: File,
        gtfs: File | Iterable[File] = (),
        date: str | datetime.date | None = None,
        *,
        modes: File | None = None,
        through_centroids: bool = False,
        delays: Table | None = None,
        park_and_ride: Table | None = None,
        walk_speed: float | None = None,
        bicycle_speed: float | None = None,
        max_snap: float | None = None,
        max_transfer_walk: float | None = None,
    ) -> Self:
        """Reads a GMNS network. Its places are the ids of zones and nodes, and on the globe those of a city too.

        Args:
            gmns: A folder of its tables.
            through_centroids: Whether paths may pass through the centroids of its zones.

        The other arguments are those of `from_osm`.
        """
        return cls._read(locals())

    @classmethod
    def from_tntp(
        cls,
        tntp: File,
        *,
        toll_weight: float | None = None,
        distance_weight: float | None = None,
        delays: Table | None = None,
    ) -> Self:
        """Reads a test problem of static assignment. Its places are its zones' numbers.

        Args:
            tntp: A folder of its files.
            toll_weight: The time that a unit of a link's toll is worth.
            distance_weight: The time that a unit of a link's length is worth.
            delays: The `links` of an assignment.
        """
        return cls._read(locals())

    @classmethod
    def from_arcs(cls, arcs: File, *, modes: File | None = None) -> Self:
        """Reads a plain arc file, `from,to,label,time[,slope][,start][,end]`, for paths and skims between its nodes."""
        return cls._read(locals())

    @classmethod
    def _read(cls, arguments: dict[str, Any]) -> Self:
        sources = {name: value for name, value in arguments.items() if name != "cls" and value is not None}
        for name, value in sources.items():
            if name in _FILES:
                sources[name] = _values.path(value)
            elif name in _TABLES:
                sources[name] = _tables.encode(name, value)
            elif name == "gtfs":
                sources[name] = [_values.path(feed) for feed in _values.several(value)]
            elif name == "date":
                sources[name] = _values.date(value)
            elif name == "set":
                sources[name] = _values.settings(value)
        network = cls(sources)
        with Watcher(progress=True) as watcher:
            network._opened = _native.open_network(sources, watcher)
        return network

    @property
    def _network(self) -> _native.Network:
        if self._opened is None:
            self._opened = _open_unpickled(pickle.dumps(self._sources))
        return self._opened

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[dict[str, object]]]:
        return type(self), (self._sources,)

    def __repr__(self) -> str:
        files = [self._sources.get(name) for name in _FILES] + _values.several(self._sources.get("gtfs"))
        return f"<modec.Network of {', '.join(str(file) for file in files if file)}>"


@lru_cache(maxsize=1)
def _open_unpickled(sources: bytes) -> _native.Network:
    """A worker gets a new copy with each task, and need read the files only for the first."""
    return _native.open_network(pickle.loads(sources), Watcher())
