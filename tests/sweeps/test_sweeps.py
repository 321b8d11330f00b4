"""Sweeps on local cores, and on a real Dask scheduler with two workers on loopback."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

from fallbook import cache

NOTING = "open('calls', 'a').write(f'{x} {os.getppid()}\\n')\n"


@pytest.fixture
def spawn():
    """Start Python in a process group of its own, and leave nothing running."""
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", *arguments]
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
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
    monkeypatch.setattr("fallbook._IMPORTED_AT", time.time() + 1)
    code, printed = command(
        "sweep", "tiny", "-p", "size_m", "1,2,3", "-p", "size_m", "4", "--out", "out"
    )
    table = pd.read_csv("out/sweep.csv").set_index("size_m")
    assert code == 1 and "2 of 4 points failed" in printed
    assert table.value.dropna().to_dict() == {1: -1, 4: 0.5}
    assert "ZeroDivisionError" in table.error[2] and "code 7" in table.error[3]
    assert Path("out/sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(os.name == "nt", reason="it kills a process group")
def test_a_killed_sweep_resumes(tiny_book, spawn):
    tiny_book(NOTING + "while x == 2 and not os.path.exists('go'): time.sleep(0.05)\nreturn x")
    arguments = "fallbook", "sweep", "tiny", "-p", "size_m", "1,2", "--out", "out"
    first = spawn(*arguments)
    wait_until(lambda: len(calls()) == 3 and cache.size()[0] == 1)
    os.killpg(first.pid, signal.SIGKILL)
    Path("go").touch()
    Path("calls").unlink()
    assert spawn(*arguments).wait(120) == 0
    assert {size for size, _ in calls()} == {"2.0"}
    assert pd.read_csv("out/sweep.csv").value.tolist() == [1, 2]


@pytest.mark.skipif(os.name == "nt", reason="it kills a process group")
def test_a_cluster_that_loses_a_worker_gives_the_local_table(tiny_book, spawn):
    tiny_book(NOTING + "while not os.path.exists('go'): time.sleep(0.05)\nreturn x * x")
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    spawn("dask", "scheduler", *local, "--port", "0", "--scheduler-file", "scheduler.json")
    wait_until(
        lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}")
    )
    address = json.loads(Path("scheduler.json").read_text())["address"]
    workers = [
        spawn("dask", "worker", address, *local, "--nthreads", "1", "--no-nanny") for _ in "ab"
    ]

    sweep = "fallbook", "sweep", "tiny", "-p", "size_m", "1,2,3,4"
    remote = spawn(*sweep, "--scheduler", address, "--out", "remote")
    wait_until(lambda: {int(pid) for _, pid in calls()} == {worker.pid for worker in workers})
    os.killpg(workers[0].pid, signal.SIGKILL)
    Path("go").touch()
    assert remote.wait(120) == 0

    cache.clear()
    assert spawn(*sweep, "--out", "local").wait(120) == 0
    assert Path("remote/sweep.csv").read_text() == Path("local/sweep.csv").read_text()
    assert pd.read_csv("remote/sweep.csv").value.tolist() == [1, 4, 9, 16]


def test_a_worker_with_other_code_or_data_refuses_the_point(tiny_book):
    from fallbook.sweeps.point import evaluate

    source = Path("notebooks/tiny.py").read_text()
    assert "differ" in evaluate(source, {"dataset": "simulated"}, "another hash", ".")["error"]
