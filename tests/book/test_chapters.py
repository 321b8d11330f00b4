"""The real notebooks, on very small simulated runs."""

import ast
import functools
import importlib
import re
import sys
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest

from fallbook import simulation
from fallbook.chapters.transfer.laboratories import SIMULATED as LABORATORIES
from fallbook.contents.book import Book
from fallbook.contents.papers import paper
from fallbook.datasets import store
from fallbook.evaluation.verdicts import NO_VERDICT, UNTESTABLE
from fallbook.ground import cache
from fallbook.lesson.judge import OTHER_MODEL
from fallbook.lesson.run import Run
from fallbook.methods.published import learned_windows
from fallbook.publishing.script import results_of
from fallbook.recording import Event
from fallbook.results import Table

BOOK = Book()
SMALL = {
    "placement": {"trees": 2, "train_every": 20, "placements": ["chest", "waist"]},
    "context": {"trees": 2, "train_every": 20, "training_people": 2},
    "activity": {"trees": 2, "train_every": 4, "sensors": ["neck"]},
    "rehab": {"simulated_people": 3, "shuffles": 1, "svm_cost": 1, "neighbours": 5},
    "direction": {"trees": 1, "simulated_people": 3},
    "transfer": {"training_people": 2, "trees": 40, "copies": 1, "methods": ["drop"]},
    "alarms": {},
}
OTHER = {
    "subjects": ["3", "4"],
    "seed": 5,
    "seeds": 2,
    "full": True,
    "trees": 7,
    "train_every": 11,
    "engine": "intel",
    "simulated_people": 4,
    "simulated_repeats": 3,
    "training_people": 3,
    "dataset": "lab",
    "without": "all",
    "hold_s": 40,
    "swing_window_s": 0.3,
}
OWN = {
    "placement": {"placements": ["ankle"], "rate_hz": 3, "window_s": 3, "avc_threshold": 0.0001}
    | {"calibration_s": 0.2, "chest_swing_g": 7, "waist_swing_g": 7, "scenario": "context"},
    "context": {"methods": ["threshold"], "placement": "waist", "reach_m": 3, "min_swing_g": 7}
    | {"resampling": "mean", "max_tilt_deg": 119, "min_share": 0.05, "learned_window_s": 3}
    | {"speed": "tan", "scenario": "placement"},
    "activity": {"sensors": ["wrist"], "window_samples": 9, "overlap": 0, "mixed_label": "pure"}
    | {"lag": 5, "scenario": "rehab"},
    "rehab": {"placements": ["foot"], "cutoff_hz": 1, "shortest_s": 5, "longest_s": 2, "k": 2}
    | {"neighbours": 1, "svm_cost": 0.01, "drop_g": 0.9, "shuffles": 2, "scenario": "falls"},
    "direction": {"placement": "wrist", "threshold_ms2": 60, "run_samples": 40, "gravity": "kept"}
    | {"rate_hz": 10, "peak_ms2": 90, "span_s": 0.01, "winner": "x-first", "scenario": "rehab"},
    "transfer": {"methods": ["swing"], "placement": "chest", "min_confidence": 0.99, "copies": 0}
    | {"trees": 1, "scenario": "rehab"},
    "alarms": {"min_peak_g": 1.2, "sensitivity": "low", "hours_a_day": 8, "falls_a_year": 5}
    | {"scenario": "rehab"},
}
NEEDS = {"speed": {"methods": ["learned"]}}
NEEDS["sensitivity"] = {"scenario": "unusual_falls", "simulated_people": 8}
# Simulated people get no verdict, and so only one seed.
NEEDS["seeds"] = {"dataset": "lab", "full": True}
NEEDS |= {name: {"full": True} for name in ("shuffles", "neighbours")}
NEEDS["learned_window_s"] = NEEDS["speed"]


class ReachedError(Exception):
    """A result differs, so the rest of the notebook need not run."""


@pytest.fixture(autouse=True)
def quickly(remembered_people, tmp_path_factory, monkeypatch):
    """The tests share their people and their cache."""
    monkeypatch.setattr(cache, "folder", lambda: tmp_path_factory.getbasetemp() / "chapters")
    yield
    plt.close("all")


@pytest.fixture
def small_laboratories(monkeypatch):
    for name, (_, *sensor) in LABORATORIES.items():
        monkeypatch.setitem(LABORATORIES, name, (2, *sensor))


@pytest.fixture
def other_engine(tmp_path, monkeypatch):
    """Where the fast engine is not installed, other trees stand in for it."""
    if not importlib.util.find_spec("sklearnex"):
        # Anywhere else it would be traced as a user's own module, and stay so for later tests.
        installed = tmp_path / "site-packages"
        (installed / "sklearnex").mkdir(parents=True)
        (installed / "sklearnex" / "ensemble.py").write_text(
            "from sklearn.ensemble import ExtraTreesClassifier\n"
            "def RandomForestClassifier(*args, max_bins, **options):\n"
            "    return ExtraTreesClassifier(*args, **options)"
        )
        monkeypatch.syspath_prepend(installed)
        yield
        for name in ("sklearnex", "sklearnex.ensemble"):
            sys.modules.pop(name, None)
    else:
        yield


@pytest.fixture
def only_speeds(monkeypatch, tmp_path):
    """The speed of change matters only if the greedy selection keeps it, so it gets no rivals."""
    monkeypatch.setattr(cache, "folder", lambda: tmp_path)  # No other test may get these results.
    plain = learned_windows.window_attributes
    is_speed = [name.startswith("speed") for name in learned_windows.ATTRIBUTES]
    monkeypatch.setattr(learned_windows, "window_attributes", lambda *own: plain(*own) * is_speed)


@pytest.mark.parametrize("chapter", SMALL)
def test_every_parameter_reaches_a_result(
    chapter, monkeypatch, other_engine, only_speeds, small_laboratories
):
    source, declared = BOOK.source(chapter), BOOK.declared(chapter)
    base = {"simulated_people": 2, **SMALL[chapter]}
    declared.pop("results_csv", None)  # It only names a file.
    lab = simulation.simulate(declared["scenario"].default, people=2, seed=9)
    store.write("lab", lab)
    gather, add, begin = Table.__ior__, Table.add, Run.__init__

    def rows(parameters):
        return results_of(source, parameters, with_findings=False).rows

    def reaches(base, name, value):
        usual, runs = baseline(repr(base)), []

        def compare(table, keys):
            if table is runs[-1].results:
                for key in set(keys) & set(usual) & set(table):
                    if table.rows[key][:5] != usual[key][:5]:
                        raise ReachedError

        def noted(run, *arguments):
            begin(run, *arguments)
            runs.append(run)

        def gathered(table, other):
            compare(gather(table, other), other)
            return table

        def added(table, key, *arguments, **options):
            add(table, key, *arguments, **options)
            compare(table, [key])

        with monkeypatch.context() as patch:
            patch.setattr(Run, "__init__", noted)
            patch.setattr(Table, "__ior__", gathered)
            patch.setattr(Table, "add", added)
            try:
                return rows({**base, name: value}) != usual
            except ReachedError:
                return True

    baseline = functools.cache(lambda text: rows(ast.literal_eval(text)))
    assert not reaches(base, "seed", 0)
    others = {**OTHER, **OWN[chapter], "recursive": True}
    bases = {name: base | NEEDS.get(name, {}) for name in declared}
    assert [name for name in declared if not reaches(bases[name], name, others[name])] == []


def test_the_fast_engine_is_warned_of_before_any_score(other_engine):
    small = {"simulated_people": 2, **SMALL["activity"], "engine": "intel"}
    assert "several points" in results_of(BOOK.source("activity"), small).cautions[0]


@pytest.mark.filterwarnings("ignore:The number of unique classes")
@pytest.mark.parametrize("study", ["short trials", "no falls", "one faller", "long files"])
@pytest.mark.parametrize("chapter", SMALL)
def test_a_chapter_runs_on_a_small_study_with_one_sensor_worn_any_way(
    chapter, study, small_laboratories
):
    trials = simulation.simulate(
        "placement" if study == "long files" else "falls", people=2, rate_hz=50
    )
    fallers = {"no falls": [], "one faller": ["1"]}.get(study, ["1", "2"])
    trials = [r for r in trials if not r.is_fall or r.subject in fallers]
    sensor = "chest" if study == "one faller" and chapter != "rehab" else "waist"
    store.write("lab", [replace(r.only(sensor), axes_known=False, meta={}) for r in trials])
    small = {k: v for k, v in SMALL[chapter].items() if k not in ("placements", "sensors")}
    full = {"full": True} if "full" in BOOK.declared(chapter) else {}
    results = results_of(BOOK.source(chapter), {**small, **full, "dataset": "lab"})
    assert results.data["lab"]["trials"] == len(trials) and "Simulated" not in results.answer
    assert any(0 < row.value <= 1 and row.n == 2 for row in results.rows.values())
    assert not any(re.search(r"\bnan\b", row["text"]) for row in results.findings)


@pytest.mark.parametrize(
    ("chapter", "name", "value"),
    [
        ("placement", "placements", "tags"),
        ("context", "methods", "confidence-4"),
        ("activity", "sensors", "wrist"),
        ("rehab", "placements", "foot"),
        ("direction", "placement", "ankle"),
    ],
)
def test_asking_for_what_the_data_lacks_lists_what_it_has(chapter, name, value):
    store.write("lab", [r.only("waist") for r in simulation.simulate("rehab", people=2)])
    with pytest.raises(ValueError, match=r"It has: (waist|threshold)"):
        results_of(BOOK.source(chapter), {"dataset": "lab", name: value})


PAPERS = ["direction", "activity", "placement", "rehab", "context"]
DUMMY = "from sklearn.dummy import DummyClassifier\nmodel = DummyClassifier()"
SILENT = "class Silent:\n    def detect(self, recording):\n        return []\n\nmodel = Silent()"
SWAPS = {
    "direction": (SILENT, "sensitivity/published", {}),
    "activity": (
        DUMMY,
        "accuracy/ankle+neck",
        {"sensors": ["ankle", "neck"], "simulated_people": 4},
    ),
    "placement": (DUMMY, "accuracy/chest+thigh", {"placements": ["chest+thigh"]}),
    "rehab": (DUMMY, "f1/hip-like-paper", {}),
    "context": (DUMMY, "accuracy/confidence-4-like-paper", {"simulated_people": 3}),
}


def with_model(chapter, code):
    """The lesson's script, with other code in the one cell that is tagged `model`."""
    cell = re.compile(r'(?<=^# %% tags=\["model"\]\n).*?(?=^# %%)', re.MULTILINE | re.DOTALL)
    source, count = cell.subn(lambda _: f"{code}\n\n", BOOK.source(chapter))
    assert count == 1
    return source


def as_if_real(chapter, people):
    """Store the chapter's simulated people under names that do not say so, to get verdicts."""
    store.write(
        "lab", simulation.simulate(BOOK.declared(chapter)["scenario"].default, people=people)
    )
    return {"dataset": "lab"}


@pytest.mark.parametrize("chapter", PAPERS)
def test_the_headline_comes_from_the_visible_model_and_another_gives_no_verdict(chapter):
    code, key, own = SWAPS[chapter]
    small = {"simulated_people": 2, **SMALL[chapter], **own}
    small |= as_if_real(chapter, small["simulated_people"])
    papers = results_of(BOOK.source(chapter), small)
    swapped = results_of(with_model(chapter, code), small)  # The cache now holds the paper's model.
    assert key == paper(chapter).headline["key"]
    assert swapped[key] < papers[key] - 0.1 and swapped.answer != papers.answer
    assert papers.verdict(key) != NO_VERDICT and OTHER_MODEL not in papers.cautions
    assert {claim["verdict"] for claim in swapped.claims} <= {NO_VERDICT, UNTESTABLE}
    assert OTHER_MODEL in swapped.cautions
    assert all(row.paper is None for row in swapped.rows.values())
    assert results_of(BOOK.source(chapter), small, with_findings=False)[key] == papers[key]


@pytest.mark.parametrize("chapter", PAPERS[1:])
def test_a_classifier_with_no_trees_no_seed_and_no_chances_runs_the_full_study(chapter):
    code = "from sklearn.linear_model import RidgeClassifier\nmodel = RidgeClassifier()"
    _, key, own = SWAPS[chapter]
    small = {
        **SMALL[chapter],
        **own,
        **as_if_real(chapter, 8 if chapter == "rehab" else 2),
        "seeds": 2,
    }
    results = results_of(with_model(chapter, code), small, with_findings=False)
    assert results.seed_range(key)[0] > 0.3


def test_alarms_counts_the_rules_in_its_visible_cell_and_no_others():
    code = (
        "class Always:\n"
        "    def detect(self, recording):\n"
        "        return [Alarm(t, t) for t in np.arange(0, recording.duration_s, 60.0).tolist()]\n"
        "def rules(worn):\n"
        "    return {'always': Always()}"
    )
    results = results_of(with_model("alarms", code), {"simulated_people": 2})
    rates = results.each("false_alarms_an_hour/{}")
    assert list(rates) == ["peak", "always", "ours"]
    assert rates["always"] == pytest.approx(60, rel=0.25)
    assert f"the noisiest <strong>{rates['always']:.1f}" in results.answer
    assert not any(row["holds"] and "`threshold" in row["text"] for row in results.findings)


def test_transfer_scores_the_detectors_in_its_visible_list(small_laboratories):
    def listing(names):
        source, count = re.subn(
            r"(?m)^detectors = .*", f"detectors = {names}", BOOK.source("transfer")
        )
        assert count == 1
        return results_of(source, {"simulated_people": 2, **SMALL["transfer"]}, with_findings=False)

    ours = ["ours", "trees", "peak-tilt", "tuned"]
    assert list(listing([*ours, "swing"]).each("score/{}")) == [*ours, "swing", "tuned-for-it"]
    with pytest.raises(ValueError, match="Did you mean 'swing'"):
        listing([*ours, "swng"])
    with pytest.raises(ValueError, match="compares 'tuned' with the others"):
        listing(ours[:3])


def held(chapter, words, **parameters):
    """Whether the first finding with these words held, in a small run."""
    findings = results_of(BOOK.source(chapter), parameters).findings
    return next(row["holds"] for row in findings if words in row["text"])


@pytest.mark.parametrize(
    ("chapter", "words", "small", "change"),
    [
        ("direction", "One threshold catches", {"trees": 1}, {"threshold_ms2": 90}),
        ("direction", "Many people twist", {"trees": 1}, {"without": "askew_falls"}),
        (
            "activity",
            "sensor the other way up",
            {"trees": 10, "train_every": 4, "sensors": ["ankle"], "simulated_people": 3},
            {"without": "upside_down_ankle"},
        ),
        (
            "placement",
            "wore the belt sensor upside down",
            {"trees": 2, "train_every": 20, "placements": ["waist"], "simulated_people": 2},
            {"without": "upside_down_belt"},
        ),
        (
            "context",
            "stays quiet on the bed",
            {"methods": ["threshold"], "simulated_people": 3, "training_people": 2},
            {"reach_m": 3},
        ),
        (
            "transfer",
            "So why have a network?",
            SMALL["transfer"] | {"copies": 0},
            {"min_confidence": 0.99},
        ),
        ("alarms", "nearly every alarm would", {}, {"falls_a_year": 365, "hours_a_day": 1}),
    ],
)
def test_a_finding_turns_false_when_its_cause_is_taken_away(chapter, words, small, change):
    assert held(chapter, words, **small) is True
    assert held(chapter, words, **small, **change) is False


def test_the_surprise_of_transfer_goes_when_every_laboratory_wears_the_sensor_alike(monkeypatch):
    small = {"simulated_people": 2, **SMALL["transfer"]}
    assert held("transfer", "far worse in two other", **small) is True
    for name, (people, _, *sensor) in LABORATORIES.items():
        monkeypatch.setitem(LABORATORIES, name, (people, [0, 1, 2], *sensor))
    assert held("transfer", "far worse in two other", **small) is False


def test_shuffled_labels_turn_the_findings_about_activities_false():
    trials = simulation.simulate("rehab_lesson", people=4, repeats=2)
    names = np.random.default_rng(0).permutation([trial.activity for trial in trials]).tolist()
    shuffled = [
        replace(trial, activity=name, events=(Event(name, "fall" in name, 0, trial.duration_s),))
        for trial, name in zip(trials, names, strict=True)
    ]
    for name, recordings, holds in (("right", trials, True), ("shuffled", shuffled, False)):
        store.write(name, recordings)
        findings = results_of(BOOK.source("rehab"), {"dataset": name, "svm_cost": 10}).findings
        said = {row["text"]: row["holds"] for row in findings}
        assert said["Most of the hip's mistakes are among the three gaits"] is holds
        assert said["Any of the three places notices a fall"] is holds


def test_a_setting_that_is_not_the_papers_gives_no_verdict_and_a_study_no_printed_figure():
    small = SMALL["direction"] | as_if_real("direction", 3)
    own, changed = (
        results_of(BOOK.source("direction"), small | c) for c in ({}, {"run_samples": 2})
    )
    assert own.verdict("sensitivity/published") != NO_VERDICT
    assert changed.verdict("sensitivity/published") == NO_VERDICT
    assert all(row.paper is None for row in own.rows.values())


def test_a_rate_too_slow_to_see_a_fall_is_refused():
    with pytest.raises(ValueError, match="Set rate_hz to 2 or more"):
        results_of(BOOK.source("direction"), {"rate_hz": 0.1})
