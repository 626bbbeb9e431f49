"""Threads, signals, pickles and other processes. How soon Ctrl-C takes effect is for the benchmark to say."""

import concurrent.futures
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import modec
import numpy as np
import pandas as pd
import pytest
from support import COMMAND, EXAMPLES, TOWN, command, results

pytestmark = pytest.mark.filterwarnings("ignore:.*fork")
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals, or fork")


@pytest.fixture
def crowd():
    """By the reference search, they take minutes."""
    ids = np.arange(1, 400_001)
    return pd.DataFrame(dict(HHOLD=ids, PERSON=1, TRIP=1, MODE=3, START="8:00", ORIGIN=37, DESTINATION=300 + ids % 200))


class Enough(Exception):
    pass


def interrupt(*_):
    signal.raise_signal(signal.SIGINT)


def wait_for(condition):
    while not condition():
        time.sleep(0.01)


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_ctrl_c_ends_the_threads_and_leaves_no_files(town, crowd, folder, monkeypatch):
    def threads():
        return [task for task in Path("/proc/self/task").iterdir() if "modec" in name_of(task)]

    def name_of(task):
        try:
            return (task / "comm").read_text()
        except OSError:
            return ""

    def interrupt_while_running(*_):
        assert threads()
        interrupt()

    before = results(town.route(out="out").folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "out"))
    zones = {"id": pd.read_csv("town/Activity.txt", sep="\t")["LOCATION"].unique()}
    jobs = [
        lambda **options: town.route(trips=crowd, out="out", **options),
        lambda **options: town.assign(trips=crowd, **options),
        lambda **options: town.skim(zones, modes="Transit", depart="8:00", window="12h", **options),
    ]
    for job in jobs:
        with pytest.raises(KeyboardInterrupt):
            job(search="reference", progress=interrupt_while_running)
        wait_for(lambda: not threads())
        assert results("out") == before
    assert results(town.route(out="out").folder) == before


def test_python_runs_while_a_batch_does(town, crowd):
    """The job's own thread sleeps between its calls to `progress`, and this one must run then."""
    beats, seen = [], []

    def progress(done, total):
        seen.append(len(beats))
        if len(seen) == 4:
            raise Enough

    def route():
        with pytest.raises(Enough):
            town.route(trips=crowd, search="reference", progress=progress)

    usual = sys.getswitchinterval()
    # No thread is then made to give the GIL up.
    sys.setswitchinterval(1000)
    try:
        job = threading.Thread(target=route)
        job.start()
        while job.is_alive():
            beats.append(time.sleep(0.001))
    finally:
        sys.setswitchinterval(usual)
    assert len(seen) == 4
    assert seen[-1] > seen[0]


def test_progress_reaches_its_total(town):
    calls = []
    town.route(progress=lambda *counts: calls.append(counts))
    assert calls[-1] == (60, 60)


@posix
def test_long_work_draws_a_bar_and_short_work_none(town, crowd, capsys):
    town.route(progress=True)
    assert capsys.readouterr().err == ""
    crowd.to_parquet("crowd.parquet")
    script = "import modec; modec.demo('town').route(trips='crowd.parquet', search='reference')"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as job:
        said = b""
        while b"/400000 households" not in said and job.poll() is None:
            said += job.stderr.read1()
        job.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in job.stderr.read()


def test_threads_share_a_network(city, trips):
    def both(depart):
        trip = city.path((45.46, 9.19), (45.48, 9.2), depart=depart, mode="Transit with { walk: 2 }")
        return trip, city.route(trips=trips.assign(depart=depart)).legs

    departures = range(28800, 30400, 100)
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(both, departures)) == list(map(both, departures))


def test_a_network_pickles_as_its_sources(city, trips, monkeypatch):
    speeds = pd.DataFrame({"way": [2], "start": ["0:00"], "end": ["24:00"], "speed": [5]})
    slow = modec.Network.from_osm("city.osm.pbf", "feed.zip", "2024-03-05", speeds=speeds, bicycle_speed=2)
    Path("my.modes").write_text("Mine = Drive > Walk\n")
    pickled = pickle.dumps((slow, modec.compile("Mine", modes="my.modes")))
    assert len(pickled) < 3000
    monkeypatch.chdir(Path.home())
    network, language = pickle.loads(pickled)
    assert network.route(trips=trips).legs == slow.route(trips=trips).legs != city.route(trips=trips).legs
    assert language.accepts("wcw")


def test_an_edited_file_is_read_again(town):
    arrival = town.path(37, 289, depart="8:00", mode=20).arrive
    Path("town/town.modes").write_text("20 = Walk\n")
    assert town.path(37, 289, depart="8:00", mode=20).arrive > arrival


def plan(network):
    return network.path(37, 289, depart="8:00", mode="Easy"), network.route()


@pytest.mark.parametrize("start", ["spawn", pytest.param("fork", marks=posix)])
def test_workers_may_start_after_the_parent_has_routed(town, start):
    trip, run = plan(town)
    with multiprocessing.get_context(start).Pool(2) as pool:
        for their_trip, their_run in pool.map(plan, [town] * 3):
            assert (their_trip, their_run.legs) == (trip, run.legs)


def test_the_dask_example():
    subprocess.run([sys.executable, EXAMPLES / "python" / "dask_households.py", "town"], check=True)
    modec.demo("town").route(out="whole", format="parquet")
    whole = pd.read_parquet("whole/trips.parquet")
    assert len(whole) > 4000
    pd.testing.assert_frame_equal(pd.read_parquet("town/dask_trips.parquet"), whole)


def test_the_command_is_installed(town):
    assert command("--version").stdout == f"modec {modec.__version__}\n"
    assert "Usage: modec" in command("nonsense", status=2).stderr
    module = subprocess.run([sys.executable, "-m", "modec", "compile", "Walk", "--test=c"], check=False)
    assert module.returncode == 1


@posix
def test_the_command_answers_to_the_routers_name_and_to_ctrl_c(town, crowd):
    Path("Router").symlink_to(COMMAND)
    assert "Takes the place" in subprocess.run(["./Router", "-H"], capture_output=True, text=True, check=True).stdout
    crowd.to_parquet("town/crowd.parquet")
    keys = ["--set=ACTIVITY_FILE=", "--set=TRIP_FILE=crowd.parquet"]
    with subprocess.Popen([COMMAND, "route", *TOWN, *keys, "--search=reference", "--out=out"]) as job:
        wait_for(lambda: Path("out/.trips.csv.partial").exists() or job.poll() is not None)
        job.send_signal(signal.SIGINT)
    assert (job.returncode, os.listdir("out")) == (130, [])
