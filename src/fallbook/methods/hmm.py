"""A hidden Markov model that smooths a sequence of recognised postures."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from fallbook.methods.classifiers import fitted
from fallbook.recording import Array, runs_of

IMPOSSIBLE = 1e-6
"""The chance of a step never seen in training. Above zero, so that a mistake can be left behind."""


def transitions(sequences: Iterable[Array], states: int) -> Array:
    """The chance of each state (column) following each state (row)."""
    counts = np.zeros((states, states))
    for codes in sequences:
        np.add.at(counts, (codes[:-1], codes[1:]), 1)
    chances = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1) + IMPOSSIBLE
    return chances / chances.sum(axis=1, keepdims=True)


def smooth(likelihoods: Array, steps: Array, lag: int) -> Array:
    """The chance of each state at each sample, given all up to ``lag`` samples later.

    Viterbi's path would use the whole recording, which a live system does not have.
    """
    forward = np.empty_like(likelihoods)
    belief = np.ones(len(steps))
    for t, likelihood in enumerate(likelihoods):
        belief = belief * likelihood
        forward[t] = belief = belief / belief.sum()
        belief = belief @ steps
    ahead = np.vstack([likelihoods, np.ones((lag, len(steps)))])
    backward = np.ones_like(forward)
    for distance in range(lag, 0, -1):
        backward = (backward * ahead[distance : distance + len(forward)]) @ steps.T
        backward /= backward.sum(axis=1, keepdims=True)
    joint = forward * backward
    return joint / joint.sum(axis=1, keepdims=True)


class Smoothed(ClassifierMixin, BaseEstimator):
    """A classifier of samples, followed by the model. The last column of X numbers the trials.

    Neighbouring samples share most of their evidence, so each counts only as ``weight`` of one.
    """

    def __init__(self, model: Any, lag: int, train_every: int = 1, weight: float = 0.3) -> None:
        self.model = model
        self.lag = lag
        self.train_every = train_every
        self.weight = weight

    def fit(self, X: Array, y: Array) -> "Smoothed":
        """Fit the classifier, and count the steps within each trial."""
        self.classes_, codes = np.unique(y, return_inverse=True)
        self.model_ = fitted(self.model, X[:: self.train_every, :-1], codes[:: self.train_every])
        trials = (codes[start:stop] for _, start, stop in runs_of(X[:, -1]))
        self.steps_ = transitions(trials, len(self.classes_))
        return self

    def predict(self, X: Array) -> Array:
        """The likeliest class of each sample."""
        chances = np.full((len(X), len(self.classes_)), 0.01)
        chances[:, self.model_.classes_.astype(int)] += self.model_.predict_proba(X[:, :-1])
        trials = (chances[start:stop] ** self.weight for _, start, stop in runs_of(X[:, -1]))
        beliefs = np.vstack([smooth(own, self.steps_, self.lag) for own in trials])
        return self.classes_[beliefs.argmax(axis=1)]
