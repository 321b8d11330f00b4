"""Cut signals and labels into windows."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fallbook.errors import unknown
from fallbook.recording import Array, Recording


def cut(values: Array, size: int, step: int) -> Array:
    """The whole windows of a signal, with time as the last axis."""
    if len(values) < size:
        return np.empty((0, *values.shape[1:], size), values.dtype)
    return sliding_window_view(values, size, axis=0)[::step]


def trailing(values: Array, size: int) -> Array:
    """For each sample, the window that ends with it. The first sample fills the time before."""
    return cut(np.concatenate([np.repeat(values[:1], size - 1, axis=0), values]), size, 1)


def sample_labels(recording: Recording) -> Array:
    """The activity at each sample: the data set's own labels, or else that of the whole trial."""
    return recording.labels.get("activity", np.full(len(recording), recording.activity))


def window_labels(labels: Array, size: int, step: int, how: str = "majority") -> Array:
    """A label for each window: its commonest, its last, or none (``pure``) if it is mixed."""
    names, codes = np.unique(np.asarray(labels, str), return_inverse=True)
    windows = cut(codes, size, step)
    if how == "majority":
        return names[(windows[..., None] == np.arange(len(names))).sum(axis=1).argmax(axis=1)]
    if how == "last":
        return names[windows[:, -1]]
    if how == "pure":
        return np.where((windows == windows[:, :1]).all(axis=1), names[windows[:, 0]], "")
    raise unknown("way to label a window", how, ("majority", "last", "pure"))
