"""The lab's notebooks: what is written, which data they find, and their panels."""

import json
import shutil
import sys

import matplotlib.pyplot as plt
import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.figure import Figure

from fallbook.chapters.direction.strengths import rates_at, strengths_by_rate
from fallbook.chapters.transfer import laboratories
from fallbook.contents.book import Book
from fallbook.datasets import store
from fallbook.evaluation import events
from fallbook.ground import progress
from fallbook.ground.paths import packaged_book
from fallbook.lab import controls, notebooks, server
from fallbook.lab.controls import Choice, Slider, Ticks
from fallbook.lab.practice import practice
from fallbook.lesson.auto import best_data, which_data
from fallbook.methods.published.threshold_peak import ThresholdPeak
from fallbook.publishing import editions, handouts
from fallbook.publishing.script import run_cells
from fallbook.report import display
from fallbook.simulation import simulate

pytestmark = pytest.mark.usefixtures("remembered_people")

BOOK = Book()
LESSONS = notebooks.lessons(BOOK)
SMALL = {"simulated_people": 2, "training_people": 2, "trees": 2, "train_every": 20, "shuffles": 1}
SMALL |= {"svm_cost": 1, "neighbours": 5, "simulated_repeats": 1}
OWN = {
    "evaluation": {"simulated_people": 4},
    "activity": {"sensors": ["ankle", "neck"]},
    "placement": {"placements": ["chest"]},
    "context": {"methods": ["threshold"]},
    "transfer": {"methods": ["drop"], "copies": 0},
}


@pytest.fixture(autouse=True)
def fresh_page(monkeypatch):
    monkeypatch.setattr(display.page, "simulated", False)
    yield
    plt.close("all")


def opening_of_rehab():
    cells = handouts.lesson(BOOK, "rehab", {}).cells
    return cells[: 1 + next(i for i, cell in enumerate(cells) if 'start("rehab")' in cell.source)]


def test_the_copy_is_whole_and_a_students_work_is_never_replaced(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("lab", "--prepare")[0] == 0
    folder = tmp_path / "fallbook-lab"
    for name in LESSONS:
        for path in (name, f"{name}-exercises", f"solutions/{name}-solutions"):
            nbformat.validate(nbformat.read(folder / f"{path}.ipynb", as_version=4))
            assert f"({path}.ipynb)" in (folder / "README.md").read_text(encoding="utf-8")
    lesson = (folder / "direction.ipynb").read_text(encoding="utf-8")
    assert "(direction-exercises.ipynb)" in lesson and "source_hidden" in lesson
    assert "current + 1" in (folder / "solutions/direction-solutions.ipynb").read_text("utf-8")

    (folder / "direction.ipynb").write_text("mine")
    (folder / "rehab.ipynb").unlink()
    monkeypatch.chdir(folder)
    assert "1 new" in command("lab", "--prepare")[1]
    assert (folder / "direction.ipynb").read_text() == "mine" and (folder / "rehab.ipynb").exists()


def test_a_copy_for_students_never_gains_the_solutions(command, tmp_path):
    command("new", tmp_path, "--students")
    assert command("lab", "--prepare", "--dir", tmp_path)[0] == 0
    assert (tmp_path / "direction.ipynb").exists() and not (tmp_path / "solutions").exists()


def test_a_students_copy_is_found_from_above_and_without_its_hidden_file(
    command, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    command("new", "labs", "--students")
    (tmp_path / "labs" / notebooks.MARKER).unlink()
    assert "labs (0 new files" in command("lab", "--prepare")[1]
    assert [path.name for path in tmp_path.iterdir()] == ["labs"]
    shutil.copytree("labs", "more")
    code, printed = command("lab", "--prepare")
    assert code == 2 and "--dir labs" in printed


def test_a_lab_says_which_parameters_differ_from_the_books(monkeypatch):
    notes = []
    monkeypatch.setattr(display, "note", notes.append)
    opening = opening_of_rehab()
    for cell in opening:
        cell.source = cell.source.replace("simulated_people: int = 10", "simulated_people: int = 2")
    run_cells(opening, {})
    assert "This run sets `simulated_people = 2`." in notes


@pytest.mark.parametrize(
    ("k", "size", "words"),
    [
        ("1", "3", "k must be a whole number"),
        ("three", "3", "plain value"),
        ("'3", "3", "unterminated string"),
        ("3\nk = three", "3", "'three' is not defined"),
        ("3", "3 3", "invalid syntax"),
    ],
)
def test_after_a_refused_parameter_no_cell_shows_an_old_result(k, size, words):
    shell = InteractiveShell.instance()
    opening = "from fallbook.lesson import declare, start\ndeclare('rehab')"

    def run_all(k, size):
        shell.run_cell(f"{opening}\nk: int = {k}  # K. [2 to 9]")
        shell.run_cell(f"declare(more=True)\nsize: int = {size}  # Size.")
        shell.run_cell("run = start()")
        return shell.run_cell("run.settings.k")

    try:
        assert run_all(2, 3).result == 2
        refused = run_all(k, size)
        assert refused.result is None and words in str(refused.error_in_exec)
        assert run_all(4, 3).result == 4
    finally:
        InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("directon", "Did you mean 'direction'"), ("--port 0", "from 1 to"), ("", "pip install")],
)
def test_a_lab_that_cannot_start_writes_nothing(arguments, message, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(server, "find_spec", lambda name: None)
    code, printed = command("lab", *arguments.split())
    assert code == 2 and message in printed and not list(tmp_path.iterdir())


def test_a_lab_takes_the_real_set_when_it_is_there_and_says_which():
    opening = opening_of_rehab()
    assert run_cells(opening, {"simulated_people": 2})["dataset"] == "simulated"
    assert "simulated people" in which_data("rehab", "simulated")
    assert "fallbook data fetch sfu" in which_data("rehab", "simulated")

    store.write("sfu", simulate("rehab", people=2))
    assert best_data("rehab") == {"dataset": "sfu", "subjects": []}
    assert run_cells(opening, {})["dataset"] == "sfu"
    assert practice("rehab")[0].dataset == "sfu" and not display.page.simulated
    assert run_cells(opening, {"dataset": "simulated", "simulated_people": 2})[
        "run"
    ].data.is_simulated


def other_value(control):
    if isinstance(control, Slider):
        return max(control.lowest, control.highest, key=lambda end: abs(end - control.start))
    if isinstance(control, Ticks):
        return (control.options[-1],)
    return next(option for option in reversed(control.options) if option != control.start)


def pixels(fig):
    fig.set_dpi(40)
    fig.canvas.draw()
    return bytes(fig.canvas.buffer_rgba())


@pytest.mark.parametrize("name", LESSONS)
def test_every_control_of_a_panel_changes_its_figure(name, monkeypatch):
    for lab, (_, *sensor) in laboratories.SIMULATED.items():  # No parameter counts their people.
        monkeypatch.setitem(laboratories.SIMULATED, lab, (2, *sensor))
    panels = []
    monkeypatch.setattr(controls, "panel", lambda draw, **own: panels.append((draw, own)))
    small = {key: value for key, value in SMALL.items() if key in BOOK.declared(name)}
    lesson = run_cells(handouts.lesson(BOOK, name, {}).cells, small | OWN.get(name, {}))
    ((draw, own),) = panels
    assert all(controls._widget(control, print)[1]() is not None for control in own.values())
    starts = {key: control.start for key, control in own.items()}
    fig, sentence = draw(**starts)
    assert isinstance(fig, Figure) and "nan" not in sentence
    if name == "rehab":  # Untouched, it has the lesson's own scores.
        scores = lesson["found"].each(lesson["trials"].key, lesson["trials"].sensors)
        assert all(f"{place} **{score:.0%}**" in sentence for place, score in scores.items())
    if name == "alarms":
        assert "never rings" in draw(**starts | {"min_peak_g": 30})[1]
    first = pixels(fig)
    for key, control in own.items():
        assert pixels(draw(**starts | {key: other_value(control)})[0]) != first, key


def test_a_slider_shows_its_value_unrounded():
    slider, read = controls._widget(Slider("Threshold", 12.5, 1, 50, 1), print)
    assert format(read(), slider.readout_format) == "12.5"


def test_every_lesson_has_a_panel():
    assert [name for name in LESSONS if not BOOK.panel(name)] == []


def test_an_exercise_of_a_chapter_with_several_sets_takes_the_one_that_it_names():
    assert practice("alarms", people=2, dataset="dsads")[0].dataset == "simulated"
    store.write("dsads", simulate("rehab", people=2))
    assert practice("alarms", dataset="dsads")[0].dataset == "dsads" and not display.page.simulated


def test_a_students_own_seed_gives_their_own_people_even_beside_real_data():
    store.write("sfu", simulate("rehab", people=2))
    one, other = (practice("rehab", people=1, seed=seed)[0] for seed in (1041, 1042))
    assert one.dataset == "simulated" and one.at("hip")[0, 0] != other.at("hip")[0, 0]


def test_in_the_lab_a_line_of_progress_is_replaced_and_then_removed(monkeypatch, capsys):
    shown = []
    monkeypatch.setattr(progress, "in_lab", True)
    monkeypatch.setattr(progress, "_QUIET_S", -1)
    monkeypatch.setattr(
        "IPython.core.display_functions.display",
        lambda data, update=False, **_: shown.append((*data.values(), update)),
    )
    assert list(progress.progress("abc", "Folds", 3)) == list("abc")
    assert shown == [("… Folds: 1 of 3", False), ("… Folds: 2 of 3", True), ("", True)]
    assert capsys.readouterr().err == ""


def test_the_quick_threshold_agrees_with_the_rule_itself():
    trials = simulate("falls", people=2)
    strengths = strengths_by_rate(ThresholdPeak(), trials)
    for level, rate_hz in ((8, 200), (15, 50), (30, 200)):
        outcomes = events.score(ThresholdPeak(level, rate_hz=rate_hz), trials)
        lines = rates_at(strengths, level)
        assert lines["falls"][rate_hz].value == outcomes.sensitivity().value
        quiet = 1 - lines["other activities"][rate_hz].value
        assert quiet == pytest.approx(outcomes.specificity().value)


def test_a_panel_keeps_text_as_text_and_explains_an_empty_choice(monkeypatch):
    shown = []
    monkeypatch.setattr(
        sys.modules["IPython.display"], "display", lambda own, **_: shown.append(own)
    )
    monkeypatch.setattr(display.page, "simulated", True)
    controls.panel(
        lambda worn, label: (plt.figure(), f"{label} at {worn[0]}"),
        worn=Ticks("Sensors", ["hip"], ["hip", "foot"]),
        label=Choice("Label", "<b>", ["<b>"]),
    )
    ticks, _, words, picture = shown[0].children
    assert "after a restart" in str(shown[1])
    assert "&lt;b&gt; at hip" in words.value and "Simulated" in words.value
    assert bytes(picture.value).startswith(b"\x89PNG")
    ticks.children[1].value = False
    assert "Tick at least one of the sensors" in words.value
    ticks.children[2].value = True
    assert "at foot" in words.value


def test_the_hosted_set_ups_call_commands_that_exist(command, tmp_path):
    root = packaged_book()
    container = json.loads((root / ".devcontainer/devcontainer.json").read_text(encoding="utf-8"))
    for steps in (container["postCreateCommand"], (root / ".binder/postBuild").read_text("utf-8")):
        arguments = steps.rpartition("fallbook ")[2].split()
        assert command(*arguments, "--dir", tmp_path)[0] == 0
    pinned = (root / "requirements.txt").read_text(encoding="utf-8")
    assert "\njupyterlab==" in pinned and "\nipywidgets==" in pinned
    assert editions.KERNEL["name"] in (tmp_path / "direction.ipynb").read_text(encoding="utf-8")
