"""Regroup a stream of samples into overlapping blocks of time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fallbook.features.signal import magnitude
from fallbook.reading.chunks import Samples, joined
from fallbook.reading.stream import Stream
from fallbook.recording import Array

BLOCK_SAMPLES = 120_000
MARGIN_S = 60
"""The signal on each side of a block. All that is said of a moment comes from closer than this."""


@dataclass(frozen=True)
class Block:
    """The samples from ``start_s`` to ``stop_s``, with a margin on each side.

    Attributes:
        next_s: The time of the first sample after these. NaN at the end of the file.
    """

    start_s: float
    stop_s: float
    time_s: Array
    values: Array
    next_s: float

    @cached_property
    def lengths_g(self) -> Array:
        """The magnitude of each sample."""
        return magnitude(self.values)

    @cached_property
    def steps_s(self) -> Array:
        """From each sample to the next."""
        return np.diff(self.time_s, append=self.next_s)

    @property
    def own(self) -> slice:
        """The samples that lie in this block, and not just in its margin."""
        return self.between(self.start_s, self.stop_s)

    def between(self, start_s: float, stop_s: float) -> slice:
        """The samples from one time up to another."""
        return slice(*np.searchsorted(self.time_s, [start_s, stop_s]))

    def part(self, rows: Array | slice) -> "Block":
        """The same block with only some of its samples."""
        return replace(self, time_s=self.time_s[rows], values=self.values[rows])

    def owns(self, moment_s: float) -> bool:
        """Whether a moment lies in this block, and not just in its margin."""
        return self.start_s <= moment_s < self.stop_s


def blocks_of(stream: Stream) -> Iterator[Block]:
    """Blocks of one length, in whole seconds. A span with no sample has no block."""
    block_s = max(int(BLOCK_SAMPLES / stream.rate_hz()), MARGIN_S)
    waiting: list[Samples] = []
    start_s = 0.0

    def ready(until_s: float) -> Iterator[Block]:
        nonlocal start_s
        time_s, held = joined(*waiting)
        while (first := np.searchsorted(time_s, start_s)) < len(time_s):
            start_s = float(time_s[first] // block_s * block_s)
            if start_s + block_s + MARGIN_S > until_s:
                break
            low, high = np.searchsorted(time_s, [start_s - MARGIN_S, start_s + block_s + MARGIN_S])
            next_s = time_s[high] if high < len(time_s) else math.nan
            yield Block(start_s, start_s + block_s, time_s[low:high], held[low:high], next_s)
            start_s += block_s
        keep = np.searchsorted(time_s, start_s - MARGIN_S)
        waiting[:] = [(time_s[keep:], held[keep:])]

    for chunk in stream.samples():
        waiting.append(chunk)
        if chunk[0][-1] >= start_s + block_s + MARGIN_S:
            yield from ready(chunk[0][-1])
    yield from ready(math.inf)
