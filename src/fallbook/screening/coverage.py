"""Gather the stretches of a recording in which a fall would not show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fallbook.recording import runs_of
from fallbook.screening.faults import FINE, GAP, REASONS, SPAN_S
from fallbook.screening.finder import Seen

MIN_SIGNAL_S = 3.0
"""Less signal than this, alone or between two stretches, is too little to judge."""
NOT_WORN_S = 3600
"""A sensor that does not stir for this long is taken to be off the body."""
NOT_WORN = "not worn, or the wearer did not stir"
CUT_OFF = "a hard blow, too near the start or the end to tell what it was"

_BRIEF_STILL_S = 600 - SPAN_S
_BUMP_S = 15
_EDGE_S, _BLOW_G = 1.5, 2.0


@dataclass(frozen=True)
class Stretch:
    """A time that could not be judged, and why."""

    start_s: float
    end_s: float
    reason: str


class Coverage:
    """Gathers the unjudged stretches of one block after another."""

    def __init__(self, gap_s: float) -> None:
        self._gap_s, self._last_s = gap_s, 0.0
        self._faulty: list[Stretch] = []
        self._still: list[Stretch] = []
        self._blows_s: list[float] = []

    def add(self, seen: Seen) -> None:
        """Note a block's faults, each of which lasts until the next sample, and its stillness."""
        block, own = seen.block, seen.block.own
        time_s, steps_s, codes = block.time_s[own], block.steps_s[own], seen.faults[own]
        if not self._last_s and time_s[0] > 0:
            self._note(0.0, time_s[0], GAP)
        self._last_s = float(time_s[-1])
        for code, first, stop in runs_of(np.where(steps_s > self._gap_s, GAP, codes)):
            if code != FINE:
                end_s = round(time_s[stop - 1] + np.nan_to_num(steps_s[stop - 1]), 6)
                self._note(time_s[first], end_s, code)
        for start_s in filter(block.owns, seen.still_s.tolist()):
            _append(self._still, Stretch(start_s, start_s + SPAN_S, NOT_WORN), _BRIEF_STILL_S)
        if len(blows_s := time_s[(block.lengths_g[own] > _BLOW_G) & (codes == FINE)]):
            self._blows_s += [blows_s[0], blows_s[-1]]

    def _note(self, start_s: float, end_s: float, code: int) -> None:
        _append(self._faulty, Stretch(float(start_s), float(end_s), REASONS[code]), self._gap_s)

    def stretches(self, end_s: float, falls_s: Sequence[float]) -> tuple[Stretch, ...]:
        """All of them, in a recording whose last row is at ``end_s``, and that has these falls."""
        if end_s - self._last_s > self._gap_s:
            self._note(self._last_s, end_s, GAP)
        faulty = [own for own in self._faulty if own.end_s - own.start_s > self._gap_s]
        doubts = [*self._unworn(end_s), *self._cut_off(end_s, falls_s)]
        parts = [part for doubt in doubts for part in _outside(doubt, faulty)]
        found = sorted(faulty + parts, key=lambda own: (own.start_s, own.end_s))
        return tuple(Stretch(round(s.start_s, 2), round(s.end_s, 2), s.reason) for s in found)

    def _cut_off(self, end_s: float, falls_s: Sequence[float]) -> Iterator[Stretch]:
        """Either end, if it holds a hard blow and no fall. What led to it, or followed, is lost."""
        if not self._blows_s or end_s <= 2 * _EDGE_S:
            return
        edges = {(0.0, _EDGE_S): self._blows_s[0], (end_s - _EDGE_S, end_s): self._blows_s[-1]}
        for (start_s, stop_s), blow_s in edges.items():
            if start_s <= blow_s <= stop_s and all(abs(own - blow_s) > 3 for own in falls_s):
                yield Stretch(start_s, stop_s, CUT_OFF)

    def _unworn(self, end_s: float) -> Iterator[Stretch]:
        """Long stillness, in which a knock on the table now and then changes nothing."""
        groups: list[list[Stretch]] = []
        for still in self._still:
            if not groups or still.start_s - groups[-1][-1].end_s > _BUMP_S:
                groups.append([])
            groups[-1].append(replace(still, end_s=min(still.end_s, end_s)))
        for group in groups:
            if group[-1].end_s - group[0].start_s >= NOT_WORN_S - SPAN_S:
                yield from group


def _append(found: list[Stretch], new: Stretch, brief_s: float) -> None:
    """Add a stretch. The last one is forgotten if it was brief, or joined on if it is near."""
    if found and found[-1].end_s < new.start_s and found[-1].end_s - found[-1].start_s <= brief_s:
        found.pop()
    if found and found[-1].reason == new.reason and new.start_s - found[-1].end_s < MIN_SIGNAL_S:
        new = Stretch(found.pop().start_s, new.end_s, new.reason)
    found.append(new)


def _outside(stretch: Stretch, others: list[Stretch]) -> Iterator[Stretch]:
    """The parts of a stretch that have no other fault."""
    start_s = stretch.start_s
    for other in [*others, Stretch(stretch.end_s, stretch.end_s, "")]:
        if other.end_s > start_s and other.start_s <= stretch.end_s:
            if other.start_s > start_s:
                yield Stretch(start_s, other.start_s, stretch.reason)
            start_s = other.end_s
