"""Spreads the demo town's households over a local Dask cluster.

pip install pandas 'dask[distributed]'
python dask_households.py [FOLDER]
"""

import sys
from pathlib import Path

import modec
import pandas as pd
import pyarrow as pa
from dask.distributed import Client

PARTS = 8


def route(activities: pd.DataFrame, network: modec.Network) -> pa.Table:
    """Runs in a worker, which reads the network from the same paths. Each worker has one core."""
    return network.route(activities=activities, threads=1, progress=False).trips


def spread(network: modec.Network, activities: pd.DataFrame, client: Client) -> pa.Table:
    """A household's members share cars, so its rows must stay in one part."""
    part_of_row = activities.groupby("HHOLD").ngroup() % PARTS
    parts = [client.submit(route, part, network) for _, part in activities.groupby(part_of_row)]
    trips = pa.concat_tables(part.result() for part in parts)
    return trips.sort_by([("household", "ascending"), ("person", "ascending"), ("trip", "ascending")])


def main(folder: Path) -> None:
    """Writes the town, routes it, and saves its trips there."""
    town = modec.demo(folder)
    activities = pd.read_csv(folder / "Activity.txt", sep="\t")
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        trips = spread(town, activities, client).to_pandas()
    trips.to_parquet(folder / "dask_trips.parquet")
    print(f"{(trips.status == 'ok').sum()} of {len(trips)} trips planned")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "modec-demo"))
