"""The paper's tables, the other seeds and the readings of ``rehab``, for its full record."""

from typing import Any

import numpy as np

from fallbook.evaluation import folds
from fallbook.evaluation.intervals import average
from fallbook.lesson.run import Run
from fallbook.methods import classifiers
from fallbook.results import Table

from . import falls, steps, tuning
from .features import ATTRIBUTES, RATE_HZ
from .importance import importance
from .trials import Trials


def complete(run: Run, model: Any, trials: Trials) -> None:
    """Add all that the lesson does not compute to its results."""
    found = run.results
    found |= _judged(model, trials, run.settings.seed)
    for sensor, X in trials.X.items():
        apart = folds.by_person(model, X, trials.y, trials.people)
        found.add(f"f1/{sensor}-by-person", apart.f1())
        found.add(f"rate/{sensor}:svm-by-person", apart.accuracy())
    found |= _k_as_neighbours(trials)
    found |= _readings(trials)
    found |= _importance(trials)
    with found.optional("balanced/"):
        found |= falls.personal_threshold(trials)
    others = [_judged(classifiers.reseeded(model, seed), trials, seed) for seed in run.other_seeds]
    found.add_seeds(others, cells=("rate/", *(f"f1/{s}-like-paper" for s in trials.sensors)))


def _judged(model: Any, trials: Trials, seed: int) -> Table:
    """All that is tested in the paper's mixed folds, under one seed."""
    found = steps.compare_places(model, trials, seed)
    found |= steps.without_stairs(model, trials, seed)
    found |= steps.fall_or_not(model, trials, seed)
    for sensor, X in trials.X.items():
        tested = folds.mixed(model, X, trials.y, trials.people, trials.settings.k, seed)
        found.add(f"f1/{sensor}", tested.f1())
        found.add_all(f"f1/{sensor}:{{}}", {name: tested.f1(name) for name in tested.classes})
        if trials.is_like_paper:
            fixed = trials.attributes(sensor, fixed_s=4)
            tested = steps.the_papers_way(model, trials, fixed, trials.y, seed)
            found.add(f"f1/{sensor}-like-paper:fixed-window", tested.f1())
    for name, classifier in (("knn", _knn(trials, seed)), ("svm", model)):
        for k in (3, 5):  # Table 2, with the paper's k as a number of folds.
            rates = {
                sensor: folds.mixed(classifier, X, trials.y, trials.people, k, seed).accuracy()
                for sensor, X in trials.X.items()
            }
            found.add_all(f"rate/{{}}:{name}-{k}", {**rates, "average": average(rates.values())})
    return found


def _knn(trials: Trials, seed: int) -> Any:
    neighbours = trials.settings.neighbours
    if neighbours or not trials.can_tune:
        return classifiers.knn(min(neighbours or 1, trials.fewest))
    return tuning.tuned_knn(seed, most=trials.fewest // 2)


def _k_as_neighbours(trials: Trials) -> Table:
    """Table 2 again, with the paper's k as a number of neighbours."""
    found, settings = Table(), trials.settings
    for k in (3, 5):
        knn = classifiers.knn(min(k, trials.fewest))
        for sensor, X in trials.X.items():
            mixed = folds.mixed(knn, X, trials.y, trials.people, settings.k, settings.seed)
            apart = folds.by_person(knn, X, trials.y, trials.people)
            found.add(f"rate/{sensor}:{k}-neighbours", mixed.accuracy())
            found.add(f"rate/{sensor}:{k}-neighbours-by-person", apart.accuracy())
    return found


def _readings(trials: Trials) -> Table:
    """What the paper leaves open, changed one thing at a time on an SVM that is not tuned."""
    found, settings = Table(), trials.settings
    usual, unfiltered = settings.svm_cost or 1.0, RATE_HZ / 2
    readings: dict[str, tuple[float, dict]] = {
        "untuned": (usual, {}),
        "fixed-window": (usual, {"fixed_s": 4}),
        "no-filter": (usual, {"cutoff_hz": unfiltered}),
        "cost-10": (10, {}),
        "peak": (usual, {"summary": np.max}),
        "three": (10, {"fixed_s": 4, "cutoff_hz": unfiltered}),
    }
    for sensor in trials.sensors:
        for name, (cost, changes) in readings.items():
            svm, X = classifiers.svm(cost), trials.attributes(sensor, **changes)
            apart = folds.by_person(svm, X, trials.y, trials.people)
            found.add(f"f1/{sensor}-by-person:{name}", apart.f1())
        mixed = folds.mixed(svm, X, trials.y, trials.people, settings.k, settings.seed)
        found.add(f"f1/{sensor}:three", mixed.f1())
    return found


def _importance(trials: Trials) -> Table:
    found, settings = Table(), trials.settings
    svm = classifiers.svm(settings.svm_cost or 1.0)
    for sensor, X in trials.X.items():
        lost = importance(svm, X, trials.y, trials.people, settings.shuffles, settings.seed)
        found.add_all(f"importance/{sensor}:{{}}", dict(zip(ATTRIBUTES, lost, strict=True)))
    return found
