import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler

from fallbook.chapters.rehab import tuning
from fallbook.evaluation import folds
from fallbook.methods import classifiers


def test_tuning_finds_a_boundary_that_the_default_is_too_smooth_for():
    rng = np.random.default_rng(0)
    X = rng.uniform(-1, 1, (300, 1))
    y, people = np.where(np.abs(X[:, 0] - 0.2) < 0.12, "in", "out"), np.arange(300) % 5
    plain, tuned = (
        folds.mixed(model, X, y, people, 3, 0).f1().value
        for model in (classifiers.svm(0.1), tuning.tuned_svm())
    )
    assert tuned > plain + 0.2


def test_nested_tuning_cannot_learn_noise():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(240, 12)), rng.choice(["a", "b"], 240)
    for model in (tuning.tuned_svm(), tuning.tuned_knn()):
        assert folds.mixed(model, X, y, np.arange(240) % 8, 3, 0).accuracy().value < 0.6


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("tuned", [tuning.tuned_svm, tuning.tuned_knn])
def test_it_chooses_as_scikit_learns_search_does(tuned, seed):
    X, y = make_classification(150, n_informative=5, n_classes=3, scale=None, random_state=seed)
    ours = tuned(seed).fit(X[:100], y[:100])
    theirs = GridSearchCV(
        Pipeline([("scale", StandardScaler()), ("last", ours.classifier)]),
        {f"last__{name}": values for name, values in ours.grid.items()},
        cv=KFold(3, shuffle=True, random_state=seed),
    ).fit(X[:100], y[:100])
    assert {f"last__{name}": v for name, v in ours.best_params_.items()} == theirs.best_params_
    assert ours.predict(X[100:]).tolist() == theirs.predict(X[100:]).tolist()
