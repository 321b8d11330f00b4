"""The 21 attributes a sensor of Gjoreski, Luštrek and Gams 2011, and ours for transitions."""

import numpy as np
from scipy.signal import lfilter

from fallbook.features.signal import angle_deg, magnitude, span_means, trailing_mean, unit
from fallbook.features.windows import trailing
from fallbook.recording import Array, G

IDEAL_DEG = np.array([90.0, 90.0, 0.0])
"""The angles to x, y and z of a sensor that stands perfectly upright."""
AHEAD_S = 2.0


def vector_change(length: Array, rate_hz: float) -> Array:
    """The acceleration vector change (AVC): the length's travel over the last 2 s, in g a ms.

    The paper gives its threshold of 0.0015 no unit. In g a second, noise alone would pass it.
    """
    steps = np.abs(np.diff(length, prepend=length[0]))
    return trailing(steps, max(round(2 * rate_hz), 1)).mean(axis=1) * rate_hz / 1000


def attributes(
    values: Array,
    rate_hz: float,
    upright: Array | None,
    window_s: float = 1.0,
    avc_threshold: float = 0.0015,
) -> Array:
    """For each sample: x, y, z and length; three angles; their recent statistics; and movement.

    Given the ``upright`` reading, the angles are shifted so that standing has the ideal ones. As
    in the paper, only the angles are normalised: the raw axes still show how the sensor is worn.
    """
    length = magnitude(values)
    channels = np.column_stack([values, length])
    angles = angle_deg(values[:, None], np.eye(3))
    if upright is not None:
        angles += IDEAL_DEG - angle_deg(upright, np.eye(3))
    windows = trailing(channels, max(round(window_s * rate_hz), 1))
    recent = windows.mean(axis=-1), np.sqrt((windows**2).mean(axis=-1)), windows.std(axis=-1)
    change = vector_change(length, rate_hz)
    return np.column_stack([channels, angles, *recent, change, change > avc_threshold])


def transition_attributes(values: Array, rate_hz: float, upright: Array) -> Array:
    """Whether the trunk is rising or sinking, and what it did just before and does next.

    Integrating the surplus weight gives the vertical speed. Sitting down and standing up tilt the
    trunk alike, but move it opposite ways. The attributes look ``AHEAD_S`` ahead.
    """
    second = round(rate_hz)
    gravity = unit(trailing_mean(values, max(second // 2, 1)))
    surplus = (values * gravity).sum(axis=1)
    surplus -= trailing_mean(surplus, 8 * second)
    # The leak forgets in about 2 s, so that a sensor's bias cannot build up.
    speed = lfilter([G / rate_hz], [1, -np.exp(-1 / (2 * rate_hz))], surplus)
    channels = np.column_stack(
        [speed, np.abs(surplus), angle_deg(gravity, upright), gravity - upright]
    )
    now = np.arange(len(values))
    spans_s = (-8, -4), (-4, -2), (-2, -1), (-1, 0), (0, 1), (1, AHEAD_S), (-2, AHEAD_S)
    spans = [(now + round(a * rate_hz), now + round(b * rate_hz)) for a, b in spans_s]
    return np.hstack([span_means(channels, *span) for span in spans])
