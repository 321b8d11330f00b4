"""Look for gravity in three columns whose unit is not yet known.

Averaged over a second or two, a worn accelerometer reads a vector of nearly constant length, 1 g.
A gyroscope and gravity-free acceleration average to almost nothing. A magnetometer is as steady as
gravity, but no step or jolt changes its length.
"""

from dataclasses import dataclass

import numpy as np

from fallbook.features.signal import angle_deg, magnitude
from fallbook.recording import Array


@dataclass(frozen=True)
class Gravity:
    """What the readings show of gravity. Lengths are in the file's own unit.

    Attributes:
        level: What 1 g reads, if ``is_steady``.
        spread: How much the length of the averaged vector varies, as a share of it.
        averaged: The lower quartile and the median of that length.
        kept: The share of a reading's length that is left after averaging.
        sway: How much the length of single readings varies about that average, typically.
        jolt: The largest quick change of the length, as a share of the level. Noise counts as 0.
        surge: The largest length that is kept up for 0.4 s.
        turn_deg: How far the vector turns while it keeps its length.
        has_rests: Whether there is a second in which the sensor hardly moved.
        disagreement: The least and the most that it reads at rest, if postures differ by 30%.
        keeps_length: Whether the length never changes by more than a little.
    """

    level: float = 0.0
    is_steady: bool = False
    spread: float = 0.0
    averaged: tuple[float, float] = (0.0, 0.0)
    kept: float = 0.0
    sway: float = 0.0
    jolt: float = 0.0
    surge: float = 0.0
    turn_deg: float = 0.0
    has_rests: bool = False
    disagreement: tuple[float, float] | None = None
    keeps_length: bool = False

    @property
    def evidence(self) -> int:
        """How like an accelerometer it is. Jolts give 1, and with 1 g in two postures, 2."""
        if self.turn_deg > 30 and self.jolt > 0.25:
            return 2
        return int(self.jolt > 0)


def live(values: Array) -> Array:
    """The rows that hold a reading: not missing, not zero and, if others are left, not stuck."""
    values = values[(np.abs(values) < 1e15).all(axis=1) & values.any(axis=1)]
    changing = values[1:][np.diff(values, axis=0).any(axis=1)]
    return changing if len(changing) > 500 else values


def measure(values: Array, rate_hz: float) -> Gravity:
    """The signs of gravity in ``live`` readings."""
    spans = spans_of(values, 1.5, rate_hz)
    means, singles = spans.mean(axis=1), magnitude(spans)
    lengths = magnitude(means)
    low, level, high = np.quantile(lengths, [0.25, 0.5, 0.75]).tolist()
    averaged, kept = (low, level), lengths / np.maximum(singles.mean(axis=1), 1e-12)
    spread = (high - low) / max(level, 1e-12)
    is_steady = np.mean(np.abs(lengths - level) < 0.15 * level) > 0.5 and np.median(kept) > 0.4
    # A badly calibrated sensor reads up to a third more in one posture than in another.
    is_steady = is_steady or (spread < 0.35 and np.median(kept) > 0.95)
    all_lengths = magnitude(values)
    if not is_steady:
        # A sensor that is swung about averages to less. Its calmest moments still read 1 g.
        change = magnitude(np.roll(values, 2, axis=0) - np.roll(values, -2, axis=0))
        calmest = all_lengths[change <= np.quantile(change, 0.2)]
        low, level, high = np.quantile(calmest, [0.25, 0.5, 0.75]).tolist()
        is_steady = high - low < 0.1 * level and 0.8 < np.median(all_lengths) / level < 1.5
    level = max(level, 1e-12)

    noise = np.median(np.abs(np.diff(all_lengths, 2))) * 0.6 if len(values) > 2 else 0.0
    jolt = np.abs(singles - np.median(singles, axis=1, keepdims=True)).max() / level
    postures = means[(np.abs(lengths - level) < 0.15 * level) & (kept > 0.8)]
    ends = postures[[0, -1], None] if len(postures) else postures
    seconds = spans_of(values, 1, rate_hz)
    # An axis that is stuck while the others change says nothing of the scale.
    seconds = seconds[~stuck_axes(seconds).any(axis=1)]
    rests = seconds.mean(axis=1)
    rests = rests[magnitude(seconds.std(axis=1)) < 0.15 * magnitude(rests)]
    return Gravity(
        level=level,
        is_steady=bool(is_steady),
        spread=spread,
        averaged=averaged,
        kept=float(np.median(kept)),
        sway=float(np.median(spans.std(axis=1).max(axis=1))),
        jolt=float(jolt) if jolt > np.clip(6 * noise / level, 0.08, 0.5) else 0.0,
        surge=float(magnitude(np.median(spans_of(values, 0.4, rate_hz), axis=1)).max()),
        turn_deg=float(angle_deg(postures, ends).max(initial=0)),
        has_rests=bool(len(rests)),
        disagreement=_disagreement(rests[magnitude(rests) > 0.2 * level]),
        keeps_length=bool(np.ptp(all_lengths) < 0.04 * level + min(9 * noise, 0.2 * level)),
    )


def is_direction_alone(values: Array) -> bool:
    """A phone's gravity channel turns, but never changes its length."""
    lengths = magnitude(values)
    return bool(np.ptp(lengths) < 0.002 * lengths[0] < 0.1 * np.ptp(values, axis=0).max())


def unevenness(values: Array) -> float:
    """The log of how much more the liveliest axis moves than the calmest."""
    motion = np.nansum(np.abs(np.diff(values, axis=0)), axis=0) + 1e-9
    return float(np.log(motion.max() / motion.min()))


def spans_of(values: Array, span_s: float, rate_hz: float) -> Array:
    """The readings in spans of equal length. An unknown rate is taken to be 50 Hz."""
    span = max(1, min(round(span_s * (rate_hz or 50)), len(values) // 4))
    return values[: len(values) // span * span].reshape(-1, span, 3)


def stuck_axes(spans: Array) -> Array:
    """For each span and axis, whether the axis keeps one value while another is always changing."""
    changes = np.count_nonzero(np.diff(spans, axis=1), axis=1) / spans.shape[1]
    return (changes == 0) & (changes.max(axis=1, keepdims=True) > 0.4)


def _disagreement(rests: Array) -> tuple[float, float] | None:
    if len(rests) < 4:
        return None
    outliers = max(1, len(rests) // 20)
    low, high = rests[np.argsort(magnitude(rests))[[outliers, -1 - outliers]]]
    if magnitude(high) > 1.3 * magnitude(low) and angle_deg(low, high) > 15:
        return float(magnitude(low)), float(magnitude(high))
    return None
