"""Find the stretches of a recording in which a fall would not show."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fallbook.features.signal import magnitude
from fallbook.recording import Array
from fallbook.screening.blocks import Block

FINE, GAP, DEAD, STUCK, SLOW, NOT_GRAVITY = range(6)
REASONS = {
    GAP: "gap in the readings",
    DEAD: "dead sensor: it reads zero",
    STUCK: "stuck or sleeping sensor: its readings do not change",
    SLOW: "too few samples a second",
    NOT_GRAVITY: "the readings are far from 1 g",
}

MIN_SIGNAL_S = 3.0
"""Less signal than this, alone or between two stretches, is too little to judge."""

_SPAN_S = 5
_SLOW_HZ = 12.0


@dataclass(frozen=True)
class Stretch:
    """A time that could not be judged, and why."""

    start_s: float
    end_s: float
    reason: str


def faults(block: Block, gap_s: float) -> Array:
    """What is wrong with each sample of a block, if anything."""
    time_s, values = block.time_s, block.values
    lengths_g, steps_s = magnitude(values), np.diff(time_s, append=block.next_s)
    awake, usual = lengths_g > 0, steps_s <= gap_s
    edges_s = np.arange(time_s[0] // _SPAN_S, time_s[-1] // _SPAN_S + 1) * _SPAN_S
    starts = np.unique(np.searchsorted(time_s, edges_s))

    def total(each: Array) -> Array:
        return np.add.reduceat(each, starts, dtype=float)

    counts, sums_g = total(awake), total(lengths_g)
    covered_s = total(np.where(usual, steps_s, 0))
    spans = np.full(len(starts), FINE, np.int8)
    spans[(covered_s > 1) & (total(usual) < _SLOW_HZ * covered_s)] = SLOW
    spans[(covered_s > 1.5) & ((sums_g < 0.4 * counts) | (sums_g > 7 * counts))] = NOT_GRAVITY
    found = np.repeat(spans, np.diff(starts, append=len(time_s)))

    same = values[1:] == values[:-1]
    same = same[:, 0] & same[:, 1] & same[:, 2] & usual[:-1]
    for first, last in _long_runs(same, time_s):
        found[first:last] = STUCK
    found[~awake] = DEAD
    return found


def _long_runs(flags: Array, time_s: Array) -> Array:
    runs = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return runs[time_s[runs[:, 1]] - time_s[runs[:, 0]] >= _SPAN_S]


class Coverage:
    """Gathers the unjudged stretches of one block after another."""

    def __init__(self, gap_s: float) -> None:
        self._gap_s = gap_s
        self._found: list[tuple[float, float, int]] = []
        self._last_s = math.nan

    def add(self, block: Block, found: Array) -> None:
        """Note each sample's fault, which lasts until the next sample."""
        low, high = np.searchsorted(block.time_s, [block.start_s, block.stop_s])
        edges_s = np.r_[block.time_s, block.next_s][low : high + 1]
        if math.isnan(self._last_s) and edges_s[0] > 0:
            self._note(0.0, edges_s[0], GAP)
        self._last_s = float(edges_s[-2])
        edges_s[-1] = edges_s[-2] if math.isnan(edges_s[-1]) else edges_s[-1]
        codes = np.where(np.diff(edges_s) > self._gap_s, GAP, found[low:high])
        changes = np.flatnonzero(np.diff(codes, prepend=-1, append=-1))
        for first, stop in pairwise(changes):
            if codes[first] != FINE:
                self._note(edges_s[first], edges_s[stop], codes[first])

    def _note(self, start_s: float, end_s: float, code: int) -> None:
        if self._found and self._found[-1][1] < start_s and self._is_brief(self._found[-1]):
            self._found.pop()
        if self._found and self._found[-1][2] == code and self._touches(start_s):
            start_s = self._found.pop()[0]
        self._found.append((float(start_s), float(end_s), int(code)))

    def _touches(self, start_s: float) -> bool:
        return start_s - self._found[-1][1] < MIN_SIGNAL_S

    def _is_brief(self, stretch: tuple[float, float, int]) -> bool:
        return stretch[1] - stretch[0] <= self._gap_s

    def stretches(self, end_s: float) -> tuple[Stretch, ...]:
        """All of them, in a recording whose last row is at ``end_s``."""
        last_s = 0.0 if math.isnan(self._last_s) else self._last_s
        if end_s - last_s > self._gap_s:
            self._note(last_s, end_s, GAP)
        return tuple(
            Stretch(round(found[0], 2), round(found[1], 2), REASONS[found[2]])
            for found in self._found
            if not self._is_brief(found)
        )
