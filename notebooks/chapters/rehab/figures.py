"""The figures of the lesson ``rehab``."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from fallbook.features.signal import magnitude
from fallbook.ground.errors import need
from fallbook.recording import Array
from fallbook.report import plots
from fallbook.report.plots import COLOURS

from .falls import NO_FALLS
from .features import RANGE_G, RATE_HZ, as_worn
from .stages import fall_stages
from .trials import GAITS, Trials


def windowed(values: Array, window: slice) -> Figure:
    """The signal as the paper's sensor would give it, with the window that was found in it."""
    fig, ax = plots.canvas()
    ax.plot(np.arange(len(values)) / RATE_HZ, values, lw=1.2, label=list("xyz"))
    ax.axvspan(window.start / RATE_HZ, window.stop / RATE_HZ, color="0.9", zorder=0, label="window")
    ax.hlines([-RANGE_G, RANGE_G], 0, len(values) / RATE_HZ, "0.4", ":", label="limit")
    ax.set(xlabel="Time (s)", ylabel="Acceleration (g)")
    plots.legend_above(fig, ax)
    return fig


def gaits(trials: Trials) -> Figure:
    """Every walk and climb, in the flat view of each place's attributes that parts them best."""
    places = ("hip", "foot")
    has_all = trials.is_like_paper and set(places) <= set(trials.sensors)
    need(has_all, "This picture needs walking and stairs, at the hip and the foot.")
    is_gait = np.isin(trials.y, GAITS)
    gait_of = trials.y[is_gait]
    fig, axes = plots.canvas(1, 2, height=2.9, sharex=True, sharey=True)
    for ax, place in zip(axes, places, strict=True):
        view = LinearDiscriminantAnalysis().fit_transform(trials.X[place][is_gait], gait_of)
        for gait, marker in zip(GAITS, plots.MARKERS, strict=False):
            ax.plot(*view[gait_of == gait].T, marker, ms=5.5, alpha=0.8, mew=0, label=gait)
        ax.set(title=f"At the {place}", xticks=[], yticks=[])
    plots.legend_above(fig, axes[0])
    return fig


def stages(trials: Trials) -> Figure:
    """The stages of a typical fall at the hip, and the level below which the paper's rule rings."""
    fallen = [r for r in trials.every_trial if r.is_fall and r.has("hip")]
    need(fallen, NO_FALLS)
    signals = [as_worn(recording, "hip", trials.settings.cutoff_hz) for recording in fallen]
    staged = [fall_stages(values, RATE_HZ) for values in signals]
    lasting_s = np.diff([list(starts_s.values()) for starts_s in staged])
    unusual_s = np.abs(lasting_s - lasting_s.mean(axis=0)).sum(axis=1)
    typical = int(np.lexsort((unusual_s, (lasting_s < 0.1).any(axis=1)))[0])
    values, starts_s = signals[typical], staged[typical]
    fig = shaded_stages(values, RATE_HZ, starts_s)
    ax, drop_g = fig.axes[0], trials.settings.drop_g
    ax.axhline(drop_g, color=COLOURS[1], ls="--", lw=1.2)
    ax.text(starts_s["start"] - 0.95, drop_g + 0.06, f"{drop_g:g} g", color=COLOURS[1])
    ax.set(ylim=(0, 1.08 * magnitude(values).max()))
    return fig


def shaded_stages(values: Array, rate_hz: float, starts_s: Mapping[str, float]) -> Figure:
    """A fall's magnitude, with each stage shaded up to the start of the next."""
    fig, ax = plots.canvas()
    times = list(starts_s.values())
    ax.plot(np.arange(len(values)) / rate_hz, magnitude(values), "k", lw=1)
    for name, start, stop, colour in zip(starts_s, times, times[1:], COLOURS, strict=False):
        ax.axvspan(
            start, stop, color=colour, alpha=0.35, lw=0, label=f"{name}, {stop - start:.2f} s"
        )
    ax.set(xlabel="Time (s)", ylabel="Magnitude (g)", xlim=(times[0] - 1, times[-1] + 1))
    plots.legend_above(fig, ax)
    return fig
