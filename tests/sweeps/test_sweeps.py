"""Sweeps on local cores, and on a real Dask scheduler with two workers on loopback."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from fallbook.datasets import store
from fallbook.ground import cache, quick_start
from fallbook.recording import Recording
from fallbook.sweeps import running
from fallbook.sweeps.inputs import code_hash
from fallbook.sweeps.point import evaluate_here

SWEEP = "sweep", "tiny", "-p", "size_m", "1,2"
NOTING = "open('calls', 'a').write(f'{x} {os.getppid()}\\n')\n"
kills_a_group = pytest.mark.skipif(os.name == "nt", reason="it kills a process group")


@pytest.fixture(autouse=True)
def trusting_new_code(monkeypatch):
    """The tiny book's method is written after this process began, which is no edit in a sweep."""
    monkeypatch.setattr("fallbook._IMPORTED_AT", math.inf)


@pytest.fixture
def local_points_here(monkeypatch):
    """Spare each local point its own process, where that process is not what is tested."""

    def one_by_one(jobs):
        return ((number, evaluate_here(*job[:3])) for number, job in jobs.items())

    monkeypatch.setattr(running, "_on_cores", one_by_one)
    sys.modules.pop("tiny_method", None)  # Each test has its own.
    yield
    sys.modules.pop("tiny_method", None)


@pytest.fixture
def spawn():
    """Start Python in a process group of its own, and leave nothing running."""
    started = []

    def start(*arguments, **options):
        command = [sys.executable, "-m", *arguments]
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options}
        started.append(subprocess.Popen(command, start_new_session=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def calls():
    return (
        [line.split() for line in Path("calls").read_text().splitlines()]
        if Path("calls").exists()
        else []
    )


def test_a_sweep_survives_a_failing_and_a_crashing_point(tiny_book, command, monkeypatch):
    monkeypatch.setenv("FALLBOOK_WORKERS", "2")
    tiny_book("if x == 3: os._exit(7)\nreturn 1 / (x - 2)")
    code, printed = command(*SWEEP, "-p", "size_m", "3,4", "--out", "out")
    table = pd.read_csv("out/sweep.csv").set_index("size_m")
    assert code == 1 and "2 of 4 points failed" in printed
    assert table.value.dropna().to_dict() == {1: -1, 4: 0.5}
    assert "ZeroDivisionError" in table.error[2] and "code 7" in table.error[3]
    assert Path("out/sweep.png").read_bytes().startswith(b"\x89PNG")
    headlines = pd.read_csv("out/headlines.csv").set_index("size_m")["area/tiny (%)"]
    assert len(headlines) == 4 and headlines[4] == 50


def test_a_point_that_ends_python_without_an_error_has_failed(tiny_book):
    tiny_book("raise SystemExit")
    source = Path("notebooks/tiny.py").read_text()
    outcome = running.evaluate(source, {}, code_hash(source, "", ""), ".")
    assert "ended with code 0" in outcome["error"]


@kills_a_group
def test_a_killed_sweep_resumes(tiny_book, spawn, command, local_points_here):
    tiny_book(NOTING + "while x == 2 and not os.path.exists('go'): time.sleep(0.05)\nreturn x")
    first = spawn("fallbook", *SWEEP, "--out", "out")
    wait_until(lambda: len(calls()) == 3 and cache.size()[0] == 1)
    os.killpg(first.pid, signal.SIGKILL)
    Path("go").touch()
    Path("calls").unlink()
    assert command(*SWEEP, "--out", "out")[0] == 0
    assert {size for size, _ in calls()} == {"2.0"}
    assert pd.read_csv("out/sweep.csv").value.tolist() == [1, 2]


LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
WAITING = NOTING + "while not os.path.exists('go'): time.sleep(0.05)\nreturn x * x"
COUNTING = (
    "from fallbook import datasets\n"
    "return x * sum(len(datasets.load(name)[0]) for name in datasets.present())"
)


def cluster(spawn, workers):
    import distributed

    file = Path("scheduler.json")
    scheduler = spawn("dask", "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    worker = "dask", "worker", address, *LOOPBACK, "--nthreads", "1", "--no-nanny"
    started = [spawn(*worker) for _ in range(workers)]
    with distributed.Client(address) as client:
        client.wait_for_workers(workers, timeout=120)
    return scheduler, address, started


def store_samples(name, samples):
    store.write(name, [Recording(name, "1", "1", "", 10, {"waist": np.ones((samples, 3))})])


@kills_a_group
def test_a_cluster_that_loses_a_worker_gives_the_local_table(
    tiny_book, spawn, command, local_points_here, monkeypatch
):
    def kill_a_busy_worker():
        try:
            wait_until(lambda: {int(pid) for _, pid in calls()} == {own.pid for own in workers})
            (point,) = psutil.Process(workers[0].pid).children()
            workers[0].kill()
            wait_until(lambda: not point.is_running() or point.status() == psutil.STATUS_ZOMBIE)
        finally:
            Path("go").touch()

    tiny_book(WAITING)
    monkeypatch.delenv(quick_start.ADDRESS, raising=False)  # A cluster's workers have no server.
    _, address, workers = cluster(spawn, 2)
    with ThreadPoolExecutor() as meanwhile:
        killing = meanwhile.submit(kill_a_busy_worker)
        assert command(*SWEEP, "--scheduler", address, "--out", "remote")[0] == 0
    killing.result()

    cache.clear()
    assert command(*SWEEP, "--out", "local")[0] == 0
    assert Path("remote/sweep.csv").read_text() == Path("local/sweep.csv").read_text()
    assert pd.read_csv("remote/sweep.csv").value.tolist() == [1, 4]


@kills_a_group
def test_a_lost_scheduler_is_named_without_a_traceback(tiny_book, spawn):
    tiny_book(WAITING)
    scheduler, address, _ = cluster(spawn, 1)
    remote = spawn("fallbook", *SWEEP, "--scheduler", address, stderr=subprocess.PIPE, text=True)
    wait_until(calls)
    scheduler.kill()
    _, printed = remote.communicate(timeout=120)
    assert remote.returncode == 2 and "was lost" in printed and "Traceback" not in printed


def test_a_point_is_redone_when_any_data_that_it_read_changes(
    tiny_book, command, local_points_here
):
    tiny_book(COUNTING)
    for name, samples, done, area in (
        ("a", 3, 0, 3),
        ("a", 3, 2, 3),
        ("b", 4, 0, 7),
        ("a", 5, 0, 9),
    ):
        store_samples(name, samples)
        _, printed = command(*SWEEP, "--out", "out")
        assert f"{done} are already done" in printed
        assert pd.read_csv("out/sweep.csv").value[0] == area


@kills_a_group
def test_a_worker_with_other_data_gives_no_result(tiny_book, spawn, command, monkeypatch, tmp_path):
    tiny_book(COUNTING)
    store_samples("a", 3)
    _, address, _ = cluster(spawn, 1)
    monkeypatch.setenv("FALLBOOK_HOME", str(tmp_path / "client"))
    store_samples("a", 4)
    assert command(*SWEEP, "--out", "out", "--scheduler", address)[0] == 1
    assert pd.read_csv("out/sweep.csv").error.str.contains("data differs").all()


def test_a_worker_with_other_code_refuses_the_point(tiny_book):
    source = Path("notebooks/tiny.py").read_text()
    assert "differ" in evaluate_here(source, {"dataset": "simulated"}, "another hash")["error"]


def test_line_ends_do_not_change_the_hash_and_a_scenario_does(tmp_path):
    scenario, hashes = tmp_path / "own.yml", []
    for text in (b"trials:\n  - a\n", b"trials:\r\n  - a\r\n", b"trials:\n  - b\n"):
        scenario.write_bytes(text)
        hashes.append(code_hash("size = 1", str(scenario), ""))
    assert hashes[0] == hashes[1] != hashes[2]
