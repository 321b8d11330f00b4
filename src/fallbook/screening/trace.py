"""Keep enough of a signal to draw it, however long it is."""

import numpy as np

from fallbook.features.signal import magnitude
from fallbook.reading.timeline import Samples
from fallbook.recording import Array

MAX_CLOSE_UPS = 6
_POINTS = 4000


class Trace:
    """The outline of the magnitude, and the three axes around the first falls.

    Attributes:
        outline: Rows of a time in seconds, and the least and the most g from then to the next row.
    """

    def __init__(self) -> None:
        self.outline = np.empty((0, 3))
        self.close_ups: list[Samples] = []

    def add(self, time_s: Array, values: Array) -> None:
        """Take in the next samples."""
        lengths_g = magnitude(values)
        rows = np.concatenate([self.outline, np.column_stack([time_s, lengths_g, lengths_g])])
        starts = np.unique(np.searchsorted(rows[:, 0], np.linspace(0, rows[-1, 0], _POINTS)))
        lows, highs = (
            np.minimum.reduceat(rows[:, 1], starts),
            np.maximum.reduceat(rows[:, 2], starts),
        )
        self.outline = np.column_stack([rows[starts, 0], lows, highs])

    def add_fall(self, fall_s: float, time_s: Array, values: Array) -> None:
        """Keep the seconds around a fall."""
        if len(self.close_ups) < MAX_CLOSE_UPS:
            near = slice(*np.searchsorted(time_s, [fall_s - 4, fall_s + 6]))
            self.close_ups.append((time_s[near].copy(), values[near].copy()))
