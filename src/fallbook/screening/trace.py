"""Keep enough of a signal to draw it, however long it is."""

import numpy as np

from fallbook.reading.chunks import Samples
from fallbook.screening.finder import Seen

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

    def add(self, seen: Seen) -> None:
        """Take in the next block."""
        block = seen.block
        time_s, lengths_g = block.time_s[block.own], block.lengths_g[block.own]
        rows = np.concatenate([self.outline, np.column_stack([time_s, lengths_g, lengths_g])])
        starts = np.unique(np.searchsorted(rows[:, 0], np.linspace(0, rows[-1, 0], _POINTS)))
        lows = np.minimum.reduceat(rows[:, 1], starts)
        highs = np.maximum.reduceat(rows[:, 2], starts)
        self.outline = np.column_stack([rows[starts, 0], lows, highs])
        for alarm, piece in seen.own_alarms[: MAX_CLOSE_UPS - len(self.close_ups)]:
            near = piece.between(alarm.time_s - 4, alarm.time_s + 6)
            self.close_ups.append((piece.time_s[near].copy(), piece.values[near].copy()))
