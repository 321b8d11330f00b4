# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # How often does a fall alarm cry wolf?

# %% [markdown]
# In a laboratory, a volunteer falls every few minutes. At home, someone may fall once a year, and
# the alarm must keep quiet through everything else. An alarm that rings each day for nothing ends
# up in a drawer, where it finds no falls at all.
#
# None of the [five papers](../../bibliography.md#the-five-papers) gives a rate of false alarms by the
# hour. So this lesson is a test of our own, and no verdict on them. We run
# their rules over hours in which nobody falls, and work out what the result would mean to a wearer.
#
# ## Set up
#
# The book uses two data sets that were recorded for another purpose. In [HAPT](../dataset/hapt.ipynb),
# people with a phone on the waist walk, climb stairs, sit and lie down. In
# [DSADS](../dataset/dsads.ipynb), people with a sensor on the chest also run, row and play basketball.
# **These are scripted hours, and not real days.** Nobody sleeps, cooks or rides a bus.
#
# With no data on the machine, the lesson runs on simulated people. To make it real, run
# `fallbook data fetch NAME` for `hapt`, `dsads` and `sisfall`, and set `dataset` to `"all"`.

# %% tags=["parameters"]
from fallbook.lesson import declare, start

declare()
dataset: str = "simulated"  # One data set, or all for the two with no falls.
min_peak_g: float = 2.0  # The level at which our first rule rings. [1 to 16 g]
sensitivity: str = "normal"  # How readily our network rings. [low | normal | high]
hours_a_day: float = 16.0  # How long the sensor is worn. [1 to 24 hours]
falls_a_year: float = 1.0  # How often the wearer falls. [0.01 to 365]
# More parameters
subjects: list[str] = []  # The people to use. With all, write them as hapt:1.
seed: int = 0  # Seeds the simulated people. [0 to 4294967295]
scenario: str = "alarms_lesson"  # The scenario to simulate: a name or a file.
simulated_people: int = 6  # How many people to simulate. [2 to 50 people]

# %%
run = start()

import numpy as np

from fallbook import report
from fallbook.chapters.alarms import steps
from fallbook.evaluation import events
from fallbook.methods.catalogue import detector
from fallbook.methods.detector import Alarm

quiet, found = steps.QuietHours(run.data), run.results
trials = quiet.recordings  # Every trial in which nobody falls.

# %% tags=["remove-cell"]
from fallbook.chapters.alarms import extras, figures
from fallbook.chapters.alarms.steps import PUBLISHED, SLOW_HZ
from fallbook.contents.papers import real_falls
from fallbook.ground.errors import need
from fallbook.report import plots

# %% [markdown]
# `steps` is this chapter's own code, in the folder `notebooks/chapters/alarms`. Most steps return a
# table of results, and `found |= ...` adds that table to all that we have found so far. Most figures are drawn from it.
#
# ## A few quiet minutes
#
# Here are the rules that need no training, each with a link to its lesson. The first five are the papers', at their printed settings. The
# [library](../../manual/library/methods.md) has their code.
#
# | Rule | Rings at |
# |---|---|
# | [swing](../placement/upfall.ipynb) | A dip and then a peak, at 6 samples a second |
# | [threshold](../context/localization.ipynb) | A dip and then a peak, at 10 samples a second |
# | [orientation](../context/localization.ipynb) | The same, and then 10 s of not being upright |
# | [drop](../rehab/sfu.ipynb) | A moment of near weightlessness |
# | [threshold-peak](../direction/sisfall.ipynb) | Three hard samples in a row |
# | [peak-tilt](../transfer/all.ipynb) | A peak above 2.5 g, across which the sensor turns. This rule is our own |
#
# The next cell builds these six, and their false alarms below are counted with it. To try a rule of your own, add a line
# such as `chosen["mine"] = MyRule()`. Any object will do whose `detect(recording)` returns a list of `Alarm`s.

# %% tags=["model"]
def rules(worn):
    """The rules by name, with their settings for the place where the sensor is worn."""
    names = ["swing", "threshold", "drop", "orientation", "threshold-peak", "peak-tilt"]
    chosen = {name: detector(name, worn=worn) for name in names}
    return chosen

# %% [markdown]
# Watch them on one person, who does not fall.

# %% tags=["remove-input"]
rung = steps.example_alarms(rules, quiet)
report.figure(
    figures.session(quiet.example, rung),
    "One recording with no fall in it. Each orange mark is an alarm.",
    title="Two of the rules ring again and again, though nobody falls",
    holds=all(len(rung.get(name, ())) >= 10 for name in ("swing", "threshold")) and not rung.get("peak-tilt"),
    of=quiet.example,
)

# %% [markdown]
# In fairness, the authors of those two rules knew this. They used them as a first step, and added a
# check of the posture, as `orientation` does.
#
# ## Count the alarms
#
# A burst of alarms is one nuisance to the wearer, and not twenty. So the book
# [counts an alarm](../../methods.md#alarms-and-events) only if ten seconds have passed since the last one
# that it counted. Let us try that on the simplest rule there is: ring at every hard sample.
#
# `trial.at("waist")` gives a row of x, y and z for each sample, in g. The one sensor under test goes by that name,
# even where it was worn on the chest.

# %%
def hard_moments(trial):
    magnitude = np.linalg.norm(trial.at("waist"), axis=1)
    return trial.time_s[magnitude > min_peak_g]


def count_alarms(times_s):
    count, last_s = 0, -np.inf
    for time_s in times_s:
        if time_s - last_s >= 10:
            count, last_s = count + 1, time_s
    return count

# %% [markdown]
# Now add up the alarms and the hours. The library does the same, and also gives a
# [95% interval](../../methods.md#intervals) for how much the rate might differ among other people.
# `events.match` compares alarms with falls. Here there are none, so every alarm that it counts is false.

# %%
alarms = sum(count_alarms(hard_moments(trial)) for trial in trials)
hours = sum(trial.duration_s for trial in trials) / 3600
print(f"{alarms:,} false alarms in {hours:.1f} hours, or {alarms / hours:.2f} an hour")

rings = [[Alarm(time_s=t, raised_s=t) for t in hard_moments(trial)] for trial in trials]
by_library = events.match(trials, rings)
found |= steps.first_rule(by_library)
rate = by_library.false_alarms_an_hour()
print("With its interval:", rate)
print("The library agrees:", np.isclose(rate.value, alarms / hours))

# %% [markdown]
# ## Every rule, over every hour
#
# We add `ours`, the small network of the [previous lesson](../transfer/all.ipynb). It was trained
# without the data set that tests it, though we revised its design after seeing its alarms in these sets.
# Every detector gets the trials [joined into streams](../../howto/score.md#how-it-is-scored), as a worn one would.

# %%
outcomes = steps.try_each(rules, sensitivity, quiet.tests)
found |= steps.false_alarm_rates(outcomes)

# %% tags=["remove-input"]
rates = found.each("false_alarms_an_hour/{}", outcomes)
names = {"hapt": "everyday movement (HAPT)", "dsads": "with sport (DSADS)"}
by_set = {names.get(name, name): found.each(f"false_alarms_an_hour/{{}}:{name}", outcomes) for name in quiet.tests}
report.figure(
    figures.rates(by_set),
    "False alarms an hour, with 95% intervals. Each step along the axis multiplies the rate by ten.",
    title="The noisiest detector rings over ten times as often as the quietest",
    holds=max(rates.values()) > 10 * min(rates.values()),
    of=quiet.example,
)
with report.if_testable():
    need({"threshold", "orientation"} <= set(rates), "This part compares the rules `threshold` and `orientation`.")
    report.finding(
        rates["orientation"] < rates["threshold"] / 5,
        f"Checking the posture helps a great deal. It takes the same rule from {rates['threshold']:.0f} false "
        f"alarms an hour (`threshold`) to {rates['orientation']:.0f} (`orientation`).",
        otherwise=f"The same rule raises {rates['threshold']:.0f} false alarms an hour alone (`threshold`), and {rates['orientation']:.0f} with a check of the posture (`orientation`).",
    )

# %% [markdown]
# ## What sets them off

# %%
found |= steps.by_activity(outcomes)

# %% tags=["remove-input"]
kinds = {
    f"{kind} ({name.upper()})" if len(quiet.tests) > 1 else kind: found.each(f"alarmed-{name}/{{}}:{kind}")
    for name in quiet.tests
    for kind in found.each(f"alarmed-{name}/ours:{{}}")
}
noisiest = sorted(kinds, key=lambda kind: -sum(kinds[kind].values()))[:10]
report.figure(
    plots.heatmap({method: {kind: kinds[kind][method] for kind in noisiest} for method in outcomes}, "", ""),
    "The ten activities that ring most. A number is the percentage of spells of that activity with at least one alarm. " + "A spell lasts five minutes in DSADS, and some seconds in HAPT." * (dataset == "all"),
    of=quiet.example,
)
with report.if_testable():
    everyday = next(iter(quiet.tests))
    stairs, rest = found[f"alarmed-{everyday}/threshold:downstairs"], found[f"alarmed-{everyday}/threshold:lie"]
    report.finding(
        stairs > 0.5 and rest < 0.2 and found[f"alarmed-{everyday}/peak-tilt:downstairs"] < 0.1,
        f"`threshold` looks for a dip and then a peak, and a step down a staircase can give both. It rings in {stairs:.0%} "
        "of the trips downstairs. `peak-tilt` wants a hard blow and a turn, and it hardly ever rings there.",
        otherwise=f"`threshold` rings in {stairs:.0%} of the trips downstairs, and in {rest:.0%} of the spells of lying.",
    )

# %% [markdown]
# ## A quiet rule may only be deaf
#
# `threshold-peak` waits for three samples in a row above about 2.5 g. But HAPT's phone reads at most 2 g on each
# axis, and the sensor in DSADS takes only 25 samples a second. Is the rule wise there, or can it just not hear?
# To find out, we take staged falls and runs from a fast, wide sensor, and give the rule a poorer copy of them. The book uses
# [SisFall](../dataset/sisfall.ipynb) for that. We also look for the opposite fault, a sensor that adds alarms.

# %%
found |= steps.poorer_sensors(rules, "threshold-peak", quiet)
found |= steps.dead_sensor(rules, quiet)

# %% tags=["remove-input"]
with report.if_testable():
    fast_hz, falls, running = found["deaf/rate_hz"], found.each("deaf/falls:{}"), found.each("deaf/running:{}")
    sensors = {"recorded": f"{fast_hz:.0f} Hz", "slow": f"{SLOW_HZ} Hz", "narrow": f"{fast_hz:.0f} Hz, cut off at 2 g"}
    report.figure(
        plots.intervals({name: {sensors[sensor]: own[sensor] for sensor in sensors} for name, own in (("falls", falls), ("runs", running))}, "Trials with an alarm"),
        "The rule `threshold-peak` on the same trials, as three sensors would record them.",
        title="With either of the poorer sensors, the rule misses more falls",
        holds=max(falls["slow"], falls["narrow"]) < falls["recorded"] - 0.05,
    )
    report.finding(
        running["slow"] < running["recorded"] / 3 and falls["slow"] < falls["recorded"] / 2,
        f"At {fast_hz:.0f} Hz, as in its own lesson, the rule rings for {running['recorded']:.0%} of the runs. At {SLOW_HZ} Hz three samples span "
        f"{fast_hz / SLOW_HZ:.0f} times as long, and it rings for {running['slow']:.0%}. It has not grown wiser, for the share of falls "
        f"that it finds drops from {falls['recorded']:.0%} to {falls['slow']:.0%}.",
        otherwise=f"From {fast_hz:.0f} Hz to {SLOW_HZ} Hz, the share of runs that ring goes from {running['recorded']:.0%} to {running['slow']:.0%}. The share of falls found goes from {falls['recorded']:.0%} to {falls['slow']:.0%}.",
    )
with report.if_testable():
    added = max(count / max(found[f"dead/left:{rule}"], 1) - 1 for rule, count in found.each("dead/all:{}").items())
    report.finding(
        added > 0.05,
        f"A sensor can add alarms as well. For {found['dead/seconds']:.0f} seconds in all, the one in DSADS reads exactly zero, which looks like "
        f"free fall. The library leaves out that time, and the alarms near it. They would raise a rule's count by up to {added:.0%}.",
        otherwise=f"The sensor in DSADS reads exactly zero for {found['dead/seconds']:.0f} seconds. The library leaves out that time, and the alarms near it.",
    )

# %% [markdown]
# So a count of false alarms means nothing alone. A detector that is switched off scores zero. Always
# set the count beside the share of falls found.

# %% tags=["remove-input"]
with report.if_testable():
    caught = steps.falls_found(rules, sensitivity, quiet)
    where = "The falls are the mean over the previous lesson's six laboratories, some of which have slow or narrow sensors. The hours are this lesson's."
    report.figure(
        figures.trade(rates, caught),
        "The best place is the top left. " + (where if dataset == "all" else "The falls and the hours are both this run's."),
        title="Ringing more often does not mean finding more falls",
        holds="swing" in caught and rates["ours"] < rates["swing"] and caught["ours"] > caught["swing"],
    )

# %% [markdown]
# ## A year with the alarm
#
# Picture someone who wears the sensor all day and falls once a year. Be generous, and suppose that
# the detector finds that fall. When the alarm rings, how likely is it that she has really fallen?

# %%
for method in outcomes:
    false_a_year = steps.rate(outcomes[method]).value * hours_a_day * 365
    found.add(f"false_alarms_a_year/{method}", false_a_year, "")
    found.add(f"false_alarms_a_fall/{method}", false_a_year / falls_a_year, "")
    real = falls_a_year / (falls_a_year + false_a_year)
    print(f"{method:15}{false_a_year / 365:7.1f} false alarms a day; 1 in {1 / real:,.0f} is a fall")

# %% tags=["remove-input"]
a_fall = found["false_alarms_a_fall/ours"]
report.finding(
    a_fall > 100,
    f"At the pace of these hours, our network would ring about {float(f'{a_fall:.2g}'):,.0f} times for each real fall. Nothing is wrong "
    "with the arithmetic. Falls are so rare that a small rate of mistakes, kept up all year, swamps them. "
    "That is why a real device first asks its wearer whether she is all right, and calls for help only if she does not answer.",
    otherwise=f"At the pace of these {hours:.1f} hours, our network would raise {a_fall:,.0f} false alarms for each real fall. A short test can miss rare mistakes, as the next section shows.",
)

# %% [markdown]
# Do not take those figures as a forecast. These scripts are far busier than an older person's day, which
# should make the rates too high. They also lack the cars and dropped phones of real life, which should make
# them too low. We cannot tell which effect is larger.
#
# ## How long must a test be?
#
# Suppose that a detector raises no false alarm at all in your test. It may just have been lucky. If
# alarms come at random, we can work out the highest rate that would still give a silent test one time in twenty.
# If n alarms are due, the chance that none comes is exp(−n).

# %%
expected = -np.log(0.05)  # About 3: if 3 alarms are due, none come 5% of the time.
print(f"Silence for {hours:.1f} hours allows {expected / hours * hours_a_day:.1f} false alarms a day.")

weekly = 1 / (7 * hours_a_day)  # One false alarm a week, as a rate an hour.
print(f"To show fewer than one a week takes {expected / weekly:,.0f} silent hours.")

# %% [markdown]
# This is the *rule of three*: after a silent test, the true rate may still be three alarms in that
# length of time. A test of a few hours can show that a detector is bad, but it cannot
# show that one is good enough to wear.
#
# ## And real falls?

# %% tags=["remove-input"]
first, second = real_falls()["bagala2012"], real_falls()["palmerini2020"]
with report.real_data():
    report.say(
        "Every fall in this book was staged, nearly always by a young volunteer onto a mat. Few studies have had recordings "
        f"of real ones. Bagalà and colleagues (2012) ran {first['algorithms']} published algorithms on {first['falls']} real falls, "
        f"and on average they found only {first['mean_sensitivity']:.0%}. They also raised from {first['false_alarms_a_day'][0]} "
        f"to {first['false_alarms_a_day'][1]} false alarms a day."
    )
    report.say(
        f"Palmerini and colleagues (2020) found over {second['sensitivity_above']:.0%} of {second['falls']} real falls, with "
        f"{second['false_alarms_an_hour']} false alarms an hour. Those are the figures to hold a product against. "
        "Nothing in this book shows that any detector is fit for medical use."
    )

# %% [markdown]
# ## What to take away
#
# - **Ask for false alarms by the hour.** Then multiply by a day and a year, since that is what a
#   wearer lives with.
# - **Ask what else was measured.** A narrow sensor or a gentle script can make any rule look quiet.
# - **Most alarms will be false,** even from a good detector, because falls are rare. Plan for what
#   happens after the alarm.
#
# To see what a stricter network buys, or to try any other [parameter](../../manual/parameters.md):
#
# ```
# fallbook run alarms -p sensitivity low
# ```
#
# The [full record](../../records/alarms.md) has every activity. There are also
# [exercises](../../exercises/alarms.md) and a [glossary](../../glossary.md), and you can
# [score a detector of your own](../../howto/score.md) on the same hours.

# %% tags=["remove-cell"]
found |= extras.narrow_sensor(rules, quiet)
found |= extras.at_the_ends(sensitivity, quiet)
answer, a_day = steps.summary(found, rules), {name: rate * hours_a_day for name, rate in rates.items()}
if steps.are_the_books(rules):
    quietest = min(PUBLISHED, key=a_day.get)
    published = a_day[quietest]
    answer = report.stated(
        min(published, a_day["ours"]) > 1 and min(published, a_day["ours"]) * 365 > 100 * falls_a_year,
        f"Far too often. At the pace of these scripted hours, the quietest published rule, `{quietest}`, would raise **{published:.0f}** false alarms "
        f"a day. Our network, whose design we revised after seeing its alarms in the public sets, "
        f"would still raise **{a_day['ours']:.0f}**. Falls are so rare that nearly every alarm would be false.",
        otherwise=answer,
    )
run.finish(answer)
