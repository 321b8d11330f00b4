"""The steps that the lesson ``transfer`` takes.

Most of them read ``outcomes``: each detector's on each data set, as ``Rivals.try_on`` gives them.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fallbook.evaluation.intervals import Estimate, average
from fallbook.evaluation.models import new_laboratory
from fallbook.features.signal import clipped
from fallbook.ground.errors import FallbookError
from fallbook.results import Table
from fallbook.scoring.sets import RULES, Tries, false_alarms, figure_of, mean_of

from .laboratories import over_laboratories
from .rivals import LEARNERS, OURS, Rivals
from .trials import DataSets, changed


def forests(sets: DataSets, **scores: Mapping[str, float]) -> Table:
    """The balanced accuracy of each of the lesson's own forests in each laboratory."""
    found = Table()
    with found.optional("forest/"):
        sets.need_labs()
        found.add_all("forest/{}:{}", scores)
    return found


def compare_detectors(outcomes: Mapping[str, Tries], sets: DataSets) -> Table:
    """Each detector's figures: as the mean over the data sets, and in each of them."""
    if lacking := [method for method in OURS if method not in outcomes]:
        raise FallbookError(f"The lesson compares {lacking[0]!r} with the others. Put it back.")
    found, falling = Table(), _with_falls(outcomes, sets)
    for method, tries in outcomes.items():
        for metric in ("balanced", "sensitivity", "specificity"):
            mean = mean_of(falling[method], metric)
            found.add(f"{metric}/{'mean' if method == 'ours' else method}", mean)
        found.add(f"score/{method}", mean_of(tries, "score"))
        for name, own in tries.items():
            for metric in ("balanced", "sensitivity", "specificity", "false_alarms_an_hour"):
                found.add(f"{metric}/{method}:{name}", figure_of(own, metric))
            if name not in sets.falling:
                found.add(f"alarms/{method}:{name}", false_alarms(own), "")
    for name, own in outcomes["ours"].items():
        ours = figure_of(own, "balanced")
        found.add(f"balanced/{name}", ours)
        found.add(f"gain/{name}", ours - outcomes["peak-tilt"][name][0].balanced())
        if name not in sets.falling:
            found.add(f"alarms/{name}", false_alarms(own), "")
            found.add(f"hours/{name}", float(own[0].trials.hours.sum()), "")
    found.add_all("lead/{}", {m: average(own.values()) for m, own in _leads(falling).items()})
    return found


def tuned_rule(rivals: Rivals, sets: DataSets) -> Table:
    """The settings that the tuned rule gets for each set, and its score when tuned for that."""
    found, for_score = Table(), {}
    for name, test in sets.tests.items():
        found.add(f"tuned/peak_g:{name}", rivals.tuned(test).min_peak_g, "g")
        found.add(f"tuned/tilt_deg:{name}", rivals.tuned(test).min_tilt_deg, "°")
        for_score[name] = test.matched(test.alarms_of([rivals.tuned(test, for_score=True)]))
    found.add("score/tuned-for-it", mean_of(for_score, "score"))
    return found


def across_laboratories(outcomes: Mapping[str, Tries], rivals: Rivals, sets: DataSets) -> Table:
    """The figures that take laboratories as the sample, and not people."""
    found = Table()
    with found.optional("balanced/new-laboratory", "lead-labs/"):
        sets.need_labs()
        if sets.has_labs:
            tries = _with_falls(outcomes, sets)
        else:
            tries = rivals.try_on(sets.lab_tests, [m for m in outcomes if m not in LEARNERS])
        for method, leads in _leads(tries).items():
            found.add(f"lead-labs/{method}", over_laboratories(leads))
        for method in ("ours", "peak-tilt", "tuned"):
            each = {name: figure_of(own, "balanced") for name, own in tries[method].items()}
            found.add_all(f"balanced/{method}:{{}}", each)
            found.add(f"balanced/new-laboratory:{method}", new_laboratory(list(each.values())))
    return found


def softer_falls(rivals: Rivals, sets: DataSets) -> Table:
    """The falls that our detectors find when they are softer, and when they are cut off at 2 g."""
    found, narrow = Table(), changed(sets.falls, partial(clipped, range_g=2))
    for how, tests in {"soft": sets.soft_falls, "2g": narrow}.items():
        for method, tries in rivals.try_on(tests, OURS if tests else ()).items():
            found.add(f"sensitivity/{method}:{how}", mean_of(tries, "sensitivity"))
    return found


def mistakes(one_detector: Tries) -> Table:
    """How often a detector gets each kind of event wrong, in each data set."""
    found = Table()
    for name, tries in one_detector.items():
        for kind, is_fall in tries[0].events.groupby("kind").is_fall.first().items():
            rows = [replace(own, events=own.events[own.events.kind == kind]) for own in tries]
            key = f"{'missed' if is_fall else 'alarmed'}/{name}:{kind}"
            found.add(key, replace(figure_of(rows, "wrong"), reseeded=()))
    return found


def best_rule(outcomes: Mapping[str, Tries], sets: DataSets) -> str:
    """The untrained rule with the highest mean balanced accuracy."""
    rules = {name: own for name, own in _with_falls(outcomes, sets).items() if name in RULES}
    return max(rules, key=lambda name: mean_of(rules[name], "balanced").value)


def summary(outcomes: Mapping[str, Tries], sets: DataSets) -> str:
    """The answer, with no claim about what it means."""
    best, falling = best_rule(outcomes, sets), _with_falls(outcomes, sets)
    ours, rule = (mean_of(falling[method], "balanced") for method in ("ours", best))
    if np.isnan(ours.value):
        return "This data lacks either falls or other events, so it gives no balanced accuracy."
    return (
        f"On recordings that it was not trained on, our network's balanced accuracy is "
        f"**{ours:.1%}**. Its design was revised after its scores on the public sets were "
        f"seen. The best rule here that needs no training, `{best}`, reaches **{rule:.1%}**."
    )


def _with_falls(outcomes: Mapping[str, Tries], sets: DataSets) -> dict[str, Tries]:
    """The outcomes on the data sets in which people fall, or on all if there is none."""
    names = sets.falling or sets.tests
    return {method: {name: own[name] for name in names} for method, own in outcomes.items()}


def _leads(outcomes: Mapping[str, Tries]) -> dict[str, dict[str, Estimate]]:
    """The network's lead in balanced accuracy over each other detector, in each data set."""
    ours = {name: figure_of(own, "balanced") for name, own in outcomes["ours"].items()}
    return {
        method: {name: ours[name] - figure_of(own, "balanced") for name, own in tries.items()}
        for method, tries in outcomes.items()
        if method != "ours"
    }
