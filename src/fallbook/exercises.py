"""Tell a student whether an answer is right."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fallbook.errors import FallbookError
from fallbook.report.display import note


class WrongAnswerError(FallbookError, AssertionError):
    """An exercise is not solved yet."""


def check(*cases: tuple[Callable[[], Any], Any, str]) -> None:
    """Each case is a call of the student's code, what it should give, and a hint if it does not."""
    for call, expected, hint in cases:
        try:
            found = call()
        except NotImplementedError:
            raise WrongAnswerError("Not yet: write your code in the cell above.") from None
        if not _same(found, expected):
            raise WrongAnswerError(f"Not yet: expected {expected!r}, but got {found!r}. {hint}")
    note("Right: every check passes.")


def _same(found: Any, expected: Any) -> bool:
    found, expected = np.asarray(found), np.asarray(expected)
    if found.shape != expected.shape:
        return False
    if found.dtype.kind in "biuf" and expected.dtype.kind in "biuf":
        return bool(np.allclose(found, expected, rtol=1e-3, atol=1e-6))
    return bool((found == expected).all())
