"""The trials that the chapter ``rehab`` works on, and their attributes at each place."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fallbook.features.windows import by_event
from fallbook.ground import cache
from fallbook.ground.errors import FallbookError
from fallbook.lesson import cautions
from fallbook.lesson.data import Data
from fallbook.recording import Array, having
from fallbook.report import caution

from .features import attribute_table

GAITS = ("walk", "upstairs", "downstairs")
SHARED = (*GAITS, "sit_to_stand", "walk_fall")
"""The paper's activities that SFU has too."""
SFU_CLASSES = {
    **{name: name for name in (*GAITS, "sit_to_stand")},
    **dict.fromkeys(("trip_fall", "slip_fall"), "walk_fall"),
    # The nearest to the paper's two other falls. They stand under their own names.
    **{name: name for name in ("misstep_near_fall", "rising_fall")},
}


class Trials:
    """One data set, with a trial for each event.

    Attributes:
        recordings: The trials of the paper's activities, or of the nearest ones.
        y: The activity of each of those.
        shared: Whether each is of the five activities that we share with the paper. If the data
            does not have all five, then every trial counts as shared.
        key: The pattern of the headline's key, with a gap for the place.
    """

    def __init__(self, data: Data) -> None:
        self.settings = data.settings
        if self.settings.shortest_s > self.settings.longest_s:
            raise FallbookError("shortest_s is above longest_s. Lower the one or raise the other.")
        whole = data.load()
        loaded = [part for recording in whole for part in by_event(recording)]
        worn = [s for s in ("hip", "thigh", "foot") if any(r.has(s) for r in loaded)]
        self.sensors = self.settings.placements or worn
        self.every_trial = having(loaded, *(self.sensors or ["hip"]))
        own_names = {r.activity: r.activity for r in self.every_trial}
        classes = SFU_CLASSES if self.settings.dataset == "sfu" else own_names
        self.recordings = [r for r in self.every_trial if r.activity in classes]
        self.y = np.array([classes[r.activity] for r in self.recordings])
        self.people = np.array([r.subject for r in self.recordings])
        self.is_like_paper = set(SHARED) <= set(self.y)
        self.shared = np.isin(self.y, SHARED if self.is_like_paper else self.y)
        self.key = "f1/{}-like-paper" if self.is_like_paper else "f1/{}"
        shared = [r for r, kept in zip(self.recordings, self.shared, strict=True) if kept]
        self.example = next((r for r in shared if r.is_fall), shared[0])
        if np.median([r.duration_s for r in shared]) < self.settings.shortest_s:
            caution(
                "Most trials are shorter than shortest_s, so their window is the whole trial, "
                "with all its standing about. Lower it to test the windows."
            )
        cautions.about_words(self.sensors)
        cautions.about_unused(data, [r for r in whole if r.has(*self.sensors)], "a sensor")
        cautions.about_labels(data, self.y, self.people)

    @cached_property
    def X(self) -> dict[str, Array]:
        """The paper's twelve attributes of every trial, for each place."""
        return {sensor: self.attributes(sensor) for sensor in self.sensors}

    def attributes(
        self, sensor: str, cutoff_hz: float = 0, fixed_s: float = 0, summary: Callable = np.mean
    ) -> Array:
        """The same at one place, with another filter, a fixed window or another summary."""
        limits = fixed_s or self.settings.shortest_s, fixed_s or self.settings.longest_s
        cutoff_hz = cutoff_hz or self.settings.cutoff_hz
        return cache.cached(attribute_table, self.recordings, sensor, cutoff_hz, *limits, summary)

    @property
    def fewest(self) -> int:
        """The fewest trials that any fold trains on."""
        most_of_one = int(max(np.unique(self.people, return_counts=True)[1]))
        return max(min(len(self.y) // 2, len(self.y) - most_of_one), 1)

    @property
    def can_tune(self) -> bool:
        """Whether a fold has enough trials to be dealt into inner folds."""
        return self.fewest >= 6
