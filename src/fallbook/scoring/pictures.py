"""Draw scores: the standings, the curves, and the signal at the worst mistakes."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from fallbook.features.signal import magnitude
from fallbook.report import display, plots
from fallbook.scoring import summary
from fallbook.scoring.curves import calm_sets
from fallbook.scoring.sets import SENSOR, YOURS

if TYPE_CHECKING:
    from fallbook.scoring.scores import Scores

_EACH, _AROUND_S = 3, 4


def drawn(scores: "Scores") -> Iterator[tuple[str, str, bytes]]:
    """Each picture that these scores can fill: its name, its description and its PNG."""
    for name, alt, draw in (
        ("standings.png", "Each detector's figure, with its 95% interval", _standings),
        ("curve.png", "Falls found against false alarms a day", _curves),
        ("mistakes.png", "The signal at the worst mistakes", _mistakes),
    ):
        if fig := draw(scores):
            if summary.all_simulated(scores):
                display.mark_simulated(fig)
            png = io.BytesIO()
            fig.savefig(png, format="png", dpi=200)
            plt.close(fig)
            yield name, alt, png.getvalue()


def _standings(scores: "Scores") -> Figure:
    """The figure that ranks each detector, with its interval. The user's rows are shaded."""
    measure = summary.HEADINGS[scores.ranked_by]
    rows = {summary.marked(scores, key): own for key, own in scores.standings.items()}
    fig = plots.intervals({measure: rows}, measure)
    for row, key in enumerate(scores.standings):
        if key in scores.entrants:
            fig.axes[0].axhspan(row - 0.5, row + 0.5, alpha=0.15)
    return fig


def _curves(scores: "Scores") -> Figure | None:
    """Falls found against false alarms a day, if any entrant gives a confidence."""
    if not scores.curves:
        return None
    fig, ax = plots.canvas(height=3.4)
    for key, points in scores.curves.items():
        _, found, a_day = np.transpose(points)
        ax.plot(a_day, found, "o-", ms=3, label=summary.marked(scores, key))
    where = ", ".join(own.name for own in calm_sets([scores.sets[n] for n in scores.counted]))
    ax.set_xscale("symlog", linthresh=1)
    ax.set(xlabel=f"False alarms a day, at the pace of {where}", ylabel="Falls found")
    ax.set_xlim(left=-0.05)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter(plots.percent())
    plots.legend_above(fig, ax)
    return fig


def _mistakes(scores: "Scores") -> Figure | None:
    """An example of each kind that the first entrant misses most, and that it rings for most."""
    shown = [own for falls in (True, False) for own in islice(_examples(scores, falls), _EACH)]
    if not shown:
        return None
    fig, axes = plots.canvas(len(shown), height=0.9 + 1.2 * len(shown), sharex=True, squeeze=False)
    for ax, (what, dataset, row, at_s) in zip(axes[:, 0], shown, strict=True):
        trials = scores.sets[dataset].recordings
        trial = next(r for r in trials if (r.subject, r.trial) == (row.person, row.trial))
        near = np.abs(trial.time_s - at_s) <= _AROUND_S
        since_s, values = trial.time_s[near] - at_s, trial.at(SENSOR)[near]
        ax.plot(since_s, values, lw=0.9, label=list("xyz"))
        ax.plot(since_s, magnitude(values), "k", lw=0.7, label="magnitude")
        where = f"{summary.named(scores, dataset)}, person {row.person.partition(':')[2]}"
        ax.set(title=f"{display.words(what)} ({where})", ylabel="g")
    ax.set_xlabel("Time from the impact, or from the false alarm (s)")
    plots.legend_above(fig, ax)
    return fig


def _examples(scores: "Scores", is_fall: bool) -> Iterator[tuple[str, str, Any, float]]:
    """What went wrong, its data set, its row of the outcomes and its time.

    There is one for each kind of mistake, and then one a data set for alarms in no event.
    """
    for mistake in (own for own in scores.mistakes if own.is_fall == is_fall):
        rows = scores.outcomes[YOURS][mistake.dataset][0].events
        is_its = (rows.kind == mistake.kind) & (rows.is_fall == is_fall)
        row = rows[is_its & (rows.alarmed != is_fall)].iloc[0]
        what, at_s = ("Missed", row.at_s) if is_fall else ("Rang", row.alarm_s)
        yield f"{what}: {mistake.kind}", mistake.dataset, row, at_s
    for dataset, (outcomes,) in () if is_fall else scores.outcomes[YOURS].items():
        for row in outcomes.trials.dropna(subset="first_other_s").head(1).itertuples():
            yield "Rang in no event", dataset, row, row.first_other_s
