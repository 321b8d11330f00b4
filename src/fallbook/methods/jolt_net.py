"""Our fall detector: small neural networks that judge each jolt."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fallbook.errors import FallbookError
from fallbook.features import impact
from fallbook.methods.detector import Alarm
from fallbook.recording import Array, Recording

SHIPPED = Path(__file__).with_name("jolt_net.json")
FORMAT = 1

_ONE_FALL_S = 3.0


def load_weights(path: Path = SHIPPED) -> dict[str, Any]:
    """A model's numbers, from the plain JSON that ``fallbook train`` writes."""
    try:
        weights = json.loads(path.read_text(encoding="utf-8"))
        fits = weights["format"] == FORMAT and weights["features"] == list(impact.NAMES)
    except (ValueError, KeyError, TypeError):
        fits = False
    if not fits:
        raise FallbookError(
            f"{path} is no model for this fallbook. Make one with `fallbook train`."
        )
    return weights


@dataclass(frozen=True)
class JoltNet:
    """Find falls with one trunk sensor, worn any way up, at 15 to 500 Hz, with no calibration.

    Each jolt is judged from the 3 s before it and the 2 s after. Of jolts within 3 s of each other,
    the likeliest raises the alarm. The confidence is the networks' mean output: it ranks alarms,
    but was learned where falls are common, so it is no probability in daily life.
    """

    weights: dict[str, Any] = field(default_factory=load_weights, repr=False)
    min_confidence: float = 0.5
    placement: str = "waist"

    def confidence(self, features: Array) -> Array:
        """How like a fall each row of ``impact.jolts`` is, from 0 to 1."""
        scaled = np.clip((features - self.weights["mean"]) / self.weights["scale"], -5, 5)
        total = np.zeros(len(features))
        for net in self.weights["networks"]:
            hidden = np.maximum(scaled @ np.array(net["hidden"]) + net["hidden_bias"], 0)
            total += 0.5 + 0.5 * np.tanh((hidden @ np.array(net["output"]) + net["bias"]) / 2)
        return total / len(self.weights["networks"])

    def detect(self, recording: Recording) -> list[Alarm]:
        """The jolts that look like falls."""
        times_s, features = impact.jolts(recording.at(self.placement), recording.rate_hz)
        if not len(times_s):
            return []
        confidence = self.confidence(features)
        likely = confidence > self.min_confidence
        times_s, confidence = times_s[likely], confidence[likely]
        wait_s = _ONE_FALL_S + impact.AFTER_S + 0.1
        return [
            Alarm(time_s, min(time_s + wait_s, recording.duration_s), own)
            for time_s, own in zip(times_s.tolist(), confidence.tolist(), strict=True)
            if own >= confidence[np.abs(times_s - time_s) <= _ONE_FALL_S].max()
        ]
