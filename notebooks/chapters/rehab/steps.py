"""The steps that the lesson ``rehab`` takes."""

from typing import Any

import numpy as np

from fallbook.evaluation import folds
from fallbook.evaluation.folds import Predictions
from fallbook.evaluation.intervals import POINTS
from fallbook.evaluation.models import leads_over
from fallbook.ground.errors import need
from fallbook.methods import classifiers
from fallbook.recording import Array
from fallbook.report import words
from fallbook.results import Table

from . import tuning
from .trials import GAITS, SHARED, Trials

_QUESTIONS = {
    "like-paper": "-like-paper",
    "activities": "",
    "activities-by-person": "-by-person",
    "falls": "-falls",
    "falls-by-person": "-falls-by-person",
}
"""Each question that the places are compared on, and how its keys end."""


def papers_model(trials: Trials) -> Any:
    """The classifier that the verdicts are about: tuned, unless its cost is given or cannot be."""
    if trials.settings.svm_cost or not trials.can_tune:
        return classifiers.svm(trials.settings.svm_cost or 1.0)
    return tuning.tuned_svm(trials.settings.seed)


def the_papers_way(model: Any, trials: Trials, X: Array, y: Array, seed: int) -> Predictions:
    """The model's answers on the shared activities, in folds that mix people."""
    kept = trials.shared
    return folds.mixed(model, X[kept], y[kept], trials.people[kept], trials.settings.k, seed)


def compare_places(model: Any, trials: Trials, seed: int) -> Table:
    """How well each place tells the shared activities apart, tested as the paper does."""
    found, scores = Table(), {}
    for sensor, X in trials.X.items():
        tested = the_papers_way(model, trials, X, trials.y, seed)
        found.add(trials.key.format(sensor), tested.f1())
        names = sorted(tested.classes, key=lambda name: (*SHARED, name).index(name))
        if len(names) <= 12:
            cells = {a: {b: tested.recall(a, b).value for b in names} for a in names}
            found.add_all(f"confusion-{sensor}/{{}}:{{}}", cells)
        each = tested.accuracy_by_person()
        found.add_people(f"rate/{sensor}", each)
        scores[sensor] = {person: score.value for person, score in each.items()}
    with found.optional("lead/over-hip"):
        for sensor, lead in leads_over("hip", scores).items():
            found.add(f"lead/over-hip:{sensor}", lead, POINTS)
    return found


def without_stairs(model: Any, trials: Trials, seed: int) -> Table:
    """The same test, with all three gaits called walking."""
    found, one_gait = Table(), np.where(np.isin(trials.y, GAITS), "walk", trials.y)
    for sensor, X in trials.X.items() if trials.is_like_paper else ():
        tested = the_papers_way(model, trials, X, one_gait, seed)
        found.add(f"f1/{sensor}-like-paper:one-gait", tested.f1())
    return found


def fall_or_not(model: Any, trials: Trials, seed: int) -> Table:
    """Whether each place can tell a fall from anything else, in folds that mix people."""
    found = Table()
    with found.optional("f1/hip-falls", "f1/thigh-falls", "f1/foot-falls", "f1/{}-falls"):
        fell = _fell(trials)
        for sensor, X in trials.X.items():
            tested = folds.mixed(model, X, fell, trials.people, trials.settings.k, seed)
            found.add(f"f1/{sensor}-falls", tested.f1())
            found.add(f"rate/{sensor}:falls", tested.accuracy())
    return found


def on_strangers(model: Any, trials: Trials) -> Table:
    """Both questions again, with each person left out of the training in turn."""
    found, kept = Table(), trials.shared
    for sensor, X in trials.X.items():
        tested = folds.by_person(model, X[kept], trials.y[kept], trials.people[kept])
        found.add(f"f1/{sensor}-shared-by-person", tested.f1())
        with found.optional(f"f1/{sensor}-falls-by-person"):
            tested = folds.by_person(model, X, _fell(trials), trials.people)
            found.add(f"f1/{sensor}-falls-by-person", tested.f1())
    return found


def hip_leads(so_far: Table) -> Table:
    """How far the hip leads each other place, on every question that has been scored."""
    found, f1 = Table(), so_far.estimates("f1/")
    for question, ending in _QUESTIONS.items():
        for other in ("thigh", "foot"):
            if {f"hip{ending}", other + ending} <= set(f1):
                lead = f1[f"hip{ending}"] - f1[other + ending]
                found.add(f"lead/hip-over-{other}:{question}", lead)
    return found


def summary(found: Table, trials: Trials) -> str:
    """The answer, with no claim about what it means."""
    mixed, unseen = (
        ", ".join(
            f"the {words(name)} **{score:.0%}**"
            for name, score in found.each(key, trials.sensors).items()
        )
        for key in (trials.key, "f1/{}-shared-by-person")
    )
    return (
        "These are the scores for telling the activities apart (macro F1), in folds that mix "
        f"people as the paper's do: {mixed}. On people whom the model has not seen: {unseen}."
    )


def _fell(trials: Trials) -> Array:
    fell = np.array(["fall" if r.is_fall else "no_fall" for r in trials.recordings])
    need(len(set(fell)) == 2, "This needs falls, and other activities too.")
    return fell
