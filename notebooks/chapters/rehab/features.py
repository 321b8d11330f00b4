"""The windows and attributes of the rehabilitation study (Suriani et al.)."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from fallbook.features.signal import magnitude
from fallbook.methods.published.drop import RANGE_G, RATE_HZ, as_worn
from fallbook.recording import Array, Recording

__all__ = [
    "ATTRIBUTES",
    "RANGE_G",
    "RATE_HZ",
    "as_worn",
    "attribute_table",
    "attributes",
    "dynamic_window",
]

ATTRIBUTES = (
    *("mean_x", "mean_y", "mean_z", "average_mean"),
    *("std_x", "std_y", "std_z", "average_std"),
    *("corr_xy", "corr_xz", "corr_yz", "magnitude"),
)


def dynamic_window(values: Array, shortest_s: float = 2.0, longest_s: float = 5.0) -> slice:
    """The stretch of most movement, as long as that movement lasts.

    The paper gives only the limits. Movement is the spread of the signal over a second. The window
    is as long as the spell that stays above a quarter of the peak, and lies where it holds most.
    """
    second = round(RATE_HZ)
    mean = uniform_filter1d(values, second, axis=0, mode="nearest")
    power = uniform_filter1d(values**2, second, axis=0, mode="nearest")
    movement = np.sqrt(np.maximum(power - mean**2, 0).sum(axis=1))
    peak = int(movement.argmax())
    calm = np.r_[-1, np.flatnonzero(movement < movement[peak] / 4), len(values)]
    spell = calm[calm > peak][0] - calm[calm < peak][-1] - 1
    size = min(round(np.clip(spell, shortest_s * RATE_HZ, longest_s * RATE_HZ)), len(values))
    held = np.convolve(movement, np.ones(size), "valid")
    first = max(peak - size + 1, 0)
    start = first + int(held[first : peak + 1].argmax())
    return slice(start, start + size)


def attributes(window: Array, summary: Callable[[Array], float] = np.mean) -> Array:
    """The 12 ``ATTRIBUTES`` of a window. The magnitudes become one by their ``summary``."""
    mean, std = window.mean(axis=0), window.std(axis=0)
    scaled = (window - mean) / np.maximum(std, 1e-9)
    correlation = (scaled.T @ scaled / len(window))[[0, 0, 1], [1, 2, 2]]
    return np.r_[mean, mean.mean(), std, std.mean(), correlation, summary(magnitude(window))]


def attribute_table(
    recordings: Sequence[Recording],
    placement: str,
    cutoff_hz: float = 10.0,
    shortest_s: float = 2.0,
    longest_s: float = 5.0,
    summary: Callable[[Array], float] = np.mean,
) -> Array:
    """A row for each trial: the ``attributes`` of its ``dynamic_window``."""
    signals = (as_worn(recording, placement, cutoff_hz) for recording in recordings)
    windows = (own[dynamic_window(own, shortest_s, longest_s)] for own in signals)
    return np.array([attributes(window, summary) for window in windows])
