# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Context: does knowing *where* beat knowing *how hard*?
#
# A slow fall barely shakes an accelerometer, and dropping onto a bed shakes it a lot. Luštrek and
# colleagues (2011) argued that the place settles it: nobody lies on the floor for long by choice.
# They compared their Confidence system, which tracks radio tags on the body, with five
# accelerometer methods.

# %% [markdown]
# ## What you will learn
#
# - How a pipeline of filters, recognisers and rules turns noisy positions into alarms.
# - How an ablation shows which of its stages earn their place.
# - How a feature can give the answer away, and why a position is one.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # The data set: a public one, your own, or simulated.
subjects: list[str] = []  # The people to use.
methods: list[str] = []  # The methods to score; all means those that the data allows. [confidence-4 | confidence-1 | threshold | orientation | context | learned | learned-context]
placement: str = "trunk"  # The accelerometer to read; trunk is the chest, or else the waist. [trunk | chest | waist]
reach_m: float = 0.5  # How near to a known spot counts as on the bed or a chair. [0.05 to 3 m]
min_swing_g: float = 1.0  # The dip-to-peak swing that raises an alarm. [0.1 to 8 g]
swing_window_s: float = 1.0  # The window that must hold that swing. [0.2 to 5 s]
resampling: str = "pick"  # How accelerometers are slowed to 10 Hz. [pick | mean]
max_tilt_deg: float = 30.0  # The tilt that still counts as upright. [5 to 120 degrees]
hold_s: float = 10.0  # How long a tilt or a place must last. [1 to 60 s]
min_share: float = 0.8  # The share of that time that is enough. [0.05 to 1]
learned_window_s: float = 0.8  # The window of the learned method. [0.2 to 5 s]
speed: str = "slope"  # How to read the printed speed of change. [slope | arctan | tan]
trees: int = 30  # Trees in each forest. [1 to 2000 trees]
train_every: int = 3  # Train the tags' forest on every nth sample. [1 to 100]
engine: str = "sklearn"  # What fits the tags' forest; intel is faster. [sklearn | intel]
seed: int = 0  # Seeds the models and the simulated people. [0 to 4294967295]
scenario: str = "context"  # The scenario to simulate: a name or a file.
simulated_people: int = 10  # How many people to simulate for the test. [2 to 50 people]
training_people: int = 5  # How many others do the training scenario. [1 to 50 people]
simulated_repeats: int = 1  # How often each does a scenario. The paper had 5. [1 to 10 times]

# %% tags=["remove-input"]
run = start("context")

# %% tags=["remove-cell"]
from dataclasses import replace

import numpy as np

from fallbook import cache, report
from fallbook.errors import FallbookError
from fallbook.evaluation import events, folds
from fallbook.evaluation.intervals import an_hour, average
from fallbook.evaluation.verdicts import Claim, above, near, reaches
from fallbook.features.calibration import calibrated
from fallbook.features.signal import at_rate
from fallbook.methods import furniture as places
from fallbook.methods.confidence import Confidence, falls, fit_trace
from fallbook.methods.confidence.activities import ACTIVITIES, POSTURE_OF, true_activities
from fallbook.methods.context_rules import SwingInContext, kept_in_context
from fallbook.methods.detector import Alarm
from fallbook.methods.learned_windows import ATTRIBUTES, LearnedWindows
from fallbook.methods.swing import DipThenPeak, SwingThenTilt
from fallbook.recording import having
from fallbook.report import plots, scenes

# %% [markdown]
# ## The data
#
# The paper's test recordings were never released, but its *training* recordings are public: five
# people with four tags, who sit, lie on a bed, search the floor and fall. We test on each of them
# in turn. They wore no accelerometer, so those methods run on SFU, in the next page. Only simulated
# people wear both; they train on one scenario and are tested on another, as in the paper.

# %% tags=["hide-input"]
loaded = run.load()
has_tags = bool(loaded[0].tags)
has_accelerometer = any(r.acceleration for r in loaded)
if placement == "trunk":
    placement = "chest" if any(r.has("chest") for r in loaded) else "waist"
can_learn = run.simulated or len({r.subject for r in loaded if r.is_fall}) > 1
if not can_learn:
    report.note("The learned methods need falls from two people or more, so they are not tested.")
offered = ["confidence-4", "confidence-1"] * has_tags
offered += ["threshold", "orientation", *["learned"] * can_learn] * has_accelerometer
offered += ["context", "learned-context"] * (has_accelerometer and (has_tags or dataset == "sfu"))
if impossible := [name for name in methods if name not in offered]:
    raise FallbookError(f"{dataset} cannot give {impossible[0]}. It has: {', '.join(offered)}.")
chosen = [name for name in run.table("table2").columns if name in (methods or offered)]

recordings = calibrated(having(loaded, placement) if has_accelerometer else loaded)
train = (
    calibrated(run.load(scenario="training", strangers=training_people)) if run.simulated else []
)
kinds = list(dict.fromkeys(event.kind for r in recordings for event in r.events))
ordinary = [kind for kind in kinds if has_tags and kind in ("sit", "lie_down")]
hard = [kind for kind in kinds if kind not in ordinary]
detected = {}

# %% [markdown]
# ## The Confidence system
#
# 1. **Filter.** A median removes jumps, a limit on each limb removes impossible bodies, and a
#    Kalman filter smooths what is left.
# 2. **Recognise the activity**, twice: with a random forest, and with rules on height and speed.
# 3. **Fuse** the two opinions by Bayes' rule, and smooth them with a hidden Markov model (HMM).
# 4. **Decide on a fall**, twice: with an SVM and a tree that must agree, and with four rules about
#    being down and off the furniture.
# 5. **Vote.** Both modules at once, or one of them for 3 s, raise the alarm.
#
# Everything that the paper does not print is fitted on the training people, the furniture included.
# No stage sees a label, and an activity is known 1.5 s after it happens. The tables call the system
# confidence-4 with four tags, and confidence-1 with the chest tag alone.

# %%
system = Confidence(reach_m=reach_m, trees=trees, train_every=train_every, engine=engine, seed=seed)
systems = {"confidence-4": system, "confidence-1": replace(system, tags=("chest",))}


def traced(own):
    return events.held_out(fit_trace, own, recordings, train)


def judged(traces, module="vote"):
    return events.match(recordings, [trace.alarms[module] for trace in traces])


traces = {name: traced(own) for name, own in systems.items() if name in chosen}
detected |= {name: judged(own) for name, own in traces.items()}

# %% [markdown]
# The bed and chairs are wherever the training people lay and sat by choice. Notice where the falls
# land. If they share one spot, a model that was given raw positions would learn the spot and not
# the fall. So position enters only as "on the bed" or "on a chair".

# %% tags=["hide-input"]
first = recordings[0]
if traces:
    shown = next(iter(traces.values()))[0]
    report.figure(
        scenes.room(shown.furniture, recordings),
        f"The room from above, with the furniture inferred without person {first.subject}. "
        "Markers show where the chest was in every event.",
        {"Spots": {"bed": len(shown.furniture.bed), "chairs": len(shown.furniture.chairs)}},
    )
elif not has_tags:
    report.note("This data set has no location tags, so the Confidence system is not tested.")

# %% tags=["hide-input"]
if traces:
    tracks = {"truth": true_activities(at_rate(first, 10))}
    tracks |= {"forest": shown.activities["forest"], "after HMM": shown.activities["hmm"]}
    report.figure(
        scenes.timeline(first, tracks, ACTIVITIES, shown.alarms["vote"]),
        f"One sequence of person {first.subject}, with the true and the recognised activity. "
        "Grey bands are falls, and triangles are the moments when an alarm was raised.",
        {"Alarm raised (s)": [alarm.raised_s for alarm in shown.alarms["vote"]]},
        ".1f",
    )

# %% [markdown]
# ### What each stage adds


# %% tags=["hide-input"]
def postures(traces, stage="hmm"):
    at_10_hz = [at_rate(r, 10) for r in recordings]
    truth = np.concatenate([r.labels["posture"] for r in at_10_hz]).astype(str)
    said = POSTURE_OF[np.concatenate([trace.activities[stage] for trace in traces])]
    people = np.repeat([r.subject for r in at_10_hz], [len(r) for r in at_10_hz])
    return folds.Predictions(truth, said, people).accuracy()


def counts(outcome):
    fell = outcome.events.query("is_fall")
    return {
        "Falls found": f"{fell.alarmed.sum()} of {len(fell)}",
        "False alarms": int(outcome.trials.false_alarms.sum()),
        "Delay": outcome.delay(),
    }


if "confidence-4" in traces:
    full = traces["confidence-4"]
    fewer = {"no-filter": 0, "median": 1, "anatomic": 2}
    stages = {
        name: postures(traced(replace(system, filters=n)), "forest") for name, n in fewer.items()
    }
    stages |= {stage: postures(full, stage) for stage in ("forest", "rules", "fusion", "hmm")}
    run.add_all("postures/{}", stages)
    names = [
        "Forest on raw tags",
        "With the median",
        "And the anatomic filter",
        "And the Kalman filter",
    ]
    names += ["Rules in place of the forest", "Both, fused", "And the HMM"]
    steps = list(stages.values())
    change = [
        None,
        *(steps[i] - steps[j] for i, j in ((1, 0), (2, 1), (3, 2), (4, 3), (5, 3), (6, 5))),
    ]
    report.table(
        {
            "Accuracy": dict(zip(names, steps, strict=True)),
            "Change": dict(zip(names, change, strict=True)),
        },
        "The seven postures from four tags, as each stage is added. The rules and the fusion are "
        "each compared with the forest after all three filters.",
    )
    modules = {"Learned module": "learned", "Rules module": "rules", "Vote": "vote"}
    run.add_all("module/{}", {m: judged(full, m).mean_over(hard) for m in modules.values()})
    report.table(
        report.frame({name: counts(judged(full, module)) for name, module in modules.items()}).T,
        "Each fall module alone, and their vote.",
    )

# %% [markdown]
# At the heart of both modules is one number: how much of the last 10 s the person spent down and
# off the furniture. Drag the share that it takes to raise an alarm.


# %% tags=["hide-input"]
def trade_off(outcome):
    trials = outcome.trials
    return {
        "Falls found": outcome.sensitivity(),
        "Other events with a false alarm": outcome.alarmed(
            *outcome.events.query("not is_fall").kind
        ),
        "False alarms an hour": an_hour(trials.false_alarms, trials.hours, trials.person),
    }


def ringing(trace, percent):
    """An alarm at every decision above the threshold, dated to the middle of its 10 s."""
    times_s = np.flatnonzero(trace.down >= percent / 100 - 1e-9) * falls.STEP / 10
    return [Alarm(t - falls.DOWN_S / 2, t + system.delay_s) for t in times_s.tolist()]


def down_alarms(percent):
    return [ringing(trace, percent) for trace in next(iter(traces.values()))]


if traces:
    report.slider(
        {p: trade_off(events.match(recordings, down_alarms(p))) for p in range(40, 101, 5)},
        "Share of the last 10 s",
        "%",
        80,
        "One rule on the recognised activities, at each threshold, on this run's recordings. It "
        "rings for as long as the share is reached, and a false alarm counts again every 10 s.",
    )

# %% [markdown]
# ## The accelerometer methods
#
# All five read one sensor on the chest at 10 Hz. The **threshold** looks for a dip and then a peak.
# **Orientation** also asks that the wearer then not be upright, and **context** that they be off the
# furniture. The **learned** method is a forest on short windows, with and without that context.

# %%
swing = DipThenPeak(swing_window_s, min_swing_g, resampling=resampling, placement=placement)
tilt = SwingThenTilt(swing, max_tilt_deg, hold_s, min_share)
learner = LearnedWindows(learned_window_s, speed, trees, seed, placement)

if run.simulated:
    located, room = recordings, places.infer_furniture(train, reach_m)
else:  # SFU has no location, so the place is read from the protocol: an upper bound.
    seated = ("sit_down", "lie_down", "sit_to_stand")
    located = [places.with_protocol_context(r, r.activity in seated) for r in recordings]
    room = places.PROTOCOL

rules = {"threshold": swing, "orientation": tilt, "context": SwingInContext(room, tilt)}
detected |= {name: events.score(rule, located) for name, rule in rules.items() if name in chosen}
if {"learned", "learned-context"} & set(chosen):
    alarms = events.alarms_of(learner, recordings, train)
    detected["learned"] = events.match(recordings, alarms)
    kept = [kept_in_context(own, r, room) for own, r in zip(alarms, located, strict=True)]
    detected["learned-context"] = events.match(recordings, kept)
detected = {name: detected[name] for name in chosen}

# %% tags=["hide-input"]
if not has_accelerometer:
    report.note("This data set has no accelerometer, so these methods are not tested here.")
if not has_tags and {"context", "learned-context"} & set(chosen):
    report.note(
        "This data set has no location. The two methods with context are told from the protocol "
        "which trials use a bed or chair, so their figures are **upper bounds**."
    )
if "threshold" in chosen:
    swings = [replace(swing, min_swing_g=g / 10) for g in range(4, 31, 2)]
    swept = zip(swings, events.alarms_of_each(swings, recordings), strict=True)
    report.slider(
        {rule.min_swing_g: trade_off(events.match(recordings, own)) for rule, own in swept},
        "Swing",
        "g",
        min_swing_g,
        "The threshold method at each swing, on this run's recordings.",
    )

# %% tags=["hide-input"]
groups = {}
for r in recordings:
    if "group" in r.meta:
        groups.setdefault(r.meta["group"], set()).add(r.activity)
others = {}
if "threshold" in chosen:
    others["threshold-averaged"] = events.score(replace(swing, resampling="mean"), recordings)
if "learned" in chosen:
    others["learned-tan"] = events.score(replace(learner, speed="tan"), recordings, train)
    taught = train or [r for r in recordings if r.subject != first.subject]
    selected = cache.cached(LearnedWindows.fit, learner, taught).chosen
    report.say(
        f"Trained without person {first.subject}, the greedy selection keeps: "
        f"{', '.join(ATTRIBUTES[i].replace('_', ' ') for i in selected)}."
    )
if others:
    run.add_all("accuracy/{}", {name: outcome.mean_over(hard) for name, outcome in others.items()})
    report.table(
        {
            "Mean over event types": {
                name: outcome.mean_over(hard) for name, outcome in others.items()
            }
        },
        "Two other readings of the paper: averaging down to 10 Hz instead of picking samples, and "
        "the tangent in its speed of change taken as printed.",
    )
if groups:
    alarmed = {
        g: {n: o.alarmed(*own) for n, o in (detected | others).items()} for g, own in groups.items()
    }
    for group, own in alarmed.items():
        run.add_all("alarmed/{}:" + group, own)
    report.table(alarmed, "The share of trials with an alarm.")

# %% [markdown]
# ## The paper beside this run
#
# As in the paper, the average is the mean over the kinds of event. Ordinary sitting and lying down
# are left out of it, and an alarm there counts among the other false alarms.

# %% tags=["hide-input"]
accuracy = {name: outcome.mean_over(hard) for name, outcome in detected.items()}
right = {name: {kind: outcome.right(kind) for kind in hard} for name, outcome in detected.items()}
other_alarms = {
    name: int(o.trials.other_alarms.sum() + o.events.alarmed[o.events.kind.isin(ordinary)].sum())
    for name, o in detected.items()
}
run.add_all("accuracy/{}", accuracy)
run.add_all("right/{}:{}", right)
run.add_all("other_alarms/{}", other_alarms)
run.add_all("delay_s/{}", {name: outcome.delay() for name, outcome in detected.items()})
report.versus(
    {name: {**right[name], "average": accuracy[name]} for name in detected},
    run.table("table2")[chosen],
    "The share of each kind of event that is judged rightly, as in the paper's Table 2.",
)

# %% tags=["hide-input"]
report.figure(
    plots.intervals(
        {"this run": accuracy},
        "Events judged rightly, mean over their kinds",
        {name: run.printed[f"accuracy/{name}"] for name in accuracy},
    ),
    "Each method's average with its 95% interval, beside the paper's.",
    {"Average": accuracy},
)

# %% tags=["hide-input"]
report.table(
    report.frame(
        {
            name: counts(outcome)
            | {
                "Other false alarms": other_alarms[name],
                "Paper's other false alarms": int(run.printed[f"other_alarms/{name}"]),
            }
            for name, outcome in detected.items()
        }
    ).T,
    "Falls, false alarms and the delay from impact to alarm. The paper's counts are from 50 "
    "recordings of about 20 minutes.",
)

# %% [markdown]
# ## Which claims hold


# %% tags=["hide-input"]
def gap(better, worse):
    """The mean of some methods less the mean of others, if all of them ran."""
    if not {*better, *worse} <= set(accuracy):
        return []
    return [average(accuracy[n] for n in better) - average(accuracy[n] for n in worse)]


tagged, informed = ["confidence-4", "confidence-1"], ["context", "learned-context"]
from_context = gap(tagged + informed, ["threshold", "orientation", "learned"])
from_location = gap(tagged, informed)
upper_bound = [] if has_tags else gap(informed, ["orientation", "learned"])
for name, own in (
    ("context", from_context),
    ("location", from_location),
    ("context-upper-bound", upper_bound),
):
    for estimate in own:
        run.add(f"gain/{name}", estimate)
both = "This needs tags and an accelerometer on the same people."
run.judge(
    *(
        Claim(
            f"With {tags}, Confidence judges about {run.printed[f'accuracy/{name}']:.0%} of events rightly.",
            [reaches("Average", accuracy[name], run.printed[f"accuracy/{name}"])]
            if name in accuracy
            else [],
            "This needs location tags.",
        )
        for name, tags in zip(tagged, ("four tags", "one tag"), strict=True)
    ),
    Claim(
        "Context adds nearly 40 points.",
        [above("It adds", e, 0.30) for e in from_context],
        both
        + "".join(f" Context from the protocol, an upper bound, adds {e}." for e in upper_bound),
    ),
    Claim(
        "Location beats an accelerometer with context by about 10 points.",
        [near("It leads by", e, run.printed["gain/location"]) for e in from_location],
        both,
    ),
    Claim(
        "Thresholds do as well as learning, within 5 points.",
        [
            above("Threshold with orientation less learned", e, -0.05)
            for e in gap(["orientation"], ["learned"])
        ],
        "This needs an accelerometer.",
    ),
)

# %% [markdown]
# ## Going further: a wider view, and both kinds of sensor
#
# Our version gives the trees the seconds before and after each sample, and whether the person is on
# the bed or a chair. It passes their votes straight to the HMM, and fits how far the furniture
# reaches on the training people. It costs 2 s more delay. The paper also proposes combining tags
# with an accelerometer, which knows tilt far better; that can be tried only where people wear both.

# %%
ours = {}
if "confidence-4" in traces:
    ours["improved"] = traced(replace(system, wider=True))
    if has_accelerometer:
        ours["combined"] = traced(replace(system, wider=True, accelerometer=True))

# %% tags=["hide-input"]
if ours:
    names = {
        "confidence-4": "Published",
        "improved": "Wider view",
        "combined": "And the accelerometer",
    }
    rows = {}
    for key, own in {"confidence-4": full, **ours}.items():
        outcome = judged(own)
        rows[names[key]] = {
            "Postures": postures(own),
            "Events": outcome.mean_over(hard),
            **counts(outcome),
        }
        run.add_all(
            "{}/" + key,
            {
                "postures": postures(own),
                "accuracy": outcome.mean_over(hard),
                "sensitivity": outcome.sensitivity(),
                "false_alarms": int(outcome.trials.false_alarms.sum()),
            },
        )
    report.table(report.frame(rows).T, "Four tags, on the same folds.")
    outcome = judged(ours["improved"])
    missed = outcome.events.query("is_fall and not alarmed").kind.value_counts().sort_index()
    listed = ", ".join(f"{kind.replace('_', ' ')} {count}" for kind, count in missed.items())
    report.say(f"The falls that the wider view misses, by kind: {listed or 'none'}.")
    if dataset == "localization":
        run.aim(
            ("The seven postures", postures(ours["improved"]), 0.87),
            ("Falls found (72 of 75)", outcome.sensitivity(), 72 / 75),
            ("False alarms in all", int(outcome.trials.false_alarms.sum()), 5),
        )
else:
    report.note("This needs the four location tags.")

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
bound = {name: " at most" if "context" in name and not has_tags else "" for name in accuracy}
spoken = {"confidence-4": "Confidence with four tags", "confidence-1": "with one tag"}
listed = "; ".join(
    f"{spoken.get(name, name)}{bound[name]} **{accuracy[name]}**, paper {run.printed[f'accuracy/{name}']:.0%}"
    for name in accuracy
    if len(accuracy) < 4
    or name in ("confidence-4", "threshold", "orientation", "context", "learned")
)
best = counts(next(iter(detected.values())))
run.finish(
    f"Events judged rightly, for unseen people: {listed}. The first of these finds "
    f"{best['Falls found']} falls, with {best['False alarms']} false alarms."
)

# %% [markdown]
# ## Exercises
#
# Each exercise runs on its own, on simulated people.
#
# ### 1. Change what counts as upright
#
# Score the orientation method with limits of 10, 30 and 80 degrees. Which kind of fall can it find
# only with a tight limit?

# %%
import numpy as np

from fallbook import report
from fallbook.evaluation import events
from fallbook.exercises import check
from fallbook.features.calibration import calibrated
from fallbook.methods.swing import SwingThenTilt
from fallbook.simulation import simulate

practice = calibrated(simulate("context", people=3))

# %% tags=["solution"]
report.table(
    {
        f"{limit}°": events.score(SwingThenTilt(max_tilt_deg=limit), practice)
        .events.groupby("kind")
        .alarmed.mean()
        for limit in (10, 30, 80)
    },
    "The share of simulated events with an alarm. A fall that ends sitting leaves the chest nearly upright.",
    ".0%",
)

# %% [markdown]
# ### 2. Tell a fall from standing up
#
# Write `dip_then_peak`. It gets the magnitudes in one window, and says whether they swing by more
# than 1 g with the peak after the dip.


# %% tags=["solution"]
def dip_then_peak(window):
    # BEGIN SOLUTION
    return np.ptp(window) > 1 and np.argmax(window) > np.argmin(window)
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: dip_then_peak([1, 0.4, 2.5, 1]), True, "This is a fall."),
    (lambda: dip_then_peak([1, 1.8, 0.4, 1]), False, "Standing up quickly peaks first."),
    (lambda: dip_then_peak([1, 0.8, 1.4, 1]), False, "A step is too small."),
)

# %% [markdown]
# ### 3. Write the vote
#
# Write `alarm_at`. It gets each module's opinion once a second, and returns the index of the first
# alarm: when both say fall, or when one has said so three times in a row. Return -1 if there is none.


# %% tags=["solution"]
def alarm_at(learned, ruled):
    # BEGIN SOLUTION
    for i in range(len(learned)):
        persists = i >= 2 and (all(learned[i - 2 : i + 1]) or all(ruled[i - 2 : i + 1]))
        if (learned[i] and ruled[i]) or persists:
            return i
    return -1
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: alarm_at([0, 1, 0], [0, 1, 0]), 1, "Agreement raises the alarm at once."),
    (lambda: alarm_at([0, 0, 0, 0], [0, 1, 1, 1]), 3, "One module can persist."),
    (lambda: alarm_at([1, 1, 0, 0], [0, 0, 1, 1]), -1, "It must be the same module throughout."),
)

# %% [markdown]
# ### Quiz
#
# **Every staged fall lands on the same mattress. What does a model with x and y as features learn,
# and would testing on a new person expose it?**

# %% [markdown] tags=["solution"]
# It learns where the mattress is. A new person falls on the same mattress, so the test would not
# expose it. Only a new room would.

# %% [markdown]
# **For which event is context a disadvantage?**

# %% [markdown] tags=["solution"]
# Searching on the floor. The person is down and off the furniture by choice, and there was no jolt.

# %% [markdown]
# **Why is Viterbi's best path through the whole recording unfair to the other detectors?**

# %% [markdown] tags=["solution"]
# It uses samples from long after the alarm, which a live system would not yet have.
