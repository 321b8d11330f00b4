"""Train our detector, on recordings widened to sensors that they were not made with."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from fallbook.errors import FallbookError
from fallbook.features import impact
from fallbook.features.signal import resample
from fallbook.methods.jolt_net import FORMAT, JoltNet
from fallbook.recording import Array, Recording

SCENARIOS = ("falls", "unusual_falls")
"""What the simulated people do. The second has falls that no public set here holds."""

_PER_TRIAL = 2
_ROWS = 40_000


@dataclass(frozen=True, eq=False)
class Examples:
    """The jolts of one data set, and which of them are falls."""

    features: Array
    is_fall: Array


def examples(recordings: Sequence[Recording], seed: int = 0, copies: int = 3) -> Examples:
    """The jolts at the waist and chest, as recorded and in ``copies`` altered forms.

    A fall gives the jolt nearest to its impact. A trial's other jolts are mostly steps, so only
    the hardest and the most turning are kept.
    """
    rng = np.random.default_rng(seed)
    rows, labels = [np.empty((0, len(impact.NAMES)))], []
    for recording in recordings:
        falls = [event for event in recording.events if event.is_fall]
        for place in filter(recording.has, ("waist", "chest")):
            for values, rate_hz, pace in _forms(recording, place, rng, copies):
                times_s, features = impact.jolts(values, rate_hz)
                times_s, free = times_s * pace, np.ones(len(times_s), bool)
                for fall in falls if len(times_s) else ():
                    free &= (times_s < fall.start_s - 2) | (times_s > fall.end_s + 1)
                    off_s = np.abs(times_s - (fall.impact_s or fall.start_s))
                    if off_s.min() < 1.5:
                        rows.append(features[[off_s.argmin()]])
                        labels.append(True)
                others = features[free]
                ranks = [np.argsort(-others[:, impact.NAMES.index(n)]) for n in ("peak", "tilt")]
                keep = _PER_TRIAL * max(len(recording.events), 1)
                kept = np.union1d(ranks[0][:keep], ranks[1][:keep])
                rows.append(others[kept])
                labels += [False] * len(kept)
    return Examples(np.vstack(rows), np.array(labels, bool))


def _forms(
    recording: Recording, placement: str, rng: np.random.Generator, copies: int
) -> Iterator[tuple[Array, float, float]]:
    """A signal, its rate and its pace: first as it is, then as other sensors and people give it."""
    values = recording.at(placement)
    yield values, recording.rate_hz, 1.0
    for _ in range(copies):
        rate_hz = min(recording.rate_hz, rng.choice([15, 18, 20, 25, 50, 100]))
        skipped = rng.integers(max(int(recording.rate_hz / rate_hz), 1))
        altered = resample(values[skipped:], recording.rate_hz, rate_hz)
        if rng.random() < 0.25:  # A radio that repeats its last reading.
            fresh = rng.random(len(altered)) > 0.3
            altered = altered[np.maximum.accumulate(np.arange(len(altered)) * fresh)]
        # The features ignore rotation, but a sensor clips and drifts along its own axes.
        turn, _ = np.linalg.qr(rng.normal(size=(3, 3)))
        altered = altered @ turn * rng.normal(1, 0.02, 3) + rng.normal(0, 0.02, 3)
        range_g = rng.choice([2, 4, 8, 16])
        pace = rng.uniform(0.9, 1.1)
        yield np.clip(altered, -range_g, range_g), rate_hz * pace, pace


def train(sets: Sequence[Examples], seed: int = 0, networks: int = 5) -> dict[str, Any]:
    """The weights of a ``JoltNet``. Each data set has an equal say, however large it is."""
    sets = [own for own in sets if len(own.is_fall)]
    if not sets or len(np.unique(np.concatenate([own.is_fall for own in sets]))) < 2:
        raise FallbookError("Training needs falls and other movements, at the waist or the chest.")
    features = np.vstack([own.features for own in sets])
    is_fall = np.concatenate([own.is_fall for own in sets])
    chance = np.concatenate([_chances(own.is_fall) for own in sets])
    mean, scale = features.mean(axis=0), features.std(axis=0) + 1e-9
    scaled = np.clip((features - mean) / scale, -5, 5)
    rng = np.random.default_rng(seed)
    trained = []
    for _ in range(networks):
        drawn = rng.choice(len(scaled), min(_ROWS, 8 * len(scaled)), p=chance / chance.sum())
        net = MLPClassifier(
            (24,),
            alpha=0.1,
            batch_size=min(256, len(drawn)),
            learning_rate_init=0.003,
            max_iter=20,
            random_state=int(rng.integers(2**31)),
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            net.fit(scaled[drawn], is_fall[drawn])
        parts = net.coefs_[0], net.intercepts_[0], net.coefs_[1][:, 0], net.intercepts_[1][0]
        names = "hidden", "hidden_bias", "output", "bias"
        trained.append({k: np.round(v, 5).tolist() for k, v in zip(names, parts, strict=True)})
    return {
        "format": FORMAT,
        "features": list(impact.NAMES),
        "mean": mean.round(5).tolist(),
        "scale": np.maximum(scale.round(5), 1e-5).tolist(),
        "networks": trained,
    }


def _chances(is_fall: Array) -> Array:
    """A third of the draws are falls: a trial has one fall, but many jolts to mistake for one."""
    return np.where(is_fall, 1 / max(is_fall.sum(), 1), 2 / max((~is_fall).sum(), 1))


@dataclass(frozen=True)
class JoltLearner:
    """Our detector, trained afresh on whatever recordings it is given."""

    seed: int = 0
    placement: str = "waist"

    def fit(self, recordings: Sequence[Recording]) -> JoltNet:
        """Train on each data set among the recordings equally."""
        names = dict.fromkeys(recording.dataset for recording in recordings)
        sets = [examples([r for r in recordings if r.dataset == n], self.seed) for n in names]
        return JoltNet(train(sets, self.seed), placement=self.placement)
