# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Hip, thigh or foot?

# %% [markdown]
# A patient does leg exercises at home, wearing a single sensor. The therapist wants to know which
# exercise is being done, and to hear at once about a fall. [Suriani, Rashid and
# Yunos](../../bibliography.md#suriani-rashid-and-yunos) tried the hip, the thigh and the foot, and
# chose the hip, by a lead of two or three points.
#
# We build their method, learn how to tune a classifier without cheating, and see whether the hip
# still wins. Then we look for the reason.
#
# ## Set up
#
# The paper's recordings were never released. The book uses those of [Simon Fraser
# University](../dataset/sfu.ipynb) (SFU), whose sensors at the waist, thigh and ankle stand in for
# hip, thigh and foot. It shares five activities with the paper: walking, going up stairs, going
# down stairs, standing up, and falling during a walk. We use those five, and the paper's own figures
# for the same five. But the paper had to tell them from three more, so our task is the easier one.
#
# With no data on the machine, the lesson runs on simulated people. To make it real, run
# `fallbook data fetch sfu` in a terminal, and set `dataset` to `"sfu"`.

# %% tags=["parameters"]
from fallbook.lesson import declare, start

declare()
dataset: str = "simulated"  # A public data set, your own, or simulated.
placements: list[str] = []  # The sensors to compare. [hip | thigh | foot]
shortest_s: float = 2.0  # The shortest window. [0.5 to 10 s]
longest_s: float = 5.0  # The longest window. [0.5 to 30 s]
without: str = "none"  # A trouble to spare the simulated people. [none | varied_people | slipping_belt | soft_falls | all]
# More parameters
subjects: list[str] = []  # The people to use.
cutoff_hz: float = 10.0  # The noise filter's cut-off; 25 means none. [0.5 to 25 Hz]
k: int = 3  # How many folds the trials are dealt into. [2 to 10 folds]
neighbours: int = 0  # A rival classifier's neighbours; 0 tunes them. [0 to 25]
svm_cost: float = 0.0  # The SVM's cost C; 0 tunes it. [0 to 1000]
drop_g: float = 0.26  # The magnitude below which the drop rule rings. [0.01 to 1 g]
shuffles: int = 5  # Shuffles of each attribute, for its importance. [1 to 100]
seed: int = 0  # Seeds the folds, the shuffles and the simulated people. [0 to 4294967295]
seeds: int = 1  # How many seeds to try on real data. [1 to 20]
full: bool = False  # Also run the other readings and ablations of the full record.
results_csv: str = ""  # A file to write the results to, for plain papermill.
scenario: str = "rehab_lesson"  # The scenario to simulate: a name or a file.
simulated_people: int = 10  # How many people to simulate. [2 to 50 people]
simulated_repeats: int = 2  # How often each does the scenario. [1 to 10 times]

# %%
run = start("rehab")

import numpy as np
import pandas as pd
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from fallbook.chapters.rehab import falls, steps
from fallbook.chapters.rehab.features import as_worn, attributes, dynamic_window
from fallbook.chapters.rehab.tuning import Tuned

trials, found = steps.Trials(run.data), run.results  # What we work on, and what we find.

# %% tags=["remove-cell"]
from fallbook import report
from fallbook.chapters.rehab import extras, figures
from fallbook.chapters.rehab.claims import claims
from fallbook.report import plots

# %% [markdown]
# `steps` is this chapter's own code, in the folder `notebooks/chapters/rehab`. Each step returns a
# table of results, and `found |= ...` adds that table to all that we have found so far.

# %% [markdown]
# ## Twelve numbers for each trial
#
# The paper's sensor took 50 samples a second and could not feel more than 3 g on any axis, so we
# limit our recordings in the same way, and filter out some noise. Most of a trial is standing
# about. We keep only a *window* of two to five seconds around its main burst of movement. The
# window is found from the signal and never from the label, since a worn device has no labels.

# %%
signal = as_worn(trials.example, trials.sensors[0], cutoff_hz)
window = dynamic_window(signal, shortest_s, longest_s)

# %% tags=["remove-input"]
report.figure(
    figures.windowed(signal, window),
    f"The {report.words(trials.sensors[0])} sensor in one trial ({report.words(trials.example.activity)}), with its window shaded.",
)

# %% [markdown]
# Twelve *attributes* describe the window. The means say how the sensor is tilted, and the spreads
# say how much it moves. The correlations say which axes move together, as they do in a swinging
# leg.

# %%
part = pd.DataFrame(signal[window], columns=["x", "y", "z"])
mean, spread, together = part.mean(), part.std(ddof=0), part.corr()
by_hand = [
    *mean, mean.mean(),
    *spread, spread.mean(),
    together.x.y, together.x.z, together.y.z,
    np.linalg.norm(part, axis=1).mean(),
]
print("The library agrees:", np.allclose(by_hand, attributes(signal[window])))

# %% [markdown]
# With the book's [library](../../manual/library/features.md) we do that for every trial, which
# gives one table for each place on the body.

# %%
X, activity = trials.X[trials.sensors[0]][trials.shared], trials.y[trials.shared]
print(f"{len(X)} trials of {len(set(activity))} activities, with {X.shape[1]} attributes each")

# %% [markdown]
# ## Tune it, without peeking
#
# The paper's classifier is a *support vector machine* (SVM), which draws boundaries between the
# activities. It has two knobs: the cost `C` sets how hard it tries to fit every example, and
# `gamma` sets how wiggly a boundary may be. The paper tuned its classifiers, so in fairness we must
# too.
#
# But if we tried many settings and reported the best, the test would have helped to choose them.
# The honest way is to *nest* two loops. The outer loop deals the trials into *folds*, and hides one
# fold at a time. The inner loop chooses the knobs using only the trials that are left.
#
# So the inner loop is part of the model: whenever it is trained, it first tunes itself. Every score
# below comes from this cell. Put any scikit-learn classifier in its place, run the lesson again, and
# the figures and the sentences will follow.

# %% tags=["model"]
model = Tuned(SVC(), {"C": (1, 10, 100, 1000), "gamma": (0.003, 0.01, 0.03, 0.1, 0.3)}, seed)
if svm_cost or not trials.can_tune:  # You chose the cost, or there are too few trials.
    model = make_pipeline(StandardScaler(), SVC(C=svm_cost or 1.0))

# %% tags=["remove-input", "study"]
run.paper.check_model(model, steps.papers_model(trials))

# %% [markdown]
# `Tuned` is a quicker way to write scikit-learn's grid search. It scales the attributes, tries each
# setting in three inner folds, and keeps the best. Let us check that on a few settings.

# %%
if trials.can_tune:
    inner = KFold(3, shuffle=True, random_state=seed)
    search = GridSearchCV(make_pipeline(StandardScaler(), SVC()), {"svc__C": [1, 10, 100]}, cv=inner)
    by_hand = search.fit(X, activity).predict(X)
    by_library = Tuned(SVC(), {"C": [1, 10, 100]}, seed).fit(X, activity).predict(X)
    print("The library agrees:", np.array_equal(by_hand, by_library))

# %% [markdown]
# Now the outer loop, for each place. The score is the paper's, *macro F1*. An activity scores well if
# it is found when it happens and is not claimed when it does not, and each activity has an equal say.

# %%
found |= steps.compare_places(model, trials, seed)
for place, score in found.each(trials.key, trials.sensors).items():
    print(f"{place:6} {score:.0%}")

# %% [markdown]
# ## Which place wins?

# %% tags=["remove-input"]
with report.if_testable():
    f1 = found.each(trials.key, trials.sensors)
    printed = {place: score.paper for place, score in f1.items() if trials.is_like_paper and score.row.paper and not run.data.is_simulated}
    hip, thigh, foot = (found[trials.key.format(place)] for place in ("hip", "thigh", "foot"))
    report.figure(
        plots.intervals({"ours, with its 95% interval": f1}, "Macro F1", printed),
        "How well each place tells the activities apart, tested the paper's way.",
        title="The hip is the worst of the three places here",
        holds=hip < min(thigh, foot),
    )
    report.finding(
        hip < min(thigh, foot),
        f"The thigh scores {thigh:.0%} and the foot {foot:.0%}. The hip comes last, at {hip:.0%}. "
        f"{run.over_seeds(trials.key.format('hip'))}",
        otherwise=f"The hip scores {hip:.0%}, the thigh {thigh:.0%} and the foot {foot:.0%}.",
    )
    hip, printed_hip = found["f1/hip-like-paper"], run.paper.printed("f1/hip-like-paper")
    report.finding(
        abs(hip.high - printed_hip) < 0.02,
        f"The paper's hip scores {printed_hip:.0%} on these five activities, among eight, which is right at the edge of our "
        "interval. So we cannot say whether our hip is really worse than the paper's. What we can test is the order.",
        otherwise=f"The paper's hip scores {printed_hip:.0%} on these five activities, among eight, and ours {hip}.",
    )
    seven = run.full_results().headline("f1/hip")
    report.finding(
        seven < hip,
        f"More activities make the task harder. With the two others of SFU's that are nearest to the paper's, our hip falls to {seven:.0%}.",
        otherwise=f"With every activity that we have, our hip scores {seven:.0%}.",
    )

# %% [markdown]
# Could that be luck? Everyone wore all three sensors at once, so we can compare the places within
# each person. That cancels the fact that some people are simply harder than others.

# %% tags=["remove-input"]
with report.if_testable():
    each = {place: found.people(f"rate/{place}") for place in trials.sensors}
    lead = found["lead/over-hip:foot"]
    report.figure(
        plots.people(each, "Trials right"),
        "Each line is one person. Lines that coincide hide each other.",
        title="Most people are easier to read at the foot than at the hip",
        holds=np.mean([each["foot"][who] > score for who, score in each["hip"].items()]) > 0.5,
    )
    luck = "stays above zero, so chance is a poor explanation" if lead.low > 0 else "reaches below zero, so with this few people it could still be chance"
    report.finding(
        lead > 0,
        "Counting trials right, and comparing person by person, the foot is ahead by "
        f"{report.points(lead)}. The 95% interval of that lead {luck}.",
        otherwise=f"Counting trials right, and comparing person by person, the foot's lead over the hip is {lead}.",
    )

# %% [markdown]
# ## Where the hip goes wrong
#
# To find a cause, look at the mistakes. Each row below is a true activity, and shows what the hip
# sensor took it for.

# %% tags=["remove-input"]
with report.if_testable():
    confusion = found.table("confusion-hip/{}:{}")
    gaits = ("walk", "upstairs", "downstairs")
    among_gaits = sum(found[f"confusion-hip/{a}:{b}"] for a in gaits for b in gaits if a != b)
    mistakes = sum(share for a, row in confusion.items() for b, share in row.items() if a != b)
    report.figure(
        plots.heatmap(report.frame(confusion).T, "Taken for", "True activity"),
        "What the hip sensor takes each activity for, in percent.",
        title="Most of the hip's mistakes are among the three gaits",
        holds=among_gaits > 0.8 * mistakes > 0,
    )

# %% [markdown]
# Think of carrying a full cup on the stairs. Your legs work hard to keep your trunk steady,
# whatever the ground is like, so perhaps the three gaits simply look alike at the hip. We cannot
# draw twelve attributes at once, but we can look at them from the angle that best separates the
# gaits.

# %% tags=["remove-input"]
with report.if_testable():
    report.figure(
        figures.gaits(trials),
        "Each mark is one trial, and marks that are close have similar attributes. The view is chosen on these same trials, so it flatters both places.",
    )

# %% [markdown]
# If the stairs are to blame, the hip should catch up once we stop asking about them. So we call all
# three gaits walking, and train again.

# %%
found |= steps.without_stairs(model, trials, seed)

# %% tags=["remove-input"]
with report.if_testable():
    merged = found["f1/hip-like-paper:one-gait"]
    gap = found["f1/foot-like-paper"] - found["f1/hip-like-paper"]
    report.finding(
        gap > 0 and found["f1/foot-like-paper:one-gait"] - merged < gap / 3,
        f"The hip now scores {merged:.0%}, and most of its gap to the foot is gone.",
        otherwise=f"The hip now scores {merged:.0%}, and the foot {found['f1/foot-like-paper:one-gait']:.0%}.",
    )

# %% [markdown]
# No result of ours can show that the authors were wrong about their own recordings. Their people,
# stairs and straps were not ours. A small lead in one laboratory may not hold in another.
#
# ## A harder test, and an easier one
#
# The paper's folds mix people, so the classifier has always seen other trials by the person whom it
# is tested on. A new patient would be a stranger, so we also leave out one whole person at a time.
# And a therapist may care only whether someone fell, which is an easier question.

# %%
found |= steps.fall_or_not(model, trials, seed)
found |= steps.on_strangers(model, trials)

# %% tags=["remove-input"]
with report.if_testable():
    tests = {
        "which activity": found.each(trials.key, trials.sensors),
        "which activity,\nof a stranger": found.each("f1/{}-shared-by-person", trials.sensors),
        "fall or not,\nof a stranger": found.each("f1/{}-falls-by-person", trials.sensors),
    }
    *_, noticed = tests.values()
    report.figure(
        plots.intervals({place: {test: own[place] for test, own in tests.items()} for place in trials.sensors}, "Macro F1"),
        "Each place under three tests, with 95% intervals.",
        title="Any of the three places notices a fall",
        holds=min(noticed.values()) > 0.95,
    )
    hip_of_strangers = found["f1/hip-shared-by-person"]
    strangers = {place: found[f"f1/{place}-shared-by-person"] for place in ("thigh", "foot")}
    report.finding(
        hip_of_strangers < min(strangers.values()) and min(noticed.values()) > 0.95,
        f"On strangers the hip gets {hip_of_strangers:.0%}, and is still last. But for telling a fall "
        f"from an exercise, even the weakest place scores {min(noticed.values()):.0%}. The best place depends on the question.",
        otherwise=f"On strangers the hip gets {hip_of_strangers:.0%}. For telling a fall from an exercise, the weakest place scores {min(noticed.values()):.0%}.",
    )

# %% [markdown]
# ## Inside a fall
#
# The paper also divides a fall into five stages. It gives no rule for finding them, so we use one
# of our own. While a body drops, the floor stops holding it up and the sensor feels light. The
# paper proposes ringing when the magnitude sinks below 0.26 g.

# %%
found |= falls.inside_falls(trials)

# %% tags=["remove-cell", "study"]
if run.is_full:
    extras.complete(run, model, trials)
found |= steps.hip_leads(found)
run.paper.assess(claims(found, run.paper, trials))

# %% tags=["remove-input"]
with report.if_testable():
    report.figure(
        figures.stages(trials),
        f"One fall at the {report.words('hip')} that shows all five stages, with how long each lasts. The dashed line is the paper's threshold.",
    )
    light = found["sensitivity/drop-hip"]
    unfiltered = found["sensitivity/drop-hip:no-filter"]
    report.finding(
        max(light, unfiltered) < 0.75,
        f"Many falls never become that light. The rule finds {light:.0%} of them, and {unfiltered:.0%} with our noise filter "
        "off. Perhaps that is because a person topples with their feet on the floor, which is no free fall.",
        otherwise=f"Of all the falls, {light:.0%} become that light.",
    )

# %% [markdown]
# ## What to take away
#
# - **Put the sensor on the part that differs.** Ask which part of the body moves differently in
#   the activities that you must tell apart.
# - **Tune in an inner loop.** Whatever helped to choose a setting can no longer test it.
# - **Compare within people.** A small lead without an interval may be gone in the next laboratory.
#
# To count and time the exercises in a recording of your own, [make a diary](../../howto/diary.md).
#
# To try a fixed window of four seconds, or any other [parameter](../../manual/parameters.md):
#
# ```
# fallbook run rehab -p shortest_s 4 -p longest_s 4
# ```
#
# The [full record](../../records/rehab.md) has the paper's tables, every verdict under [our
# rules](../../methods.md), and a check of our stages against two data sets' own marks. There are
# also [exercises](../../exercises/rehab.md) and a [glossary](../../glossary.md).

# %% tags=["remove-cell"]
answer = steps.summary(found, trials)
with report.if_testable():
    hip, thigh, foot = (found[trials.key.format(place)] for place in ("hip", "thigh", "foot"))
    answer = report.stated(
        hip < min(thigh, foot) and found["f1/foot-like-paper:one-gait"] - found["f1/hip-like-paper:one-gait"] < (foot - hip) / 3 and min(found.each("f1/{}-falls", trials.sensors).values()) > 0.95 and not run.data.is_own_study,
        f"In these data, not the hip, if one sensor must tell which exercise is being done. Tested the paper's way, "
        f"the hip scores **{hip:.0%}** and a sensor at the ankle **{foot:.0%}**, because the hip confuses walking with going up and down stairs. "
        "All three places notice a fall.",
        otherwise=answer,
    )
run.finish(answer)
