"""Try detectors on data sets, and first train those that learn on the other sets."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from fallbook.datasets.registry import SIMULATED
from fallbook.evaluation.impacts import StreamOutcomes, detection_score
from fallbook.ground import cache
from fallbook.ground.errors import unknown
from fallbook.methods.detector import Detector, Learner
from fallbook.methods.ours import jolt_examples, jolt_training
from fallbook.methods.ours.jolt_model import JoltModel
from fallbook.methods.ours.peak_tilt import PeakAndTilt
from fallbook.methods.published.learned_windows import LearnedWindows
from fallbook.methods.published.posture_rules import PostureLearner
from fallbook.recording import Recording
from fallbook.report.display import unshown
from fallbook.scoring.sets import RULES, SENSOR, Trials, Tries

from . import tuning
from .trials import TEACHERS, DataSets

PUBLISHED = ("swing", "posture", "threshold", "orientation", "learned", "drop", "threshold-peak")
OURS = ("ours", "trees", "peak-tilt", "tuned")
"""The network, the boosted trees, and the plain rule with fixed settings and with tuned ones."""
LEARNERS = {"posture": PostureLearner, "learned": LearnedWindows}
"""The published detectors that must be trained."""


class Rivals:
    """Trains each detector on the teachers, less the set that tests it, and on simulated people.

    The network and the trees ring at ``min_confidence``. There are so many ``trees``, and they
    learn from so many altered ``copies`` of each trial.
    """

    def __init__(
        self, sets: DataSets, min_confidence: float, trees: int, copies: int, seed: int
    ) -> None:
        self.min_confidence, self.seed = min_confidence, seed
        self.trees, self.copies = trees, copies
        self._tests, people = sets.tests, sets.data.settings.training_people
        with unshown():
            each = [sets.data.load(SIMULATED, own, people) for own in jolt_examples.SCENARIOS]
        self.teachers = {name: sets.loaded[name] for name in TEACHERS if name in sets.loaded}
        self.teachers["strangers"] = [trial for trials in each for trial in trials]
        self._tuned: dict[tuple[str, bool], PeakAndTilt] = {}
        self._boosted: dict[tuple[str, ...], JoltModel] = {}

    def try_on(self, tests: Mapping[str, Trials], methods: Iterable[str]) -> dict[str, Tries]:
        """Each of these detectors' outcomes on each data set, with one entry for each seed."""
        tries: dict[str, dict[str, Sequence[StreamOutcomes]]] = {method: {} for method in methods}
        if others := [method for method in tries if method not in (*OURS, *PUBLISHED)]:
            raise unknown("detector", others[0], (*OURS, *PUBLISHED))
        learned = {own: self._published(own, tests) for own in tries if own in LEARNERS}
        for name, test in tests.items():
            trained = {method: own[name] for method, own in learned.items()}
            if "trees" in tries:
                trained["trees"] = self.boosted_trees(test)
            if "tuned" in tries:
                trained["tuned"] = self.tuned(test)
            outcomes = test.rules([method for method in tries if method in RULES])
            for method, detector in trained.items():  # Apart, so that each is cached on its own.
                outcomes |= test.outcomes({method: detector})
            for method, own in outcomes.items():
                tries[method][name] = [own]
            if "ours" in tries:
                tries["ours"][name] = test.network_outcomes(self.min_confidence)
        return dict(tries)

    def boosted_trees(self, test: Trials) -> JoltModel:
        """Our trees, trained without this data set."""
        others = tuple(name for name in self.teachers if name != test.name)
        if others not in self._boosted:
            sets = [self._examples[name] for name in others]
            weights = jolt_training.train(sets, self.seed, self.trees)
            self._boosted[others] = JoltModel(weights, self.min_confidence, SENSOR)
        return self._boosted[others]

    def tuned(self, test: Trials, for_score: bool = False) -> PeakAndTilt:
        """The plain rule that does best on the other sets, by balanced accuracy or by the score."""
        if (key := (test.name, for_score)) not in self._tuned:
            merit = (lambda sets: detection_score(sets).value) if for_score else tuning.balanced
            self._tuned[key] = tuning.GRID[tuning.best(self._grids, test.name, merit)]
        return self._tuned[key]

    @cached_property
    def _examples(self) -> dict[str, jolt_examples.Examples]:
        jobs = [(list(own), self.seed, self.copies) for own in self.teachers.values()]
        examples = cache.compute(jolt_examples.examples, jobs, "Jolts")
        return dict(zip(self.teachers, examples, strict=True))

    @cached_property
    def _grids(self) -> dict[str, list[StreamOutcomes]]:
        """The plain rule also learns from every other set under test, as the network did."""
        sets = {name: Trials.of(name, own) for name, own in self.teachers.items()}
        sets |= {name: test for name, test in self._tests.items() if name != SIMULATED}
        return {name: tuning.outcomes_of_each(own) for name, own in sets.items()}

    def _published(self, method: str, tests: Mapping[str, Trials]) -> dict[str, Detector]:
        """One of the ``LEARNERS`` for each set. It learns at the chest if every test is there."""
        is_chest = all(test.placement == "chest" for test in tests.values())
        placement = "chest" if is_chest else "waist"
        learner = LEARNERS[method](seed=self.seed, placement=SENSOR)
        worn = [
            Trials.of(name, own, placement)
            for name, own in self.teachers.items()
            if any(recording.has(placement) for recording in own)
        ]
        others = {name: tuple(own.name for own in worn if own.name != name) for name in tests}
        groups = list(dict.fromkeys(others.values()))
        jobs = [
            (learner, [r for own in worn if own.name in group for r in own.recordings])
            for group in groups
        ]
        fitted = dict(zip(groups, cache.compute(_fit, jobs, method.capitalize()), strict=True))
        return {name: fitted[others[name]] for name in tests}


def _fit(learner: Learner, train: Sequence[Recording]) -> Detector:
    return learner.fit(train)
