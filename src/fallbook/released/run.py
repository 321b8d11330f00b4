"""The ``Run`` of the releases, which offered every call on one object."""

import math
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

from fallbook.contents.parameters import Parameter
from fallbook.datasets.fingerprint import fingerprint
from fallbook.evaluation.intervals import Estimate, describe
from fallbook.evaluation.verdicts import Claim, Printed
from fallbook.lesson import cautions
from fallbook.lesson import run as current
from fallbook.released.found import Found
from fallbook.report import display
from fallbook.results import Results

__all__ = ["Run", "fingerprint"]


def _now_at(path: str) -> property:
    return property(attrgetter(path), doc=f"Now ``run.{path}``.")


class Run(current.Run):
    """Today's run, with each call that has since moved to one of its parts."""

    is_own_study = _now_at("data.is_own_study")
    load = _now_at("data.load")
    table = _now_at("paper.table")
    add = _now_at("results.add")
    add_people = _now_at("results.add_people")
    optional = _now_at("results.optional")

    def __init__(
        self, paper: str | None, declared: Mapping[str, Parameter], values: Mapping[str, Any]
    ) -> None:
        super().__init__(paper, declared, values)
        self.values, self.printed = values, self.paper.figures
        self.simulated = self.data.is_simulated
        self.targets: list[dict[str, str]] = []

    @property
    def seeds(self) -> list[int]:
        """Every seed that a verdict must survive."""
        return [self.settings.seed, *self.other_seeds]

    def caution(self, text: str) -> None:
        """Now ``report.caution``."""
        display.caution(text)

    def explain_words(self, sensors: Sequence[str]) -> None:
        """Now ``cautions.about_words``."""
        cautions.about_words(sensors)

    def add_all(self, key: str, results: Mapping[Any, Any]) -> None:
        """Now ``run.results.add_all``."""
        self.results.add_all(key, results)

    def row(self, key: str) -> list[Any]:
        """A result as it stands in the results table."""
        return list(self.results.rows[key])

    def found(self) -> Found:
        """The results so far, by key."""
        own = self.results
        facts: dict[str, Any] = {"data": self.data.facts, "claims": self.paper.verdicts}
        return Found(Results(dict(own.rows), own.units, own.lacking, **facts))

    def assess(self, *claims: Claim | Printed) -> None:
        """Now ``run.paper.assess``."""
        self.paper.assess(claims)

    def judge(self, *claims: Claim | Printed) -> None:
        """Keep the verdicts, and show them in a table."""
        self.assess(*claims)
        names = "claim", "verdict", "evidence"
        display.table(
            [{name.capitalize(): row[name] for name in names} for row in self.paper.verdicts],
            "A claim holds if the whole interval is on its side, and does not hold if the whole "
            "interval is against it. Differences are paired by person.",
        )

    def aim(self, *targets: tuple[str, Estimate | int, float]) -> None:
        """Show and keep whether our targets are met: a least Estimate, or a greatest count."""
        rows = []
        for text, found, bound in targets:
            if isinstance(found, Estimate):
                aim = "at least " + describe(bound, math.nan, math.nan, found.unit)
                met = found.value >= bound - 1e-12
            else:
                aim, met = f"at most {bound}", found <= bound
            outcome = "met" if met else "missed"
            rows.append({"Target": text, "Aim": aim, "This run": str(found), "Outcome": outcome})
        self.targets += rows
        if rows:
            display.table(rows, "Our own targets, judged by the figure and not by its interval.")

    def finish(self, answer: str, **more: Any) -> None:
        """As today, with the targets."""
        super().finish(answer, targets=self.targets)
        self.payload = self.finished.payload()
