# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Direction: can one threshold find a fall, and one peak its direction?
#
# Zhang and Chen put a sensor on the waist and wrote a rule that fits on a postcard. They tested it
# on falls only. We run it on public recordings of falls *and* of everyday life.

# %% [markdown]
# ## What you will learn
#
# - Why a detector's sensitivity means little without its false alarms.
# - How two things that a paper leaves unsaid, its sample rate and its handling of gravity, can
#   matter more than the threshold that it prints.
# - How gravity shows which way someone fell.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # The data set: a public one, your own, or simulated.
subjects: list[str] = []  # The people to use.
placement: str = "trunk"  # The sensor to read; trunk is the waist, or else the chest. [trunk | waist | chest | thigh | ankle | wrist]
threshold_ms2: float = 15.0  # The level that the magnitude must pass. [1 to 100 m/s²]
run_samples: int = 3  # How many samples in a row must pass it. [1 to 50 samples]
gravity: str = "subtracted"  # Whether 1 g is taken off the magnitude. [subtracted | kept]
rate_hz: float = 0.0  # Pick samples at this rate first; 0 keeps the data set's. [0 to 1000 Hz]
recursive: bool = False  # Whether the smoothing feeds on its own output.
peak_ms2: float = 5.0  # The peak on x or y that gives a direction. [0 to 100 m/s²]
span_s: float = 0.5  # How far from the impact that peak may lie. [0.01 to 3 s]
winner: str = "larger"  # Which axis wins if both pass. [larger | x-first]
trees: int = 100  # Trees in our direction classifier. [1 to 2000 trees]
seed: int = 0  # Seeds the trees and the simulated people. [0 to 4294967295]
scenario: str = "falls"  # The scenario to simulate: a name or a file.
simulated_people: int = 8  # How many people to simulate. [2 to 50 people]
simulated_repeats: int = 1  # How often each does the scenario. [1 to 10 times]

# %% tags=["remove-input"]
run = start("direction")

# %% tags=["remove-cell"]
from dataclasses import replace

import numpy as np

from fallbook import report
from fallbook.evaluation import events, folds
from fallbook.evaluation.intervals import mean, share
from fallbook.evaluation.verdicts import Claim, above, reaches
from fallbook.features.signal import magnitude
from fallbook.methods import gravity_path
from fallbook.methods.threshold_peak import ThresholdPeak
from fallbook.recording import having
from fallbook.report import plots

# %% [markdown]
# ## The data
#
# The paper's recordings were never released. SisFall is the nearest public set: a sensor on the
# waist, falls labelled forward, backward or lateral, and many daily activities. Here is one fall.

# %%
loaded = run.load()
if placement == "trunk":
    placement = "waist" if any(r.has("waist") for r in loaded) else "chest"
recordings = having(loaded, placement)
falls = [(r, event) for r in recordings for event in r.events if event.is_fall]

# %% tags=["hide-input"]
if falls:
    example, fall = falls[0]
    report.figure(
        plots.signal(example, placement, (fall.impact_s - 3, fall.impact_s + 3)),
        f"Acceleration at the {placement} around one fall ({fall.kind.replace('_', ' ')}). "
        "Before and after the impact, the axis that reads 1 g is the one that points up.",
        plots.signal_numbers(example, placement),
        ".2f",
    )

# %% [markdown]
# ## The method
#
# Each axis passes through a 5-point median and then a light smoothing,
#
# $$ \bar a_i = 0.01\,a_{i-2} + 0.01\,a_{i-1} + 0.9\,a_i + 0.03\,a_{i+1} + 0.05\,a_{i+2}. $$
#
# The rule calls it a fall when the magnitude stays above a threshold for three samples in a row.
# A large peak on the forward axis then means a forward or backward fall, and one on the sideways
# axis a fall to the left or right. Nothing is learned, so there is nothing to hold out.

# %%
rule = ThresholdPeak(
    threshold_ms2=threshold_ms2,
    run_samples=run_samples,
    peak_ms2=peak_ms2,
    gravity=gravity,
    span_s=span_s,
    winner=winner,
    recursive=recursive,
    rate_hz=rate_hz or None,
    placement=placement,
)
# One cached pass at a low threshold serves every higher one.
lenient = replace(rule, threshold_ms2=1.0)
alarms = events.alarms_of(lenient, recordings)
published = events.sweep(recordings, alarms, [threshold_ms2])[threshold_ms2]
detection = {"sensitivity": published.sensitivity(), "specificity": published.specificity()}
run.add_all("{}/published", detection)
report.say(
    f"The rule finds {detection['sensitivity']} of the falls, "
    f"and stays quiet in {detection['specificity']} of the other events."
)

# %% tags=["hide-input"]
if falls:
    tops = [magnitude(rule.filtered(r)[0]).max() for r, _ in falls]
    top = mean(tops, [r.subject for r, _ in falls], "m/s²")
    run.add("peak_ms2/falls", top)
    report.say(f"After the filters, the trial of a fall peaks at {top} on average, gravity included.")

# %% [markdown]
# Figures in parentheses are 95% intervals over people, here and throughout the book.
#
# ## The paper beside this run
#
# The paper's Table 1 counts a fall as recognised if it is found *and* given the right direction.
# The real sets do not say which side a lateral fall went to, so either side counts as right there.

# %% tags=["hide-input"]
known = published.events.query("is_fall and direction != ''")
if not all(r.axes_known for r in recordings):
    known = known[:0]
    report.note("This data set does not say how its sensor was worn, so direction is not tested.")
known = known.assign(right=gravity_path.is_right(known.direction, known.said))


def table_1(rows):
    return {
        "missed": share(~rows.alarmed, rows.person),
        "misidentified": share(rows.alarmed & ~rows.right, rows.person),
        "recognition": share(rows.right, rows.person),
    }


by_direction = {way: table_1(rows) for way, rows in known.groupby("direction")}
overall = table_1(known)
run.add_all("{}/published", overall)
for way, cells in by_direction.items():
    run.add_all("{}/published:" + way, cells)
report.versus(by_direction, run.table("table1"), "Falls by direction, as in the paper's Table 1.")

# %% [markdown]
# ### False alarms
#
# The paper reports none, because its test holds nothing but falls. A rule that always raised the
# alarm would miss none of them. So which ordinary activities pass the threshold?

# %% tags=["hide-input"]
calm = published.events.query("not is_fall").groupby("kind").alarmed.mean()
fooled = {
    kind: published.alarmed(kind) for kind in calm.sort_values(ascending=False, kind="stable").index
}
run.add_all("alarmed/published:{}", fooled)
if fooled:
    report.figure(
        plots.intervals({"published rule": fooled}, "Events with a false alarm"),
        "The share of each daily activity that raises a false alarm, with 95% intervals.",
        {"False alarms": fooled},
    )

# %% [markdown]
# A higher threshold trades false alarms for missed falls. Drag it, and look for a setting that you
# would be willing to wear.

# %% tags=["hide-input"]
swept = events.sweep(recordings, alarms, range(3, 41))
report.slider(
    {
        level: {
            "Falls found": own.sensitivity(),
            "Daily activities with a false alarm": own.alarmed(*fooled),
        }
        for level, own in swept.items()
    },
    "Threshold",
    "m/s²",
    threshold_ms2,
    "The published rule at each threshold, on this run's recordings.",
)

# %% [markdown]
# ### What the paper leaves open
#
# The paper names no sample rate, yet "three samples in a row" is 15 ms at 200 Hz and 150 ms at
# 20 Hz, and an impact is brief. Nor does it say whether its magnitude includes gravity, which is
# worth 9.8 of the threshold's 15 m/s². Its plots go below zero, so we take gravity to be
# subtracted. Here are both readings, with samples dropped to imitate slower sensors.

# %% tags=["hide-input"]
native_hz = round(recordings[0].rate_hz)
rates = [native_hz / 2**n for n in range(5) if n == 0 or native_hz / 2**n >= 10]
curves = {}
for reading in ("subtracted", "kept"):
    slower = [replace(lenient, gravity=reading, rate_hz=hz) for hz in (None, *rates[1:])]
    tried = {
        hz: events.sweep(recordings, own, [threshold_ms2])[threshold_ms2]
        for hz, own in zip(rates, events.alarms_of_each(slower, recordings), strict=True)
    }
    for metric in ("sensitivity", "specificity"):
        own = {hz: getattr(result, metric)() for hz, result in tried.items()}
        curves[f"{metric}, gravity {reading}"] = own
        run.add(f"{metric}/gravity-{reading}", own[native_hz])
        run.add_all(f"{metric}/gravity-{reading}:{{}}", {f"{hz:g}hz": e for hz, e in own.items()})
report.figure(
    plots.curves(curves, "Sample rate (Hz)", "Share of events judged rightly", log=True),
    "Sensitivity and specificity against the sample rate, with gravity subtracted or kept. "
    "Bands are 95% intervals.",
    {name: {f"{hz:g} Hz": e for hz, e in own.items()} for name, own in curves.items()},
)

# %% [markdown]
# The direction has open points too: how far from the impact to look, which axis wins when both
# pass, and whether the smoothing feeds on its own output. To judge the direction alone, we hand the
# rule the moment of impact of every fall, whether or not it found that fall.

# %% tags=["hide-input"]
labelled = [(r, event) for r, event in falls if event.direction and r.axes_known]
truth = np.array([event.direction for _, event in labelled], dtype=str)
people = np.array([r.subject for r, _ in labelled], dtype=str)


def direction_accuracy(**changes):
    variant = replace(rule, **changes)
    said = [variant.direction_at(r, event.impact_s) for r, event in labelled]
    return share(gravity_path.is_right(truth, said), people)


readings = {
    "published": direction_accuracy(),
    "x-first": direction_accuracy(winner="x-first"),
    "span-0.1s": direction_accuracy(span_s=0.1),
    "span-2s": direction_accuracy(span_s=2.0),
    "recursive": direction_accuracy(recursive=True),
}
run.add_all("direction/{}", readings)
names = ["This run's settings", "x goes first", "Within 0.1 s", "Within 2 s", "Recursive smoothing"]
if labelled:
    report.table(
        {"Right direction": dict(zip(names, readings.values(), strict=True))},
        f"The direction of {len(labelled):,} falls under each reading of the rule.",
    )

# %% [markdown]
# ## Which claims hold

# %% tags=["hide-input"]
recognised = {way: cells["recognition"] for way, cells in by_direction.items()}
running = [kind for kind in fooled if "jog" in kind or "run" in kind]
run.judge(
    Claim(
        "About 93% of falls are found and given the right direction.",
        [reaches("Recognised", overall["recognition"], run.printed["recognition/published"])],
    ),
    Claim(
        "The threshold misses only a few falls in a hundred.",
        [above("Found", detection["sensitivity"], 0.90)],
    ),
    Claim(
        "Daily activities stay below the threshold.",
        [above("Quiet", detection["specificity"], 0.90)],
    ),
    Claim(
        "Running stays below the threshold.",
        [above("Quiet", published.right(*running), 0.90)] if running else [],
        "The data set has no running.",
    ),
    Claim(
        "Forward falls are recognised best.",
        [
            above(f"Forward less {way}", recognised["forward"] - other)
            for way, other in recognised.items()
            if way != "forward" and "forward" in recognised
        ],
    ),
    Claim(
        "Falls to the left and right are told apart.",
        [
            reaches(way.capitalize(), recognised[way], run.printed[f"recognition/published:{way}"])
            for way in ("left", "right")
            if way in recognised
        ],
        "The data set does not say which side a lateral fall went to.",
    ),
)

# %% [markdown]
# ## Going further: follow gravity
#
# A peak is one instant, and often the wrong one: a knee or a hand lands first, and people twist as
# they go down. Gravity tells the whole story, as it moves from the vertical axis to whichever side
# ends up on top. We average the acceleration over each fifth of a second around the impact, and
# give that path to a classifier. It is tested on each person in turn, after training on the rest.
# The kind of classifier (trees, a kernel machine or a linear model) is chosen among the rest too.

# %%
improved = share([], [])
if len(set(people)) > 1 and len(people) - max(np.unique(people, return_counts=True)[1]) >= 3:
    paths, sides = zip(
        *(gravity_path.gravity_path(r, event.impact_s, placement) for r, event in labelled),
        strict=True,
    )
    model = gravity_path.model(trees, seed)
    tested = folds.by_person(model, np.array(paths), gravity_path.sideless(truth), people)
    said = np.where(tested.predicted == "lateral", sides, tested.predicted)
    right = gravity_path.is_right(truth, said)
    improved = share(right, people)

# %% tags=["hide-input"]
if improved.n:
    gain = improved - readings["published"]
    ours = {way: share(right[truth == way], people[truth == way]) for way in by_direction}
    run.add_all("direction/improved:{}", ours)
    run.add("direction/improved", improved)
    run.add("gain/improved", gain)
    report.table(
        {"Right direction": {**ours, "all falls": improved, "gain over the published rule": gain}},
        "Our classifier on people it has not seen. Like the rule above, it is handed the impact.",
    )
    run.aim(("The right direction, by person", improved, 0.90))
else:
    report.note("Learning the direction needs falls of known direction from two people or more.")

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
run.finish(
    f"The rule finds **{detection['sensitivity']}** of falls, and raises a false alarm in "
    f"**{published.alarmed(*fooled)}** of other events. "
    + (
        f"It both finds a fall and names its direction in {overall['recognition']} of cases, where "
        f"the paper reports {run.printed['recognition/published']:.0%}. Given the impact, its "
        f"direction is right for {readings['published']} of falls, and ours for {improved}."
        if improved.n
        else "Direction cannot be tested on this data."
    )
)

# %% [markdown]
# ## Exercises
#
# Each exercise runs on its own, on simulated people.
#
# ### 1. Move the threshold
#
# Score the rule at 8, 15 and 25 m/s². Before you run it, say which of sensitivity and specificity
# can only fall as the threshold rises.

# %%
import numpy as np

from fallbook import report
from fallbook.evaluation import events
from fallbook.exercises import check
from fallbook.methods.threshold_peak import ThresholdPeak
from fallbook.simulation import simulate

practice = simulate("falls", people=2)

# %% tags=["solution"]
for level in (8, 15, 25):
    result = events.score(ThresholdPeak(threshold_ms2=level), practice)
    report.say(
        f"On simulated people at {level} m/s²: sensitivity {result.sensitivity().value:.0%}, "
        f"specificity {result.specificity().value:.0%}."
    )

# %% [markdown]
# ### 2. Count samples in a row
#
# Write `longest_run`, which gives the greatest number of consecutive values above a threshold.


# %% tags=["solution"]
def longest_run(values, threshold):
    # BEGIN SOLUTION
    longest = current = 0
    for value in values:
        current = current + 1 if value > threshold else 0
        longest = max(longest, current)
    return longest
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: longest_run([16, 17, 3, 20, 21, 22], 15), 3, "A run can end with the signal."),
    (lambda: longest_run([16, 2, 16, 2, 16], 15), 1, "A low value starts the count again."),
    (lambda: longest_run([15, 15], 15), 0, "A value must be above the threshold."),
)

# %% [markdown]
# ### 3. Write a better direction rule
#
# Write `direction_at_rest`. It gets the acceleration in g after a fall, as rows of x (forward),
# y (left) and z (up). Return `"forward"`, `"backward"`, `"left"` or `"right"`. Remember that a
# still sensor reads +1 g on the axis that points at the ceiling.


# %% tags=["solution"]
def direction_at_rest(after):
    # BEGIN SOLUTION
    x, y, _ = np.median(after, axis=0)
    if abs(x) >= abs(y):
        return "backward" if x > 0 else "forward"
    return "right" if y > 0 else "left"
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: direction_at_rest(np.array([[0.9, 0.2, 0.1]])), "backward", "The chest faces up."),
    (lambda: direction_at_rest(np.array([[-0.9, 0.3, 0.0]])), "forward", "The chest faces down."),
    (lambda: direction_at_rest(np.array([[0.3, 0.9, 0.0]])), "right", "The left side is on top."),
    (
        lambda: direction_at_rest(np.array([[6, 0, 0], [0, -1, 0], [0, -1, 0], [0, -1, 0]])),
        "left",
        "One bounce should not decide it: use the median.",
    ),
)

# %% [markdown]
# ### Quiz
#
# **A detector is tested on 400 falls and nothing else, and finds them all. What do you know about
# its false alarms?**

# %% [markdown] tags=["solution"]
# Nothing. An alarm that never stops ringing scores the same.

# %% [markdown]
# **Why can the same rule miss more falls on a slower sensor?**

# %% [markdown] tags=["solution"]
# Three samples last longer at a lower rate, and an impact may be over before the third. The
# 5-point median also erases any peak that is shorter than three samples.

# %% [markdown]
# **With gravity kept in the magnitude, how much extra acceleration passes 15 m/s²?**

# %% [markdown] tags=["solution"]
# About 5.2 m/s² upwards, since standing still already reads 9.8 m/s².
