"""A Python that is forked from the server behaves as a new one would."""

import os
import signal
import subprocess
import tempfile
import time

import psutil
import pytest

from fallbook.ground import quick_start
from fallbook.ground.quick_start import ADDRESS, CAN_FORK, PYTHON

pytestmark = pytest.mark.skipif(not CAN_FORK, reason="only Linux has the server")

IS_WARM = "import sys; print('seaborn' in sys.modules)"


def python(code, *arguments, **options):
    return subprocess.run([*PYTHON, code, *arguments], capture_output=True, text=True, **options)


def waiting(code=""):
    """A Python that has started a child and now waits, with the process numbers of both."""
    program = f"""import os, subprocess, time
try:
    print(os.getpid(), subprocess.Popen(["sleep", "60"]).pid, flush=True)
    for _ in range(600): time.sleep(0.1)
except KeyboardInterrupt:
    {code or "pass"}"""
    process = subprocess.Popen([*PYTHON, program], stdout=subprocess.PIPE, text=True)
    return process, [psutil.Process(int(own)) for own in process.stdout.readline().split()]


def have_ended(processes):
    def runs(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while any(map(runs, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)
    return not any(map(runs, processes))


@pytest.mark.parametrize("is_served", [True, False])
def test_it_has_its_callers_streams_folder_environment_and_exit_code(is_served, tmp_path):
    (tmp_path / "mine.py").write_text("WORD = 'own'\n")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "SAID": "é"}
    if not is_served:
        environment[ADDRESS] = str(tmp_path / "gone")
    code = f"{IS_WARM}; import os, mine; print(mine.WORD, os.environ['SAID'], input(), os.getcwd())"
    code += "; print(sys.argv[1:], 'fallbook' in sys.modules, file=sys.stderr); sys.exit(7)"
    done = python(code, "a b", input="typed\n", cwd=tmp_path, env=environment)
    assert done.stdout == f"{is_served}\nown é typed {tmp_path}\n"
    assert (done.stderr, done.returncode) == ("['a b'] False\n", 7)


def test_two_forks_draw_different_numbers():
    code = "import random, numpy; print(random.random(), numpy.random.random())"
    first, second = (python(code).stdout.split() for _ in range(2))
    assert first[0] != second[0] and first[1] != second[1]


def test_an_interrupt_reaches_the_fork_even_of_a_server_in_the_background(monkeypatch):
    monkeypatch.delenv(ADDRESS)
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)  # As a shell leaves it after `&`.
    try:
        with quick_start.server():
            process, _ = waiting("raise SystemExit(5)")
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 5
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("victim", ["the caller", "the fork"])
def test_a_kill_of_either_leaves_nothing_running(victim):
    process, family = waiting()
    (process if victim == "the caller" else family[0]).kill()
    assert process.wait(20) != 0 and have_ended(family)


def test_a_server_ends_with_its_block(monkeypatch):
    monkeypatch.delenv(ADDRESS)
    before = set(psutil.Process().children())
    with quick_start.server():
        started = set(psutil.Process().children()) - before
    assert len(started) == 1 and have_ended(started) and ADDRESS not in os.environ


def test_a_temporary_folder_too_deep_for_a_socket_only_costs_time(monkeypatch, tmp_path):
    (deep := tmp_path / ("deep" * 30)).mkdir()
    monkeypatch.delenv(ADDRESS)
    monkeypatch.setattr(tempfile, "tempdir", str(deep))
    with quick_start.server():
        assert python(IS_WARM).stdout == "False\n"
