"""A network's jobs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from . import _language, _native, _run, _skims, _tables, _trip, _values
from ._errors import InputError
from ._scratch import Scratch
from ._sources import Sourced
from ._tables import Table
from ._values import Duration, File, Format, Place, Search, Time
from ._watcher import Progress, Watcher

if TYPE_CHECKING:
    import pyarrow as pa

TimeUnit = Literal["hours", "minutes", "seconds"]

_TABLES = ("trips", "activities", "points", "demand", "zones")
_TIMES = ("from_time", "to_time", "period", "window")


class Network(Sourced):
    """Streets, places and timetables, from `from_osm`, `from_transims`, `from_matsim`, `from_gmns` or the like.

    Each job gives what the command of its name would, and its arguments are that command's flags. A network whose files
    have changed reads them again. Threads may share one. It pickles as its sources: the paths of its files, which must
    hold where it is unpickled, and its settings.

    A table is one of pandas, Polars or pyarrow, or a file of CSV or Parquet. A time is text such as `"8:30"`, seconds
    after midnight, a `datetime.time` or a `timedelta`. Bad input raises `InputError`, and what is doubtful gives an
    `InputWarning`.
    """

    __module__ = "modec"

    def path(
        self,
        origin: Place,
        destination: Place,
        *,
        mode: _language.Mode,
        depart: Time | None = None,
        arrive: Time | None = None,
        deadline: Time | None = None,
        car: Place | None = None,
        search: Search = "auto",
    ) -> _trip.Trip:
        """Plans one trip. For thousands, `route` is far quicker.

        Args:
            origin: An id, `(lat, lon)`, a Shapely point, `"stop:ID"` or `"lot:ID"`, as the network names its places.
            destination: The same.
            mode: A name, a code, an expression, a `Language` or a MATSim mode.
            depart: When it leaves.
            arrive: In place of `depart`: it leaves as late as arrives by then.
            deadline: The latest arrival that counts.
            car: Where the traveller's car stands, if not at the origin.
            search: `"reference"` is plain Dijkstra: slow, and simple enough to trust.

        Raises:
            NoPathError: It cannot be made.
        """
        places = {"origin": origin, "destination": destination, "car": car}
        times = {"depart": depart, "arrive": arrive, "deadline": deadline}
        options: dict[str, object] = {"mode": _language.encode(mode), "search": search}
        options.update({name: _values.place(name, place) for name, place in places.items()})
        options.update({name: _values.time(name, time) for name, time in times.items()})
        with Watcher(progress=True) as watcher:
            return _trip.decode(*self._network.path(options, watcher))

    def route(
        self,
        *,
        trips: Table | None = None,
        activities: Table | None = None,
        points: Table | None = None,
        time_unit: TimeUnit | None = None,
        demand: Table | None = None,
        from_time: Time | None = None,
        to_time: Time | None = None,
        seed: int | None = None,
        modes: File | None = None,
        geometry: bool = False,
        crs: str | None = None,
        out: File | None = None,
        format: Format | None = None,
        shard: tuple[int, int] | str | None = None,
        threads: int | None = None,
        search: Search = "auto",
        progress: Progress = True,
    ) -> _run.Run:
        """Plans the trips of a whole population. Ctrl-C gives it up.

        A TRANSIMS, MATSim or TNTP network needs no table, since its own files say who travels. With TRANSIMS, `trips`
        or `activities` takes their place, and has their columns.

        Args:
            trips: `id,from_lat,from_lon,to_lat,to_lon,depart,mode`, or with `arrive` in place of `depart`.
            activities: Diaries: `household,person,type,lat,lon,start,end,mode[,vehicle]`.
            points: The places that those name by id: `id,lat,lon`.
            time_unit: What a bare number means in their time columns, if not seconds.
            demand: On a GMNS network, trips from zone to zone: `o_zone_id,d_zone_id,volume[,mode]`.
            from_time: When the first of those may leave; 7:00 by default.
            to_time: Before when the last of them leaves; an hour later by default.
            seed: For their departures, and for fractions of trips.
            modes: A `.modes` file, in place of the network's.
            geometry: Whether the legs are to have their courses, as with `--geojson`.
            crs: The system of a projected network's coordinates, such as `"EPSG:32616"`, to give those in degrees.
            out: The run's folder. Without it, a temporary one.
            format: Of the trips and the legs in `out`; `"csv"` by default.
            shard: `(i, n)`, to plan only the i-th of n shares of the households, from 1, for `merge`.
            threads: One for each core by default.
            search: As for `path`.
            progress: Whether a long job shows a bar, or else a function to call with those done and their total.
        """
        return self._batch(_native.Network.route, locals())

    def assign(
        self,
        *,
        trips: Table | None = None,
        activities: Table | None = None,
        points: Table | None = None,
        time_unit: TimeUnit | None = None,
        demand: Table | None = None,
        from_time: Time | None = None,
        to_time: Time | None = None,
        seed: int | None = None,
        gap: float | None = None,
        iterations: int | None = None,
        scale: float | None = None,
        period: Duration | None = None,
        equation: str | None = None,
        resume: bool = False,
        modes: File | None = None,
        geometry: bool = False,
        crs: str | None = None,
        out: File | None = None,
        format: Format | None = None,
        threads: int | None = None,
        search: Search = "auto",
        progress: Progress = True,
    ) -> _run.Run:
        """Routes, loads the roads and routes again, until few can gain. The run also has `links` and `iterations`.

        Args:
            gap: It stops when the plans cost at most this share more than the cheapest; 0.01 by default.
            iterations: It stops after so many in any case; 100 by default.
            scale: The vehicles that one plan stands for; 1 by default, or as the model says.
            period: The length of the periods in which vehicles are counted; `"15min"` by default.
            equation: One volume-delay function for all links, such as `"BPR, 0.15, 4, 1"`.
            resume: Whether to go on from the last whole iteration in `out`, as after Ctrl-C.

        The other arguments are those of `route`.
        """
        if resume and out is None:
            raise InputError("error: --resume needs --out")
        return self._batch(_native.Network.assign, locals())

    def skim(
        self,
        zones: Table | None = None,
        *,
        modes: _skims.Modes,
        depart: _skims.Departures,
        window: Duration | None = None,
        percentile: float | None = None,
        threads: int | None = None,
        search: Search = "auto",
        progress: Progress = True,
    ) -> pa.Table:
        """The time and the cost between all pairs of zones, with a row for each pair that has a path.

        The columns are `from,to,mode,period,seconds,metres,generalised_cost,walk,wait,ride,boardings,cost`.

        Args:
            zones: `id,lat,lon` or `id,geometry`; on TRANSIMS `id,location`, on MATSim `id,link`, and on GMNS nodes'
                ids. GMNS and TNTP have their own by default.
            modes: One, several, or a dictionary that names them.
            depart: One time, several, or a dictionary that names the periods.
            window: Trips leave at each minute of so long a time, such as `"1h"`, and the median is given.
            percentile: Another of those than the median.

        The other arguments are those of `route`.
        """
        arguments, scratch = locals(), Scratch()
        try:
            return _tables.decode(self._skim(arguments, scratch.path / "skim.parquet").path)
        finally:
            scratch.remove()

    def write_skim(
        self,
        out: File,
        zones: Table | None = None,
        *,
        modes: _skims.Modes,
        depart: _skims.Departures,
        window: Duration | None = None,
        percentile: float | None = None,
        missing: float | None = None,
        reach: str | Iterable[str] = (),
        shard: tuple[int, int] | str | None = None,
        threads: int | None = None,
        search: Search = "auto",
        progress: Progress = True,
    ) -> _skims.SkimFile:
        """Writes a skim to a file, and never holds it in memory.

        Args:
            out: It ends in `.csv`, `.parquet` or `.omx`.
            missing: What OMX has for a pair with no path; NaN by default.
            reach: Such as `"jobs:45min"`: it also writes how much of a column of the zones each can reach in a time.
            shard: `(i, n)`, to search only from the i-th of n shares of the zones, for `merge_skims`.

        The other arguments are those of `skim`.
        """
        return self._skim({**locals(), "reach": _values.several(reach)}, out)

    def check(
        self,
        *,
        trips: Table | None = None,
        activities: Table | None = None,
        points: Table | None = None,
        time_unit: TimeUnit | None = None,
        demand: Table | None = None,
    ) -> str:
        """Describes the network's size and its islands, and looks for faults in any demand, without routing.

        Raises:
            InputError: With each fault, such as a point that is off the network.
        """
        options = self._options(locals())
        with Watcher(progress=True) as watcher:
            return self._network.check(options, watcher)

    def _options(self, arguments: dict[str, Any], **more: object) -> dict[str, object]:
        """A job's arguments as the native module takes them."""
        options = {**arguments, "shard": _values.shard(arguments.get("shard")), **more}
        modes = options.get("modes") or self._sources.get("modes")
        options.update({name: _tables.encode(name, arguments.get(name), modes) for name in _TABLES})
        options.update({name: _values.time(name, arguments.get(name)) for name in _TIMES})
        return options

    def _batch(self, job: Callable[..., object], arguments: dict[str, Any]) -> _run.Run:
        out, format = arguments["out"], arguments["format"]
        usual = "parquet" if out is None else "csv"
        options = self._options(arguments, modes=_values.optional_path(arguments["modes"]), format=format or usual)
        with Watcher(arguments["progress"]) as watcher:
            return _run.written(out, lambda folder: job(self._network, {**options, "out": folder}, watcher))

    def _skim(self, arguments: dict[str, Any], out: File) -> _skims.SkimFile:
        modes, depart = _skims.encode_modes(arguments["modes"]), _skims.encode_departures(arguments["depart"])
        with Watcher(arguments["progress"], "rows") as watcher:
            self._network.skim(self._options(arguments, modes=modes, depart=depart, out=_values.path(out)), watcher)
        return _skims.SkimFile(out)


def demo(folder: File = "modec-demo", *, blocks: int = 16, households: int = 2000) -> Network:
    """Writes the small town of `modec demo` as a TRANSIMS model, and opens it with its `town.modes`.

    Args:
        folder: Files that are there already are kept, so that edits survive.
        blocks: The town's width, from 8 to 300.
        households: How many live there.
    """
    town = _values.path(folder)
    _native.write_demo_town({"folder": town, "blocks": blocks, "households": households}, Watcher())
    return Network.from_transims(town / "Router.ctl", modes=town / "town.modes")
