"""The data sets that the chapter ``transfer`` works on."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial

from fallbook.datasets.registry import ALL, SIMULATED
from fallbook.features.signal import magnitude, softened
from fallbook.ground.errors import need
from fallbook.lesson import cautions
from fallbook.lesson.data import Data
from fallbook.methods.ours.network import kept
from fallbook.recording import TRUNK, Recording, having
from fallbook.report.display import note
from fallbook.scoring.sets import SENSOR, Trials

from . import laboratories

PUBLIC = (*kept.TESTS["trunk"], "weda")
TEACHERS = ("sisfall", "sfu", "upfall", "umafall")
"""The sets that the shipped trees learned from. The detectors that train here learn from them."""
SOFT = 0.6
"""The share of its strength that a softened fall keeps."""
NO_LABORATORIES = "This part compares laboratories, so it needs the public sets: `-p dataset all`."


class DataSets:
    """The data sets under test, and the laboratories of the worked example.

    Attributes:
        tests: Each data set with its one trunk or pocket sensor.
        falling: Those of them in which people fall.
        lab_tests: The same if they are several, and else simulated laboratories.
        labs: The trials of each of those, with ``home`` first.
    """

    def __init__(self, data: Data) -> None:
        self.data, settings = data, data.settings
        self.loaded = data.load_sets(PUBLIC, also=TEACHERS)
        tested = list(self.loaded) if data.name == ALL else [data.name]
        places = [settings.placement] if settings.placement != "trunk" else [*TRUNK, "thigh"]
        self.tests = {}
        for name in tested:
            if there := [p for p in places if any(r.has(p) for r in self.loaded[name])]:
                self.tests[name] = Trials.of(name, self.loaded[name], there[0])
        if not self.tests:
            having(self.loaded[tested[0]], places[0])  # This says which sensors there are.
        self.falling = {name: test for name, test in self.tests.items() if test.has_falls}
        cautions.about_falls(data, self.loaded[tested[0]])
        self.has_labs = len(self.falling) > 2
        self.lab_tests = self.falling if self.has_labs else laboratories.simulated(settings.seed)
        if not self.has_labs:
            note(
                "This lesson needs several laboratories, so here it uses four **simulated** ones. "
                "We planted their differences: two wear the sensor turned, and each has its own "
                "rate and range. For the real ones, see `fallbook data list` and `-p dataset all`."
            )
        self.labs = {name: own.recordings for name, own in self.lab_tests.items()}
        self.home = next(iter(self.labs))

    def need_labs(self) -> None:
        """Skip a part about laboratories where they are simulated and the run's data is not."""
        need(self.has_labs or self.data.name == SIMULATED, NO_LABORATORIES)

    def need_sets(self, purpose: str, *names: str) -> None:
        """Skip a part that is about these public sets, unless the run tests them all."""
        reason = f"{purpose}, so this run leaves them out. They need {', '.join(names)}"
        need(set(names) <= set(self.tests), f"{reason} and `-p dataset all`.")

    def typical_fall(self, lab: str) -> Recording:
        """Of a laboratory's calmest falls, the one with the median peak."""
        falls = [trial for trial in self.labs[lab] if trial.is_fall]
        calmest = sorted(falls, key=_unrest_g)[: len(falls) // 2 + 1]
        by_peak = sorted(calmest, key=lambda trial: magnitude(trial.at(SENSOR)).max())
        return by_peak[len(by_peak) // 2]

    @property
    def falls(self) -> dict[str, Trials]:
        """Each set's trials with a fall."""
        return {name: test.falls() for name, test in self.falling.items()}

    @cached_property
    def soft_falls(self) -> dict[str, Trials]:
        """The same, scaled to ``SOFT`` of their strength."""
        return changed(self.falls, partial(softened, strength=SOFT))


def changed(
    tests: Mapping[str, Trials], change: Callable[[Recording], Recording]
) -> dict[str, Trials]:
    """The same data sets, with a change to every trial."""
    return {name: test.changed(change) for name, test in tests.items()}


def _unrest_g(trial: Recording) -> float:
    """How much the magnitude varies until a second before its peak."""
    level = magnitude(trial.at(SENSOR))
    return float(level[: max(int(level.argmax() - trial.rate_hz), 1)].std())
