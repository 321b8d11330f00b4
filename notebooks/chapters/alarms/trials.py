"""The trials that the chapter ``alarms`` works on."""

from dataclasses import replace
from functools import cached_property

from fallbook import datasets
from fallbook.datasets.registry import ALL
from fallbook.ground.errors import need
from fallbook.lesson.data import Data, stand_in
from fallbook.recording import having
from fallbook.report import caution
from fallbook.scoring.sets import SENSOR, Trials, best_sensor

PUBLIC = ("hapt", "dsads")
STAGED = "sisfall"


class QuietHours:
    """The trials in which nobody falls.

    Attributes:
        tests: Those trials by data set.
        recordings: All of them in one list.
        example: The longest of the first data set's first person.
    """

    def __init__(self, data: Data) -> None:
        self.data = data
        self.tests = {}
        for name, loaded in data.load_sets(PUBLIC).items():
            whole = self._whole = Trials.of(name, having(loaded, best_sensor(loaded) or SENSOR))
            if calm := [recording for recording in whole.recordings if not recording.is_fall]:
                self.tests[name] = replace(whole, recordings=calm)
        if not self.tests:
            trials = stand_in("falls", "trial without a fall", people=2)
            self.tests["simulated"] = Trials.of("simulated", [r for r in trials if not r.is_fall])
            caution("Every trial of this data has a fall, so the figures are of simulated people.")
        self.recordings = [r for test in self.tests.values() for r in test.recordings]
        first = [r for r in self.recordings if r.subject == self.recordings[0].subject]
        self.example = max(first, key=len)

    @cached_property
    def staged(self) -> Trials:
        """Trials with falls in them: the run's own, or SisFall's beside the public hours."""
        if self.data.name == ALL:
            need(STAGED in datasets.present(), f"This part needs the data set {STAGED}.")
            return Trials.of(STAGED, self.data.load(STAGED))
        need(self._whole.has_falls, "This part needs a data set with falls.")
        return self._whole
