"""The cache is never wrong, and no fault loses a result."""

import errno
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from fallbook.datasets import present, store
from fallbook.features.signal import at_rate, magnitude
from fallbook.ground import cache, codehash, workers
from fallbook.methods.published.confidence import Confidence
from fallbook.recording import Recording

PROGRAM = "from fallbook.ground import cache; import method; print(cache.cached(method.answer, 20))"


@pytest.fixture
def method(tmp_path):
    """A user's method that leans on a second module, and notes each time that it really runs."""
    (tmp_path / "method.py").write_text(
        "from helper import EXTRA\n"
        "def answer(x):\n"
        "    open('calls', 'a').write('.')\n"
        "    return x + EXTRA\n"
    )
    (tmp_path / "helper.py").write_text("EXTRA = 1\n")

    def start(before=""):
        command = [sys.executable, "-B", "-c", before + PROGRAM]
        return subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True)

    return start


def answer(process):
    return process.communicate()[0].strip()


def test_a_change_of_imported_code_misses_and_a_comment_does_not(method, tmp_path):
    assert answer(method()) == "21"
    (tmp_path / "helper.py").write_text("EXTRA = 1  # The same.\n")
    assert answer(method()) == "21" and (tmp_path / "calls").read_text() == "."
    (tmp_path / "helper.py").write_text("EXTRA = 2\n")
    assert answer(method()) == "22"


def test_an_edit_in_a_folder_with_no_init_file_misses(method, tmp_path):
    (tmp_path / "helper.py").write_text("from parts.numbers import EXTRA\n")
    (tmp_path / "parts").mkdir()
    for extra, expected in ((1, "21"), (1, "21"), (2, "22")):
        (tmp_path / "parts" / "numbers.py").write_text(f"EXTRA = {extra}\n")
        assert answer(method()) == expected
    assert (tmp_path / "calls").read_text() == ".."


@pytest.mark.parametrize(("engine", "counts"), [("sklearn", False), ("intel", True)])
def test_the_fast_engine_counts_only_where_it_is_named(engine, counts, monkeypatch):
    _, names = codehash.hash_calls([Confidence(engine=engine)])
    hashes = set()
    for version in ("absent", "2025.1"):
        versions = {"sklearnex": version}
        monkeypatch.setattr(codehash, "_version", versions.get)
        hashes.add(codehash.hash_code(names))
    assert (len(hashes) == 2) == counts


def test_code_edited_after_it_was_imported_is_not_cached(method):
    edit = "import fallbook, method, time; time.sleep(0.05);"
    edit += "open('helper.py', 'w').write('EXTRA = 5');"
    assert answer(method(edit + "open('helper.py').close();")) == "21"
    assert answer(method()) == "25"


def test_two_runs_at_once_and_a_kill_in_mid_write_lose_nothing(method):
    kill = "import os, pathlib; pathlib.Path.replace = lambda *_: os._exit(9);"
    assert answer(method(kill)) == "" and cache.size()[0] == 0
    assert [answer(process) for process in [method(), method()]] == ["21", "21"]
    assert cache.size()[0] == 1


def test_data_parameters_and_library_versions_each_miss(monkeypatch):
    def trial(value):
        values = np.zeros((2000, 3))
        values[1000] = value
        return Recording("d", "1", "1", "", 10, {"waist": values})

    for recording, rate_hz, entries in (
        (trial(0), 5, 1),
        (trial(0), 5, 1),
        (trial(1), 5, 2),
        (trial(1), 2, 3),
    ):
        cache.cached(at_rate, recording, rate_hz)
        assert cache.size()[0] == entries
    monkeypatch.setattr(codehash, "_version", lambda name: "999")
    cache.cached(at_rate, trial(1), 2)
    assert cache.size()[0] == 4


@pytest.mark.parametrize("damage", [lambda b: b[:-3], lambda b: b[:-5] + b"12345", lambda b: b""])
def test_a_damaged_entry_is_recomputed(damage):
    cache.cached(magnitude, np.array([3.0, 4, 0]))
    (entry,) = cache.folder().iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert cache.cached(magnitude, np.array([3.0, 4, 0])) == 5
    assert entry.read_bytes() == whole


def test_a_full_disk_costs_only_the_entry(monkeypatch, capsys):
    def full(path, data):
        path.touch()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", full)
    assert cache.cached(magnitude, np.array([3.0, 4, 0])) == 5
    assert "not cached" in capsys.readouterr().err and not list(cache.folder().iterdir())


def test_workers_start_only_once_there_is_enough_to_do_and_then_stay(monkeypatch):
    now_s = [0]
    monkeypatch.setattr(workers, "time", SimpleNamespace(monotonic=lambda: now_s[0]))
    monkeypatch.setattr(workers, "_could_have_shared_s", 0)
    monkeypatch.setenv("FALLBOOK_WORKERS", "2")

    def a_second_of_work(number):
        now_s[0] += 1
        return number, os.getpid()

    def done_here(count):
        results = cache.compute(a_second_of_work, [(number,) for number in range(count)])
        assert [number for number, _ in results] == list(range(count))
        return [process == os.getpid() for _, process in results]

    assert done_here(6) == [True] * 6
    assert done_here(6) == [True] + [False] * 5  # One job shows that the two calls take 12 s.
    assert done_here(2) == [False] * 2


def test_code_with_no_source_runs_uncached():
    assert [cache.cached(lambda n=n: n) for n in (1, 2)] == [1, 2]
    assert cache.size()[0] == 0


def test_clearing_leaves_the_data_sets(command):
    store.write("mine", [Recording("mine", "1", "1", "", 10, {"waist": np.ones((9, 3))})])
    cache.cached(magnitude, np.ones(3))
    assert "1 entries" in command("cache")[1]
    command("cache", "clear")
    assert (cache.size(), present()) == ((0, 0), ["mine"])


def test_an_array_is_hashed_afresh_unless_nothing_can_edit_it():
    from fallbook.ground.codehash import hash_calls

    owner = np.zeros(2000)
    view = owner[:]
    view.flags.writeable = False
    before = hash_calls([view])[0]
    assert hash_calls([np.frombuffer(owner.tobytes())])[0] == before
    owner[0] = 1
    assert hash_calls([view])[0] != before
    # A new array often takes the place in memory of one that has just gone.
    each = [hash_calls([np.frombuffer(np.full(2000, float(n)).tobytes())])[0] for n in range(5)]
    assert len({own for (own,) in each}) == 5
