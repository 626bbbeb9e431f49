"""Python's values as the text that the command line takes."""

import datetime
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, runtime_checkable


@runtime_checkable
class Point(Protocol):
    """A point in degrees, as Shapely has it."""

    @property
    def x(self) -> float:
        """Its longitude."""

    @property
    def y(self) -> float:
        """Its latitude."""


File: TypeAlias = str | os.PathLike[str]
Time: TypeAlias = str | float | datetime.time | datetime.timedelta
Duration: TypeAlias = str | float | datetime.timedelta
Place: TypeAlias = str | int | Sequence[float] | Point
Search: TypeAlias = Literal["auto", "table", "reference"]
Format: TypeAlias = Literal["csv", "parquet"]


def path(file: File) -> Path:
    """It is absolute, so that it holds in another working directory, and in another process."""
    return Path(os.path.expanduser(file)).absolute()


def optional_path(file: File | None) -> Path | None:
    return None if file is None else path(file)


def several(values: object) -> list[Any]:
    """One value stands for a list of one."""
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str | bytes) else [values]


def _is_number(value: object) -> bool:
    # NumPy counts its `timedelta64` as an integer, whatever its unit.
    return isinstance(value, numbers.Real) and type(value).__name__ not in ("bool", "timedelta64")


def number(value: float) -> str:
    return str(value).removesuffix(".0")


def clock(span: datetime.timedelta) -> str:
    minutes, rest = divmod(abs(span), datetime.timedelta(minutes=1))
    fraction = f".{rest.microseconds:06}".rstrip("0").rstrip(".")
    return f"{'-' if span.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}{fraction}"


def time(name: str, value: Time | None) -> str | None:
    """A time of day, or a length of time. A number is seconds."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return clock(value)
    if _is_number(value):
        return number(value)
    raise TypeError(f'{name}: expected text such as "8:30", seconds, a time or a timedelta, found {value!r}')


def date(value: str | datetime.date | None) -> str | None:
    return value.strftime("%Y-%m-%d") if isinstance(value, datetime.date) else value


def place(name: str, value: Place | None) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Point):
        return f"{value.y},{value.x}"
    parts = several(value)
    if len(parts) == (2 if isinstance(value, Iterable) else 1) and all(map(_is_number, parts)):
        return ",".join(map(number, parts))
    raise TypeError(f'{name}: expected an id, (lat, lon) or text such as "stop:12", found {value!r}')


def shard(value: tuple[int, int] | str | None) -> str | None:
    return value if value is None or isinstance(value, str) else "/".join(map(str, value))


def settings(values: Mapping[str, object] | None) -> list[str]:
    """`None` removes a key."""
    if not isinstance(values, Mapping | None):
        raise TypeError(f"set: expected a dictionary, found {values!r}")

    def text(value: object) -> str:
        if isinstance(value, os.PathLike):
            return str(path(value))
        return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)

    return [f"{key}={text(value)}" for key, value in (values or {}).items()]
