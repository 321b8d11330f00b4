"""A data set as a test: one sensor, and the book's own detectors scored on it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import methodcaller

import numpy as np

from fallbook.evaluation import impacts
from fallbook.evaluation.delays import Timing, timed
from fallbook.evaluation.events import Outcomes
from fallbook.evaluation.impacts import StreamOutcomes, detection_score
from fallbook.evaluation.intervals import Estimate, average, mean_of_seeds
from fallbook.evaluation.streams import SENSOR, Layout, alarms_in_streams, streams_of
from fallbook.features.calibration import calibrated
from fallbook.features.signal import unit
from fallbook.ground import cache
from fallbook.ground.errors import FallbookError
from fallbook.methods import catalogue
from fallbook.methods.detector import Alarm, Detector
from fallbook.methods.ours.network import kept
from fallbook.methods.ours.network.detector import JoltNetwork, Jolts, judge_all
from fallbook.methods.ours.network.model_file import Weights
from fallbook.recording import ALIASES, Array, Recording, having

YOURS = "yours"
"""The name of the user's detector among the others."""
PREFERRED = ("waist", "chest", "thigh", "wrist", "ankle")
RULES = ("peak-tilt", "swing", "threshold", "orientation", "drop", "threshold-peak")
"""The detectors that need no training."""

Judged = list[tuple[Layout, Jolts]]
"""One network's view of the jolts in each stream."""
Tries = Mapping[str, Sequence[StreamOutcomes]]
"""A detector's outcomes on each data set, with one entry for each seed."""


def best_sensor(recordings: Sequence[Recording]) -> str | None:
    """The first of the ``PREFERRED`` placements that a data set has."""
    return next((place for place in PREFERRED if any(r.has(place) for r in recordings)), None)


@dataclass(frozen=True, eq=False)
class Trials:
    """One data set's trials, each with the one sensor under test.

    People are named as in ``sisfall:SA01``, so that no two data sets share one. The ``seed``
    decides how their trials are joined into streams.
    """

    name: str
    placement: str
    recordings: Sequence[Recording]
    seed: int = 0

    @classmethod
    def of(
        cls, name: str, recordings: Sequence[Recording], placement: str | None = None
    ) -> "Trials":
        """The trials that have a sensor at ``placement``, or by default the ``best_sensor``."""
        place = ALIASES.get(placement or "", placement) or best_sensor(recordings)
        if place is None:
            raise FallbookError(f"{name} has no accelerometer, so it cannot test a detector.")
        worn = [
            replace(r, acceleration={SENSOR: r.acceleration[place]}, tags={})
            for r in having(recordings, place)
        ]
        named = [
            replace(r, subject=f"{name}:{r.subject}", upright=_walking_upright(r) or r.upright)
            for r in calibrated(worn)
        ]
        return cls(name, place, named)

    @property
    def has_falls(self) -> bool:
        """Whether anybody falls."""
        return any(recording.is_fall for recording in self.recordings)

    @property
    def worn(self) -> str:
        """Which of our two networks serves its sensor."""
        return "wrist" if self.placement == "wrist" else "trunk"

    @cached_property
    def blind(self) -> list[Recording]:
        """The signals, with no labels but whose they are, which decides what is joined."""
        return [recording.unlabelled() for recording in self.recordings]

    def changed(self, change: Callable[[Recording], Recording]) -> "Trials":
        """The same trials, as another sensor or a gentler person would have given them."""
        return replace(self, recordings=[change(recording) for recording in self.recordings])

    def falls(self) -> "Trials":
        """The trials with a fall."""
        return replace(self, recordings=[r for r in self.recordings if r.is_fall])

    def rules(self, names: Sequence[str] = RULES) -> dict[str, StreamOutcomes]:
        """How each untrained rule does, with its published settings for this placement."""
        return self.outcomes({name: self.rule(name) for name in names})

    def rule(self, name: str) -> Detector:
        """One of the book's detectors, with its settings for this placement."""
        return catalogue.detector(name, SENSOR, worn=self.placement)

    def outcomes(self, detectors: Mapping[str, Detector]) -> dict[str, StreamOutcomes]:
        """How each of these detectors does."""
        alarms = self.alarms_of(list(detectors.values()))
        return dict(zip(detectors, self.matched(alarms), strict=True))

    def alarms_of(self, detectors: Sequence[Detector]) -> list[list[list[Alarm]]]:
        """The alarms in each trial of some detectors, which see the trials as streams."""
        if not detectors:
            return []
        return cache.cached(alarms_in_streams, list(detectors), self.blind, self.seed)

    def matched(self, tries: Iterable[Sequence[Sequence[Alarm]]]) -> list[StreamOutcomes]:
        """The outcomes of several sets of alarms."""
        return impacts.match_each(self.recordings, tries)

    @property
    def people(self) -> list[str]:
        """Everyone, in order."""
        return list(dict.fromkeys(recording.subject for recording in self.recordings))

    def timing(self, detector: Detector) -> Timing:
        """How long one of the book's detectors needs, measured as a user's is."""
        everyones = dict.fromkeys(self.people, detector)
        return cache.cached(timed, everyones, list(self.recordings), self.seed)

    def models(self) -> list[Weights]:
        """Our networks that never saw this data set, one for each seed."""
        return kept.unseen_by(self.worn, self.name)

    def judged(self, models: Sequence[Weights] = ()) -> list[Judged]:
        """Each model's view of every jolt. By default the models are those that never saw it."""
        return cache.cached(_judged, list(models or self.models()), self.blind, self.seed)

    def network_alarms(self, judged: Judged, min_confidence: float) -> list[list[Alarm]]:
        """One model's alarms in each trial, at one operating point."""
        network = JoltNetwork(min_confidence=min_confidence)
        alarms: list[list[Alarm]] = [[] for _ in self.recordings]
        for layout, jolts in judged:
            for trial, alarm in layout.by_trial(network.alarms(jolts)):
                alarms[trial].append(alarm)
        return alarms

    def network_outcomes(
        self, min_confidence: float, models: Sequence[Weights] = ()
    ) -> list[StreamOutcomes]:
        """Each model's outcomes at one operating point. By default they are as for ``judged``."""
        return self.matched(self.network_alarms(own, min_confidence) for own in self.judged(models))


def _judged(models: Sequence[Weights], recordings: Sequence[Recording], seed: int) -> list[Judged]:
    judged: list[Judged] = [[] for _ in models]
    for stream in streams_of(recordings, seed):
        for own, (jolts,) in zip(judged, judge_all(models, [stream.signal], SENSOR), strict=True):
            own.append((stream.layout, jolts))
    return judged


def _walking_upright(recording: Recording) -> dict[str, Array]:
    """A long session is calibrated on its first walk, as it may open with the sensor in a hand."""
    walks = [event for event in recording.events if event.kind == "walk"]
    if len(recording.events) <= 2 or not walks:
        return {}
    walking = recording.at(SENSOR)[walks[0].samples(recording.rate_hz)]
    return {SENSOR: unit(np.median(walking, axis=0))}


def figure_of(tries: Sequence[Outcomes], metric: str | Callable[..., Estimate]) -> Estimate:
    """A detector's figure, or its method of that name: the mean over the seeds, if it has any."""
    return mean_of_seeds(
        list(map(methodcaller(metric) if isinstance(metric, str) else metric, tries))
    )


def mean_of(tries: Tries, metric: str) -> Estimate:
    """A figure as the mean over the data sets that can give it, or else the ``score`` of all."""
    if metric == "score":
        return mean_of_seeds(list(map(detection_score, _by_seed(list(tries.values())))))
    figures = [figure_of(own, metric) for own in tries.values()]
    return average([own for own in figures if not np.isnan(own.value)] or figures)


def pooled(sets: Sequence[Sequence[StreamOutcomes]]) -> list[Outcomes]:
    """The outcomes of several data sets as one, seed by seed."""
    return list(map(StreamOutcomes.joined, _by_seed(sets)))


def _by_seed(sets: Sequence[Sequence[StreamOutcomes]]) -> list[list[StreamOutcomes]]:
    return [[own[seed % len(own)] for own in sets] for seed in range(max(map(len, sets)))]


def false_alarms(*sets: Sequence[Outcomes]) -> float:
    """The false alarms in some data sets, as the mean over the seeds."""
    return sum(float(np.mean([own.trials.false_alarms.sum() for own in tries])) for tries in sets)
