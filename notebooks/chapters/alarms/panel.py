# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# ## Try it yourself
#
# How high must the simple rule's level be, before it is as quiet as the detectors that look at
# posture? And how often would someone have to fall, for half of the alarms to be real?

# %%
from fallbook.evaluation.intervals import an_hour
from fallbook.lab.controls import Slider, panel
from fallbook.report import plots

magnitudes = [np.linalg.norm(trial.at("waist"), axis=1) for trial in trials]
others = {method: steps.rate(outcomes[method]) for method in ("orientation", "peak-tilt", "ours") if method in outcomes}


def draw(min_peak_g, hours_a_day):
    counts = [count_alarms((np.flatnonzero(own > min_peak_g) / trial.rate_hz).tolist()) for own, trial in zip(magnitudes, trials, strict=True)]
    rate = an_hour(counts, [trial.duration_s / 3600 for trial in trials], [trial.subject for trial in trials])
    a_day = {name: own.value * hours_a_day for name, own in {"your rule": rate, **others}.items()}
    fig, ax = plots.canvas(height=2)
    ax.bar_label(ax.barh(list(a_day), list(a_day.values())), fmt="%.1f", padding=3)
    ax.set(xlabel="False alarms a day")
    ax.margins(x=0.15)
    ax.invert_yaxis()
    if not rate.value:
        return fig, "Your rule never rings in these hours. It may now miss falls too, and these hours cannot show that."
    falls = f"{a_day['your rule']:,.1f}" if a_day["your rule"] < 10 else f"{a_day['your rule']:,.0f}"
    return fig, f"For half of your rule's alarms to be real, the wearer must fall **{falls}** times a day."


panel(draw, min_peak_g=Slider("Level (g)", min_peak_g, 1.2, 8, 0.1), hours_a_day=Slider("Hours worn a day", hours_a_day, 1, 24, 1))
