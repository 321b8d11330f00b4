"""Our way to tell a fall's direction: follow gravity through the whole fall."""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from fallbook.features.signal import angle_deg, span_means, unit
from fallbook.recording import Array, Recording

EDGES_S = np.arange(-2.0, 2.01, 0.2)
"""The path is the mean acceleration between these times, counted from the impact."""
TILTS_DEG = (20, 35, 50, 65)


def gravity_path(recording: Recording, impact_s: float, placement: str) -> tuple[Array, str]:
    """A fall's features, and the side that it leans to.

    A fall to the left is the mirror image of one to the right. Every fall is mirrored to the
    right, so that a model learns one sideways class from twice the examples.
    """
    values = recording.at(placement)
    edges = np.round((impact_s + EDGES_S) * recording.rate_hz).astype(int)
    path = span_means(values, edges[:-1], edges[1:])
    side = "right" if path[8:, 1].mean() > path[:3, 1].mean() else "left"
    mirror = np.array([1, 1 if side == "right" else -1, 1])
    path = path * mirror
    upright = unit(path[:3].mean(axis=0))
    # People twist as they land, so the way that they first tip is worth knowing on its own.
    tilt = angle_deg(path, upright)
    tipping = [unit(path[np.argmax(tilt >= min(t, tilt.max()))]) - upright for t in TILTS_DEG]
    impact = values[max(edges[8], 0) : max(edges[12], 1)] * mirror
    parts = [path, unit(path) - upright, *tipping, impact.min(axis=0), impact.max(axis=0)]
    return np.concatenate([np.ravel(part) for part in parts]), side


def model(trees: int = 100, seed: int = 0) -> GridSearchCV:
    """Trees, a kernel machine or a linear model: whichever does best within the training set.

    The inner folds are unshuffled, so with falls in order of person they keep people nearly apart.
    """
    candidates = [
        ExtraTreesClassifier(trees, random_state=seed),
        SVC(),
        SVC(C=10),
        LinearDiscriminantAnalysis(solver="lsqr", shrinkage=0.1),
    ]
    pipeline = Pipeline([("scale", StandardScaler()), ("classify", candidates[0])])
    return GridSearchCV(pipeline, {"classify": candidates}, cv=KFold(3))


def sideless(directions: Array) -> Array:
    """Directions with left and right both called lateral."""
    return np.where(np.isin(directions, ["left", "right"]), "lateral", directions)


def is_right(truth: Array, said: Array) -> Array:
    """Whether each direction is right. Either side will do where the truth is only lateral."""
    truth, said = np.asarray(truth, str), np.asarray(said, str)
    return (truth == said) | (truth == sideless(said))
