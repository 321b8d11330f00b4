"""`fallbook score`, and the same from Python."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest

import fallbook
from fallbook import scoring
from fallbook.datasets import store
from fallbook.evaluation import delays
from fallbook.ground import cache
from fallbook.ground.errors import FallbookError
from fallbook.ground.paths import packaged_book
from fallbook.methods.detector import Alarm
from fallbook.methods.ours.peak_tilt import PeakAndTilt
from fallbook.scoring import pictures
from fallbook.screening import retraining
from fallbook.simulation import simulate

pytestmark = pytest.mark.usefixtures("less_work", "remembered_people")


@pytest.fixture(scope="module")
def less_work(tmp_path_factory):
    """Time fewer falls, and share one cache, so that the book's detectors run once on each set."""
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "folder", lambda: folder)
        patch.setattr(delays, "PROBES", 4)
        yield


@pytest.fixture(scope="module")
def trials(remembered_people):
    return [r.only("waist") for r in simulate("falls", people=4, rate_hz=50)]


@pytest.fixture
def two_labs(trials):
    store.write("north", [r for r in trials if r.subject in "12"])
    store.write("south", [r for r in trials if r.subject in "34"])


def cells_of_the_how_to():
    page = (packaged_book() / "book/howto/score.md").read_text(encoding="utf-8")
    return re.findall(r"```\{code-cell\}\n(.*?)```", page, re.DOTALL)


def test_the_worked_example_is_scored_on_simulated_people_when_nothing_is_here(
    command, tmp_path, monkeypatch
):
    monkeypatch.setattr(scoring, "SIMULATED_PEOPLE", 2)
    example = cells_of_the_how_to()[0]
    assert len(example.splitlines()) == 10
    (tmp_path / "mine.py").write_text(example)
    code, printed = command("score", f"{tmp_path}/mine.py:find_falls", "--out", tmp_path / "out")
    assert code == 0 and "Simulated." in printed and "of 8 by score" in printed
    with (tmp_path / "out/results.csv").open(encoding="utf-8") as table:
        rows = {row["key"]: row for row in csv.DictReader(table)}
    found = rows["sensitivity/yours"]
    assert float(found["low"]) < float(found["value"]) <= float(found["high"])
    assert {"false_alarms_an_hour/yours", "delay_s/yours", "rank/yours", "f1/yours"} <= set(rows)
    assert "alarmed/simulated:jump" in rows
    assert "Simulated." in (tmp_path / "out/score.html").read_text(encoding="utf-8")


def test_the_worked_learner_is_scored(two_labs):
    names = {"np": np}
    exec(cells_of_the_how_to()[-1], names)
    scores = fallbook.score(names["SoftestFall"], "north", train_on="south")
    assert scores.figure("sensitivity").value > 0.8


def test_one_of_the_books_rules_ties_with_itself(two_labs):
    scores = fallbook.score(PeakAndTilt)
    assert list(scores.sets) == ["north", "south"] and scores.leads["peak-tilt"].value == 0
    assert scores.figure("delay_s").value == pytest.approx(2, abs=0.2)


def test_silence_and_constant_ringing_both_score_a_half(two_labs):
    silent = fallbook.score(lambda xyz, rate_hz: [], "north")
    loud = fallbook.score(lambda xyz, rate_hz: range(int(len(xyz) / rate_hz)), "north")
    assert silent.figure("balanced").value == loud.figure("balanced").value == 0.5
    assert (silent.figure("sensitivity").value, loud.figure("sensitivity").value) == (0, 1)
    assert all(own.is_fall for own in silent.mistakes) and silent.rank.value > 4


def every(step_s):
    return lambda xyz, rate_hz: np.arange(0, len(xyz) / rate_hz, step_s)


def turn_deg(a, b):
    a, b = np.mean(a, axis=0), np.mean(b, axis=0)
    return np.degrees(np.arccos(min(a @ b / np.linalg.norm(a) / np.linalg.norm(b), 1)))


def by_length(xyz, rate_hz):
    return [np.linalg.norm(xyz, axis=1).argmax() / rate_hz] * (len(xyz) == 15 * rate_hz)


def by_the_ends(xyz, rate_hz):
    second, peak_s = round(rate_hz), np.linalg.norm(xyz, axis=1).argmax() / rate_hz
    return [0, peak_s] * int(turn_deg(xyz[:second], xyz[-second:]) > 45)


def at_random(xyz, rate_hz):
    return np.flatnonzero(np.random.default_rng(0).random(len(xyz)) < 0.1 / rate_hz) / rate_hz


def test_entrants_that_know_nothing_lose_though_every_fall_has_a_length_of_its_own(trials):
    def around_the_impact(trial):
        (fall,) = trial.events
        first = round((fall.impact_s - 4) * 50)
        rows = np.minimum(first + np.arange(15 * 50), len(trial) - 1)
        event = replace(fall, start_s=0, end_s=15, impact_s=4.0, stages={})
        signal = {"waist": trial.at("waist")[rows]}
        return replace(trial, acceleration=signal, labels={}, events=(event,))

    leaky = [around_the_impact(r) if r.is_fall else r for r in trials]
    assert all(bool(by_length(r.at("waist"), 50)) == r.is_fall for r in leaky)
    store.write("lab", leaky)
    scores = fallbook.score([by_length, by_the_ends, at_random, every(1), every(5), every(12)])
    order = list(scores.standings)
    for key in scores.entrants:
        assert scores.figure("balanced", detector=key).value < 0.6
        assert all(order.index(rule) < order.index(key) for rule in ("swing", "orientation"))


def looking_ahead(ahead_s):
    """A peak, after which the sensor is still turned so much later. It admits to no wait."""

    def find(xyz, rate_hz):
        second, ahead = round(rate_hz), round(ahead_s * rate_hz)
        peaks = np.flatnonzero(np.linalg.norm(xyz, axis=1) > 2.5)
        peaks = peaks[(peaks > 3 * second) & (peaks + ahead < len(xyz))]
        turned = [turn_deg(xyz[[i - 3 * second]], xyz[[i + ahead]]) > 45 for i in peaks]
        return peaks[turned] / rate_hz

    return find


def test_a_wait_is_measured_and_a_long_one_stands_apart(two_labs):
    def highest_peaks(xyz, rate_hz):
        return np.argsort(-np.linalg.norm(xyz, axis=1))[:3] / rate_hz

    entrants = {"soon": looking_ahead(2), "late": looking_ahead(15), "whole": highest_peaks}
    scores = fallbook.score(entrants)
    assert scores.figure("delay_s").value == pytest.approx(2, abs=0.2)
    assert set(scores.offline) == {"yours-2", "yours-3"} == set(list(scores.standings)[-2:])
    assert scores.rank_of("yours-2").value > 8 and "late is offline" in str(scores)
    assert scores.figure("delay_s", detector="orientation").value == pytest.approx(10, abs=0.5)
    assert 4 < scores.figure("delay_s", detector="ours").value < 6
    lead = scores.rows["lead/yours-2:yours"]
    assert lead.value == pytest.approx(-scores.rows["lead/yours-2"].value) and lead.low < lead.high


def test_a_confidence_gives_a_curve_and_the_files_agree_with_the_figures(two_labs, tmp_path):
    def peaks(xyz, rate_hz):
        level = np.linalg.norm(xyz, axis=1)
        return [(i / rate_hz, level[i]) for i in np.flatnonzero(level > 2)]

    scores = fallbook.score([peaks, PeakAndTilt], "north")
    assert list(scores.curves) == ["yours", "ours"]
    _, found, a_day = np.transpose(scores.curves["yours"])
    assert found[0] == scores.figure("sensitivity").value > found[-1]
    assert a_day[0] == pytest.approx(24 * scores.figure("false_alarms_an_hour").value)
    scores.save(tmp_path)
    with (tmp_path / "events.csv").open(encoding="utf-8") as table:
        outcomes = [row["outcome"] for row in csv.DictReader(table) if row["detector"] == "yours"]
    hits, misses = outcomes.count("found"), outcomes.count("missed")
    assert hits / (hits + misses) == found[0]
    paper = (tmp_path / "paper.md").read_text(encoding="utf-8")
    assert f"| peaks | {scores.standings['yours']} |" in paper and "(seed 0)" in paper
    assert f"fallbook {fallbook.__version__}" in paper
    assert all((tmp_path / name).stat().st_size for name in ("curve.png", "mistakes.png"))
    with pytest.raises(FallbookError, match="Did you mean 'precision'"):
        scores.figure("precison")


class Pupil:
    """Remembers whose trials each copy of it was given, and at which sensors."""

    taught = []  # noqa: RUF012

    def fit(self, recordings):
        places = {r.meta.get("placement") for r in recordings}
        self.taught.append(({r.subject for r in recordings}, places))
        return PeakAndTilt()


def test_a_learner_gets_what_the_network_got_and_no_study_unasked(two_labs, monkeypatch):
    monkeypatch.setattr(Pupil, "taught", [])
    monkeypatch.setattr(retraining, "SIMULATED_PEOPLE", ["901"])
    assert "are not here: sisfall" in str(fallbook.score(Pupil, "north"))
    assert Pupil.taught == [({"simulated:901"}, {"waist", "chest", "thigh"})]


def test_one_person_can_be_left_out_within_a_set(two_labs, monkeypatch):
    monkeypatch.setattr(Pupil, "taught", [])
    fallbook.score(Pupil, "north", train_on="north")
    fallbook.score(Pupil, "north", train_on="south", leave_out="person")
    south = {"south:3", "south:4"}
    expected = [{"north:2"}, {"north:1"}, {"north:2", *south}, {"north:1", *south}]
    assert [people for people, _ in Pupil.taught] == expected


def test_a_detector_sees_no_label_and_cannot_spoil_its_rivals_data(two_labs):
    class Spy:
        def detect(self, recording):
            told = recording.events, recording.labels, recording.activity, recording.meta
            assert not any([*told, recording.subject, recording.trial, recording.dataset])
            recording.acceleration["waist"][:] = 0
            return []

    assert fallbook.score(Spy, "north").figure("sensitivity", detector="peak-tilt").value > 0.5


def test_a_learner_starts_afresh_without_the_set_that_tests_it(two_labs):
    taught = []

    class Learner:
        def __init__(self):
            self.seen = set()

        def fit(self, recordings):
            self.seen |= {r.dataset for r in recordings if r.is_fall}
            taught.append(self.seen)
            return PeakAndTilt()

    scores = fallbook.score(Learner, train_on="north,south")
    assert "For north, it learned from south." in scores.notes
    assert taught == [{"south"}, {"north"}]


def test_a_set_with_no_falls_is_ranked_by_its_false_alarms(trials):
    store.write("calm", [r for r in trials if not r.is_fall])
    scores = fallbook.score(every(20))
    assert scores.standings["yours"].value == pytest.approx(3600 / 20, rel=0.2)
    assert "never rang would rank first" in str(scores)


@pytest.mark.parametrize(
    ("detector", "fault"),
    [
        (lambda xyz, rate_hz: 1 / 0, "ZeroDivisionError"),
        (lambda xyz, rate_hz: None, "returned None"),
        (lambda xyz, rate_hz: xyz, "an array of shape"),
        (lambda xyz, rate_hz: xyz[:, 0] > 2, "False as a time"),
        (lambda xyz, rate_hz: [float("nan")], "nan as a time"),
        (lambda xyz, rate_hz: [len(xyz) - 1], "divide it by rate_hz"),
        (lambda xyz, rate_hz: [Alarm(1, 1, "sure")], "as a confidence"),
    ],
)
def test_an_error_or_nonsense_names_the_trial(detector, fault, two_labs):
    with pytest.raises(FallbookError, match=rf"trial \S+ of person [12] in north.*{fault}"):
        fallbook.score(detector)


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        ("def f(a, r): return []", "", "as in mine.py:find_falls"),
        ("def find(a, r): return []", ":fnd", "Did you mean 'find'"),
        ("def f(:", ":f", "SyntaxError"),
        ("f = 3", ":f", "cannot be scored"),
    ],
)
def test_a_bad_file_is_explained_and_nothing_is_written(source, name, message, command, tmp_path):
    (tmp_path / "mine.py").write_text(source)
    code, printed = command("score", f"{tmp_path}/mine.py{name}", "--out", tmp_path / "out")
    assert code == 2 and message in printed and not (tmp_path / "out").exists()


def test_save_replaces_a_file_of_the_users_only_by_force(two_labs, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "drawn", lambda scores: [("standings.png", "", b"")])
    scores, table = fallbook.score(lambda xyz, rate_hz: [], "north"), tmp_path / "results.csv"
    table.write_text("mine")
    with pytest.raises(FallbookError, match="was kept"):
        scores.save(tmp_path)
    assert table.read_text() == "mine"
    scores.save(tmp_path, force=True)
    assert "rank/yours" in table.read_text()


def test_a_users_label_stays_text_on_the_page(trials, tmp_path):
    falls = [r for r in trials if r.is_fall][:2]
    marked = [replace(r, events=(replace(r.events[0], kind="<script>"),)) for r in falls]
    store.write("lab", marked)
    fallbook.score(lambda xyz, rate_hz: []).save(tmp_path)
    page = (tmp_path / "score.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and "<script>" not in page
