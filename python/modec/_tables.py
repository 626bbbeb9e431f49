"""Tables on their way in and out. Both ways they pass as Parquet, so the rules of files are the only ones.

pyarrow is imported on first use, since the `modec` command has no need of it.
"""

from __future__ import annotations

import datetime
import json
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from . import _values
from ._errors import InputError
from ._language import Language, cell_text

if TYPE_CHECKING:
    import pyarrow as pa


class Frame(Protocol):
    """A table of pandas, GeoPandas, Polars or pyarrow."""

    @property
    def columns(self) -> Any:
        """Each library has its own kind."""


class ArrowStream(Protocol):
    """Anything else that gives Arrow data, such as a query of DuckDB."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Table: TypeAlias = _values.File | Frame | ArrowStream | dict[str, Any]


def encode(name: str, table: Table | None, modes: object = None) -> Path | tuple[str, bytes] | None:
    """A file's path, or else the name to blame a table by and its bytes. `modes` is the job's `.modes` file."""
    if table is None:
        return None
    if isinstance(table, str | os.PathLike):
        return _values.path(table)
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pa.BufferOutputStream()
    try:
        columns = [
            (title, _from_objects(cells, modes) if isinstance(cells, list) else cells)
            for title, cells in _columns(name, table)
        ]
        columns = [(title, cells) for title, cells in columns if not pa.types.is_nested(cells.type)]
        plain = pa.Table.from_arrays([_storable(cells) for _, cells in columns], [title for title, _ in columns])
        pq.write_table(plain, file, compression="none", use_dictionary=False, write_statistics=False)
    except (pa.ArrowException, UnicodeError) as error:
        raise InputError(f"error: <{name}>: cannot be read: {error}") from error
    return f"<{name}>", file.getvalue().to_pybytes()


def _columns(name: str, table: Any) -> list[tuple[str, Any]]:
    """Each is an array of Arrow, or a list of Python's objects."""
    import pyarrow as pa

    pandas = sys.modules.get("pandas")
    if pandas and isinstance(table, pandas.DataFrame):
        # ActivitySim, for one, keeps its ids in the index.
        levels = [(title, level) for level, title in enumerate(table.index.names) if title and title not in table]
        series = [*((title, table.index.get_level_values(level)) for title, level in levels), *table.items()]
        return [(str(title), _from_series(cells, pandas)) for title, cells in series]
    polars = sys.modules.get("polars")
    if polars and isinstance(table, polars.DataFrame):
        is_foreign = (polars.Object, getattr(polars, "Int128", None))
        return [(cells.name, cells.to_list() if cells.dtype in is_foreign else cells.to_arrow()) for cells in table]
    if isinstance(table, dict):
        for title, cells in table.items():
            if isinstance(cells, str | bytes | Mapping) or not isinstance(cells, Iterable):
                raise TypeError(f"{name}: column {title}: expected a list or an array, found {type(cells).__name__}")
        return [(str(title), cells if isinstance(cells, list) else pa.array(cells)) for title, cells in table.items()]
    if hasattr(table, "__arrow_c_stream__"):
        whole = pa.table(table)
        return list(zip(whole.column_names, whole.columns, strict=True))
    found = f"{type(table).__module__.partition('.')[0]}.{type(table).__name__}"
    raise TypeError(f"{name}: expected a file, or a table of pandas, Polars or pyarrow, found {found}")


def _from_series(cells: Any, pandas: Any) -> Any:
    import pyarrow as pa

    if cells.dtype.name == "geometry":
        shapes = sys.modules["geopandas"].GeoSeries(cells)
        return list((shapes if shapes.crs is None else shapes.to_crs("EPSG:4326")).to_wkb())
    if cells.dtype.kind != "O" or isinstance(cells.dtype, pandas.StringDtype | pandas.ArrowDtype):
        try:
            return pa.array(cells, from_pandas=True)
        except (pa.ArrowException, TypeError):
            pass
    return [None if is_gap else cell for cell, is_gap in zip(cells, cells.isna(), strict=True)]


def _from_objects(cells: list[Any], modes: object = None) -> Any:
    """They may be of any mixture of types, so each becomes the text that a file would have."""
    import pyarrow as pa

    pandas = sys.modules.get("pandas")

    def text(cell: object) -> str | None:
        if cell is None or isinstance(cell, str):
            return cell
        if isinstance(cell, Language):
            return cell_text(cell, modes)
        if pandas and (cell is pandas.NA or cell is pandas.NaT):
            return None
        if isinstance(cell, datetime.timedelta):
            return _values.clock(cell)
        if isinstance(cell, float):
            return None if cell != cell else _values.number(cell)
        if isinstance(cell, bytes):
            return cell.decode(errors="replace")
        return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)

    if any(isinstance(cell, bytes) for cell in cells) and all(isinstance(cell, bytes | None) for cell in cells):
        return pa.array(cells, pa.large_binary())
    return pa.array(map(text, cells), pa.large_string(), size=len(cells))


def _storable(cells: Any) -> Any:
    """pyarrow cannot write the intervals of DuckDB, nor in every version UUIDs and the views of Polars."""
    import pyarrow as pa

    if pa.types.is_dictionary(cells.type):
        chunks = [_storable(chunk.dictionary).take(chunk.indices) for chunk in getattr(cells, "chunks", [cells])]
        return pa.chunked_array(chunks) if chunks else pa.nulls(0)
    if pa.types.is_interval(cells.type):
        return _from_objects([span and (_span(span) if span.months == 0 else span) for span in cells.to_pylist()])
    if cells.type == pa.uuid():
        return _from_objects(cells.to_pylist())
    if pa.types.is_string_view(cells.type):
        return cells.cast(pa.large_string())
    return cells.cast(pa.large_binary()) if pa.types.is_binary_view(cells.type) else cells


def _span(interval: Any) -> datetime.timedelta:
    return datetime.timedelta(days=interval.days, microseconds=interval.nanoseconds / 1000)


def decode(parquet: bytes | Path) -> pa.Table:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with pq.ParquetFile(pa.BufferReader(parquet) if isinstance(parquet, bytes) else parquet) as file:
        # pyarrow 18 cannot read a file without rows.
        return file.read() if file.num_row_groups else file.schema_arrow.empty_table()


def with_geometry(table: pa.Table, shapes: list[bytes], is_in_degrees: bool) -> pa.Table:
    """Marked as both GeoArrow and GeoParquet want, so that GeoPandas opens the table, or a file of it."""
    import pyarrow as pa

    system = {"crs": "EPSG:4326", "crs_type": "authority_code"} if is_in_degrees else {}
    marks: dict[Any, Any] = {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": json.dumps(system)}
    # In GeoParquet, degrees go without saying.
    column: dict[str, object] = {"encoding": "WKB", "geometry_types": [], **({} if is_in_degrees else {"crs": None})}
    geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
    field = pa.field("geometry", pa.binary()).with_metadata(marks)
    return table.append_column(field, pa.array(shapes, pa.binary())).replace_schema_metadata({"geo": json.dumps(geo)})
