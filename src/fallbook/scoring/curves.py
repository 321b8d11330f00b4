"""Falls found against false alarms a day, as the confidence that an alarm needs is raised."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fallbook.methods.detector import Alarm
from fallbook.scoring.sets import Trials

Alarms = Sequence[Sequence[Alarm]]
"""The alarms in each trial of a data set."""

_LEVELS = 20


class Point(NamedTuple):
    """Both figures are plain means over data sets. A day has 24 hours."""

    min_confidence: float
    sensitivity: float
    false_alarms_a_day: float


def calm_sets(tests: Sequence[Trials]) -> Sequence[Trials]:
    """Where the false alarms are counted: the sets in which nobody falls, or else all."""
    return [test for test in tests if not test.has_falls] or tests


def of_all(
    alarms: Mapping[str, Mapping[str, Alarms]], tests: Sequence[Trials]
) -> dict[str, list[Point]]:
    """A curve for each entrant whose every alarm has a confidence, and then for our network."""
    if not any(test.has_falls for test in tests):
        return {}
    curves = {key: own for key in alarms if (own := _of_entrant(alarms[key], tests))}
    if curves:
        judged = {test.name: test.judged()[0] for test in tests}
        levels = np.linspace(0.05, 0.95, 19).round(2).tolist()
        curves["ours"] = _curve(
            tests, levels, lambda test, at: test.network_alarms(judged[test.name], at)
        )
    return curves


def _of_entrant(alarms: Mapping[str, Alarms], tests: Sequence[Trials]) -> list[Point]:
    said = [alarm.confidence for test in tests for own in alarms[test.name] for alarm in own]
    if not said or None in said:
        return []

    def at_least(test: Trials, level: float) -> Alarms:
        return [[a for a in own if (a.confidence or 0) >= level] for own in alarms[test.name]]

    # Where most alarms are false, even steps in rank would skip the part that matters.
    ranked = np.sort(np.array(said, float))[::-1]
    ranks = np.r_[np.linspace(1, len(said), _LEVELS), np.geomspace(1, len(said), _LEVELS)]
    return _curve(tests, np.unique(ranked[np.rint(ranks).astype(int) - 1]).tolist(), at_least)


def _curve(
    tests: Sequence[Trials], levels: Iterable[float], alarms_at: Callable[[Trials, float], Alarms]
) -> list[Point]:
    levels, found, a_day = list(levels), [], []
    for test in tests:
        tries = test.matched(alarms_at(test, level) for level in levels)
        if test.has_falls:
            found.append([own.events.alarmed[own.events.is_fall].mean() for own in tries])
        if test in calm_sets(tests):
            a_day.append(
                [24 * own.trials.false_alarms.sum() / own.trials.hours.sum() for own in tries]
            )
    means = (np.mean(own, axis=0).tolist() for own in (found, a_day))
    return list(map(Point, levels, *means))
