# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Placement: what does each extra sensor buy?
#
# Gjoreski, Luštrek and Gams (2011) recognised seven postures with one to four accelerometers, and
# used the posture to decide whether someone had fallen. Every sensor is one more thing to wear, so
# the question is how few will do.

# %% [markdown]
# ## What you will learn
#
# - Why a sensor can only tell apart postures that tilt *it* differently.
# - How a few seconds of standing correct for the way that a sensor is worn.
# - How knowing the posture afterwards turns a jolt detector into a fall detector.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # The data set: a public one, your own, or simulated.
subjects: list[str] = []  # The people to use.
placements: list[str] = []  # Placements such as chest+thigh; all means the paper's. [chest | waist | thigh | ankle | wrist | tags]
rate_hz: float = 6.0  # The rate that accelerometers are slowed to. [2 to 50 Hz]
window_s: float = 1.0  # The window of the statistics. [0.3 to 5 s]
avc_threshold: float = 0.0015  # The vector change that counts as movement. [0 to 1 g/ms]
calibration_s: float = 15.0  # The standing that normalises the angles. [0.2 to 60 s]
swing_window_s: float = 1.5  # The window of the swing rule. [0.3 to 5 s]
chest_swing_g: float = 1.0  # The swing that raises an alarm at the chest. [0.1 to 8 g]
waist_swing_g: float = 0.8  # The swing that raises an alarm at the waist. [0.1 to 8 g]
hold_s: float = 10.0  # How long a posture must last. [1 to 60 s]
trees: int = 30  # Trees in each forest. [1 to 2000 trees]
train_every: int = 3  # Train on every nth sample. All are tested. [1 to 100]
engine: str = "sklearn"  # What fits the forests; intel is faster. [sklearn | intel]
seed: int = 0  # Seeds the models and the simulated people. [0 to 4294967295]
scenario: str = "placement"  # The scenario to simulate: a name or a file.
simulated_people: int = 6  # How many people to simulate. The paper had 11. [2 to 50 people]
simulated_repeats: int = 1  # How often each does the scenario. The paper had 5. [1 to 10 times]

# %% tags=["remove-input"]
run = start("placement")

# %% tags=["remove-cell"]
import numpy as np

from fallbook import report
from fallbook.errors import FallbookError
from fallbook.evaluation import events, folds
from fallbook.evaluation.intervals import average
from fallbook.evaluation.verdicts import Claim, above, below, near, reaches
from fallbook.features import posture
from fallbook.features.calibration import calibrated, upright_of
from fallbook.features.signal import at_rate
from fallbook.methods import classifiers
from fallbook.methods.confidence import Confidence, fit_trace
from fallbook.methods.confidence.activities import POSTURE_OF
from fallbook.methods.hmm import Smoothed
from fallbook.methods.posture_rules import posture_alarms
from fallbook.methods.swing import DipThenPeak
from fallbook.recording import PLACEMENTS, POSTURES, having
from fallbook.report import plots, scenes

# %% [markdown]
# ## The data
#
# The paper's recordings were never released. UP-Fall has sensors near the same four places, with
# the neck for the chest, the belt for the waist and a pocket for the thigh. It has only four of the
# seven postures, and its only way of going down is a fall. We keep the people who wore all four
# sensors, so that every placement is scored on the same folds.

# %% tags=["hide-input"]
loaded = run.load()
worn = [place for place in PLACEMENTS if any(r.has(place) for r in loaded)]
offered = [*worn, *(["tags"] if loaded[0].tags else [])]
if "posture" not in loaded[0].labels:
    raise FallbookError(
        f"{dataset} has no postures. Use upfall, localization, simulated or your own."
    )
for name in placements:
    if not set(name.split("+")) <= set(offered) or ("tags" in name and name != "tags"):
        raise FallbookError(f"{dataset} cannot give {name}. It has: {', '.join(offered)}.")
in_paper = [*run.table("table3").columns, "thigh", "ankle"]
wanted = placements or [name for name in in_paper if set(name.split("+")) <= set(offered)]
groups = [[p for p in worn if p in name.split("+")] for name in wanted if name != "tags"]
trunks = [place for place in ("chest", "waist") if place in worn]

complete = having(loaded, *(p for p in worn if p != "wrist" or "wrist" in "".join(wanted)))
recordings = [at_rate(r, rate_hz) for r in calibrated(complete, calibration_s)]
y = np.concatenate([r.labels["posture"] for r in recordings]).astype(str)
lengths = [len(r) for r in recordings]
people = np.repeat([r.subject for r in recordings], lengths)
postures = [name for name in POSTURES if name in y]
report.table(
    {"Share of samples": {name: float(np.mean(y[y != ""] == name)) for name in postures}},
    f"The postures of the {len(set(people))} people used.",
)

# %% [markdown]
# ## The method
#
# Every sample, six a second, gets 21 attributes from each sensor: the three axes and their length;
# the angle of gravity to each axis; the mean, root mean square and spread of the last second; and
# two measures of movement. The angles are shifted so that the person's own standing posture, from
# 15 s of calibration, reads as upright. A random forest names the posture, and is tested on each
# person in turn.


# %%
def attributes(place, normalise=True, threshold=avc_threshold):
    return np.vstack(
        [
            posture.attributes(
                r.at(place),
                rate_hz,
                upright_of(r, place) if normalise else None,
                window_s,
                threshold,
            )
            for r in recordings
        ]
    )


X = {place: attributes(place) for place in {*trunks, *(p for group in groups for p in group)}}
forest = classifiers.forest(trees, seed, engine)
tested = {
    "+".join(group): folds.by_person(
        forest, np.hstack([X[p] for p in group]), y, people, train_every
    )
    for group in groups
}

# %% [markdown]
# The paper compares these with four radio tags that report their positions. Where a data set has
# tags, we use the forest of the system that the next chapter builds, on the same people.

# %% tags=["hide-input"]
traces = []
if "tags" in wanted:
    system = Confidence(trees=trees, train_every=train_every, engine=engine, seed=seed)
    at_10_hz = [at_rate(r, 10) for r in complete]
    traces = events.held_out(fit_trace, system, at_10_hz)
    tested["tags"] = folds.Predictions(
        np.concatenate([r.labels["posture"] for r in at_10_hz]).astype(str),
        POSTURE_OF[np.concatenate([trace.activities["forest"] for trace in traces])],
        np.repeat([r.subject for r in at_10_hz], [len(r) for r in at_10_hz]),
    )
elif "tags" not in offered:
    report.note("This data set has no location tags.")

# %% [markdown]
# ## The paper beside this run

# %% tags=["hide-input"]
accuracy = {name: result.accuracy() for name, result in tested.items()}
run.add_all("accuracy/{}", accuracy)
report.figure(
    scenes.bodies(accuracy),
    "Posture accuracy on unseen people, with each placement drawn on a body. A full bar is 100%, "
    "and the black line is the 95% interval.",
    {"Accuracy": accuracy},
)

# %% tags=["hide-input"]
recall = {name: {p: result.recall(p) for p in postures} for name, result in tested.items()}
run.add_all("recall/{}:{}", recall)
report.versus(
    report.frame({name: {**own, "overall": accuracy[name]} for name, own in recall.items()}).T,
    run.table("table3").T,
    "The share of each posture that is recognised, as in the paper's Table 3.",
)

# %% [markdown]
# A waist sensor knows only the tilt of the pelvis, and several postures can share one tilt. The
# confusion matrix shows which it mixes up.

# %% tags=["hide-input"]
if "waist" in tested:
    confusion = {a: {b: tested["waist"].recall(a, b) for b in postures} for a in postures}
    run.add_all("confusion/{}:{}", confusion)
    report.versus(
        report.frame(confusion).T,
        run.table("table2"),
        "What each posture (row) is taken for (column) at the waist, as in the paper's Table 2.",
    )

# %% [markdown]
# ### Other classifiers, and other readings
#
# The paper preferred the forest to three other classifiers, and says that without the standing
# normalisation its results depended on the person. It also gives its movement threshold no unit:
# we read it as g a millisecond, and here try g a second.

# %% tags=["hide-input"]
by_model, normalised, readings = {}, [], {}
for place in trunks:
    usual = folds.by_person(forest, X[place], y, people, train_every).accuracy()
    raw = folds.by_person(
        forest, attributes(place, normalise=False), y, people, train_every
    ).accuracy()
    other_unit = attributes(place, threshold=avc_threshold / 1000)
    per_second = folds.by_person(forest, other_unit, y, people, train_every).accuracy()
    normalised.append(usual - raw)
    run.add_all(f"accuracy/{place}:{{}}", {"not-normalised": raw, "avc-per-second": per_second})
    readings[place] = {
        "As published": usual,
        "Without the normalisation": raw,
        "What the normalisation adds": usual - raw,
        "Threshold in g a second": per_second,
    }
if trunks:
    report.table(readings, "Accuracy of one trunk sensor under other readings.")
    run.add("gain/normalisation", average(normalised))
    rivals = {
        "forest": forest,
        "naive_bayes": classifiers.naive_bayes(),
        "svm": classifiers.svm(),
        "tree": classifiers.tree(seed),
    }
    by_model = {
        name: folds.by_person(model, X[trunks[0]], y, people, 2 * train_every).accuracy()
        for name, model in rivals.items()
    }
    run.add_all("classifier/{}", by_model)
    report.table(
        {"Accuracy": by_model},
        f"Four classifiers at the {trunks[0]}, each trained on half as many samples as above.",
    )

# %% [markdown]
# ### From postures to falls
#
# The first algorithm raises an alarm when acceleration dips and then peaks within 1.5 s. The second
# also asks that the person then be lying for most of 10 s, and adds an alarm for anyone who sits on
# the ground that long. UP-Fall's trials end less than 10 s after a fall, so there the posture is
# judged on the time that is left. The postures are the forest's answers, never the true ones.

# %%
swing_g = {"chest": chest_swing_g, "waist": waist_swing_g}
swings = {
    place: events.alarms_of(
        DipThenPeak(swing_window_s, swing_g[place], rate_hz, placement=place), recordings
    )
    for place in trunks
}
detected = {f"swing-{place}": events.match(recordings, swings[place]) for place in trunks}
for group in groups:
    if group[0] in trunks:
        said = np.split(tested["+".join(group)].everywhere, np.cumsum(lengths)[:-1])
        alarms = [
            posture_alarms(*own, rate_hz, hold_s)
            for own in zip(swings[group[0]], said, strict=True)
        ]
        detected["+".join(group)] = events.match(recordings, alarms)
if traces:
    detected["tags"] = events.match(recordings, [trace.alarms["vote"] for trace in traces])

# %% tags=["hide-input"]
kinds = list(dict.fromkeys(event.kind for r in recordings for event in r.events))
hard = [kind for kind in kinds if kind not in ("sit", "lie_down")]
falls = {name: outcome.right(*hard) for name, outcome in detected.items()}
by_event = {
    name: {kind: outcome.right(kind) for kind in kinds} for name, outcome in detected.items()
}
run.add_all("falls/{}", falls)
run.add_all("right/{}:{}", by_event)
if detected:
    report.figure(
        plots.heatmap(
            report.frame(
                {name: {**own, "overall": falls[name]} for name, own in by_event.items()}
            ).T,
            "Event",
            "Swing rule alone, or with posture from",
        ),
        "The percentage of each kind of event that is rightly judged a fall or no fall. As in the "
        "paper's conclusion, the overall figure leaves out ordinary sitting and lying down.",
        {
            "Overall": falls,
            "Other false alarms": {
                n: int(o.trials.other_alarms.sum()) for n, o in detected.items()
            },
            "Delay": {name: outcome.delay() for name, outcome in detected.items()},
        },
    )


# %% tags=["hide-input"]
def mean_gain(scores, *pairs):
    own = [scores[a] - scores[b] for a, b in pairs if a in scores and b in scores]
    return [average(own)] if own else []


four = "chest+waist+thigh+ankle"
pairs = [f"{trunk}+{leg}" for trunk in ("chest", "waist") for leg in ("ankle", "thigh")]
gains = {
    "posture": mean_gain(falls, *((trunk, f"swing-{trunk}") for trunk in trunks)),
    "second-sensor": mean_gain(falls, *((pair, pair.split("+")[0]) for pair in pairs)),
    "fourth-sensor": mean_gain(falls, *((four, f"{trunk}+thigh+ankle") for trunk in trunks)),
}
found = {name: own[0] for name, own in gains.items() if own}
run.add_all("gain/{}", found)
if found:
    report.table(
        {
            "This run": found,
            "Paper": {n: f"{100 * run.printed[f'gain/{n}']:+.0f} points" for n in found},
        },
        "What each step adds to fall detection, averaged over the placements.",
    )

# %% [markdown]
# ## Which claims hold


# %% tags=["hide-input"]
def differences(label, estimates, test=above, *bounds):
    return [test(label, estimate, *bounds) for estimate in estimates]


two = [accuracy[pair] for pair in pairs if pair in accuracy]
slow = {
    name: outcome.right("slow_fall") for name, outcome in detected.items() if "slow_fall" in kinds
}
lacking = "The data set, or the choice of placements, lacks these sensors."
run.judge(
    Claim(
        "Two sensors pass 90% (the mean of the four pairs).",
        [above("Accuracy", average(two), 0.90)] if two else [],
        lacking,
    ),
    Claim(
        "Chest and waist are alike, within 5 points.",
        differences("Chest less waist", mean_gain(accuracy, ("chest", "waist")), near, 0),
        lacking,
    ),
    Claim(
        "Two accelerometers beat four location tags.",
        differences("Pairs less tags", mean_gain(accuracy, *((pair, "tags") for pair in pairs))),
        "This needs accelerometers and tags on the same people.",
    ),
    Claim(
        "The random forest is the best of the four classifiers.",
        [
            above(f"Over {n.replace('_', ' ')}", by_model["forest"] - e)
            for n, e in by_model.items()
            if n != "forest"
        ],
        lacking,
    ),
    Claim(
        "The standing normalisation helps.",
        [above("It adds", average(normalised))] if trunks else [],
        lacking,
    ),
    Claim(
        "Posture adds about 20 points to fall detection with one sensor.",
        differences("It adds", gains["posture"], reaches, run.printed["gain/posture"]),
        lacking,
    ),
    Claim(
        "A fourth sensor adds nothing to fall detection.",
        differences("It adds", gains["fourth-sensor"], below, 0.05),
        lacking,
    ),
    Claim(
        "Only location finds the slow fall.",
        [above("Tags", slow["tags"], 0.5), below("Four accelerometers", slow[four], 0.5)]
        if {"tags", four} <= set(slow)
        else [],
        "This needs slow falls, with accelerometers and tags on the same people.",
    ),
)

# %% [markdown]
# ## Going further: remember the transition
#
# The paper ends by suggesting that one sensor could tell sitting from standing if it recognised the
# movement between them. The trunk has the same tilt in both, but it got there by sinking or by
# rising. So we add its vertical speed and its recent past to the attributes, and pass the forest's
# answers through a hidden Markov model, in which only a transition leads from one posture to
# another. Each answer comes four seconds late.
#
# UP-Fall records nobody sitting down: its trials of sitting begin seated. There, any gain comes from
# the longer view and the smoothing, and says nothing about transitions. The simulated run tests the
# idea itself.


# %%
def with_transitions(place):
    extra = [
        posture.transition_attributes(r.at(place), rate_hz, upright_of(r, place))
        for r in recordings
    ]
    trial = np.repeat(np.arange(len(recordings)), lengths)
    model = Smoothed(forest, lag=round(2 * rate_hz), train_every=train_every)
    return folds.by_person(model, np.column_stack([X[place], np.vstack(extra), trial]), y, people)


improved = {place: with_transitions(place) for place in trunks}

# %% tags=["hide-input"]
compared, gain = {}, {}
for place, ours in improved.items():
    theirs = folds.by_person(forest, X[place], y, people, train_every)
    gain[place] = ours.accuracy() - theirs.accuracy()
    run.add_all(f"{{}}/improved-{place}", {"accuracy": ours.accuracy(), "gain": gain[place]})
    for name, result in ((f"{place}, published", theirs), (f"{place}, ours", ours)):
        compared[name] = {"All postures": result.accuracy()}
        compared[name] |= {p.capitalize(): result.recall(p) for p in ("sitting", "standing")}
if improved:
    report.table(report.frame(compared).T, "One trunk sensor, on the same folds.")
    run.aim(*((f"Gain at the {place}", gain[place], 0.05) for place in gain))
else:
    report.note("This needs an accelerometer on the trunk.")

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
shown = [name for name in ("chest", "chest+thigh", four, "tags") if name in accuracy] or list(
    accuracy
)[:3]
listed = "; ".join(
    f"{name} **{accuracy[name]}**"
    + (f", paper {run.printed[key]:.0%}" if (key := f"accuracy/{name}") in run.printed else "")
    for name in shown
)
run.finish(
    f"Accuracy on {len(postures)} postures, for unseen people: {listed}."
    + (
        f" Posture changes fall detection with one sensor by {found['posture']}."
        if "posture" in found
        else ""
    )
)

# %% [markdown]
# ## Exercises
#
# Each exercise runs on its own, on simulated people.
#
# ### 1. Lower the swing
#
# The swing rule misses slow falls. Try 0.3, 0.6 and 1 g at the chest, and see what finding them
# costs.

# %%
import numpy as np

from fallbook import report
from fallbook.evaluation import events
from fallbook.exercises import check
from fallbook.methods.swing import DipThenPeak
from fallbook.simulation import simulate

practice = simulate("placement", people=2)

# %% tags=["solution"]
for swing in (0.3, 0.6, 1.0):
    result = events.score(DipThenPeak(window_s=1.5, min_swing_g=swing, rate_hz=6), practice)
    report.say(
        f"On simulated people at {swing} g: {result.sensitivity().value:.0%} of falls found, and "
        f"{result.trials.false_alarms.sum()} false alarms."
    )

# %% [markdown]
# ### 2. Measure a tilt
#
# Write `tilt_deg`, the angle in degrees between a reading and the same sensor's reading while its
# wearer stood. Neither need have length 1.


# %% tags=["solution"]
def tilt_deg(reading, standing):
    # BEGIN SOLUTION
    cosine = np.dot(reading, standing) / (np.linalg.norm(reading) * np.linalg.norm(standing))
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: tilt_deg([1, 0, 0], [0, 0, 1]), 90, "Give degrees, not radians."),
    (lambda: tilt_deg([2, 0, 2], [0, 0, 0.9]), 45, "Divide by both lengths."),
    (lambda: tilt_deg([0, -1, 0], [0, -1, 0]), 0, "A sensor may be worn any way up."),
)

# %% [markdown]
# ### 3. Recognise postures without learning
#
# Write `posture_from`, which takes the tilts of the chest and the thigh and returns `"standing"`,
# `"sitting"`, `"lying"` or `"on_all_fours"`. Then work out which posture of the seven it would
# confuse with sitting, and which sensor would settle that.


# %% tags=["solution"]
def posture_from(chest_deg, thigh_deg):
    # BEGIN SOLUTION
    if chest_deg < 45:
        return "standing" if thigh_deg < 45 else "sitting"
    return "on_all_fours" if thigh_deg < 45 else "lying"
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: posture_from(5, 10), "standing", "Both are upright."),
    (lambda: posture_from(15, 85), "sitting", "Only the thigh is level."),
    (lambda: posture_from(88, 80), "lying", "Both are level."),
    (lambda: posture_from(80, 12), "on_all_fours", "Only the trunk is level."),
)

# %% [markdown]
# ### Quiz
#
# **You have a chest sensor and may add one more. Where does it help most with sitting on a chair,
# and where with sitting on the ground?**

# %% [markdown] tags=["solution"]
# The thigh tells sitting from standing. It is level both on a chair and on the ground, so it is the
# ankle that tells those two apart.

# %% [markdown]
# **Why can no number of accelerometers tell a slow fall from lying down on a bed?**

# %% [markdown] tags=["solution"]
# Both are gentle and both end lying. What differs is the place, which an accelerometer does not
# measure.

# %% [markdown]
# **Why must a trial of sitting not be calibrated on its own first seconds?**

# %% [markdown] tags=["solution"]
# Sitting would then read as upright. And choosing which trials may calibrate themselves uses the
# label that the classifier is supposed to find.
