# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # What an accelerometer measures
#
# An accelerometer on a table reads 1 g, and one in free fall reads nothing. Once that makes sense,
# so does every fall detector in this book. This lesson uses simulated people, and needs no download.

# %% [markdown]
# ## What you will learn
#
# - Why a still sensor shows its tilt, and a moving one shows pushes.
# - What a fall looks like, and what else looks like one.
# - What a slow sensor misses.

# %% tags=["parameters", "remove-cell"]
from fallbook.notebook import declare, start

declare()
dataset: str = "simulated"  # This lesson always simulates. [simulated]
seed: int = 0  # Chooses the simulated person. [0 to 4294967295]

# %% tags=["remove-cell"]
run = start()

# %% [markdown]
# ## It feels support, not motion
#
# Inside the chip a tiny mass hangs on springs. Gravity pulls on the mass and its case alike, so it
# stretches nothing. What stretches the springs is whatever *holds the case up* or pushes it about.
# The reading is the acceleration $\vec a$ less gravity $\vec g$:
#
# $$ \vec f = \vec a - \vec g. $$
#
# At rest it is 1 g, pointing at the ceiling. The chip reports it along its own three axes, which in
# this book point forward (x), left (y) and up (z) while the wearer stands.

# %%
import numpy as np

from fallbook import report
from fallbook.features.signal import magnitude, resample
from fallbook.report import plots
from fallbook.simulation import simulate

trials = {trial.activity: trial for trial in simulate("falls", people=1, seed=seed)}
fall = trials["fall_backward"]
waist = fall.at("waist")
report.table(
    {
        "Standing": dict(zip("xyz", waist[:100].mean(axis=0), strict=True)),
        "On the back": dict(zip("xyz", waist[-100:].mean(axis=0), strict=True)),
    },
    "The waist sensor at rest, in g. The axis that points up reads about 1.",
    ".2f",
)

# %% [markdown]
# So a still sensor is a spirit level. It cannot tell which way it faces, how high it is, or how fast
# it is moving steadily. And since nobody wears a sensor quite straight, the other axes are never
# quite zero.
#
# ## A fall: light, then heavy, then turned
#
# As the body goes down, the floor supports less of it, and the magnitude dips below 1 g. The landing
# is a brief, hard push. Afterwards the magnitude is 1 g again, but on another axis.

# %%
report.figure(
    plots.signal(fall, "waist"),
    "The waist sensor during a backward fall.",
    plots.signal_numbers(fall, "waist"),
    ".2f",
)

# %% [markdown]
# Detectors look for these three signs. The trouble is that each also turns up in daily life.

# %%
def signs(trial):
    values = trial.at("waist")
    first, last = values[:100].mean(axis=0), values[-100:].mean(axis=0)
    cosine = first @ last / (np.linalg.norm(first) * np.linalg.norm(last))
    return {
        "Dip (g)": magnitude(values).min(),
        "Peak (g)": magnitude(values).max(),
        "Turn (°)": round(np.degrees(np.arccos(cosine))),
    }


shown = ["fall_backward", "walk", "run", "jump", "sit_quickly", "lie_quickly"]
report.table(report.frame({name: signs(trials[name]) for name in shown}).T, "The three signs, in one trial of each.", ".2f")

# %% [markdown]
# ## A slow sensor misses the peak
#
# An impact lasts some hundredths of a second. A sensor that reads six times a second usually looks
# just before it or just after.

# %% tags=["hide-input"]
figure, ax = plots.canvas()
peaks = {}
for rate_hz, style in ((200, "-"), (18, "o-"), (6, "s-")):
    level = magnitude(resample(waist, fall.rate_hz, rate_hz))
    ax.plot(np.arange(len(level)) / rate_hz, level, style, ms=4, lw=1, label=f"{rate_hz} Hz")
    peaks[rate_hz] = float(level.max())
impact_s = fall.events[0].impact_s
ax.set(xlim=(impact_s - 1, impact_s + 1), xlabel="Time (s)", ylabel="Magnitude (g)")
plots.legend_above(figure, ax)
run.add_all("peak_g/{}hz", peaks)
report.figure(figure, "The same fall at three sample rates.", {"Peak (g)": {f"{hz} Hz": g for hz, g in peaks.items()}}, ".2f")

# %% [markdown]
# A threshold therefore means nothing without the sample rate that it was set at.

# %% tags=["remove-cell"]
run.finish(
    "A still sensor reads 1 g towards the ceiling. A fall is a dip, a peak and a turn: here the "
    f"peak is **{peaks[200]:.1f} g** at 200 Hz, and {peaks[6]:.1f} g at 6 Hz."
)

# %% [markdown]
# ## Exercises
#
# ### 1. Ride a lift
#
# Write `reading_g`: what the upward axis reads, in g, in a lift with a given upward acceleration in
# m/s². Take 1 g as 9.81 m/s².

# %%
from fallbook.exercises import check


# %% tags=["solution"]
def reading_g(upward_ms2):
    # BEGIN SOLUTION
    return 1 + upward_ms2 / 9.81
    # END SOLUTION


# %% tags=["check"]
check(
    (lambda: reading_g(0), 1.0, "A steady lift feels like the ground."),
    (lambda: reading_g(-9.81), 0.0, "The cable has snapped."),
    (lambda: reading_g(0.981), 1.1, "Setting off upwards makes you heavier."),
)

# %% [markdown]
# ### Quiz
#
# **A phone app shows about zero on all three axes while the phone lies on a table. What is going on?**

# %% [markdown] tags=["solution"]
# The app has subtracted its estimate of gravity, and shows "linear acceleration". The tilt is gone
# with it, so record the version that includes gravity.

# %% [markdown]
# **Can a still chest sensor tell lying on a bed from lying on the floor?**

# %% [markdown] tags=["solution"]
# No. It has the same tilt in both, and it does not measure height.
