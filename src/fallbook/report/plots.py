"""The book's figures, in one style that colour-blind readers can tell apart."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from fallbook.evaluation.intervals import POINTS, RATE, Estimate
from fallbook.features.signal import magnitude
from fallbook.recording import Recording
from fallbook.report.display import values, words

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#F0E442"]
"""Okabe and Ito's palette."""
MARKERS = "os^vP*Xh"
WIDTH = 7.2


def use_style() -> None:
    """Make every later figure look like the book's."""
    settings = {
        "figure.figsize": (WIDTH, 3.2),
        "figure.constrained_layout.use": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "0.92",
        "legend.frameon": False,
        "text.parse_math": False,
    }
    sns.set_theme("notebook", "whitegrid", COLOURS, "DejaVu Sans", 0.85, rc=settings)


def canvas(rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any) -> tuple:
    """A figure of the page's width, and its axes."""
    use_style()
    return plt.subplots(rows, columns, figsize=(WIDTH, height), **options)


def legend_above(fig: Figure, ax: Axes) -> None:
    """One legend for a figure, where it hides no data."""
    handles, labels = ax.get_legend_handles_labels()
    if ax.legend_:
        ax.legend_.remove()
    fitting = max(min(len(labels), 100 // (max(map(len, labels)) + 8)), 1)
    columns = -(-len(labels) // -(-len(labels) // fitting))  # Rows of about equal length.
    fig.legend(handles, labels, loc="outside upper left", ncols=columns)


def _percent(symbol: str) -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{round(100 * value, 3):zg}{symbol}".replace("-", "−"))


def signal(recording: Recording, placement: str, span_s: Sequence[float] = ()) -> Figure:
    """The three axes of one sensor, and their magnitude."""
    fig, ax = canvas()
    start, stop = (round(max(s, 0) * recording.rate_hz) for s in span_s or (0, 60))
    time_s, readings = recording.time_s[start:stop], recording.at(placement)[start:stop]
    names = ("x (forward)", "y (left)", "z (up)") if recording.axes_known else "xyz"
    for axis, name in enumerate(names):
        ax.plot(time_s, readings[:, axis], lw=1.1, label=name)
    ax.plot(time_s, magnitude(readings), "k", lw=0.8, label="magnitude")
    ax.set(xlabel="Time (s)", ylabel="Acceleration (g)")
    legend_above(fig, ax)
    return fig


def signal_numbers(recording: Recording, placement: str) -> pd.DataFrame:
    """What nbval can check about a plot of a whole trial."""
    readings = pd.DataFrame(recording.at(placement), columns=list("xyz"))
    readings["magnitude"] = magnitude(recording.at(placement))
    return readings.agg(["min", "median", "max"]).rename(index="{} (g)".format)


def intervals(
    series: Mapping[str, Mapping[str, Estimate]],
    xlabel: str,
    paper: Mapping[str, float] | None = None,
) -> Figure:
    """A row for each figure: a dot with its 95% interval for each series, and the paper's value."""
    rows = list(dict.fromkeys(row for own in series.values() for row in own))
    fig, ax = canvas(height=1.2 + len(rows) * (0.14 + 0.1 * len(series)))
    for i, (name, own) in enumerate(series.items()):
        y = np.array([rows.index(row) for row in own]) + (i - (len(series) - 1) / 2) * 0.7 / len(
            series
        )
        colour = COLOURS[i % len(COLOURS)]
        ax.hlines(y, *np.array([e.interval() for e in own.values()]).reshape(-1, 2).T, colour)
        x = [estimate.value for estimate in own.values()]
        ax.plot(x, y, MARKERS[i % len(MARKERS)], color=colour, ms=5, label=words(name))
    if printed := {row: paper[row] for row in rows if paper and row in paper}:
        y = np.array([rows.index(row) for row in printed])
        ax.plot(list(printed.values()), y, "kD", mfc="none", ms=7, label="paper")
    ax.set_yticks(range(len(rows)), [words(row) for row in rows])
    ax.set(xlabel=xlabel, ylim=(len(rows) - 0.5, -0.5))
    units = {estimate.unit for own in series.values() for estimate in own.values()}
    if units & {RATE, POINTS}:
        ax.xaxis.set_major_formatter(_percent("%" if RATE in units else ""))
    if POINTS in units:
        ax.axvline(0, color="k", lw=0.8)
    if len(series) > 1 or printed:
        legend_above(fig, ax)
    return fig


def curves(
    series: Mapping[str, Mapping[Any, Estimate]], xlabel: str, ylabel: str, log: bool = False
) -> Figure:
    """Rates against a setting, each with its 95% band."""
    fig, ax = canvas()
    for i, (name, own) in enumerate(series.items()):
        colour, marker = COLOURS[i % len(COLOURS)], MARKERS[i % len(MARKERS)]
        y = [estimate.value for estimate in own.values()]
        sns.lineplot(x=list(own), y=y, marker=marker, color=colour, label=words(name), ax=ax)
        low, high = np.array([estimate.interval() for estimate in own.values()]).T
        ax.fill_between(list(own), low, high, color=colour, alpha=0.12, lw=0)
    ticks = sorted({x for own in series.values() for x in own})
    ax.set(xlabel=xlabel, ylabel=ylabel, xscale="log" if log else "linear")
    ax.set_xticks(ticks, [f"{x:g}" for x in ticks])
    ax.minorticks_off()
    ax.yaxis.set_major_formatter(_percent("%"))
    legend_above(fig, ax)
    return fig


def heatmap(data: Any, xlabel: str, ylabel: str) -> Figure:
    """A table of rates in percent, darker where higher."""
    shares = 100 * values(data).rename(index=words, columns=words)
    fig, ax = canvas(height=1.9 + 0.27 * len(shares))
    sns.heatmap(
        shares, annot=True, fmt=".0f", cmap="Blues", vmin=0, vmax=100, cbar=False, lw=0.5, ax=ax
    )
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(False)
    plt.setp(ax.get_xticklabels(), rotation=35, ha="right", rotation_mode="anchor")
    plt.setp(ax.get_yticklabels(), rotation=0)
    return fig
