# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Rehabilitation: hip, thigh or foot?
#
# Suriani, Rashid and Yunos asked where one sensor should go to follow a patient's leg exercises and
# to notice a fall among them. Their answer was the hip.

# %% [markdown]
# ## What you will learn
#
# - How to find a window from the signal, without looking at the labels.
# - How a paired comparison settles which of two placements is better.
# - Why telling activities apart and noticing a fall may favour different places.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # The data set: a public one, your own, or simulated.
subjects: list[str] = []  # The people to use.
placements: list[str] = []  # The sensors to compare; all means those that the data has. [hip | thigh | foot]
cutoff_hz: float = 10.0  # The noise filter's cut-off; 25 means no filter. [0.5 to 25 Hz]
shortest_s: float = 2.0  # The shortest window. [0.5 to 10 s]
longest_s: float = 5.0  # The longest window. [0.5 to 30 s]
k: int = 3  # The folds that mix people, in Table 3. [2 to 10 folds]
neighbours: int = 5  # The neighbours of k-NN when k means folds. [1 to 25]
svm_cost: float = 1.0  # The SVM's cost C; a higher one fits more closely. [0.01 to 1000]
drop_g: float = 0.26  # The magnitude below which the threshold rule raises an alarm. [0.01 to 1 g]
shuffles: int = 5  # Shuffles of each attribute, for its importance. [1 to 100]
seed: int = 0  # Seeds the folds, the shuffles and the simulated people. [0 to 4294967295]
scenario: str = "rehab"  # The scenario to simulate: a name or a file.
simulated_people: int = 10  # How many people to simulate. [2 to 50 people]
simulated_repeats: int = 2  # How often each does the scenario. [1 to 10 times]

# %% tags=["remove-input"]
run = start("rehab")

# %% tags=["remove-cell"]
from itertools import pairwise

import numpy as np
import pandas as pd

from fallbook import report
from fallbook.errors import FallbookError
from fallbook.evaluation import events, folds
from fallbook.evaluation.importance import importance
from fallbook.evaluation.intervals import average, mean, share
from fallbook.evaluation.verdicts import Claim, above, below, reaches
from fallbook.features.exercise import ATTRIBUTES, RATE_HZ, as_worn, attributes, dynamic_window
from fallbook.features.windows import by_event
from fallbook.methods import classifiers
from fallbook.methods.drop import Drop, best_threshold
from fallbook.methods.stages import fall_stages
from fallbook.recording import STAGES, having, runs_of
from fallbook.report import plots, scenes

if shortest_s > longest_s:
    raise FallbookError("shortest_s is above longest_s. Lower the one or raise the other.")

# %% [markdown]
# ## The data
#
# The paper's recordings were never released. SFU has sensors at the waist, right thigh and right
# ankle, which we call hip, thigh and foot. It has five of the paper's eight activities. It has no
# leg lifting and no fall on stairs, so the two nearest things stand under their own names: a misstep
# that is recovered, and a fall while rising from a seat.

# %%
SFU_CLASSES = {name: name for name in ("walk", "sit_to_stand", "upstairs", "downstairs")}
SFU_CLASSES |= {"trip_fall": "walk_fall", "slip_fall": "walk_fall"}
SFU_CLASSES |= {name: name for name in ("misstep_near_fall", "rising_fall")}

loaded = [part for recording in run.load() for part in by_event(recording)]
sensors = placements or [s for s in ("hip", "thigh", "foot") if any(r.has(s) for r in loaded)]
every_trial = having(loaded, *(sensors or ["hip"]))
classes = SFU_CLASSES if dataset == "sfu" else {r.activity: r.activity for r in every_trial}
recordings = [r for r in every_trial if r.activity in classes]
y = np.array([classes[r.activity] for r in recordings])
fell = np.array(["fall" if r.is_fall else "no_fall" for r in recordings])
people = np.array([r.subject for r in recordings])

# %% [markdown]
# ## The method
#
# Each signal is brought to the paper's sensor, 50 Hz and ±3 g, and filtered. A window of 2 to 5 s
# then fits itself around the trial's main burst of movement. Each sensor finds its own window, from
# its own signal. Twelve attributes describe it: the mean and spread of each axis and their averages,
# the correlations between axes, and the magnitude.


# %%
def describe(sensor, cutoff=cutoff_hz, limits=(shortest_s, longest_s), summary=np.mean):
    signals = [as_worn(r, sensor, cutoff) for r in recordings]
    return np.array([attributes(own[dynamic_window(own, *limits)], summary) for own in signals])


X = {sensor: describe(sensor) for sensor in sensors}
svm = classifiers.svm(svm_cost)
mixed = {s: folds.mixed(svm, X[s], y, people, k, seed) for s in sensors}
apart = {s: folds.by_person(svm, X[s], y, people) for s in sensors}

# %% tags=["hide-input"]
example = next((r for r in recordings if r.is_fall), recordings[0])
window = dynamic_window(as_worn(example, sensors[0], cutoff_hz), shortest_s, longest_s)
drawn = plots.signal(example, sensors[0])
drawn.axes[0].axvspan(window.start / RATE_HZ, window.stop / RATE_HZ, color="0.88", zorder=0)
report.figure(
    drawn,
    f"The {sensors[0]} sensor in one trial ({example.activity.replace('_', ' ')}), with its dynamic window shaded.",
    {"Window (s)": {"start": window.start / RATE_HZ, "end": window.stop / RATE_HZ}},
    ".2f",
)

# %% [markdown]
# ## The paper beside this run
#
# The paper's *k* is described both as a number of folds and as a number of neighbours. Its SVM
# changes with *k*, which only folds can explain, so that is our first reading. Those folds mix
# people; the second table adds the other reading, and folds that keep people apart.

# %% tags=["hide-input"]
fewest = max(min(len(y) // 2, len(y) - max(np.unique(people, return_counts=True)[1])), 1)
models = {"knn": classifiers.knn(min(neighbours, fewest)), "svm": svm}
rate = {
    f"{name}-{n}": {s: folds.mixed(model, X[s], y, people, n, seed).accuracy() for s in sensors}
    for name, model in models.items()
    for n in (3, 5)
}
for column, own in rate.items():
    own["average"] = average(own.values())
    run.add_all("rate/{}:" + column, own)
report.versus(
    rate,
    run.table("table2"),
    "The share of trials recognised with k as folds, as in the paper's Table 2.",
    ".1%",
)

# %% tags=["hide-input"]
readings = {}
for n in (3, 5):
    model = classifiers.knn(min(n, fewest))
    readings[f"{n}-neighbours"] = {
        s: folds.mixed(model, X[s], y, people, k, seed).accuracy() for s in sensors
    }
    readings[f"{n}-neighbours-by-person"] = {
        s: folds.by_person(model, X[s], y, people).accuracy() for s in sensors
    }
readings["svm-by-person"] = {s: apart[s].accuracy() for s in sensors}
for name, own in readings.items():
    run.add_all("rate/{}:" + name, own)
report.table(
    report.frame({name.replace("-", " "): own for name, own in readings.items()}).T,
    "The share of trials recognised with k as neighbours, and on unseen people.",
)

# %% tags=["hide-input"]
f1 = {s: {label: mixed[s].f1(label) for label in mixed[s].classes} for s in sensors}
run.add_all("f1/{}", {s: mixed[s].f1() for s in sensors})
run.add_all("f1/{}-by-person", {s: apart[s].f1() for s in sensors})
run.add_all("f1/{}:{}", f1)
report.versus(
    {s: {**f1[s], "average": mixed[s].f1()} for s in sensors},
    run.table("table3"),
    "The SVM's F-measure in folds that mix people, as in the paper's Table 3.",
    ".2f",
)

# %% [markdown]
# ### Which place is best?
#
# There are two questions, which activity it was and whether it was a fall, and two ways to make
# folds. The same people wear all three sensors, so we compare the places person by person.

# %% tags=["hide-input"]
scores = {
    "activities, mixed folds": {s: mixed[s].f1() for s in sensors},
    "activities, by person": {s: apart[s].f1() for s in sensors},
    "fall or not, mixed folds": {
        s: folds.mixed(svm, X[s], fell, people, k, seed).f1() for s in sensors
    },
    "fall or not, by person": {s: folds.by_person(svm, X[s], fell, people).f1() for s in sensors},
}
run.add_all("f1/{}-falls", scores["fall or not, mixed folds"])
run.add_all("f1/{}-falls-by-person", scores["fall or not, by person"])
report.figure(
    plots.intervals(
        {s: {question: own[s] for question, own in scores.items()} for s in sensors}, "Macro F1"
    ),
    "Macro F1 at each place, with 95% intervals over people. The paired differences are in the "
    "table of claims.",
    report.frame(scores).T,
)

# %% tags=["hide-input"]
plainer = {"limits": (4, 4), "cutoff": RATE_HZ / 2}
variants = {
    "fixed-window": ("A fixed window of 4 s", svm, {"limits": (4, 4)}),
    "no-filter": ("No noise filter", svm, {"cutoff": RATE_HZ / 2}),
    "cost-10": ("An SVM cost of 10", classifiers.svm(10), {}),
    "peak": ("The magnitude's peak, not its mean", svm, {"summary": np.max}),
    "three": ("The first three together", classifiers.svm(10), plainer),
}
changed = {"This run's settings": scores["activities, by person"]}
for key, (name, model, changes) in variants.items():
    changed[name] = {
        s: folds.by_person(model, describe(s, **changes), y, people).f1() for s in sensors
    }
    run.add_all("f1/{}-by-person:" + key, changed[name])
report.table(
    report.frame(changed).T,
    "Macro F1 by person under other readings. The paper gives no window rule, filter or SVM "
    "settings, and does not say how a window's magnitudes become one attribute. We did not tune "
    "ours, so another implementation may score some points higher at every place.",
)
closer = {
    s: folds.mixed(classifiers.svm(10), describe(s, **plainer), y, people, k, seed).f1()
    for s in sensors
}
run.add_all("f1/{}:three", closer)
report.say(
    "In folds that mix people, those three changes together give "
    + ", ".join(f"{s} {estimate}" for s, estimate in closer.items())
    + "."
)

# %% [markdown]
# ### The threshold, and the stages of a fall
#
# The paper also raises an alarm when the magnitude drops below 0.26 g, which is the body in near
# free fall. We try that on every trial of the data set.

# %% tags=["hide-input"]
dropped = {s: events.score(Drop(drop_g, cutoff_hz, s), every_trial) for s in sensors}
drop = {m: {s: getattr(o, m)() for s, o in dropped.items()} for m in ("sensitivity", "specificity")}
run.add_all("{}/drop-{}", drop)
report.table(drop, f"The drop below {drop_g:g} g.")

# %% [markdown]
# It divides a fall into five stages, timed against video. It gives no rule for them, so ours works
# outwards from the impact: the trunk starts to tilt, tilts past 20°, becomes light, hits, and
# settles.

# %% tags=["hide-input"]
fallen = [r for r in every_trial if r.is_fall and r.has("hip")]
staged = [fall_stages(as_worn(r, "hip", cutoff_hz), RATE_HZ) for r in fallen]
fallers = [r.subject for r in fallen]
lasts = {
    a: mean([own[b] - own[a] for own in staged], fallers, "s")
    for a, b in pairwise([*STAGES, "rest"])
}
run.add_all("stage_s/{}", lasts)
if fallen:
    shown = next(
        i
        for i, r in enumerate(fallen)
        if r is example or not (example.is_fall and example.has("hip"))
    )
    report.figure(
        scenes.stages(as_worn(fallen[shown], "hip", cutoff_hz), RATE_HZ, staged[shown]),
        "The five stages, found in the hip's signal during one fall.",
        {"Begins (s)": staged[shown]},
        ".2f",
    )

# %% tags=["hide-input"]
if fallen:
    report.table(
        {"This run": lasts, "Paper (s)": run.table("table4").seconds.to_dict()},
        f"The mean time of each stage over {len(fallen):,} falls, as in the paper's Table 4.",
        ".1f",
    )
errors = []
for r, own in zip(fallen, staged, strict=True):
    truth = dict(next(event for event in r.events if event.is_fall).stages)
    if not truth:  # Musci et al. mark the loss of balance, and the fall until the body rests.
        for label, first, last in runs_of(r.labels.get("stage", np.array([]))):
            if label == "unstable":
                truth.setdefault("start", first / r.rate_hz)
            elif label == "fall":
                truth |= {"falling": first / r.rate_hz, "rest": last / r.rate_hz}
    errors += [(stage, r.subject, own[stage] - truth[stage]) for stage in truth]
errors = pd.DataFrame(errors, columns=["stage", "person", "late_s"]).groupby("stage", sort=False)
if errors.ngroups:
    absolute = {stage: mean(rows.late_s.abs(), rows.person, "s") for stage, rows in errors}
    run.add_all("stage_error_s/{}", absolute)
    report.table(
        {
            "Late by": {stage: mean(rows.late_s, rows.person, "s") for stage, rows in errors},
            "Mean error": absolute,
        },
        "When our rule begins each stage, against "
        + ("the simulator's truth." if run.simulated else "the labels of Musci et al. 2018."),
    )
else:
    report.note(
        "This data set has no stage labels. The runs on SisFall and simulated data check the rule."
    )

# %% [markdown]
# ## Which claims hold

# %% tags=["hide-input"]
leads = {
    question: {s: own["hip"] - own[s] for s in sensors if s != "hip" and "hip" in own}
    for question, own in scores.items()
}
for key, question in zip(
    ("activities", "activities-by-person", "falls", "falls-by-person"), scores, strict=True
):
    run.add_all("lead/hip-over-{}:" + key, leads[question])
run.judge(
    *(
        Claim(
            f"The hip is the best place ({question}).",
            [above(f"Hip less {s}", lead) for s, lead in own.items()],
            "This needs the hip and another place.",
        )
        for question, own in leads.items()
    ),
    Claim(
        "The hip reaches an F-measure of about 0.88, also on unseen people.",
        [reaches("Macro F1", apart["hip"].f1(), run.printed["f1/hip"])] if "hip" in sensors else [],
    ),
    Claim(
        "The SVM beats k-NN.",
        [above("SVM less k-NN", rate["svm-3"]["average"] - rate["knn-3"]["average"])],
    ),
    Claim(
        "A drop below the threshold marks a fall.",
        [above(m.capitalize(), own["hip"], 0.8) for m, own in drop.items() if "hip" in own],
    ),
    Claim(
        "Falling and the impact each take under half a second.",
        [below(stage.capitalize(), lasts[stage], 0.5) for stage in ("falling", "impact")],
    ),
)

# %% [markdown]
# ## Going further: which attributes matter, and a personal threshold
#
# The paper leaves both for later. To weigh an attribute we shuffle it among one unseen person's
# trials, and see how much accuracy is lost. Attributes that repeat each other can cover for one
# another, so a small loss does not prove one useless.

# %%
lost = {
    s: dict(zip(ATTRIBUTES, importance(svm, X[s], y, people, shuffles, seed), strict=True))
    for s in sensors
}

# %% tags=["hide-input"]
run.add_all("importance/{}:{}", lost)
report.figure(
    plots.intervals(lost, "Accuracy lost when shuffled (points)"),
    "The permutation importance of each attribute for telling activities apart, on unseen people.",
    lost,
)

# %% [markdown]
# A springy walker comes nearer to free fall at every step than a careful one. So we set the
# threshold as a fraction of the lowest value in each person's own walk. The fraction is fitted on
# the other people. To be fair to the idea's rival, so is a single threshold for everyone.

# %%
rule = Drop(drop_g, cutoff_hz, sensors[0])
walks = {}
for r in every_trial:
    if r.activity.startswith("walk") and not r.is_fall:
        walks.setdefault(r.subject, r)
trials = [r for r in every_trial if r.subject in walks and r is not walks[r.subject]]
who, is_fall = (
    np.array([r.subject for r in trials]),
    np.array([r.is_fall for r in trials], dtype=bool),
)
lows = np.array([rule.level(r).min() for r in trials])
own_walk = np.array([rule.level(walks[r.subject]).min() for r in trials])


def fitted_on_others(values):
    alarmed = np.zeros(len(values), dtype=bool)
    for person in walks:
        others = who != person
        alarmed[~others] = values[~others] < best_threshold(values[others], is_fall[others])
    return alarmed


# %% tags=["hide-input"]
if len(set(who)) > 1:
    alarmed = {
        "published": lows < drop_g,
        "fitted": fitted_on_others(lows),
        "personal": fitted_on_others(lows / own_walk),
    }
    found = {name: share(own[is_fall], who[is_fall]) for name, own in alarmed.items()}
    quiet = {name: share(~own[~is_fall], who[~is_fall]) for name, own in alarmed.items()}
    balanced = {name: average([found[name], quiet[name]]) for name in alarmed}
    run.add_all("balanced/drop-{}", balanced)
    run.add("gain/personal", balanced["personal"] - balanced["fitted"])
    report.table(
        {"Sensitivity": found, "Specificity": quiet, "Balanced accuracy": balanced},
        f"Three thresholds at the {sensors[0]}, without the walks that calibrate. The personal one "
        f"differs from the fitted one by {balanced['personal'] - balanced['fitted']}.",
    )
else:
    report.note("A personal threshold needs a trial of walking from two people or more.")

# %% [markdown]
# ## In brief


# %% tags=["remove-input"]
def listed(question):
    return ", ".join(f"{s} **{estimate}**" for s, estimate in scores[question].items())


run.finish(
    f"Macro F1 on unseen people, for telling {len(set(y))} activities apart: "
    f"{listed('activities, by person')}. For fall against no fall: {listed('fall or not, by person')}. "
    f"The paper ranks the hip first, at {run.printed['f1/hip']:.1%}."
)

# %% [markdown]
# ## Exercises
#
# Each exercise runs on its own, on simulated people.
#
# ### 1. Move the threshold, and the sensor
#
# Score the drop rule at 0.26 and 0.6 g, on the hip and on the foot. Why might a foot be light when
# nobody is falling?

# %%
import numpy as np

from fallbook import report
from fallbook.evaluation import events
from fallbook.exercises import check
from fallbook.methods.drop import Drop
from fallbook.simulation import simulate

practice = simulate("rehab", people=3)

# %% tags=["solution"]
report.table(
    {
        place: {
            f"{g} g": events.score(Drop(g, placement=place), practice).balanced()
            for g in (0.26, 0.6)
        }
        for place in ("hip", "foot")
    },
    "Balanced accuracy on simulated people. A foot is swung and dropped at every step.",
)

# %% [markdown]
# ### 2. Compute an F-measure
#
# Write `f_measure` from the counts of hits, false alarms and misses. The paper swaps the definitions
# of precision and recall; use your function to see whether that changes its tables.


# %% tags=["solution"]
def f_measure(hits, false_alarms, misses):
    # BEGIN SOLUTION
    return 2 * hits / (2 * hits + false_alarms + misses)
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: f_measure(6, 2, 6), 0.6, "Precision is 3/4 and recall 1/2."),
    (lambda: f_measure(6, 6, 2), 0.6, "Swapping them changes nothing."),
    (lambda: f_measure(0, 3, 4), 0.0, "With no hit, avoid dividing by zero."),
)

# %% [markdown]
# ### 3. Find a window
#
# Write `busiest`, which returns where the stretch of `size` samples with the greatest variance
# starts. On a tie, take the first.


# %% tags=["solution"]
def busiest(values, size):
    # BEGIN SOLUTION
    return int(np.argmax([np.var(values[i : i + size]) for i in range(len(values) - size + 1)]))
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: busiest([1, 1, 1, 0, 3, 1, 1], 2), 3, "The step from 0 to 3 is the largest."),
    (lambda: busiest([5, 5, 5, 5, 1, 9], 2), 4, "The last stretch counts too."),
    (lambda: busiest([9, 9, 9, 8, 2, 0, 2], 3), 3, "Look at the variance, not the level."),
)

# %% [markdown]
# ### Quiz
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
# **Why is importance measured on people whom the model has not seen?**

# %% [markdown] tags=["solution"]
# On its training people, an attribute can matter because it identifies the person. That is of no
# use with anyone new.
