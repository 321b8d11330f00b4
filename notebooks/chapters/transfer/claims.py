"""What we claim of our own network, and which of our results speaks to it."""

from fallbook.evaluation.verdicts import Claim, Condition, above
from fallbook.results import Table

from .rivals import PUBLISHED
from .trials import DataSets


def claims(found: Table, sets: DataSets) -> list[Claim]:
    """A claim about laboratories that we have not seen gets its interval over laboratories."""
    leads = found.estimates("lead-labs/" if sets.has_labs else "lead/")
    over = ", over laboratories" if sets.has_labs else ", over people"

    def beats(*methods: str) -> list[Condition]:
        return [above(f"Ours less {m}{over}", leads[m]) for m in methods if m in leads]

    return [
        Claim("Ours beats the plain rule on average.", beats("peak-tilt")),
        Claim("Ours beats the plain rule when that is tuned on the same data.", beats("tuned")),
        Claim("Ours beats every published detector on average.", beats(*PUBLISHED)),
        Claim("Ours beats our boosted trees on average.", beats("trees")),
    ]
