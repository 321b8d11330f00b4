"""The released ``alarms`` lesson's study."""

from fallbook.chapters.alarms import extras, figures, steps
from fallbook.chapters.alarms.steps import books_rules
from fallbook.evaluation.events import Outcomes
from fallbook.evaluation.intervals import Estimate
from fallbook.methods.detector import Alarm
from fallbook.released.found import Found
from fallbook.released.run import Run

__all__ = ["DETECTORS", "Study", "figures"]
__path__: list[str] = []  # It was a package, and its modules' old names are still imported.

DETECTORS = (*steps.PUBLISHED, "peak-tilt", "ours")


class Study(steps.QuietHours):
    """Every step and every extra, with the book's rules."""

    def __init__(self, run: Run) -> None:
        super().__init__(run.data)
        self.run = run
        self.outcomes = steps.try_each(books_rules, run.settings.sensitivity, self.tests)

    def example_alarms(self) -> dict[str, list[Alarm]]:
        """Each rule's alarms in the ``example``."""
        return steps.example_alarms(books_rules, self)

    def rate(self, method: str) -> Estimate:
        """A detector's false alarms an hour."""
        return steps.rate(self.outcomes[method])

    def complete(self, by_hand: Outcomes) -> Found:
        """Keep every result."""
        found, own = self.run.results, self.run.settings
        found |= steps.first_rule(by_hand)
        found |= steps.false_alarm_rates(self.outcomes)
        found |= steps.by_activity(self.outcomes)
        found |= steps.poorer_sensors(books_rules, "threshold-peak", self)
        found |= steps.dead_sensor(books_rules, self)
        found |= extras.narrow_sensor(books_rules, self)
        found |= extras.at_the_ends(own.sensitivity, self)
        for method in self.outcomes:
            a_year = self.rate(method).value * own.hours_a_day * 365
            found.add(f"false_alarms_a_year/{method}", a_year, "")
            found.add(f"false_alarms_a_fall/{method}", a_year / own.falls_a_year, "")
        return self.run.found()

    def summary(self) -> str:
        """The answer, with no claim about what it means."""
        return steps.summary(self.run.results, books_rules)
