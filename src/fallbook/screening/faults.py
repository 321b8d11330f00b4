"""Say where a sensor died, stuck, slowed or lay still."""

import numpy as np

from fallbook.recording import Array
from fallbook.screening.blocks import Block

SPAN_S = 5
"""A fault must last this long to be noticed."""

FINE, GAP, DEAD, STUCK, SLOW, NOT_GRAVITY, OFF_SCALE, AXIS_FROZEN, AXIS_LEAPT = range(9)
REASONS = {
    GAP: "gap in the readings",
    DEAD: "dead sensor: it reads zero",
    STUCK: "stuck or sleeping sensor: its readings do not change",
    SLOW: "too few samples a second",
    NOT_GRAVITY: "the readings are far from 1 g",
    OFF_SCALE: "at rest the readings are far from 1 g",
    AXIS_FROZEN: "stuck axis: it does not change while the others do",
    AXIS_LEAPT: "stuck axis: it leapt to one value and stayed there",
}
HARMLESS = (FINE, STUCK, OFF_SCALE, AXIS_FROZEN)
"""These may hide a fall, but do not fake one, so a detector may see their samples."""

_SLOW_HZ = 12.0
_STILL_G = 0.025


def find(block: Block, gap_s: float) -> tuple[Array, Array]:
    """What is wrong with each sample, and the starts of the spans in which nothing stirred."""
    time_s, values, lengths_g, steps_s = block.time_s, block.values, block.lengths_g, block.steps_s
    awake, usual = lengths_g > 0, steps_s <= gap_s
    edges_s = np.arange(time_s[0] // SPAN_S, time_s[-1] // SPAN_S + 1) * SPAN_S
    starts = np.unique(np.searchsorted(time_s, edges_s))
    sizes = np.diff(starts, append=len(time_s))

    def total(each: Array) -> Array:
        return np.add.reduceat(each, starts, dtype=float)

    def count(flags: Array) -> Array:
        """Nearly all flags are set, so it is quicker to count the others."""
        return sizes - np.diff(np.searchsorted(np.flatnonzero(~flags), np.r_[starts, len(flags)]))

    counts, sums_g = count(awake), total(lengths_g)
    covered_s = total(steps_s if usual.all() else np.where(usual, steps_s, 0))
    is_still = _deviations_g(values, starts, sizes) < _STILL_G
    spans = np.full(len(starts), FINE, np.int8)
    spans[(covered_s > 1.5) & is_still & (np.abs(sums_g - counts) > 0.4 * counts)] = OFF_SCALE
    spans[(covered_s > 1) & (count(usual) < _SLOW_HZ * covered_s)] = SLOW
    spans[(covered_s > 1.5) & ((sums_g < 0.4 * counts) | (sums_g > 7 * counts))] = NOT_GRAVITY
    found = np.repeat(spans, sizes)

    same = [(axis[1:] == axis[:-1]) & usual[:-1] for axis in values.T]
    for axis in range(3):
        for first, last in _long_runs(same[axis], time_s):
            if fault := _axis_fault(values, axis, first, last):
                found[first : last + 1] = fault
    for first, last in _long_runs(same[0] & same[1] & same[2], time_s):
        found[first:last] = STUCK
    found[~awake] = DEAD
    return found, time_s[starts[is_still]] // SPAN_S * SPAN_S


def _deviations_g(values: Array, starts: Array, sizes: Array) -> Array:
    """The standard deviation of the liveliest axis in each span, from 64 of its samples."""
    picked = starts[:, None] + sizes[:, None] * np.arange(64) // 64
    return np.max([axis.take(picked).std(axis=1) for axis in values.T], axis=0)


def _long_runs(flags: Array, time_s: Array) -> Array:
    # Any long run fills some group of eight, and most signals have no such group.
    if not (np.packbits(flags) == 255).any():
        return np.empty((0, 2), int)
    runs = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return runs[time_s[runs[:, 1]] - time_s[runs[:, 0]] >= SPAN_S]


def _axis_fault(values: Array, axis: int, first: int, last: int) -> int:
    """An axis of a coarse sensor at rest keeps its value too, but then the others hardly change."""
    stuck_g, others = values[first, axis], np.delete(values[first : last + 1], axis, axis=1)
    changing = np.mean(np.diff(others, axis=0) != 0, axis=0)
    if not changing.any():
        return FINE
    around_g = np.r_[values[max(first - 1, 0), axis], values[min(last + 1, len(values) - 1), axis]]
    if np.abs(around_g - stuck_g).max() > 0.5 or abs(stuck_g) > 1.5:
        return AXIS_LEAPT if changing.max() > 0.1 else FINE
    ranges_g = np.ptp(others, axis=0)
    if changing.min() > 0.6 or (changing.min() > 0.2 and ranges_g.min() > 0.2):
        return AXIS_FROZEN
    # Two stuck axes. Two that are exactly zero are a made-up signal along the third.
    is_made_up = stuck_g == 0 and not others[:, changing.argmin()].any()
    return AXIS_FROZEN if not ranges_g.min() and changing.max() > 0.6 and not is_made_up else FINE
