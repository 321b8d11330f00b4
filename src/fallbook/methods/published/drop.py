"""The rehabilitation study's sensor and its threshold, with a way to set that from data."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt

from fallbook.features.signal import magnitude, onsets, resample
from fallbook.methods.detector import Alarm
from fallbook.recording import Array, Recording

RATE_HZ, RANGE_G = 50.0, 3.0


def as_worn(recording: Recording, placement: str, cutoff_hz: float = 10.0) -> Array:
    """The signal as the paper's sensor would give it, then low-passed without looking ahead.

    A cut-off of 25 Hz, half the sample rate, means no filter.
    """
    picked = resample(recording.at(placement), recording.rate_hz, RATE_HZ)
    values = np.clip(picked, -RANGE_G, RANGE_G)
    if cutoff_hz >= RATE_HZ / 2:
        return values
    return sosfilt(_low_pass(cutoff_hz), values - values[0], axis=0) + values[0]


@cache
def _low_pass(cutoff_hz: float) -> Array:
    return butter(2, cutoff_hz, fs=RATE_HZ, output="sos")


@dataclass(frozen=True)
class Drop:
    """Raise an alarm where the magnitude drops below a threshold (Suriani et al.).

    The paper set 0.26 g for a sensor of ±3 g at 50 Hz, after a noise filter that it does not
    describe. Ours is a low-pass filter at ``cutoff_hz``.
    """

    threshold_g: float = 0.26
    cutoff_hz: float = 10.0
    placement: str = "waist"

    def level(self, recording: Recording) -> Array:
        """The magnitude that the rule watches."""
        return magnitude(as_worn(recording, self.placement, self.cutoff_hz))

    def detect(self, recording: Recording) -> list[Alarm]:
        """An alarm at the start of each drop."""
        starts = onsets(self.level(recording) < self.threshold_g, round(RATE_HZ))
        return [Alarm(i / RATE_HZ, i / RATE_HZ) for i in starts]


def best_threshold(lows: Array, is_fall: Array) -> float:
    """The threshold on trials' lowest values that gives the best balanced accuracy."""
    levels = np.unique(lows)
    candidates = np.r_[levels[0], (levels[1:] + levels[:-1]) / 2]
    alarmed = lows < candidates[:, None]
    found = alarmed[:, is_fall].sum(axis=1) / max(is_fall.sum(), 1)
    false = alarmed[:, ~is_fall].sum(axis=1) / max((~is_fall).sum(), 1)
    return float(candidates[np.argmax(found - false)])
