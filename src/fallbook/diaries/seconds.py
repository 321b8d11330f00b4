"""A file's seconds: the window around each, and which of them cannot be judged."""

from collections.abc import Sequence

import numpy as np

from fallbook.diaries.measures import RATE_HZ, WINDOW_S
from fallbook.features.signal import angle_deg, between_samples
from fallbook.features.windows import cut
from fallbook.recording import Array
from fallbook.screening.blocks import Block
from fallbook.screening.coverage import NOT_WORN, Stretch

LONGEST_SLEEP_S = 2 * 3600
"""A sleeper turns over at least this often."""

_TURN_S, _TURN_DEG = 30, 45.0


def windows_of(block: Block, rate_hz: float) -> tuple[Array, Array]:
    """Each second of a block that has a sample, and the window that is centred on it."""
    edges_s = np.arange(int(block.start_s), int(block.stop_s) + 1)
    at_s = edges_s[:-1][np.diff(np.searchsorted(block.time_s, edges_s)) > 0]
    ticks = np.arange((at_s[-1] - at_s[0] + WINDOW_S) * RATE_HZ)
    ticks_s = at_s[0] - WINDOW_S // 2 + ticks / RATE_HZ
    places = np.interp(ticks_s, block.time_s, np.arange(len(block.time_s), dtype=float))
    signal = between_samples(block.values, places, rate_hz / RATE_HZ).astype(np.float32)
    return at_s, cut(signal, WINDOW_S * RATE_HZ, RATE_HZ)[at_s - at_s[0]]


def faults(at_s: Array, gravity: Array, unjudged: Sequence[Stretch]) -> Array:
    """Why each second cannot be judged, by ``detect``'s stretches, or an empty string.

    A night's sleep is as still as a sensor on a table, and ``detect`` doubts both. But a sleeper
    turns over, and the stillness on each side of a turn is judged.
    """
    reasons = np.full(len(at_s), "", object)
    for stretch in unjudged:
        own = slice(*np.searchsorted(at_s + 0.5, [stretch.start_s, stretch.end_s]))
        reasons[own] = stretch.reason
    unworn = np.flatnonzero(reasons == NOT_WORN)
    for spell in np.split(unworn, np.flatnonzero(np.diff(at_s[unworn]) > _TURN_S) + 1):
        turns = np.flatnonzero(angle_deg(gravity[spell[:-1]], gravity[spell[1:]]) > _TURN_DEG)
        for position in np.split(spell, turns + 1) if len(turns) else ():
            if len(position) < LONGEST_SLEEP_S:
                reasons[position] = ""
    return reasons
