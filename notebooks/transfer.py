# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Why does a detector fail in someone else's laboratory?

# %% [markdown]
# So far we have tested each method on new people. But those people wore the same sensor on the same
# belt, and fell on the same mat, as the ones that it learned from. Whoever uses your detector will
# have none of those things.
#
# This lesson reproduces no paper. We build a detector that does well at home, carry it to
# other laboratories, and watch it fail. Then we mend it, step by step, until we reach the detector
# behind `fallbook detect`. The rules of the [five papers](../../bibliography.md#the-five-papers) take the
# same test at the end.
#
# ## Set up
#
# Six laboratories staged falls and daily activities, and shared their [recordings](../../datasets.md).
# We read one sensor from each. It is at the waist, except in [MobiFall](../dataset/mobifall.ipynb), where
# it is a phone in a pocket. [SisFall](../dataset/sisfall.ipynb) is our home.
#
# With no data on the machine, the lesson runs in simulated laboratories. To make it real, run
# `fallbook data fetch NAME` for `sisfall`, `sfu`, `upfall` and `umafall`, and set `dataset` to `"all"`.
# Those four are enough. The book's own run adds the other two laboratories, `kfall` and `mobifall`. It also loads
# `hapt` and `dsads`, in which nobody falls, and `weda`, which the full record uses for the wrist.

# %% tags=["parameters"]
from fallbook.lesson import declare, start

declare()
dataset: str = "simulated"  # What to test on: one data set, or all for the public ones.
min_confidence: float = 0.5  # The confidence at which our detectors ring. [0.01 to 0.99]
placement: str = "trunk"  # The sensor to read; trunk is the waist, or else the nearest. [trunk | waist | chest]
seed: int = 0  # Seeds the forests, the trees and the simulated people. [0 to 4294967295]
# More parameters
subjects: list[str] = []  # The people to use. With all, write them as sisfall:SA01.
methods: list[str] = []  # The published detectors to score. [swing | posture | threshold | orientation | learned | drop | threshold-peak]
copies: int = 3  # Altered copies of each trial that our boosted trees train on. [0 to 20]
trees: int = 150  # How many boosted trees. [1 to 2000 trees]
full: bool = False  # Also run the other readings and ablations of the full record.
results_csv: str = ""  # A file to write the results to, for plain papermill.
scenario: str = "laboratory"  # The scenario to simulate for the test: a name or a file.
simulated_people: int = 12  # How many people to simulate for the test. [2 to 50 people]
training_people: int = 12  # How many other simulated people the trees train on. [2 to 50 people]

# %%
run = start()

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GroupKFold, cross_val_predict

from fallbook import report
from fallbook.chapters.transfer import figures, steps, training
from fallbook.chapters.transfer.rivals import PUBLISHED, Rivals
from fallbook.methods.ours.network import kept, layers

sets, found = steps.DataSets(run.data), run.results  # What we work on, and what we find.
labs, home = sets.labs, sets.home  # Each laboratory's trials, and the name of ours.

# %% tags=["remove-cell"]
from fallbook.chapters.transfer import extras
from fallbook.chapters.transfer.claims import claims
from fallbook.report import plots

shown = [lab for lab in labs if lab in (home, "upfall", "mobifall")] if "mobifall" in labs else list(labs)[:3]
examples = {lab: sets.typical_fall(lab) for lab in shown}
example = examples[home]
ways_up, rates_hz = sorted({figures.up_axis(trial).replace("-", "−") for trial in examples.values()}), {trial.rate_hz for trial in examples.values()}

# %% [markdown]
# `steps` is this chapter's own code, in the folder `notebooks/chapters/transfer`. Most steps return a
# table of results, and `found |= ...` adds that table to all that we have found so far. Most figures are drawn from it.
#
# ## One event, three laboratories
#
# Here is a typical fall from each of three laboratories, exactly as a detector receives it.

# %% tags=["remove-input"]
report.figure(
    figures.falls(examples),
    "A fall of middling force from each data set, by someone who was keeping fairly still. Before the impact, the line that lies near 1 g or −1 g is the axis that points up or down.",
    title="The same event looks different in each laboratory",
    holds=len(ways_up) > 1 and len(rates_hz) > 1,
    of=example,
)
report.finding(
    len(ways_up) > 1 and max(rates_hz) > 4 * min(rates_hz),
    f"Look at what differs. The sensors are worn different ways up, so that the upward axis is {' or '.join(ways_up)}. "
    f"And the fastest takes {max(rates_hz):.0f} samples a second, where the slowest takes {min(rates_hz):.0f}.",
    otherwise=f"The upward axis is {' or '.join(ways_up)}, and the sensors take from {min(rates_hz):.0f} to {max(rates_hz):.0f} samples a second.",
)

# %% [markdown]
# ## A detector that does well at home
#
# Let us describe each trial by its hardest moment. We keep the size of that peak, and the
# posture before and after it. A still sensor reads only gravity, so its x, y and z tell the posture.
# The one sensor under test goes by the name `"waist"`, even where it was worn in a pocket.

# %%
def around_the_peak(trial):
    xyz = trial.at("waist")
    magnitude = np.linalg.norm(xyz, axis=1)
    since_s = trial.time_s - trial.time_s[magnitude.argmax()]
    before = np.median(xyz[(since_s >= -3) & (since_s <= 0)], axis=0)
    after = np.median(xyz[(since_s >= 0) & (since_s <= 2)], axis=0)
    return magnitude.max(), before, after


def peak_and_postures(trial):
    peak, before, after = around_the_peak(trial)
    return [peak, *before, *after]

# %% [markdown]
# A [random forest](../../glossary.md) learns to tell falls from those seven numbers. At home we test it
# properly, on people that it has not seen. Then we train it on everyone at home, and send it abroad.
# The score is *balanced accuracy*: the mean of the share of falls found and the share of other
# trials left quiet. Guessing gets 50%.

# %%
def at_home_and_away(describe):
    X = {lab: [describe(trial) for trial in trials] for lab, trials in labs.items()}
    y = {lab: [trial.is_fall for trial in trials] for lab, trials in labs.items()}
    forest = RandomForestClassifier(50, min_samples_leaf=5, random_state=seed)
    people = [trial.subject for trial in labs[home]]
    folds = GroupKFold(min(5, len(set(people))))  # No fold splits one person's trials.
    predicted = {home: cross_val_predict(forest, X[home], y[home], groups=people, cv=folds)}
    forest.fit(X[home], y[home])
    predicted |= {lab: forest.predict(X[lab]) for lab in labs if lab != home}
    return {lab: balanced_accuracy_score(y[lab], predicted[lab]) for lab in labs}


by_axes = at_home_and_away(peak_and_postures)

# %% tags=["remove-input"]
away = sorted((lab for lab in labs if lab != home), key=by_axes.get)
report.figure(
    figures.home_and_away({"peak and postures": by_axes}, home),
    "A forest that learned in one laboratory, and was tested in each.",
    title="Good at home, and far worse in two other laboratories",
    holds=by_axes[home] > 0.9 and len(away) > 1 and by_axes[away[1]] < 0.8,
    of=example,
)
with report.if_testable():
    sets.need_labs()
    turned = [lab for lab in away if not labs[lab][0].axes_known]
    others = [by_axes[lab] for lab in away if lab not in turned]
    report.finding(
        turned and others and max(by_axes[lab] for lab in turned) < min(others) - 0.05,
        "Nothing leaked, and no test at home could have warned us. Where we know how a sensor was mounted, we turn its axes to match those at "
        f"home. The forest does worst just where we could not: in {' and '.join(map(figures.name_of, turned))}.",
        otherwise=f"Away from home, the forest scores from {by_axes[away[0]]:.0%} to {by_axes[away[-1]]:.0%}.",
    )

# %% [markdown]
# The forest was never told what a fall is. It finds whatever separates falls from other trials *at
# home*, and one easy answer is "after a fall, the z axis no longer points up". That is a fact about
# how one laboratory fastened its belt. If the axes are the cause, then hiding them should be the cure.
#
# ## Keep only what is true of falls
#
# Turn a sensor, and its x, y and z all change. But the *length* of a reading stays the same, and so
# does the *angle* between two readings. Let us replace the six posture numbers with one angle: how far
# the sensor turned.

# %%
def peak_and_turn(trial):
    peak, before, after = around_the_peak(trial)
    # The dot product, @, gives the angle. The 1e-9 saves us from dividing by zero.
    cosine = before @ after / (np.linalg.norm(before) * np.linalg.norm(after) + 1e-9)
    return [peak, np.degrees(np.arccos(np.clip(cosine, -1, 1)))]


by_turn = at_home_and_away(peak_and_turn)
found |= steps.forests(sets, postures=by_axes, turn=by_turn)

# %% tags=["remove-input"]
report.figure(
    figures.home_and_away({"peak and postures": by_axes, "peak and turn": by_turn}, home),
    "The same forest and the same trials, with the postures replaced by the angle between them.",
    title="Knowing less, the forest travels better",
    holds=min(by_turn.values()) > min(by_axes.values()) + 0.15,
    of=example,
)
with report.if_testable():
    sets.need_labs()
    report.finding(
        min(by_turn.values()) - min(by_axes.values()) > max(0.15, 3 * abs(by_turn[home] - by_axes[home])),
        f"The worst score rises from {min(by_axes.values()):.0%} to {min(by_turn.values()):.0%}. At home the change is far smaller, from "
        f"{by_axes[home]:.1%} to {by_turn[home]:.1%}. So if we had compared the two at home, as nearly everyone must, we would have missed what matters.",
        otherwise=f"The worst score goes from {min(by_axes.values()):.0%} to {min(by_turn.values()):.0%}.",
    )

# %% [markdown]
# ## From two numbers to a small network
#
# A peak and a turn are so useful that they need no forest. "A peak above 2.5 g, and a turn of 45°" is
# a detector too, which we call the *plain rule*, `peak-tilt`. But it cannot see a softer landing.
# To tell a soft fall from lying down, a detector must see how the movement unfolds.
#
# Our network looks at the six seconds around each *jolt*, which is a peak in the magnitude. It keeps to the lesson above, and reads only
# lengths and angles, as nine signals on a common clock. Here are three of them, for the same three falls.

# %% tags=["remove-input"]
jolts = {lab: figures.hardest_jolt(trial) for lab, trial in examples.items()}
report.figure(
    figures.channels(jolts),
    "Sinking is the speed gained downwards, turn is how far the sensor has moved from its earlier posture, and force is the magnitude, which is 1 g at rest. The network gets each on a squeezed scale.",
    title="Seen this way, the three falls tell one story: sink, turn, hit",
    holds=all(map(figures.sinks_turns_and_hits, jolts.values())),
    of=example,
)

# %% [markdown]
# The network is small enough to run by hand. It is a chain of *layers*, and each does the same
# three things: multiply its inputs by learned *weights*, add a learned *bias*, and replace whatever is
# negative by zero. The first layers slide along the window. They read four moments at a time and step
# on by two, so each leaves about half as many moments, and sees twice as far as the one before.
#
# In the code, `kept` holds the trained weights. The `window` has a row for each moment, and a column for each of the
# nine signals. `ravel` lays four rows end to end, and `@` multiplies them by the weights and adds up.

# %%
network = kept.weights(kept.Entry(without="sisfall")).networks[0]  # It never saw SisFall.
*sliding_layers, summing_layer, last_layer = network
window = figures.hardest_jolt(sets.typical_fall(home))

moments = window
print(f"{len(moments)} moments go in, of {moments.shape[1]} numbers each")
for weights, bias in sliding_layers:
    starts = range(0, len(moments) - 3, 2)
    fours = np.array([moments[start : start + 4].ravel() for start in starts])
    moments = np.maximum(fours @ weights + bias, 0)
    print(f"{len(moments):2} moments are left, of {moments.shape[1]} numbers each")

# %% [markdown]
# The next layer reads all that is left at once, and sums it up in a few numbers. The last turns those into
# one: the *log odds* of a fall, which is positive if a fall is the likelier answer. The formula
# in the first `print` turns them into a confidence from 0 to 1. The library calls log odds *logits*.

# %%
weights, bias = summing_layer
summary = np.maximum(moments.ravel() @ weights + bias, 0)
weights, bias = last_layer
(log_odds,) = summary @ weights + bias

by_library = layers.logits(network, window[None], np)  # One window, with NumPy.
print(f"Its confidence that this is a fall: {1 / (1 + np.exp(-log_odds)):.2f}")
print("The library agrees:", np.allclose(log_odds, by_library, atol=1e-4))

# %% [markdown]
# The [library's detector](../../manual/library/our-methods.md) takes the mean of three such networks. It also
# always rings for a fall that anyone could see: a hard blow, a lasting turn, and then rest.
#
# Now for the real test. For each laboratory, we use weights that learned from the *other* data sets
# only. A worn detector is never told where a trial starts or stops, so we [join the trials](../../howto/score.md#how-it-is-scored)
# into long streams, and an alarm finds a fall only near its impact.
#
# The published detectors, which the [record](../../records/transfer.md) describes, take the same test. So do our
# [boosted trees](../../glossary.md), a simpler model of the same jolts. It would be unfair to let only the network learn, so
# the *tuned rule* is the plain rule with its two settings chosen on the other data sets.

# %%
rivals = Rivals(sets, min_confidence, trees, copies, seed)  # It trains whatever learns.
detectors = ["ours", "trees", "peak-tilt", "tuned", *(methods or PUBLISHED)]
outcomes = rivals.try_on(sets.tests, detectors)

found |= steps.compare_detectors(outcomes, sets)
found |= steps.tuned_rule(rivals, sets)

# %% tags=["remove-input"]
with report.if_testable():
    names = {"our network": "mean", "our trees": "trees", "tuned rule": "tuned", "plain rule": "peak-tilt"}
    means = {name: found[f"balanced/{key}"] for name, key in names.items()}
    published = found.each("balanced/{}", PUBLISHED)
    posture_blind = [published[m] for m in ("swing", "threshold", "drop", "threshold-peak") if m in published]
    report.figure(
        plots.bars(dict(sorted((means | published).items(), key=lambda pair: -pair[1])), "Balanced accuracy, as the mean over the data sets", stressed=["our network"]),
        "Each line is a 95% interval over people. We revised the designs of the network and the trees after seeing their scores on the public sets, and both learned from our simulator. So their figures are probably a little high."
        + ("" if sets.has_labs else " These scores are on the data loaded at the start, and not in the four laboratories."),
        title="Our network and the tuned rule beat every rule that ignores the posture",
        holds=posture_blind and min(means["our network"], means["tuned rule"]) > max(posture_blind),
    )

# %% [markdown]
# A mean can flatter, so we add two harder tests: one for other laboratories, and one for softer falls.

# %%
found |= steps.across_laboratories(outcomes, rivals, sets)
found |= steps.softer_falls(rivals, sets)

# %% tags=["remove-input"]
with report.if_testable():
    lead = found["lead-labs/tuned"]
    leads = f"{100 * lead:+.1f} points, with a 95% interval from {100 * lead.low:+.1f} to {100 * lead.high:+.1f}".replace("-", "−")
    report.finding(
        lead.low < 0 < lead.high,
        "Would the network beat the tuned rule in laboratories that we have not seen? That is a question about laboratories, so they are the "
        f"sample, and we have few of them. Over the {len(labs)} here, its lead is {leads}. The interval includes zero, so we cannot tell.",
        otherwise=f"With laboratories as the sample, the network's lead over the tuned rule is {leads}.",
    )
with report.if_testable():
    soft = found.each("sensitivity/{}:soft")
    report.finding(
        soft["ours"] > max(soft["trees"], soft["tuned"], soft["peak-tilt"]) + 0.02,
        "So why have a network? Staged falls may well land with more force than real ones. Scale each fall to 60% of its "
        f"strength, and the network finds {soft['ours']:.0%} of them. The best of the trees and the two plain rules finds {max(soft['trees'], soft['tuned'], soft['peak-tilt']):.0%}.",
        otherwise=f"With each fall scaled to 60% of its strength, the network finds {soft['ours']:.0%} of them, the trees {soft['trees']:.0%} and the tuned rule {soft['tuned']:.0%}.",
    )

# %% [markdown]
# ## Which part of the training matters?
#
# We did three things to prepare the network for strangers. It learned from several laboratories. It
# learned from *altered copies* of each jolt: softer, slower, clipped, or coming out of a run. And it
# learned from simulated people, who fall in ways that no volunteer did.
#
# Did each of those help? To find out, take one away, train again, and see what is lost. That is called an *ablation*.
# The library keeps the network as each of those trainings left it, so here we need only test them.

# %%
found |= training.ablation(sets, min_confidence)
found |= training.unusual_falls(sets, min_confidence)

# %% tags=["remove-input"]
with report.if_testable():
    parts = {"whole": "everything", "one-laboratory": "one laboratory only", "as-recorded": "no altered copies", "no-simulation": "no simulated people"}
    plain, soft = found.each("ablation/{}:balanced"), found.each("ablation/{}:soft")
    report.figure(
        plots.intervals({"balanced accuracy": {parts[p]: plain[p] for p in parts}, "softened falls found": {parts[p]: soft[p] for p in parts}}, "On the data set left out"),
        "The network with one part of its training taken away, at one seed. A softened fall is a recorded one, scaled to 60% of its strength.",
        title="Altered copies matter more when the falls get softer",
        holds=soft["whole"] - soft["as-recorded"] > abs(plain["whole"] - plain["as-recorded"]),
    )
    with_and_without = f"The network finds {soft['whole']:.0%} of the softened falls with altered copies in its training, and {soft['as-recorded']:.0%} without them."
    if dataset == "simulated":
        report.say(f"{with_and_without} That is a weak test, since both learned from the simulator that made these falls. The book's own run makes it on real ones.")
    else:
        report.finding(
            soft["whole"] - soft["as-recorded"] > 0.05 > abs(plain["whole"] - plain["as-recorded"]),
            f"Without altered copies balanced accuracy changes little, from {plain['whole']:.0%} to {plain['as-recorded']:.0%}. But the share of softened falls found drops from "
            f"{soft['whole']:.0%} to {soft['as-recorded']:.0%}. A test can only reward what it contains.",
            otherwise=with_and_without,
        )
    taught, untaught = found["simulated/ours:slow_fall"], found["simulated/no-simulation:slow_fall"]
    report.finding(
        taught > untaught + 0.2,
        f"The simulated people supply what no volunteer did. With them in its training, the network finds {taught:.0%} of other **simulated** people's "
        f"slow falls, and without them {untaught:.0%}. No data set here has a real slow fall, so we cannot say how much of that carries over.",
        otherwise=f"With simulated people in its training, the network finds {taught:.0%} of other **simulated** people's slow falls, and without them {untaught:.0%}.",
    )
    sets.need_sets("The false alarms of each training are counted in hours with no fall", "hapt", "dsads")
    alarms = found.each("ablation/{}:alarms")
    report.finding(
        alarms["one-laboratory"] > 3 * alarms["whole"] and plain["whole"] - plain["one-laboratory"] < 0.02,
        "Learning from one laboratory alone also costs little balanced accuracy. Its price shows in two further data sets, in which nobody "
        f"falls. There the false alarms rise from {alarms['whole']:.0f} to {alarms['one-laboratory']:.0f}.",
        otherwise=f"Where nobody falls, the whole training gives {alarms['whole']:.0f} false alarms, and one laboratory alone {alarms['one-laboratory']:.0f}.",
    )

# %% [markdown]
# ## Where it still goes wrong
#
# A mean hides things, so look at each laboratory, and then at the mistakes themselves.

# %%
found |= steps.mistakes(outcomes["ours"])

# %% tags=["remove-cell", "study"]
if run.is_full:
    found |= extras.complete(outcomes, rivals, sets)
run.paper.assess(claims(found, sets))

# %% tags=["remove-input"]
with report.if_testable():
    sets.need_labs()
    each = {name: found.each(f"balanced/{method}:{{}}", labs) for name, method in (("our network", "ours"), ("tuned rule", "tuned"))}
    gains = [each["our network"][lab] - each["tuned rule"][lab] for lab in labs]
    report.figure(
        plots.intervals({name: {figures.name_of(lab): score for lab, score in own.items()} for name, own in each.items()}, "Balanced accuracy"),
        "Each laboratory as the one left out, with 95% intervals over its people.",
        title="The gap between our network and the tuned rule depends on the laboratory",
        holds=max(gains) - min(gains) > 0.03,
        of=example,
    )
    expected = found["balanced/new-laboratory:ours"]
    report.finding(
        expected.low < min(each["our network"].values()),
        "What should you expect in one more laboratory? The intervals above speak only of new people in the same ones. If we also allow "
        f"for differences between laboratories, the range is from {expected.low:.0%} to {expected.high:.1%}. It reaches below the worst score that we have seen.",
        otherwise=f"For one more laboratory, allowing for differences between laboratories, the range is from {expected.low:.0%} to {expected.high:.1%}.",
    )
with report.if_testable():
    sets.need_sets("The network's commonest mistakes are looked up in real laboratories", "sfu", "upfall", "kfall")
    lying, knees, chair = found["alarmed/sfu:lie_down"], found["missed/upfall:fall_knees"], found["alarmed/kfall:collapse_into_chair"]
    report.finding(
        lying > 0.3 and knees < chair > 0.2,
        f"Now the mistakes. The network rings for {lying:.0%} of SFU's trials of lying down, and for {chair:.0%} of KFall's collapses into a chair. "
        f"It misses a smaller share of UP-Fall's falls onto the knees, {knees:.0%}. Where it must lean one way, we chose to lean towards finding the fall.",
        otherwise=f"The network rings for {lying:.0%} of SFU's trials of lying down, and misses {knees:.0%} of UP-Fall's falls onto the knees.",
    )

# %% [markdown]
# The six real laboratories all staged their falls, nearly always with young people and a mat. Real falls are harder to
# find. The [next lesson](../alarms/all.ipynb) gives figures for them, and asks what happens in all the hours
# when nobody falls.
#
# ## What to take away
#
# - **New people are not enough.** A score from one laboratory cannot show what a model has learned
#   about that laboratory. Leave out a whole data set.
# - **Give a model only what is true of falls.** Lengths and angles travel, and the names of axes do not.
# - **Train on the cases that you fear,** and test on them too. Balanced accuracy on staged falls can hide those misses.
# - **Set a plain rule beside your model.** It shows how much of the score needed any learning.
#
# To try a stricter network, or any other [parameter](../../manual/parameters.md):
#
# ```
# fallbook run transfer -p min_confidence 0.7
# ```
#
# The [full record](../../records/transfer.md) has the wrist, older people, slow and narrow sensors, and the
# [verdicts](../../methods.md) on our own claims. There are also [exercises](../../exercises/transfer.md) and a
# [model card](../../model-card.md), and you can [score a detector of your own](../../howto/score.md) in the same way.

# %% tags=["remove-cell"]
answer = steps.summary(outcomes, sets)
if (sets.has_labs or dataset == "simulated") and "lead-labs/tuned" in found and "balanced/mean" in found:
    answer = report.stated(
        by_axes[home] > 0.9 and min(by_axes.values()) < 0.8 and min(found["balanced/tuned"], found["balanced/mean"]) > 0.85 and found["lead-labs/tuned"].low < 0,
        f"It learns the laboratory along with the falls: a forest that does well at home scores as little as **{min(by_axes.values()):.0%}** elsewhere. "
        f"A rule of peak and turn, tuned on other data, averages **{found['balanced/tuned']:.1%}**. Our small network, whose design we revised after seeing "
        f"its scores on the public sets, gets **{found['balanced/mean']:.1%}**. That does not show that it would be ahead in a new laboratory.",
        otherwise=answer,
    )
run.finish(answer)
