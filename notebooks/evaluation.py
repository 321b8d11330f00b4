# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # How to evaluate honestly
#
# It is easy to get 99% in this field, and hard to deserve it. Here are four ways to fool yourself,
# each with its cure. This lesson uses simulated people, and needs no download.

# %% [markdown]
# ## What you will learn
#
# - How a test leaks, and how accuracy hides a rare class.
# - Why a wearer counts events and not windows.
# - What 95% specificity means over a day.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # This lesson always simulates. [simulated]
simulated_people: int = 12  # How many people to simulate. [4 to 50 people]
seed: int = 0  # Chooses the simulated people. [0 to 4294967295]

# %% tags=["remove-cell"]
run = start()

# %% [markdown]
# ## Leakage: predicting a coin toss
#
# We record people walking, cut the signal into windows, and give each *person* a label at random:
# tea or coffee. A walk holds no clue to that label, so no honest test can beat chance for long.

# %%
import numpy as np

from fallbook import report
from fallbook.evaluation import events, folds
from fallbook.features.statistics import statistics
from fallbook.features.windows import cut
from fallbook.methods import classifiers
from fallbook.methods.swing import DipThenPeak
from fallbook.simulation import simulate

trials = simulate("upfall", people=simulated_people, seed=seed)
walks = [trial for trial in trials if trial.activity == "walking"]
rows = [statistics(cut(walk.at("waist"), size=18, step=9)) for walk in walks]
counts = [len(own) for own in rows]

drinks = np.random.default_rng(seed).permutation(np.resize(["tea", "coffee"], len(walks)))
X, y = np.vstack(rows), np.repeat(drinks, counts)
people = np.repeat([walk.subject for walk in walks], counts)

forest = classifiers.forest(trees=30, seed=seed)
leaky = folds.mixed(forest, X, y, people, folds=5, seed=seed).accuracy()
report.say(f"With the windows split at random, the forest names the drink in **{leaky}** of them.")

# %% [markdown]
# The forest has learned to recognise each *person*, by their gait and the tilt of their belt, and has
# seen that person's label in training. The cure is to test on people whom it has never met.

# %%
honest = folds.by_person(forest, X, y, people).accuracy()
report.say(f"With each person left out in turn, it scores **{honest}**.")

# %% [markdown]
# The parentheses hold a 95% interval. It is wide because the sample is the people, however many
# windows each gave. Such a score can even fall below 50%: leaving out a tea drinker leaves coffee in
# the majority.
#
# ## Imbalance: the detector that never rings
#
# A fall takes a second or two, so almost no window holds one.

# %%
is_falling = np.concatenate([np.char.startswith(t.labels["activity"].astype(str), "fall")[::18] for t in trials])
silent = 1 - is_falling.mean()
report.say(f"Saying 'no fall' every second is right **{silent:.1%}** of the time, and finds no fall.")

# %% [markdown]
# So report the two kinds of mistake apart. **Sensitivity** is the share of falls that are found, and
# **specificity** the share of everything else that raises no alarm.
#
# ## Events, not windows
#
# A wearer does not care how many windows of a fall were flagged, as long as one was. And a single
# wrong window in a minute of walking is one whole false alarm. Here is one rule, scored both ways.

# %%
rule = DipThenPeak(rate_hz=18, placement="waist")
flagged = np.concatenate([rule.swinging(t.at("waist"))[::18] for t in trials])
by_event = events.score(rule, trials)
scores = {
    "By window": {"Sensitivity": flagged[is_falling].mean(), "Specificity": 1 - flagged[~is_falling].mean()},
    "By event": {"Sensitivity": by_event.sensitivity().value, "Specificity": by_event.specificity().value},
}
report.table(scores, "A dip-then-peak rule on the same recordings, counted in two ways.")

# %% [markdown]
# ## What 95% means over a day
#
# Suppose that a wearer sits, bends, lies down or takes the stairs 200 times a day, and falls twice a
# year. These are assumptions, so try your own.

# %%
movements_a_day, falls_a_year, sensitivity = 200, 2, 0.95

day = {}
for specificity in (0.95, 0.99, 0.999):
    false_a_day = movements_a_day * (1 - specificity)
    true_a_day = sensitivity * falls_a_year / 365
    day[f"{specificity:.1%}"] = {
        "False alarms a day": f"{false_a_day:.1f}",
        "Alarms that are real falls": f"1 in {(false_a_day + true_a_day) / true_a_day:,.0f}",
    }
report.table(report.frame(day).T, "Arithmetic on the assumptions above.", index="Specificity")

# %% [markdown]
# People stop wearing a device that cries wolf, and then its sensitivity is zero. Whenever you meet a
# score, ask: on whom was it tested, what was counted, and how often does that happen in a day?

# %% tags=["remove-cell"]
run.add_all("accuracy/{}", {"random-split": leaky, "by-person": honest, "never-alarm": float(silent)})
run.finish(
    f"A label that is a coin toss scores **{leaky}** with a random split, and {honest} on unseen "
    "people. So test on unseen people, count events, and turn specificity into false alarms a day."
)

# %% [markdown]
# ## Exercises
#
# ### 1. Split by person
#
# Write `leave_out`. It gets the person of each row, and returns the numbers of the training rows and
# of the test rows for one person.

# %%
from fallbook.exercises import check


# %% tags=["solution"]
def leave_out(people, person):
    # BEGIN SOLUTION
    train = [i for i, who in enumerate(people) if who != person]
    test = [i for i, who in enumerate(people) if who == person]
    return train, test
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: leave_out(list("AABCA"), "A")[0], [2, 3], "Training rows come first, and none is A's."),
    (lambda: leave_out(list("AABCA"), "A")[1], [0, 1, 4], "A person's rows need not be together."),
)

# %% [markdown]
# ### Quiz
#
# **You scale the features on all the data, then leave one person out. Is that leakage?**

# %% [markdown] tags=["solution"]
# Yes, though often a mild one: the scaling has seen the test person. Put it in a pipeline, so that it
# is fitted with the model.

# %% [markdown]
# **One study has 5 people and a million windows, and another 30 people and ten thousand. Which says
# more about a new wearer?**

# %% [markdown] tags=["solution"]
# The second. More windows from the same five people describe those five ever more exactly.
