"""Every test gets its own data folder, one worker, and the same examples on every run."""

import gc
import os
import pickle
import shutil
import sys
import textwrap

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

from fallbook.commands import cli
from fallbook.ground import quick_start, reach
from fallbook.ground.paths import packaged_book, replacing
from fallbook.ground.syntax import digest
from fallbook.report import display
from fallbook.simulation import scenario, trials

gc.set_threshold(100_000)  # As in a run. The usual 700 would cost a tenth of the time.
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


@pytest.fixture(scope="session")
def one_person(tmp_path_factory):
    """Simulate each person once for all the tests and workers. No test can change their signals."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    record_all, people = trials.record_all, {}

    def one(script, person, *options):
        name = digest((scenario.read_scenario(script), person, options))
        file = shared / f"person-{name}"
        if name not in people:
            if not file.exists():
                with replacing(file) as temporary:
                    temporary.write_bytes(pickle.dumps(record_all(script, [person], *options)))
            people[name] = pickle.loads(file.read_bytes())
            for signals in (recording.acceleration for recording in people[name]):
                for place, own in signals.items():
                    signals[place] = np.frombuffer(own.tobytes(), own.dtype).reshape(own.shape)
        return people[name]

    return one


@pytest.fixture(scope="module")
def remembered_people(one_person):
    """Have a file of tests use those people, and parse each scenario once."""
    parse, parsed = scenario._parse, {}

    def parse_once(path):
        if (content := path.is_file() and path.read_bytes()) not in parsed:
            parsed[content] = parse(path)
        return parsed[content]

    def record_all(script, people, repeats, seed, rate_hz, troubles):
        planted = scenario.read_scenario(script).troubles if troubles is None else tuple(troubles)
        options = repeats, seed, rate_hz, planted
        numbers = trials._person_numbers(people)
        return [trial for number in numbers for trial in one_person(script, str(number), *options)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scenario, "_parse", parse_once)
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
