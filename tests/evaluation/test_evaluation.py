import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import f1_score
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from fallbook.chapters.rehab.importance import importance
from fallbook.evaluation import events, folds, verdicts
from fallbook.evaluation.intervals import average, mean, share
from fallbook.evaluation.verdicts import Claim, above, near, reaches
from fallbook.ground import cache
from fallbook.methods import classifiers
from fallbook.methods.detector import Alarm
from fallbook.recording import Event, Recording

seeds = st.integers(0, 10_000)
PEOPLE = list("ABCDEFGH")


@given(seeds)
def test_with_one_value_a_person_the_intervals_are_students(seed):
    a, b = np.random.default_rng(seed).normal(10, 1, (2, 8))
    first, second = mean(a, PEOPLE, "s"), mean(b, PEOPLE, "s")
    assert first.interval() == pytest.approx(stats.ttest_1samp(a, 0).confidence_interval())
    assert (first - second).interval(0.01) == pytest.approx(
        stats.ttest_rel(a, b).confidence_interval(0.99)
    )
    both = stats.ttest_1samp((a + b) / 2, 0).confidence_interval()
    assert average([first, second]).interval() == pytest.approx(both)


def test_a_perfect_score_is_not_certain_and_one_person_has_no_interval():
    perfect = share([True] * 75, list("ABCDE") * 15)
    assert 0.85 < perfect.low < stats.binomtest(75, 75).proportion_ci().low and perfect.high == 1
    assert math.isnan(share([True, False], ["A", "A"]).low)
    assert str(share([], [])) == "–"


def test_intervals_cover_the_truth_when_people_differ():
    rng = np.random.default_rng(0)
    covered = []
    for _ in range(200):
        hits = rng.random((8, 100)) < rng.beta(7, 3, (8, 1))
        low, high = share(hits.ravel(), np.repeat(PEOPLE, 100)).interval()
        covered.append(low <= 0.7 <= high)
    assert 0.90 <= np.mean(covered) <= 0.99


@given(seeds)
def test_macro_f1_matches_scikit_learn(seed):
    truth, said = np.random.default_rng(seed).choice(list("abc"), (2, 80))
    found = folds.Predictions(truth, said, np.repeat(PEOPLE, 10))
    assert found.f1().value == pytest.approx(f1_score(truth, said, average="macro"))
    assert found.f1("a").value == pytest.approx(f1_score(truth == "a", said == "a"))


def test_the_four_verdicts():
    figure = mean([0.78, 0.79, 0.8, 0.81, 0.82], PEOPLE[:5], "%")  # 78% to 82%
    conditions = [above("", figure, 0.7), above("", figure, 0.9), above("", figure, 0.8)]
    conditions += [near("", figure, 0.8), reaches("", figure, 0.825), reaches("", figure, 0.85)]
    claims = [*(Claim("", [c]) for c in conditions), Claim("", conditions[:2]), Claim("")]
    holds, fails = verdicts.HOLDS, verdicts.FAILS
    expected = [
        holds,
        fails,
        verdicts.INCONCLUSIVE,
        holds,
        holds,
        fails,
        fails,
        verdicts.UNTESTABLE,
    ]
    assert [row["verdict"] for row in verdicts.judge(claims)] == expected


def test_more_comparisons_need_more_evidence():
    gain = mean([1, 2, 3, 4, 5], PEOPLE[:5], "s") - mean([0] * 5, PEOPLE[:5], "s")  # p = 0.013
    claim = Claim("", [above("", gain)])
    assert verdicts.judge([claim] * 3)[0]["verdict"] == verdicts.HOLDS
    assert verdicts.judge([claim] * 4)[0]["verdict"] == verdicts.INCONCLUSIVE


def test_labels_that_depend_only_on_the_person_score_at_chance():
    rng = np.random.default_rng(0)
    people = np.repeat(np.arange(60), 10)
    X = rng.normal(size=(60, 6))[people] + rng.normal(0, 0.05, (600, 6))
    y = rng.permutation(["a", "b"] * 30)[people]
    forest = classifiers.forest(5)
    honest = folds.by_person(forest, X, y, people).accuracy()
    assert honest.low < 0.5 and honest.value < 0.62
    assert folds.mixed(forest, X, y, people, 5, 0).accuracy().value > 0.95


def test_folds_match_scikit_learn_on_any_number_of_workers(monkeypatch):
    rng = np.random.default_rng(0)
    X, y, people = rng.normal(size=(160, 4)), rng.choice(["a", "b"], 160), np.repeat(PEOPLE, 20)
    forest = classifiers.forest(5)
    expected = cross_val_predict(forest, X, y, groups=people, cv=LeaveOneGroupOut())
    monkeypatch.setattr("fallbook.ground.workers.WORTH_WORKERS_S", 0)
    for workers in "12":
        monkeypatch.setenv("FALLBOOK_WORKERS", workers)
        cache.clear()
        assert folds.by_person(forest, X, y, people).predicted.tolist() == expected.tolist()
    with pytest.raises(ValueError, match="at least two"):
        folds.by_person(forest, X, y, ["A"] * 160)


def test_importance_finds_the_column_that_matters():
    X = np.random.default_rng(0).normal(size=(160, 2))
    useful, junk = importance(classifiers.svm(), X, X[:, 0] > 0, np.repeat(PEOPLE, 20))
    assert useful.low > 0.3 and abs(junk.value) < 0.05


def trial(person="A"):
    happenings = (
        Event("sit", False, 10, 20),
        Event("trip", True, 20, 35, 21),
        Event("slip", True, 60, 70),
    )
    signal = {"waist": np.zeros((1200, 3))}
    return Recording(
        "d",
        person,
        "1",
        "x",
        10,
        signal,
        labels={"posture": np.full(1200, "lying")},
        events=happenings,
    )


def test_alarms_are_matched_by_the_stated_rule():
    times = [19.5, 36, 58, 72.5, 100, 105]
    outcome = events.match([trial()], [[Alarm(t, t + 10) for t in times]])
    assert outcome.events.alarmed.tolist() == [False, True, False]
    assert (outcome.delay().value, outcome.trials.other_alarms[0]) == (8.5, 3)
    assert (outcome.sensitivity().value, outcome.specificity().value) == (0.5, 1)
    assert events.match([trial()], [[Alarm(12, 12)]]).trials.false_alarms[0] == 1


class Spy:
    def __init__(self, seen=()):
        self.seen = seen

    def fit(self, recordings):
        return Spy({r.subject for r in recordings})

    def detect(self, recording):
        assert self.seen and recording.subject not in self.seen
        assert not (recording.labels or recording.events or recording.activity or recording.meta)
        return [Alarm(21, 21)]


def test_a_detector_sees_no_label_and_never_its_test_person():
    assert events.score(Spy(), [trial("A"), trial("B")]).sensitivity().value == 0.5
    with pytest.raises(ValueError, match="same person"):
        events.score(Spy(), [trial("A")], train=[trial("A")])
