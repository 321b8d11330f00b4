"""Ten times UP-Fall's recordings, against UP-Fall once."""

from dataclasses import replace

import numpy as np
from timing import best, cold

from fallbook import datasets
from fallbook.datasets import store
from fallbook.evaluation.events import match
from fallbook.features.statistics import statistics
from fallbook.features.windows import cut
from fallbook.methods.catalogue import detector


def timed(name: str) -> dict[str, float]:
    loading_s, recordings = best(lambda: datasets.load(name))
    ours = detector("ours")
    return {
        "loading": loading_s,
        "features": best(
            lambda: statistics(np.concatenate([cut(r.at("waist"), 18, 9) for r in recordings]))
        )[0],
        "detection": best(lambda: match(recordings, [ours.detect(r) for r in recordings]))[0],
    }


def main() -> None:
    recordings = datasets.load("upfall")
    times = {}
    with cold(with_data=False):
        for copies in (1, 10):
            own = [
                replace(r, subject=f"{r.subject}-{i}") for i in range(copies) for r in recordings
            ]
            store.write("copies", own)
            times[copies] = timed("copies")
    for step, once_s in times[1].items():
        ten_s = times[10][step]
        print(f"  {step}: {once_s:.3f} s, then {ten_s:.3f} s, {ten_s / once_s:.1f} times")
