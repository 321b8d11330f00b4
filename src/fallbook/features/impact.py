"""Describe the seconds around each jolt, in terms that do not depend on how a sensor is worn."""

import numpy as np

from fallbook.features.signal import angle_deg, magnitude, snapped, strongest, unit
from fallbook.recording import Array, G

RATE_HZ = 25
BEFORE_S, AFTER_S = 3.0, 2.0
"""Only this much after a jolt is used, so that getting up again does not hide a fall."""
MIN_PEAK_G = 1.15
NAMES = (
    *("peak", "dip", "impulse", "jerk", "peak_over_before", "peak_over_after"),
    *("speed", "long_speed", "drop", "weightless", "shake"),
    *("tilt", "tilt_soon", "tilt_recent", "tilt_most", "tilt_before_impact", "turn_after"),
    *("turn_half_second", "turn_second", "impact_angle", "restless_before", "restless_after"),
)

_BLUR_S = 0.08


def common_form(values: Array, rate_hz: float) -> Array:
    """The mean over 80 ms, every 40 ms: about what sensors from 15 to 500 Hz have in common."""
    sums = np.zeros((len(values) + 1, 3))
    np.cumsum(values, axis=0, out=sums[1:])
    ticks_s = np.arange(int(len(values) / rate_hz * RATE_HZ) + 2) / RATE_HZ - _BLUR_S / 2
    edges = np.clip(ticks_s * rate_hz + 0.5, 0, len(values))
    whole = np.minimum(edges.astype(int), len(values) - 1)
    integral = sums[whole] + (edges - whole)[:, None] * values[whole]
    return (integral[2:] - integral[:-2]) / (edges[2:] - edges[:-2])[:, None]


def jolts(values: Array, rate_hz: float) -> tuple[Array, Array]:
    """The time of each peak that is the largest within a second, and its features (``NAMES``)."""
    common = common_form(values, rate_hz)
    peaks = strongest(snapped(magnitude(common)), MIN_PEAK_G, RATE_HZ)
    if not len(peaks):
        return np.empty(0), np.empty((0, len(NAMES)))
    offsets = np.arange(-round(BEFORE_S * RATE_HZ), round(AFTER_S * RATE_HZ) + 1)
    around = common[np.clip(peaks[:, None] + offsets, 0, len(common) - 1)]
    return peaks / RATE_HZ, snapped(_describe(around))


def _describe(around: Array) -> Array:
    """Features of windows of shape (jolts, samples, 3), each centred on its peak."""

    def span(series: Array, start_s: float, stop_s: float) -> Array:
        first, last = (round((s + BEFORE_S) * RATE_HZ) for s in (start_s, stop_s))
        return series[:, first : last + 1]

    def direction(start_s: float, stop_s: float) -> Array:
        return span(around, start_s, stop_s).sum(axis=1)

    def restless(start_s: float, stop_s: float) -> Array:
        return np.log(np.sqrt(span(around, start_s, stop_s).var(axis=1).sum(axis=1)) + 0.05)

    level = magnitude(around)
    peak = span(level, 0, 0)[:, 0]
    # Weight that is missing from the sensor is speed gained downwards. This is the most speed
    # gained over any stretch that ends at each moment, in m/s.
    gained = np.cumsum(1 - level, axis=1) * (G / RATE_HZ)
    recent, longer = span(gained, -1, 0), span(gained, -2, 0)
    speed = recent - np.minimum.accumulate(recent, axis=1)
    long_speed = longer - np.minimum.accumulate(longer, axis=1)
    steps = magnitude(np.diff(span(around, -0.6, 0.6), axis=1))
    before, after = direction(-3, -1.5), direction(1, 2)
    path = unit(np.stack([direction(s - 0.24, s + 0.24) for s in np.arange(-1.5, 1.6, 0.25)], 1))
    degrees = [
        angle_deg(before, after),
        angle_deg(before, direction(0.3, 1)),
        angle_deg(direction(-1.5, -0.7), direction(0.3, 1)),
        angle_deg(before[:, None], path[:, 6:]).max(axis=1),
        angle_deg(before, direction(-1.2, -0.6)),
        angle_deg(direction(0.3, 0.8), direction(1.4, 2)),
        angle_deg(path[:, :-2], path[:, 2:]).max(axis=1),
        angle_deg(path[:, :-4], path[:, 4:]).max(axis=1),
        angle_deg(before, direction(-0.04, 0.04)),
    ]
    return np.column_stack(
        [
            np.log(peak),
            span(level, -1, 0).min(axis=1),
            np.maximum(span(level, -0.3, 0.3) - 1, 0).sum(axis=1) * (G / RATE_HZ),
            np.log(steps.max(axis=1) + 0.05),
            np.log(peak / np.maximum(span(level, -3, -1).max(axis=1), 0.5)),
            np.log(peak / np.maximum(span(level, 1, 2).max(axis=1), 0.5)),
            speed.max(axis=1),
            long_speed.max(axis=1),
            long_speed.sum(axis=1) / RATE_HZ,
            (span(level, -1, 0) < 0.8).mean(axis=1),
            np.log(steps.sum(axis=1) + 0.2),
            # Any turn past a right angle is as good as lying down.
            *(np.minimum(angle, 100) / 90 for angle in degrees),
            restless(-3, -1.5),
            restless(1, 2),
        ]
    )
