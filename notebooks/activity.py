# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Activity: how many sensors, and where?
#
# Shulajkovska and Gjoreski (2020) tried all 15 combinations of an ankle, belt, neck and wrist
# sensor on six daily activities and five kinds of fall. They used a public data set, so this is the
# one study that we can repeat on its own recordings.

# %% [markdown]
# ## What you will learn
#
# - How to turn a signal into windows and features for a classifier.
# - Why testing on unseen people and testing on unseen windows answer different questions.
# - Why accuracy hides rare classes such as falls, and what macro F1 adds.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # The data set: a public one, your own, or simulated.
subjects: list[str] = []  # The people to use.
sensors: list[str] = []  # The sensors to combine; all means the paper's four. [ankle | belt | neck | wrist | pocket]
window_samples: int = 18  # The length of a window, at about 18 Hz. [4 to 200 samples]
overlap: float = 0.5  # The share of a window that the next one repeats. [0 to 0.95]
mixed_label: str = "majority"  # The label of a window with two activities. [majority | last | pure]
lag: int = 1  # The lag of the autocorrelation. [1 to 100 samples]
trees: int = 30  # Trees in the paper's forest; ours has three times as many. [1 to 2000 trees]
train_every: int = 2  # Train on every nth window. All are tested. [1 to 100]
engine: str = "sklearn"  # What fits the paper's forest; intel is faster. [sklearn | intel]
seed: int = 0  # Seeds the models, the random split and the simulated people. [0 to 4294967295]
scenario: str = "upfall"  # The scenario to simulate: a name or a file.
simulated_people: int = 5  # How many people to simulate. [2 to 50 people]
simulated_repeats: int = 1  # How often each does the scenario. [1 to 10 times]

# %% tags=["remove-input"]
run = start("activity")

# %% tags=["remove-cell"]
from itertools import combinations

import numpy as np

from fallbook import report
from fallbook.evaluation import folds
from fallbook.evaluation.intervals import share
from fallbook.evaluation.verdicts import Claim, above, below, reaches
from fallbook.features.calibration import calibration_trials
from fallbook.features.signal import at_rate
from fallbook.features.statistics import statistics
from fallbook.features.windows import cut, sample_labels, window_labels
from fallbook.methods import aligned_context, classifiers
from fallbook.recording import having
from fallbook.report import plots

# %% [markdown]
# ## The data
#
# UP-Fall has a label for every sample, so a trial of a fall reads standing, then falling, then
# lying. Its sensors ran at about 18 Hz, and a faster data set is slowed to match.

# %%
recordings = [r if r.rate_hz < 25 else at_rate(r, 18) for r in run.load()]
worn = [s for s in ("ankle", "belt", "neck", "wrist") if any(r.has(s) for r in recordings)]
chosen = [s for s in ("ankle", "belt", "neck", "wrist", "pocket") if s in (sensors or worn)]
recordings = having(recordings, *(chosen or ["ankle"]))
pair = ("ankle", "neck") if {"ankle", "neck"} <= set(chosen) else tuple(chosen[:2])
pair_name = "+".join(pair)

# %% tags=["hide-input"]
everyone = folds.everyone(r.subject for r in recordings)
if dataset == "upfall" and len(everyone) < 17:
    report.note(
        f"The paper used 17 people and this run has {len(everyone)}, so it is no exact "
        "replication. The learning curve below shows how much that could matter."
    )
example = next((r for r in recordings if r.is_fall), recordings[0])
report.figure(
    plots.signal(example, pair[-1]),
    f"The {pair[-1]} sensor during one trial ({example.activity.replace('_', ' ')}).",
    plots.signal_numbers(example, pair[-1]),
    ".2f",
)

# %% [markdown]
# ## The method
#
# The signal is cut into windows of one second. Each axis of a window gives twelve statistics: mean,
# standard deviation, root mean square, maximum, minimum, median, zero crossings, skewness,
# kurtosis, two quartiles and autocorrelation. That is 36 features a sensor.

# %%
step = max(1, round(window_samples * (1 - overlap)))


def features(sensor, step=step, lag=lag):
    return statistics(
        np.concatenate([cut(r.at(sensor), window_samples, step) for r in recordings]), lag
    )


def labels_and_people(step=step, how=mixed_label):
    own = [window_labels(sample_labels(r), window_samples, step, how) for r in recordings]
    return np.concatenate(own), np.repeat([r.subject for r in recordings], [len(o) for o in own])


X = {sensor: features(sensor) for sensor in chosen}
y, people = labels_and_people()

# %% [markdown]
# A random forest learns from all the people but one, and is tested on that one. Then the next
# person is left out, and so on. The paper does not give the size of its forest; ours is small, so
# that the chapter reruns in minutes, and it trains on every second window, which still covers
# every sample once.

# %%
forest = classifiers.forest(trees, seed, engine)
tested = {
    "+".join(group): folds.by_person(
        forest, np.hstack([X[s] for s in group]), y, people, train_every
    )
    for size in range(1, len(chosen) + 1)
    for group in combinations(chosen, size)
}
accuracy = {name: result.accuracy() for name, result in tested.items()}
macro_f1 = {name: result.f1() for name, result in tested.items()}

# %% [markdown]
# ## The paper beside this run
#
# Accuracy is the share of windows that are right, so the long activities decide it. Macro F1 gives
# each of the classes an equal say, falls included.

# %% tags=["hide-input"]
run.add_all("accuracy/{}", accuracy)
run.add_all("f1/{}", macro_f1)
is_fall = np.char.find(y, "fall") >= 0
run.add_all(
    "share/windows:{}", {str(a): float(np.mean(y[y != ""] == a)) for a in np.unique(y[y != ""])}
)
report.figure(
    plots.intervals(
        {"accuracy": accuracy, "macro F1": macro_f1},
        "Score on unseen people",
        {name: run.printed[key] for name in accuracy if (key := f"accuracy/{name}") in run.printed},
    ),
    "Accuracy and macro F1 of each combination of sensors, with 95% intervals over people. "
    f"Diamonds are the accuracies that the paper prints. Falls are {is_fall.mean():.1%} of windows.",
    {"Accuracy": accuracy, "Macro F1": macro_f1},
)

# %% tags=["hide-input"]
activities = tested[pair_name].classes
recall = {name: {a: result.recall(a) for a in activities} for name, result in tested.items()}
run.add_all("recall/{}:{}", recall)
report.versus(
    report.frame(recall).T,
    run.table("table3").T,
    "The share of each activity that is recognised, as in the paper's Table 3.",
)

# %% tags=["hide-input"]
confusion = {a: {b: tested[pair_name].recall(a, b) for b in activities} for a in activities}
if pair_name == "ankle+neck":
    run.add_all("confusion/{}:{}", confusion)
report.versus(
    report.frame(confusion).T,
    run.table("figure3"),
    f"What each activity (row) is taken for (column) with {pair_name}, as in the paper's Figure 3.",
)

# %% [markdown]
# The paper chose the forest by comparing four classifiers on the ankle. We repeat that with
# scikit-learn's usual settings. The support vector machine is slow on many windows, so all four
# train on half as many as above.

# %% tags=["hide-input"]
rivals = {
    "forest": forest,
    "svm": classifiers.svm(),
    "knn": classifiers.knn(),
    "mlp": classifiers.mlp(seed),
}
by_model = {
    name: folds.by_person(model, X[chosen[0]], y, people, 2 * train_every).accuracy()
    for name, model in rivals.items()
}
run.add_all("classifier/{}", by_model)
report.table(
    {"Accuracy": by_model, "Paper": {"forest": run.printed["classifier/forest"]}},
    f"Four classifiers on the {chosen[0]} sensor. The paper's text gives a figure only for the forest.",
)

# %% [markdown]
# ### What a random split does
#
# Neighbouring windows share half their samples, and one person's windows share a posture, a gait
# and a way of wearing the sensor. Deal the windows into folds at random, and the forest is tested
# on near copies of what it has seen. The paper says that it left people out, as we did above. This
# is what would happen otherwise.

# %%
X_pair = np.hstack([X[sensor] for sensor in pair])
leaky = folds.mixed(forest, X_pair, y, people, folds=5, seed=seed).accuracy()
run.add("accuracy/random-split", leaky)
report.say(
    f"With {pair_name}, a random split of windows scores **{leaky}**, and unseen people "
    f"**{accuracy[pair_name]}**. The difference is {leaky - accuracy[pair_name]}."
)

# %% [markdown]
# ### Would more people close the gap?
#
# We train on fewer people and watch the score. If it is still climbing at the right, more people
# would help; its slope says roughly how much.

# %% tags=["hide-input"]
most = len(everyone) - 1
curve = {
    n: folds.by_person(forest, X_pair, y, people, train_every, train_people=n).accuracy()
    for n in sorted({n for n in (1, 2, 4, 6, 12) if n < most} | {most})
}
run.add_all("accuracy/training-people:{}", curve)
outlook = ""
if 2 < most < 16:
    line = np.polyfit(np.log(list(curve)), [e.value for e in curve.values()], 1)
    projected = min(float(np.polyval(line, np.log(16))), 1.0)
    run.add("projected/16-people", projected)
    outlook = f" If each doubling kept adding as much, the paper's 16 would give {projected:.0%}."
report.figure(
    plots.curves({pair_name: curve}, "People in the training set", "Accuracy on unseen people"),
    f"Accuracy against the number of people trained on, with its 95% band.{outlook}",
    {"Accuracy": {f"{n} trained on": estimate for n, estimate in curve.items()}},
)

# %% [markdown]
# ### What the paper leaves open
#
# It does not say how much its windows overlap, how it labels a window that holds two activities,
# or which lag its autocorrelation uses. Here each is changed in turn.


# %% tags=["hide-input"]
def variant(step=step, how=mixed_label, lag=lag):
    own = np.hstack([features(sensor, step, lag) for sensor in pair])
    return folds.by_person(forest, own, *labels_and_people(step, how), train_every).accuracy()


variants = {
    "no-overlap": variant(step=window_samples),
    "pure-windows": variant(how="pure"),
    "lag-4": variant(lag=4),
}
run.add_all("accuracy/{}", variants)
names = ["No overlap", "Mixed windows dropped", "A lag of 4 samples"]
named = dict(zip(names, variants.values(), strict=True))
report.table(
    {"Accuracy": named, "Change": {name: e - accuracy[pair_name] for name, e in named.items()}},
    f"Other readings of the paper, with {pair_name}.",
)

# %% [markdown]
# ## Which claims hold


# %% tags=["hide-input"]
def as_printed(name):
    key = f"accuracy/{name}"
    return [reaches("Accuracy", accuracy[name], run.printed[key])] if name in accuracy else []


def beats(name, others, scores=accuracy):
    if name not in scores:
        return []
    return [
        above(f"Over {o}", scores[name] - scores[o]) for o in others if o in scores and o != name
    ]


fall_kinds = [a for a in activities if "fall" in a]
daily = tested[pair_name].where(~is_fall[y != ""])
taken_for_fall = share(np.isin(daily.predicted, fall_kinds), daily.people)
lacking = "The data set lacks these sensors."
run.judge(
    Claim("Ankle and neck together reach about 94%.", as_printed("ankle+neck"), lacking),
    Claim("The neck alone reaches about 94%.", as_printed("neck"), lacking),
    Claim("The ankle alone reaches about 93%.", as_printed("ankle"), lacking),
    Claim("The ankle is the best single sensor.", beats("ankle", chosen), lacking),
    Claim(
        "Ankle and neck suffice: all four sensors add less than 2 points.",
        [below("All four add", accuracy[four] - accuracy["ankle+neck"], 0.02)]
        if (four := "ankle+belt+neck+wrist") in accuracy
        else [],
        lacking,
    ),
    Claim(
        "The random forest is the best of the four classifiers.", beats("forest", rivals, by_model)
    ),
    Claim(
        "Daily activities are very seldom taken for falls.",
        [below("Windows taken for a fall", taken_for_fall, 0.01)] if fall_kinds else [],
    ),
)

# %% [markdown]
# ## Going further: undo the mounting, and look around
#
# In UP-Fall the sensors are turned or upside down from one person to the next, so the same posture
# gives different numbers. And one second is too short to tell lying down from the end of a fall.
# Our method mends both. It turns each sensor so that the person's standing posture points up, and
# it describes the seconds before and after each window. A hidden Markov model then pools the
# answers over time, as strongly as suits the training people. The windows and folds are the same as above.
#
# It has two costs. Each new person must stand still for 15 s first, and each answer comes 18 s
# late, which suits a diary of activities and not an alarm.

# %%
calibration = calibration_trials(recordings)


def improved_with(group):
    own = [
        np.hstack(
            [
                aligned_context.features(r, calibration[r.subject], s, window_samples, step)
                for s in group
            ]
        )
        for r in recordings
    ]
    trial = np.repeat(np.arange(len(own)), [len(rows) for rows in own])
    model = aligned_context.model(
        3 * trees, seed, lag=round(10 * 18 / step), train_every=train_every
    )
    return folds.by_person(model, np.column_stack([np.vstack(own), trial]), y, people)


every_sensor = [
    *chosen,
    *(["pocket"] if not sensors and any(r.has("pocket") for r in recordings) else []),
]
improved, improved_all = improved_with(pair), improved_with(every_sensor)

# %% tags=["hide-input"]
counts = [len(cut(r.time_s, window_samples, step)) for r in recordings]
elsewhere = np.repeat([r is not calibration[r.subject] for r in recordings], counts)[y != ""]
better = {"improved": improved, "improved-all": improved_all}
for key, result in better.items():
    run.add_all("{}/" + key, {"accuracy": result.accuracy(), "f1": result.f1()})
    run.add(f"gain/{key}", result.accuracy() - accuracy[pair_name])
run.add("accuracy/improved:without-calibration-trial", improved.where(elsewhere).accuracy())
rows = {
    f"The paper's, {pair_name}": tested[pair_name],
    f"Ours, {pair_name}": improved,
    f"Ours, {'+'.join(every_sensor)}": improved_all,
}
report.table(
    {
        "Accuracy": {name: result.accuracy() for name, result in rows.items()},
        "Macro F1": {name: result.f1() for name, result in rows.items()},
        "Accuracy without the calibration trial": {
            name: result.where(elsewhere).accuracy() for name, result in rows.items()
        },
    },
    "Both methods on unseen people. The last column leaves out the whole trial whose first "
    "seconds set each person's upright, since that trial is made easy.",
)
run.aim(
    (f"Accuracy with {pair_name}", improved.accuracy(), 0.92),
    (f"Macro F1 with {pair_name}", improved.f1(), 0.82),
    (
        "The paper's accuracy, with every sensor",
        improved_all.accuracy(),
        run.printed["accuracy/ankle+neck"],
    ),
)

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
run.finish(
    f"With {pair_name}, the paper's method gets **{accuracy[pair_name]}** of windows right on "
    f"unseen people, where the paper reports {run.printed['accuracy/ankle+neck']:.1%} for ankle "
    f"with neck. A random split of windows gives {leaky}. Undoing the mounting and looking around "
    f"each window gives **{improved.accuracy()}** on unseen people."
)

# %% [markdown]
# ## Exercises
#
# Each exercise runs on its own, on simulated people.
#
# ### 1. Change the window
#
# Score the neck sensor with windows of 9, 18 and 54 samples. What should a long window do to a
# fall, which is over in a second or two?

# %%
import numpy as np

from fallbook import report
from fallbook.evaluation import folds
from fallbook.exercises import check
from fallbook.features.statistics import statistics
from fallbook.features.windows import cut, window_labels
from fallbook.methods import classifiers
from fallbook.simulation import simulate

practice = simulate("upfall", people=3)


def neck_score(size):
    rows = [statistics(cut(r.at("neck"), size, size)) for r in practice]
    labels = [window_labels(r.labels["activity"], size, size) for r in practice]
    who = np.repeat([r.subject for r in practice], [len(own) for own in rows])
    return folds.by_person(classifiers.forest(10), np.vstack(rows), np.concatenate(labels), who)


# %% tags=["solution"]
for size in (9, 18, 54):
    result = neck_score(size)
    report.say(
        f"On simulated people with {size} samples: accuracy {result.accuracy().value:.0%}, "
        f"macro F1 {result.f1().value:.0%}."
    )

# %% [markdown]
# ### 2. Write a feature that ignores the mounting
#
# Write `liveliness`: the standard deviation of a window's magnitude. The window has one row a
# sample. Turning the sensor must not change your answer.


# %% tags=["solution"]
def liveliness(window):
    # BEGIN SOLUTION
    return np.linalg.norm(window, axis=1).std()
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: liveliness(np.array([[0, 0, 1], [0, 0, 3]])), 1.0, "The magnitudes are 1 and 3."),
    (
        lambda: liveliness(np.array([[0.6, -0.8, 0], [1.8, -2.4, 0]])),
        1.0,
        "This is the same, turned.",
    ),
    (lambda: liveliness(np.eye(3)), 0.0, "Take each row's length before the deviation."),
)

# %% [markdown]
# ### 3. Smooth a classifier's answers
#
# People do not sit for half a second in the middle of a walk. Write `smooth`, which replaces a
# label whenever its two neighbours agree with each other. Read the neighbours from the original
# list. Then think: what would it do to a fall that fills one window?


# %% tags=["solution"]
def smooth(labels):
    # BEGIN SOLUTION
    smoothed = list(labels)
    for i in range(1, len(labels) - 1):
        if labels[i - 1] == labels[i + 1]:
            smoothed[i] = labels[i - 1]
    return smoothed
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: smooth(["walk", "sit", "walk"]), ["walk"] * 3, "Both neighbours say walk."),
    (lambda: smooth(["stand", "fall", "lie"]), ["stand", "fall", "lie"], "These disagree."),
    (lambda: smooth(list("ababa")), list("aabaa"), "Do not read labels that you have replaced."),
)

# %% [markdown]
# ### Quiz
#
# **Falls are 3% of the windows in a data set. What accuracy can a model reach without ever
# recognising one?**

# %% [markdown] tags=["solution"]
# 97%. With five of eleven classes never recognised, its macro F1 is at most 6/11, or 55%.

# %% [markdown]
# **Would a random split be honest if the windows did not overlap?**

# %% [markdown] tags=["solution"]
# No. Windows from one trial still share a person, a posture and a mounting, so the model can
# recognise the trial instead of the activity.

# %% [markdown]
# **Two combinations have overlapping intervals. Can one still be reliably better?**

# %% [markdown] tags=["solution"]
# Yes. Both are tested on the same people, and a person who is hard for one is often hard for the
# other. The interval of the person-by-person difference can be much narrower than either.
