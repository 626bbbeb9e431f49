"""One planned trip."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass(frozen=True)
class Trip:
    """What `Network.path` finds, with the values of `modec path --json`. It prints as directions.

    Attributes:
        depart: In seconds after midnight.
        arrive: The same.
        word: The path's letters, one a link.
        alternative: Which alternative of a preference it follows, from 1.
        generalised_cost: In seconds at weight 1.
        nodes: The ids of the junctions that it passes.
        legs: A row for each unbroken run of a mode.
    """

    depart: int
    arrive: int
    word: str
    alternative: int
    generalised_cost: float
    nodes: list[str]
    legs: pa.Table
    _directions: str = field(compare=False)

    def __repr__(self) -> str:
        return self._directions.rstrip("\n")


def decode(text: str, directions: str) -> Trip:
    import pyarrow as pa

    columns: dict[str, pa.DataType] = {
        "mode": pa.string(),
        **dict.fromkeys(["depart", "arrive", "wait"], pa.int64()),
        **dict.fromkeys(["from", "to", "from_name", "to_name"], pa.string()),
        "metres": pa.int64(),
        **dict.fromkeys(["route_id", "trip_id", "line"], pa.string()),
        "cost": pa.int64(),
        "streets": pa.list_(pa.string()),
    }
    values = json.loads(text)
    legs = pa.Table.from_pylist([{"streets": [], **leg} for leg in values.pop("legs")], pa.schema(columns))
    return Trip(**values, legs=legs, _directions=directions)
