"""Judge a paper's claims from intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from fallbook.evaluation.intervals import ALPHA, Estimate, describe

HOLDS, FAILS, INCONCLUSIVE = "holds", "does not hold", "inconclusive"
UNTESTABLE = "not testable on this data"

MARGIN = 0.05
"""How far a figure may be from a paper's and still count as about the same."""


@dataclass(frozen=True)
class Condition:
    """That a figure lies between two bounds. ``label`` says which figure it is.

    Unless it holds, an interval that lies wholly below a ``printed`` figure contradicts it.
    """

    label: str
    estimate: Estimate
    lowest: float = -math.inf
    highest: float = math.inf
    printed: float = -math.inf

    def verdict(self, alpha: float) -> str:
        """The verdict at this level of confidence."""
        return verdict(*self.estimate.interval(alpha), self.lowest, self.highest, self.printed)


def verdict(low: float, high: float, lowest: float, highest: float, printed: float) -> str:
    """It holds if the whole interval is inside the bounds, and fails if all of it is outside."""
    if lowest < low and high < highest:
        return HOLDS
    return FAILS if high < max(lowest, printed) or low > highest else INCONCLUSIVE


def above(label: str, estimate: Estimate, bound: float = 0.0) -> Condition:
    """That a figure, or a difference, is above a bound."""
    return Condition(label, estimate, lowest=bound)


def below(label: str, estimate: Estimate, bound: float) -> Condition:
    """That a figure is below a bound."""
    return Condition(label, estimate, highest=bound)


def near(label: str, estimate: Estimate, centre: float, within: float = MARGIN) -> Condition:
    """That a figure is within a margin of a value, on either side."""
    return Condition(label, estimate, centre - within, centre + within)


def reaches(label: str, estimate: Estimate, printed: float, within: float = MARGIN) -> Condition:
    """That a figure comes within a margin of a paper's, or passes it."""
    return Condition(label, estimate, lowest=printed - within, printed=printed)


@dataclass(frozen=True)
class Claim:
    """A claim in our words, and the conditions that must all hold for it to hold.

    With no conditions it is not testable, and ``reason`` says why.
    """

    text: str
    conditions: Sequence[Condition] = ()
    reason: str = ""


def judge(claims: Sequence[Claim]) -> list[dict[str, str]]:
    """Each claim's verdict and evidence.

    The intervals of all the comparisons among these claims are widened together (Bonferroni), so
    that the chance of any wrong verdict among them is at most 5%.
    """
    comparisons = sum(c.estimate.signed for claim in claims for c in claim.conditions)

    def alpha(condition: Condition) -> float:
        return ALPHA / comparisons if condition.estimate.signed else ALPHA

    rows = []
    for claim in claims:
        conditions = [c for c in claim.conditions if not math.isnan(c.estimate.value)]
        verdicts = {condition.verdict(alpha(condition)) for condition in conditions}
        if not conditions:
            outcome = UNTESTABLE
        elif FAILS in verdicts:
            outcome = FAILS
        else:
            whole = len(conditions) == len(claim.conditions)
            outcome = HOLDS if verdicts == {HOLDS} and whole else INCONCLUSIVE
        evidence = " ".join(
            " ".join(_found(condition, alpha(condition)) for condition in alike) + f" {need}"
            for need, alike in groupby(conditions, _need)
        )
        reason = claim.reason or "The data set lacks the cases that it is about."
        rows.append({"claim": claim.text, "verdict": outcome, "evidence": evidence or reason})
    return rows


def _found(condition: Condition, alpha: float) -> str:
    estimate = condition.estimate
    return (
        f"{condition.label}: {describe(estimate.value, *estimate.interval(alpha), estimate.unit)}."
    )


def _need(condition: Condition) -> str:
    low, high, printed = (
        describe(bound, math.nan, math.nan, condition.estimate.unit) if math.isfinite(bound) else ""
        for bound in (condition.lowest, condition.highest, condition.printed)
    )
    need = f"{low} to {high}" if low and high else f"above {low}" if low else f"below {high}"
    return f"Needs {need.replace('+0.0 points', '0')}{printed and f', and fails below {printed}'}."
