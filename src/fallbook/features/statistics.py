"""The twelve statistics an axis of Shulajkovska and Gjoreski 2020."""

import numpy as np

from fallbook.recording import Array

NAMES = (
    "mean",
    "std",
    "rms",
    "max",
    "min",
    "median",
    "zero_crossings",
    "skewness",
    "kurtosis",
    "first_quartile",
    "third_quartile",
    "autocorrelation",
)

_BLOCK = 2048  # Windows at a time: few enough to stay in the processor's cache.


def statistics(windows: Array, lag: int = 1) -> Array:
    """The features of windows of shape (windows, axes, samples): ``NAMES`` for each axis in turn.

    Moments divide by the number of samples, kurtosis is the excess over a normal's, and quartiles
    are interpolated. Zero crossings are changes of sign in the raw signal. A flat window has
    skewness, kurtosis and autocorrelation 0.
    """
    count, axes, size = windows.shape
    rows = windows.reshape(-1, size)
    features = np.empty((len(rows), len(NAMES)))
    for start in range(0, len(rows), _BLOCK):
        features[start : start + _BLOCK] = _block(rows[start : start + _BLOCK], lag).T
    return features.reshape(count, axes * len(NAMES))


def _block(rows: Array, lag: int) -> Array:
    # One sort gives five features, and one set of deviations gives five more. With time as the
    # first axis, each sum runs along whole rows.
    size = rows.shape[1]
    ordered = np.sort(rows, axis=1).T
    values = np.array(rows.T, dtype=float, order="C")

    def quantile(share: float) -> Array:
        below, part = divmod(share * (size - 1), 1)
        lower = ordered[int(below)].astype(float)
        return lower + part * (ordered[min(int(below) + 1, size - 1)] - lower)

    def mean_product(a: Array, b: Array) -> Array:
        return np.einsum("ij,ij->j", a, b) / size

    negative = values < 0
    crossings = np.add.reduce(negative[1:] ^ negative[:-1], axis=0, dtype=np.uint16)
    mean = values.sum(axis=0) / size
    values -= mean
    squares = values * values
    varies = ordered[-1] > ordered[0]
    variance = squares.sum(axis=0) / size * varies
    std = np.sqrt(variance)
    inverse = varies / np.maximum(variance, 1e-100)
    return np.array(
        [
            mean,
            std,
            np.sqrt(variance + mean * mean),
            ordered[-1],
            ordered[0],
            quantile(0.5),
            crossings,
            mean_product(squares, values) * inverse * np.sqrt(inverse),
            mean_product(squares, squares) * inverse * inverse - 3 * varies,
            quantile(0.25),
            quantile(0.75),
            mean_product(values[lag:], values[: max(size - lag, 0)]) * inverse,
        ]
    )
