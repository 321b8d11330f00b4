"""Every test gets its own data folder, one worker, and the same examples on every run."""

import functools
import shutil
import sys
import textwrap

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

from fallbook.commands import cli
from fallbook.ground import quick_start, reach
from fallbook.ground.paths import packaged_book
from fallbook.report import display
from fallbook.simulation import trials

matplotlib.use("agg")
settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")

TINY = """
# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Tiny

# %% tags=["parameters", "remove-cell"]
from fallbook.lesson import declare, start

declare()
dataset: str = "simulated"  # The data set.
size_m: float = 2.0  # A length. [0 to 10 m]
shape: str = "square"  # Its shape. [square | round]
label: str = "plain"  # Any text.

# %%
run = start()

# %%
import tiny_method

run.results.add("area/tiny", tiny_method.area(size_m))
run.finish(f"The {label} area is {tiny_method.area(size_m)}.")

# %% [markdown]
# ## Exercises

# %% tags=["solution"]
def twice(x):
    # BEGIN SOLUTION
    return 2 * x
    # END SOLUTION
"""


@pytest.fixture(scope="session", autouse=True)
def python_server():
    """The kernels of all the tests are forks of one Python."""
    with quick_start.server():
        yield


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("FALLBOOK_HOME", str(folder))
    monkeypatch.setenv("FALLBOOK_WORKERS", "1")
    monkeypatch.setattr(display.page, "words", {})  # A run on a study leaves its words here.
    # Each test's own modules lie in another folder, which a real process never meets.
    reach._elsewhere.cache_clear()
    return folder


@pytest.fixture(scope="module")
def remembered_people():
    """Simulate each person once for a whole file of tests. No test can change their signals."""
    plain = trials.record_all

    @functools.cache
    def one(scenario, person, *options):
        recordings = plain(scenario, [str(person)], *options)
        for signals in (recording.acceleration for recording in recordings):
            for name, own in signals.items():
                signals[name] = np.frombuffer(own.tobytes(), own.dtype).reshape(own.shape)
        return recordings

    def record_all(scenario, people, repeats, seed, rate_hz, troubles):
        options = repeats, seed, rate_hz, troubles if troubles is None else tuple(troubles)
        numbers = trials._person_numbers(people)
        return [trial for number in numbers for trial in one(scenario, number, *options)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trials, "record_all", record_all)
        yield


@pytest.fixture
def command(capfd):
    """Run `fallbook` in this process, and give its exit code and all that it printed."""

    def run(*arguments):
        capfd.readouterr()
        code = cli.main([str(argument) for argument in arguments])
        printed = "".join(capfd.readouterr())
        assert "Traceback (most recent call last)" not in printed
        return code, printed

    return run


@pytest.fixture
def tiny_book(tmp_path, monkeypatch):
    """Work in a book of one quick notebook. Call the result to rewrite its method."""
    root = tmp_path / "mon livre é"
    (root / "notebooks").mkdir(parents=True)
    (root / "book" / "runs").mkdir(parents=True)
    (root / "notebooks" / "tiny.py").write_text(TINY.lstrip(), encoding="utf-8")
    (root / "book" / "runs.yml").write_text("chapters:\n  tiny:\n    simulated:\n")
    shutil.copy(packaged_book() / "book" / "runs" / "conftest.py", root / "book" / "runs")

    def method(body):
        source = "import os, time, warnings\n\ndef area(x):\n" + textwrap.indent(body, "    ")
        (root / "tiny_method.py").write_text(source + "\n", encoding="utf-8")

    method("return x * x")
    monkeypatch.chdir(root)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    return method
