"""The 36 features of UP-Fall's ankle sensor, against three libraries, on one thread.

Everyone gets the same windows of one long signal. A peer uses its own functions where it has them
and whole-array NumPy elsewhere, in its fastest mode. The time runs from the signal to the table.
"""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from threadpoolctl import threadpool_limits
from timing import best

from fallbook import datasets
from fallbook.features.statistics import NAMES, statistics
from fallbook.features.windows import cut
from fallbook.recording import Array

SIZE, STEP = 18, 9


def autocorrelation(x: Array) -> Array:
    x = x - x.mean(axis=1, keepdims=True)
    return (x[:, 1:] * x[:, :-1]).sum(axis=1) / (x * x).sum(axis=1)


NUMPY = {
    "mean": partial(np.mean, axis=1),
    "std": partial(np.std, axis=1),
    "rms": lambda x: np.sqrt(np.mean(x * x, axis=1)),
    "max": partial(np.max, axis=1),
    "min": partial(np.min, axis=1),
    "median": partial(np.median, axis=1),
    "zero_crossings": lambda x: np.diff(x < 0, axis=1).sum(axis=1),
    "skewness": partial(stats.skew, axis=1),
    "kurtosis": partial(stats.kurtosis, axis=1),
    "first_quartile": partial(np.quantile, q=0.25, axis=1),
    "third_quartile": partial(np.quantile, q=0.75, axis=1),
    "autocorrelation": autocorrelation,
}


def with_seglearn(signal: Array) -> dict[str, Array]:
    from seglearn import feature_functions as own
    from seglearn.transform import FeatureRep, sliding_tensor

    functions = NUMPY | {"mean": own.mean, "std": own.std, "median": own.median}
    functions |= {"max": own.maximum, "min": own.minimum}
    functions |= {"skewness": own.skew, "kurtosis": own.kurt}
    windows = sliding_tensor(signal, SIZE, STEP)
    table = FeatureRep(functions).fit_transform(windows, np.zeros(len(windows)))
    return dict(zip(functions, np.split(table, len(functions), axis=1), strict=True))


def with_tsflex(signal: Array) -> dict[str, Array]:
    from tsflex.features import FeatureCollection, FuncWrapper, MultipleFeatureDescriptors

    functions = [FuncWrapper(partial(f), name, vectorized=True) for name, f in NUMPY.items()]
    collection = FeatureCollection(MultipleFeatureDescriptors(functions, list("xyz"), SIZE, STEP))
    table = collection.calculate(
        pd.DataFrame(signal, columns=list("xyz")), return_df=True, n_jobs=0
    )
    return {name: table[[f"{a}__{name}__w={SIZE}" for a in "xyz"]].to_numpy() for name in NUMPY}


def with_tsfel(signal: Array) -> dict[str, Array]:
    """TSFEL has no quartiles and another autocorrelation, so it does only nine of the twelve."""
    import tsfel

    titles = {"mean": "Mean", "std": "Standard deviation", "rms": "Root mean square"}
    titles |= {"max": "Max", "min": "Min", "median": "Median", "skewness": "Skewness"}
    titles |= {"kurtosis": "Kurtosis", "zero_crossings": "Zero crossing rate"}
    settings = {
        domain: {title: own for title, own in features.items() if title in titles.values()}
        for domain, features in tsfel.get_features_by_domain().items()
    }
    frame = pd.DataFrame(signal, columns=list("xyz"))
    table = tsfel.time_series_features_extractor(
        settings, frame, fs=18, window_size=SIZE, overlap=STEP / SIZE, verbose=0, n_jobs=None
    )
    # It also counts a sample of exactly zero as a crossing, so those are timed but not compared.
    del titles["zero_crossings"]
    return {name: table[[f"{a}_{t}" for a in "xyz"]].to_numpy() for name, t in titles.items()}


def main() -> None:
    signal = np.vstack([r.at("ankle") for r in datasets.load("upfall")])
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        ours_s, table = best(lambda: statistics(cut(signal, SIZE, STEP)), 9)
        print(f"  fallbook  {ours_s:7.3f} s for {len(table):,} windows")
        ours = dict(zip(NAMES, table.reshape(-1, 3, len(NAMES)).transpose(2, 0, 1), strict=True))
        # A flat window has no shape: we give it 0, and the peers NaN or rounding noise.
        varies = ours["std"] > 0
        peers = ("seglearn", with_seglearn, 9), ("tsflex", with_tsflex, 9), ("TSFEL", with_tsfel, 1)
        for peer, work, repeats in peers:
            seconds, theirs = best(partial(work, signal), repeats)
            for name, values in theirs.items():
                kept = varies[: len(values)]
                own = ours[name][: len(values)][kept]
                np.testing.assert_allclose(own, values[kept], 1e-6, 1e-9, err_msg=f"{peer} {name}")
            ratio = seconds / ours_s
            print(
                f"  {peer:9} {seconds:7.3f} s, {ratio:.1f} times ours; {len(theirs)} features equal"
            )
