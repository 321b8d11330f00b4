# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Exercises: rehabilitation
#
# Run the cell with the seed, and then take the exercises in any order. They go from a warm-up to an open
# question, whose answer is not in the lesson. The last two use the lesson's real recordings if they
# are on this machine, and else simulated people. A note says which.

# %% tags=["parameters"]
seed = 0  # If you were given a number of your own, put it here. It chooses the simulated people.

# %% [markdown]
# ## 1. Warm-up: compute an F-measure
#
# *Precision* is the share of claims that are hits, and *recall* is the share of true cases that are
# hit. The F-measure is twice their product, divided by their sum. Write `f_measure` from the
# counts. The paper swaps the two definitions: does that change its tables?

# %% tags=["solution"]
def f_measure(hits, false_alarms, misses):
    # BEGIN SOLUTION
    return 2 * hits / (2 * hits + false_alarms + misses)
    # END SOLUTION

# %% tags=["check"]
from fallbook.lab.exercises import case, check

check(
    case(f_measure, 6, 2, 6, gives=0.6, hints=[(0.625, "That is the plain mean of precision and recall."), (0.3, "You have lost the factor of two."), (0.75, "That is the precision alone."), (0.5, "That is the recall alone.")]),
    case(f_measure, 6, 6, 2, gives=0.6),
    case(f_measure, 0, 3, 4, gives=0.0, hints=[(ZeroDivisionError, "With no hit, precision and recall are both zero. The answer is then 0.")]),
)

# %% tags=["unseen"]
from fallbook.lab.exercises import case, check

check(
    case(f_measure, 9, 1, 5, gives=0.75),
    case(f_measure, 7, 0, 0, gives=1.0),
    case(f_measure, 1, 8, 0, gives=0.2),
    case(f_measure, 0, 5, 1, gives=0.0),
)

# %% [markdown]
# ## 2. Find a window
#
# Write `busiest`, which returns where the stretch of `size` samples with the greatest variance
# starts. On a tie, take the first.

# %% tags=["solution"]
import numpy as np


def busiest(values, size):
    # BEGIN SOLUTION
    return int(np.argmax([np.var(values[i : i + size]) for i in range(len(values) - size + 1)]))
    # END SOLUTION

# %% tags=["check"]
from fallbook.lab.exercises import case, check

check(
    case(busiest, [9, 9, 9, 8, 2, 1, 2], 2, gives=3, hints=[(0, "That stretch is the highest, but it is flat. Look at the variance."), (4, "That is where the stretch ends. Give its first sample."), (9, "That is the variance. Give the place where the stretch starts.")]),
    case(busiest, [5, 5, 5, 5, 1, 9], 2, gives=4, hints=[(3, "The last stretch counts too.")]),
    case(busiest, [0, 4, 4, 0], 2, gives=0, hints=[(2, "On a tie, take the first.")]),
)

# %% tags=["unseen"]
from fallbook.lab.exercises import case, check

check(
    case(busiest, [1, 1, 1, 1, 1, 2, 9, 0], 3, gives=5),
    case(busiest, [3, 3, 0, 8, 3, 3, 3, 3], 2, gives=2),
    case(busiest, [2, 2, 6, 6, 2, 2], 2, gives=1),
    case(busiest, [5, 1, 5, 5, 5, 5, 1, 1, 2], 4, gives=4),
    case(busiest, [1, 7, 2], 3, gives=0),
)

# %% [markdown]
# ## 3. Move the threshold, and the sensor
#
# Score the drop rule at 0.26 and 0.6 g, on the hip and on the foot. Keep the two kinds of mistake
# apart. Why might a foot be light when nobody is falling?

# %%
from fallbook import report
from fallbook.evaluation import events
from fallbook.lab.exercises import practice
from fallbook.methods.published.drop import Drop

trials = practice("rehab", people=3, seed=seed)
print(events.score(Drop(threshold_g=0.26, placement="hip"), trials))

# %% tags=["solution"]
scores = {}
for place in ("hip", "foot"):
    for threshold_g in (0.26, 0.6):
        outcomes = events.score(Drop(threshold_g, placement=place), trials)
        scores[f"{place}, {threshold_g} g"] = {"sensitivity": outcomes.sensitivity(), "specificity": outcomes.specificity()}
report.table(scores, "The drop rule, with 95% intervals.")

# %% [markdown] tags=["solution"]
# A foot is swung and dropped at every step, so it can be nearly weightless many times in a walk.

# %% [markdown]
# ## 4. Open question: what if the strap is moved?
#
# A patient's classifier was trained at one place, and one morning they put the sensor somewhere
# else. How much is lost? Does it help to train on all three places at once? Test on people whom the
# classifier has not seen. The labels here are all of the data set's own, so the task is not the
# lesson's.

# %%
import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from fallbook import report
from fallbook.chapters.rehab.features import as_worn, attributes, dynamic_window
from fallbook.lab.exercises import practice

trials = practice("rehab", people=4, seed=seed)
activity = np.array([trial.activity for trial in trials])
person = np.array([trial.subject for trial in trials])
tables = {}
for place in ("hip", "thigh", "foot"):
    signals = [as_worn(trial, place, 10) for trial in trials]
    tables[place] = np.array([attributes(own[dynamic_window(own, 2, 5)]) for own in signals])

# %% tags=["solution"]
def accuracy(trained_at, worn_at):
    right = []
    for stranger in np.unique(person):
        known = person != stranger
        X = np.vstack([tables[place][known] for place in trained_at])
        svm = make_pipeline(StandardScaler(), SVC(C=10)).fit(X, np.tile(activity[known], len(trained_at)))
        right.extend(svm.predict(tables[worn_at][~known]) == activity[~known])
    return np.mean(right)


training = {place: [place] for place in tables} | {"all three": list(tables)}
scores = {f"worn at the {worn}": {name: accuracy(own, worn) for name, own in training.items()} for worn in tables}
report.table(scores, "Trials right, on unseen people.", ".0%", index="trained at")

# %% [markdown] tags=["solution"]
# Read each column from top to bottom. A good answer compares the losses with what guessing would
# score, and then proposes something that a device could do, such as first recognising where it is
# worn.

# %% [markdown]
# ## Quiz
#
# **A paper's three placements score 0.882, 0.859 and 0.861, with no intervals. What would you need
# to call the first the best?**

# %% [markdown] tags=["solution"]
# Each person's score at each place, to see whether the lead holds from person to person. Two points
# among ten people can easily be chance.

# %% [markdown]
# **Why would a window cut by the labels flatter a classifier?**

# %% [markdown] tags=["solution"]
# It would be perfectly placed, and its very length would hint at the activity. A worn device has
# neither advantage.

# %% [markdown]
# **Why must the SVM's settings be chosen in an inner loop?**

# %% [markdown] tags=["solution"]
# Trials that helped to choose a setting can no longer test it. The best of many tries is partly
# luck, and that luck would not come again with new patients.
