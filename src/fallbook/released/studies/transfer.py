"""The released ``transfer`` lesson's study."""

from collections.abc import Mapping

from fallbook.chapters.transfer import extras, figures, steps, training
from fallbook.chapters.transfer.claims import claims
from fallbook.chapters.transfer.rivals import OURS, PUBLISHED, Rivals
from fallbook.released.found import Found
from fallbook.released.run import Run

__all__ = ["PUBLISHED", "Study", "figures"]
__path__: list[str] = []  # It was a package, and its modules' old names are still imported.


class Study(steps.DataSets):
    """Every step and every extra."""

    def __init__(self, run: Run) -> None:
        super().__init__(run.data)
        self.run = run

    def complete(self, **forests: Mapping[str, float]) -> Found:
        """Keep every result and every verdict."""
        found, own = self.run.results, self.run.settings
        rivals = Rivals(self, own.min_confidence, own.trees, own.copies, own.seed)
        outcomes = self.outcomes = rivals.try_on(self.tests, [*OURS, *(own.methods or PUBLISHED)])
        self.best_rule = steps.best_rule(outcomes, self)
        found |= steps.forests(self, **forests)
        found |= steps.compare_detectors(outcomes, self)
        found |= steps.tuned_rule(rivals, self)
        found |= steps.across_laboratories(outcomes, rivals, self)
        found |= steps.softer_falls(rivals, self)
        found |= training.ablation(self, own.min_confidence)
        found |= training.unusual_falls(self, own.min_confidence)
        found |= steps.mistakes(outcomes["ours"])
        found |= extras.complete(outcomes, rivals, self)
        self.run.paper.assess(claims(found, self))
        return self.run.found()

    def summary(self) -> str:
        """The answer, with no claim about what it means."""
        return steps.summary(self.outcomes, self)
