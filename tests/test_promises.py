"""What was written against a release, or stored with one, still works."""

import ast
import csv
import importlib
import inspect
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest

from fallbook import datasets
from fallbook.chapters.transfer import laboratories
from fallbook.contents.book import Book
from fallbook.ground.codehash import hash_code
from fallbook.lab import controls
from fallbook.methods.ours.jolt_model import JoltModel, load_weights
from fallbook.methods.ours.network import model_file
from fallbook.methods.ours.network.detector import JoltNetwork
from fallbook.publishing import editions, recorded_runs, scorecard
from fallbook.publishing.findings import Findings
from fallbook.publishing.script import run_cells
from fallbook.released.run import Run
from fallbook.simulation import simulate

pytestmark = pytest.mark.usefixtures("remembered_people")

RELEASES = ["83e87f1", "1010420"]
CHECKOUT = Path(__file__).resolve().parents[1]
# SFU's events fill their trials, and two methods are told its answers, so these could not vary.
NO_RESULT = re.compile(
    r"context/sfu (other_alarms/.*|right/(learned-)?context:(sit_down|lie_down|sit_to_stand))"
)
# No manual showed the modules inside these, and the notebooks' imports have a test of their own.
NEVER_SHOWN = tuple(
    f"fallbook.{name}." for name in ("reading", "screening", "studies", "report.moving")
)
# Each chapter's quickest run, and a result that only its whole study has.
SMALL = {
    "direction": ("direction/x-first", {}),
    "activity": ("accuracy/lag-4", {"sensors": ["neck"], "train_every": 4}),
    "placement": ("classifier/svm", {"placements": ["chest"]}),
    "rehab": ("rate/hip:knn-5", {"shuffles": 1, "svm_cost": 1, "neighbours": 5}),
    "context": ("accuracy/threshold-averaged", {"methods": ["threshold"]}),
    "transfer": ("balanced/ours:waist", {"methods": ["drop"], "copies": 0, "trees": 40}),
    "alarms": ("false_alarms_an_hour/swing", {}),
}


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """A release's files, from the repository's history."""
    try:
        command = ["git", "archive", "--format=zip", request.param]
        packed = subprocess.run(command, cwd=CHECKOUT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the releases are read from git history, which is not here")
    folder = tmp_path_factory.mktemp("release")
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        archive.extractall(folder)
    return folder


def run_with(release, code):
    """Run some code on the released library."""
    environment = {**os.environ, "PYTHONPATH": str(release / "src")}
    code = f"import fallbook; assert fallbook.__file__.startswith({str(release)!r})\n{code}"
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def assert_callable_as_before(definition, current):
    before = [argument.arg for argument in definition.args.args if argument.arg != "cls"]
    keywords = zip(definition.args.kwonlyargs, definition.args.kw_defaults, strict=True)
    now = dict(inspect.signature(current).parameters)
    for argument, default in keywords:
        own = now.pop(argument.arg)
        assert default is None or own.default is not inspect.Parameter.empty
    assert list(now)[: len(before)] == before, current
    optional = before[len(before) - len(definition.args.defaults) :] + list(now)[len(before) :]
    starred = inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD
    for name in optional:
        assert now[name].default is not inspect.Parameter.empty or now[name].kind in starred


def test_every_name_in_the_manual_takes_the_same_arguments(release):
    pages = [release / "book/manual/library.md", *release.glob("book/manual/library/*.md")]
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    names = re.findall(r"automodule:: (\S+)", manual)
    assert len(names) > 30
    for name in names:
        path, module = release / "src" / name.replace(".", "/"), importlib.import_module(name)
        source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        for node in ast.parse(source.read_bytes()).body:
            if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
                assert_callable_as_before(node, getattr(module, node.name))
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                current = getattr(module, node.name)
                for member in node.body:
                    is_public = isinstance(member, ast.FunctionDef) and member.name[0] != "_"
                    if is_public and inspect.isfunction(method := getattr(current, member.name)):
                        assert_callable_as_before(member, method)
                fields = [m.target.id for m in node.body if isinstance(m, ast.AnnAssign)]
                assert list(getattr(current, "__annotations__", {}))[: len(fields)] == fields
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                assert all(hasattr(module, own) for own in ast.literal_eval(node.value))


def test_a_run_takes_every_call_that_it_took(release):
    source = ast.parse((release / "src/fallbook/report/run.py").read_bytes())
    (before,) = (node for node in source.body if getattr(node, "name", "") == "Run")
    run = Run(None, {}, {})
    for member in before.body:
        if not isinstance(member, ast.FunctionDef) or member.name[0] == "_":
            continue
        assert hasattr(Run, member.name)
        if "property" not in map(ast.unparse, member.decorator_list):
            del member.args.args[0]  # The call is bound to its ``self``.
            assert_callable_as_before(member, getattr(run, member.name))


def test_every_name_that_a_notebook_imported_is_there(release):
    pages = [page.read_text(encoding="utf-8") for page in release.glob("book/**/*.md")]
    sources = re.findall(r"^from fallbook\S* import [\w, ]+$", "".join(pages), re.MULTILINE)
    sources += [path.read_bytes() for path in release.glob("notebooks/**/*.py")]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    imports = {ast.unparse(node) for node in nodes if isinstance(node, ast.ImportFrom)}
    assert len(imports) > 50
    for statement in imports:
        if statement.startswith("from fallbook"):
            exec(statement, {})


def test_every_parameter_and_its_default_are_still_accepted(release):
    before, now = Book(release), Book(CHECKOUT)
    for notebook in before.notebooks:
        for name, parameter in before.declared(notebook).items():
            assert now.declared(notebook)[name].accept(parameter.default) == parameter.default


def test_every_result_key_is_still_there(release):
    now, lost = Findings(Book(CHECKOUT)), []
    for run in Book(release).runs():
        table = (release / "book/runs" / f"{run.name}.csv").read_text(encoding="utf-8")
        keys = [row["key"] for row in csv.DictReader(io.StringIO(table))]
        lost += [f"{run.name} {key}" for key in keys if not now.row(run.name, key)]
    assert [key for key in lost if not NO_RESULT.fullmatch(key)] == []


def test_a_copy_of_the_book_is_whole_and_its_chapters_run(release, monkeypatch):
    monkeypatch.chdir(release)
    book = Book()
    assert not any(recorded_runs.drift(book, run) for run in book.runs())
    assert len(scorecard.lines(book)) == 5
    assert all(
        book.exercises(name) or "## Exercises" in book.source(name) for name in book.chapters
    )


@pytest.mark.parametrize("chapter", SMALL)
def test_a_released_lesson_runs_with_its_panel_and_gives_its_results(release, chapter, monkeypatch):
    monkeypatch.chdir(release)
    monkeypatch.setattr(controls, "panel", lambda draw, **own: draw(**starts(own)))
    for lab, (_, *sensor) in laboratories.SIMULATED.items():  # No parameter counts their people.
        monkeypatch.setitem(laboratories.SIMULATED, lab, (2, *sensor))
    book, (key, own) = Book(), SMALL[chapter]
    if chapter not in book.chapters:
        pytest.skip("it was written after this release")
    study, _ = editions.split_exercises(editions.parse(book.source(chapter)).cells)
    panel = editions.parse(book.panel(chapter) or "").cells
    small = {"simulated_people": 2, "training_people": 2, "trees": 2, "train_every": 20} | own
    parameters = {name: value for name, value in small.items() if name in book.declared(chapter)}
    results = run_cells([*study, *panel], parameters)["run"].finished
    plt.close("all")
    assert results[key] > 0 and results.answer


def test_a_copys_pages_that_read_the_results_still_execute(release, monkeypatch):
    monkeypatch.chdir(release)
    paths = [*release.glob("book/*.md"), *release.glob("book/records/*.md")]
    pages = [path for path in paths if "fallbook.publishing" in path.read_text(encoding="utf-8")]
    assert len(pages) >= 3
    for page in pages:
        run_cells(jupytext.read(page).cells, {})
    plt.close("all")


def starts(panel):
    return {name: control.start for name, control in panel.items()}


def test_a_stored_data_set_and_a_trained_model_open_unchanged(release):
    printed = run_with(
        release,
        "from fallbook.datasets import store\n"
        "from fallbook.methods.jolt_model import JoltModel\n"
        "from fallbook.simulation import simulate\n"
        "trials = simulate('falls', people=1)\n"
        "store.write('lab', trials)\n"
        "print([[alarm.time_s for alarm in JoltModel().detect(r)] for r in store.read('lab')])",
    )
    stored, fresh = datasets.load("lab"), {r.trial: r for r in simulate("falls", people=1)}
    assert {r.trial: r.events for r in stored} == {trial: r.events for trial, r in fresh.items()}
    assert all(np.allclose(r.at("waist"), fresh[r.trial].at("waist"), atol=1e-5) for r in stored)
    model = JoltModel(load_weights(next(release.rglob("jolt_model.json"))))
    alarms = [[alarm.time_s for alarm in model.detect(r)] for r in stored]
    assert any(alarms) and alarms == ast.literal_eval(printed)


def test_a_released_model_rings_as_it_did_through_the_command(release, command):
    sample = release / "data/sample.csv"
    before = run_with(
        release, f"from fallbook.cli import main; main(['detect', {str(sample)!r}, '--json'])"
    )
    (then,) = json.loads(before)["falls"]
    network = next(release.rglob("trunk.json"), None)
    model = network or next(release.rglob("jolt_model.json"))
    for options in (["--model", model], [] if network else ["--method", "trees"]):
        printed = json.loads(command("detect", sample, "--json", *options)[1])
        # With no options it is today's network, which finds that fall with a confidence of its own.
        same = [key for key in then if options or key != "confidence"]
        assert [printed["falls"][0][key] for key in same] == [then[key] for key in same]
        assert set(json.loads(before)) <= set(printed)


def test_a_released_network_gives_every_alarm_that_it_gave(release):
    if not (network := next(release.rglob("trunk.json"), None)):
        pytest.skip("this release had no network")
    printed = run_with(
        release,
        "from fallbook.methods.catalogue import detector\n"
        "from fallbook.simulation import simulate\n"
        "from dataclasses import replace\n"
        "own = replace(detector('ours'), min_confidence=0.02)\n"
        "trials = [*simulate('unusual_falls', people=1), *simulate('falls', people=1)]\n"
        "print([x for r in trials for a in own.detect(r) for x in (a.time_s, a.confidence)])",
    )
    own = JoltNetwork(model_file.load(network), 0.02)
    trials = [*simulate("unusual_falls", people=1), *simulate("falls", people=1)]
    now = [x for r in trials for alarm in own.detect(r) for x in (alarm.time_s, alarm.confidence)]
    assert len(now) > 40 and now == pytest.approx(ast.literal_eval(printed))


def test_every_module_of_a_release_but_some_inner_ones_is_itself_under_its_old_name(release):
    for path in sorted((release / "src/fallbook").rglob("[!_]*.py")):
        name = ".".join(path.relative_to(release / "src").with_suffix("").parts)
        if not name.startswith(NEVER_SHOWN):
            module = importlib.import_module(name)
            assert module is sys.modules[module.__spec__.name] and module.__file__
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("fallbook.methods.confidence.absent")


def test_the_cache_traces_a_module_that_a_user_imports_by_its_old_name():
    old, new = "fallbook.methods.swing", "fallbook.methods.published.swing"
    assert hash_code([old]) == hash_code([new]) != hash_code([])
