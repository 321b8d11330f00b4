"""Accelerometers and location tags, both read from the one moving body."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from fallbook.recording import PLACEMENTS, TAGS, Array, G
from fallbook.simulation.body import Frame, Skeleton
from fallbook.simulation.motion import RATE_HZ

RANGE_G = 16.0
COUNTS_PER_G = 256
NOISE_G = 0.008
TAG_PERIOD_S = 0.108

SITES = {
    # The part, the joint it is measured from, and the offset forward, left and up in metres.
    "chest": ("trunk", "neck", (0.09, 0.0, -0.12)),
    "waist": ("pelvis", "pelvis", (0.09, 0.0, 0.06)),
    "thigh": ("thigh_right", "hip_right", (0.05, -0.04, -0.25)),
    "ankle": ("shank_right", "ankle_right", (0.0, -0.04, 0.06)),
    "wrist": ("forearm", "hand", (0.0, -0.02, 0.02)),
    "ankle_left": ("shank_left", "ankle_left", (0.0, 0.04, 0.06)),
    "ankle_right": ("shank_right", "ankle_right", (0.0, -0.04, 0.06)),
}
_ASKEW_DEG = {
    # The spread between people of a sensor's turn about its forward, left and up axes.
    "chest": (4, 9, 6),
    "waist": (4, 9, 8),
    "thigh": (6, 6, 15),
    "ankle": (5, 5, 15),
    "wrist": (8, 8, 25),
}


@dataclass(frozen=True)
class Accelerometer:
    """One sensor as one person wears it. Each field has a value for each axis."""

    askew_deg: Array
    gain: Array
    bias_g: Array

    def read(self, true_g: Array, rng: np.random.Generator) -> Array:
        """What it reports for the acceleration of its body part, strapped on afresh."""
        frame = Frame(*np.eye(3))
        for axis, angle_deg in enumerate(self.askew_deg + rng.normal(0, 1.5, 3)):
            frame = frame.turned(axis, angle_deg)
        read_g = true_g @ np.transpose(frame) * self.gain + self.bias_g
        read_g += rng.normal(0, NOISE_G, read_g.shape)
        return _quantised(np.clip(read_g, -RANGE_G, RANGE_G), COUNTS_PER_G)


def draw_accelerometers(rng: np.random.Generator) -> dict[str, Accelerometer]:
    """One person's sensors, by placement."""
    return {
        place: Accelerometer(
            rng.normal(0, _ASKEW_DEG[place]), rng.normal(1, 0.01, 3), rng.normal(0, 0.02, 3)
        )
        for place in PLACEMENTS
    }


def position_m(skeleton: Skeleton, site: str) -> Array:
    """Where a sensor truly is, with shape (samples, 3) on the motion's clock."""
    part, joint, offset_m = SITES[site]
    axes = zip(offset_m, skeleton.frames[part], strict=True)
    return (skeleton.joints[joint] + sum(length * axis for length, axis in axes)).T


def true_acceleration_g(skeleton: Skeleton, site: str) -> Array:
    """The second derivative of a sensor's position, with gravity, along its body part's axes."""
    change = np.diff(position_m(skeleton, site).T, 2)
    force_g = np.pad(change, ((0, 0), (1, 1)), "edge") * (RATE_HZ**2 / G)
    force_g[2] += 1
    return np.stack([(force_g * axis).sum(axis=0) for axis in skeleton.frames[SITES[site][0]]], 1)


def sampled(values: Array, time_s: Array) -> Array:
    """A signal on the motion's clock, read at these times."""
    clock_s = np.arange(len(values)) / RATE_HZ
    return np.stack([np.interp(time_s, clock_s, column) for column in values.T], axis=1)


def read_tags(skeleton: Skeleton, time_s: Array, rng: np.random.Generator) -> dict[str, Array]:
    """The latest report of each tag at these times. Tags report in turn, and miss some turns."""
    tags = {}
    for turn, tag in enumerate(TAGS):
        # Half a millisecond keeps every report clear of a tick of the usual clocks.
        first_s = -TAG_PERIOD_S * turn / len(TAGS) - 0.00053
        report_s = first_s + TAG_PERIOD_S * np.arange(
            int(len(skeleton.joints["pelvis"].T) / RATE_HZ / TAG_PERIOD_S) + 2
        )
        true_m = sampled(position_m(skeleton, tag), report_s)
        reported_m = _quantised(true_m + tag_error_m(true_m, rng), 1000)
        heard = np.r_[True, rng.random(len(report_s) - 1) > 0.15]
        tags[tag] = reported_m[heard][np.searchsorted(report_s[heard], time_s, "right") - 1]
    return tags


def tag_error_m(true_m: Array, rng: np.random.Generator) -> Array:
    """The error of each report of a radio tag.

    Echoes bend the reported position by an amount that depends on the place. On top of that come
    jitter, which has calm and rough spells, and now and then a wild report.
    """

    def drifting(columns: int, memory: float) -> Array:
        noise = rng.normal(size=(len(true_m) + 1, columns))
        gain = np.sqrt(1 - memory**2)
        return signal.lfilter([gain], [1, -memory], noise[1:], axis=0, zi=memory * noise[:1])[0]

    waves = np.sin(true_m @ rng.normal(0, 1.5, (3, 3)) + rng.uniform(0, 2 * np.pi, 3))
    roughness = np.exp(0.7 * drifting(1, 0.99))
    jitter_m = 0.057 * roughness * (drifting(3, 0.2) + 0.8 * drifting(3, 0.88))
    wild = rng.random((len(true_m), 1)) < 0.02 * roughness
    return 0.17 * waves + jitter_m + wild * rng.laplace(0, 0.45, true_m.shape)


def _quantised(values: Array, counts_per_unit: int) -> Array:
    """Round to whole counts. Adding zero turns -0 into 0."""
    return (np.rint(values * counts_per_unit) / counts_per_unit + 0.0).astype(np.float32)
