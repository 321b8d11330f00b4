"""Classifiers that choose their own settings by cross-validation within their training data.

Tested by an outer cross-validation, as in ``folds.mixed``, that is nested cross-validation: no
test case has a say in the settings. The grids are the usual ones, and were fixed in advance.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.model_selection import KFold, ParameterGrid
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from fallbook.recording import Array

COSTS = (1, 10, 100, 1000)
WIDTHS = (0.003, 0.01, 0.03, 0.1, 0.3)
"""Values of the kernel's gamma, for scaled attributes. A smaller one draws a smoother boundary."""
NEIGHBOURS = (1, 3, 5, 7, 9)


class Tuned(ClassifierMixin, BaseEstimator):
    """Scale the attributes, and fit a classifier with the settings that do best in three folds.

    It chooses as scikit-learn's ``GridSearchCV`` does over a pipeline. It scales each fold once,
    and not once for every setting, which on a few hundred trials is most of the work.
    """

    def __init__(self, classifier: Any, grid: Mapping[str, Sequence], seed: int = 0) -> None:
        self.classifier = classifier
        self.grid = grid
        self.seed = seed

    def fit(self, X: Array, y: Array) -> "Tuned":
        """Choose the first of the best settings, and fit on all of the cases."""
        X, y = np.asarray(X), np.asarray(y)
        settings = list(ParameterGrid(dict(self.grid)))
        folds = KFold(3, shuffle=True, random_state=self.seed).split(X)
        accuracies = [self._accuracies(settings, X, y, train, test) for train, test in folds]
        self.best_params_ = settings[np.mean(accuracies, axis=0).argmax()]
        best = clone(self.classifier).set_params(**self.best_params_)
        self.best_estimator_ = make_pipeline(StandardScaler(), best).fit(X, y)
        self.classes_ = self.best_estimator_.classes_
        return self

    def predict(self, X: Array) -> Array:
        """The class of each case."""
        return self.best_estimator_.predict(X)

    def _accuracies(
        self, settings: list[dict], X: Array, y: Array, train: Array, test: Array
    ) -> list[float]:
        if len(np.unique(y[train])) < 2:
            return [0.0] * len(settings)  # A fold with one class prefers no setting.
        scaled = StandardScaler().fit(X[train]).transform(X)
        model, accuracies = clone(self.classifier), []
        with config_context(skip_parameter_validation=True):
            for own in settings:
                model.set_params(**own).fit(scaled[train], y[train])
                accuracies.append(float(np.mean(model.predict(scaled[test]) == y[test])))
        return accuracies


def tuned_svm(seed: int = 0) -> Tuned:
    """A support vector machine that chooses its cost and its kernel's width."""
    return Tuned(SVC(), {"C": COSTS, "gamma": WIDTHS}, seed)


def tuned_knn(seed: int = 0, most: int = max(NEIGHBOURS)) -> Tuned:
    """A vote of the nearest neighbours that chooses their number, up to ``most``."""
    possible = [count for count in NEIGHBOURS if count <= max(most, 1)]
    return Tuned(KNeighborsClassifier(), {"n_neighbors": possible}, seed)
