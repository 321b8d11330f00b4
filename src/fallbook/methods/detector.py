"""The interface that every fall detector shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from fallbook.recording import Recording


@dataclass(frozen=True)
class Alarm:
    """A detector's claim that someone fell.

    Attributes:
        time_s: When the detector thinks the fall happened.
        raised_s: When it could say so: the time of the last sample that it used.
        confidence: From 0 to 1, where the detector has one.
        direction: ``forward``, ``backward``, ``left`` or ``right``, where it can tell.
    """

    time_s: float
    raised_s: float
    confidence: float | None = None
    direction: str | None = None


@runtime_checkable
class Detector(Protocol):
    """Finds falls in a recording. Its constructor only stores parameters."""

    def detect(self, recording: Recording) -> list[Alarm]:
        """The alarms, in order of time."""
        ...


@runtime_checkable
class Learner(Protocol):
    """A detector that must first learn from labelled recordings."""

    def fit(self, recordings: Sequence[Recording]) -> Detector:
        """A detector fitted on ``recordings``. The learner itself is left as it was."""
        ...
