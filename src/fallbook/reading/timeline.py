"""Put rows on a time line that starts at 0 and only runs forward."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from fallbook.reading.clock import COARSE_S, COUNTER, DATES, Clock
from fallbook.reading.dates import DAY_S
from fallbook.recording import Array

Samples = tuple[Array, Array]
"""Times in seconds, and a row of x, y and z for each."""

DISORDER_S = 2.0
"""Rows this far out of order are sorted. A longer step back is a clock that started again."""


def ordered(chunks: Iterable[Samples], clock: Clock, mended: Counter[str]) -> Iterator[Samples]:
    """The same samples with rising times, counting in ``mended`` what had to be done."""
    period_s = 1 / (clock.rate_hz or 1)
    if clock.column is not None:
        chunks = _continuous(_without_strays(chunks, clock, mended), clock, period_s, mended)
        chunks = _spread(_sorted(chunks, clock, mended), period_s)
    origin_s = None
    for time_s, values in chunks:
        if len(time_s):
            origin_s = time_s[0] if origin_s is None else origin_s
            yield np.round(time_s - origin_s, 6), values


def _joined(held: Samples | None, chunk: Samples) -> Samples:
    if held is None:
        return chunk
    return np.concatenate([held[0], chunk[0]]), np.concatenate([held[1], chunk[1]])


def _without_strays(
    chunks: Iterable[Samples], clock: Clock, mended: Counter[str]
) -> Iterator[Samples]:
    """Drop a row whose stamp is far from both its neighbours', when theirs agree."""
    far_s = max(DISORDER_S, 4 * clock.step_s)
    held, before_s = None, np.nan
    for chunk in chunks:
        time_s, values = _joined(held, chunk)
        if not len(time_s):
            continue
        steps_s = np.diff(time_s, prepend=before_s)
        into, out = steps_s[:-1], steps_s[1:]
        stray = (np.abs(into) > far_s) & (np.abs(into + out) <= far_s) & (into * out < 0)
        stray &= np.abs(out) > far_s
        mended["unreadable"] += int(stray.sum())
        keep = np.flatnonzero(~stray) if stray.any() else slice(-1)
        yield time_s[keep], values[keep]
        held = time_s[-1:], values[-1:]
        before_s = time_s[-2] if len(time_s) > 1 else before_s
    if held is not None:
        yield held


def _continuous(
    chunks: Iterable[Samples], clock: Clock, period_s: float, mended: Counter[str]
) -> Iterator[Samples]:
    """Carry on across midnight, a counter that wraps and a clock that starts again."""
    back_s = 8 * period_s if clock.unit == COUNTER else DISORDER_S
    last_s, shift_s = np.nan, 0.0
    for time_s, values in chunks:
        if not len(time_s):
            continue
        steps_s = np.diff(time_s, prepend=last_s)
        last_s, time_s = time_s[-1], time_s + shift_s
        if (back := steps_s < -back_s).any():
            midnight = back & (steps_s < -DAY_S / 2) & (steps_s > -DAY_S) & (clock.unit == DATES)
            shifts_s = np.cumsum(np.where(midnight, DAY_S, np.where(back, period_s - steps_s, 0)))
            time_s, shift_s = time_s + shifts_s, shift_s + shifts_s[-1]
            mended["restarts"] += int((back & ~midnight).sum()) if clock.unit != COUNTER else 0
        yield time_s, values


def _sorted(chunks: Iterable[Samples], clock: Clock, mended: Counter[str]) -> Iterator[Samples]:
    """Sort, and drop rows written twice. Rows that share a stamp stay in one chunk."""
    held, done_s = None, -np.inf
    for chunk in chunks:
        time_s, values = _joined(held, chunk)
        if not (np.diff(time_s, prepend=done_s) > 0).all():
            order = np.argsort(time_s, kind="stable")
            time_s, values = time_s[order], values[order]
            again = time_s <= done_s
            if clock.step_s < COARSE_S:
                again[1:] |= (np.diff(time_s) == 0) & (values[1:] == values[:-1]).all(axis=1)
            mended["repeats"] += int(again.sum())
            time_s, values = time_s[~again], values[~again]
        if len(time_s):
            cut = int(np.searchsorted(time_s, time_s[-1] - DISORDER_S))
            # A clock that has stopped must not hold the rest of the file in memory.
            cut = len(time_s) if len(time_s) - cut > 1_000_000 else cut
            held = time_s[cut:], values[cut:]
            if cut:
                done_s = time_s[cut - 1]
                yield time_s[:cut], values[:cut]
    if held is not None and len(held[0]):
        yield held


def _spread(chunks: Iterable[Samples], period_s: float) -> Iterator[Samples]:
    """Space out rows that share a stamp, as a coarse clock or a radio packet leaves them."""
    held, is_first = None, True
    for chunk in chunks:
        if held is not None:
            yield _spaced(held[0], chunk[0][0], period_s, is_first), held[1]
            is_first = False
        held = chunk
    if held is not None:
        yield _spaced(held[0], np.inf, period_s, is_first), held[1]


def _spaced(time_s: Array, next_s: float, period_s: float, is_first: bool) -> Array:
    fresh = np.diff(time_s, prepend=-np.inf) > 0
    if fresh.all():
        return time_s
    starts = np.flatnonzero(fresh)
    counts = np.diff(starts, append=len(time_s))
    stamps_s = time_s[starts]
    spans_s = np.diff(stamps_s, append=next_s)
    steps_s = np.where(spans_s > 1.5 * counts * period_s, period_s, spans_s / counts)
    if (
        is_first
        and len(starts) > 1
        and counts[0] < counts[1]
        and spans_s[0] < 1.5 * (counts[1] * period_s)
    ):
        # The recording began part of the way through its first stamp.
        steps_s[0] = min(period_s, steps_s[0])
        stamps_s[0] += spans_s[0] - counts[0] * steps_s[0]
    places = np.arange(len(time_s)) - np.repeat(starts, counts)
    return np.repeat(stamps_s, counts) + places * np.repeat(steps_s, counts)


def gap_s(rate_hz: float) -> float:
    """The longest step between samples that is not a gap."""
    return max(0.25, 3.5 / rate_hz)


def grid_rate_hz(rate_hz: float) -> float:
    """The rate to resample to: a whole number, so that every second starts on a sample."""
    return float(round(rate_hz)) if rate_hz >= 10 else float(f"{rate_hz:.3g}")


def on_grid(samples: Samples, rate_hz: float, start_s: float, stop_s: float) -> Array:
    """The nearest sample to each tick from ``start_s`` to ``stop_s``. No peak is averaged away."""
    time_s, values = samples
    ticks = np.arange(round(start_s * rate_hz), round(stop_s * rate_hz) + 1)
    if len(ticks) == len(time_s) and np.abs(time_s * rate_hz - ticks).max() < 0.25:
        return values
    nearest = np.interp(ticks / rate_hz, time_s, np.arange(len(time_s)))
    return values[(nearest + 0.499).astype(int)]
