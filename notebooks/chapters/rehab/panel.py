# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# ## Try it yourself
#
# Can you change which place comes first? The panel starts from the lesson's model and its scores. If
# you turn the controls and keep the best of many tries, you have peeked, and that score is too high.

# %%
from fallbook.chapters.rehab.features import attribute_table
from fallbook.evaluation import folds
from fallbook.lab.controls import Choice, Slider, panel
from fallbook.methods import classifiers
from fallbook.report import plots


def draw(cutoff_hz, longest_s, cost):
    kept, chosen = trials.shared, model if cost == "the lesson's model" else classifiers.svm(cost)
    scores = {"people mixed": {}, "person left out": {}}
    for place in trials.sensors:
        X = attribute_table(trials.recordings, place, cutoff_hz, min(shortest_s, longest_s), longest_s)
        cases = X[kept], trials.y[kept], trials.people[kept]
        scores["people mixed"][place] = folds.mixed(chosen, *cases, k, seed).f1()
        scores["person left out"][place] = folds.by_person(chosen, *cases).f1()
    listed = ", ".join(f"{report.words(place)} **{score:.0%}**" for place, score in scores["people mixed"].items())
    return plots.intervals(scores, "Macro F1"), f"With people mixed, as in the paper: {listed}."


panel(
    draw,
    cutoff_hz=Slider("Filter's cut-off (Hz)", cutoff_hz, 1, 25, 1),
    longest_s=Slider("Longest window (s)", longest_s, 1, 10, 0.5),
    cost=Choice("Model, or an SVM's cost C", "the lesson's model", ["the lesson's model", 0.1, 1, 10, 100]),
)
