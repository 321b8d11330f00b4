"""Each paper's headline figure beside ours, read from the main runs' results."""

import html
import math
from dataclasses import dataclass

from fallbook import report
from fallbook.evaluation.verdicts import MARGIN, verdict
from fallbook.papers import papers
from fallbook.publishing.book import Book
from fallbook.publishing.findings import Findings
from fallbook.report import plots
from fallbook.report.display import Markup
from fallbook.terminal import columns


@dataclass(frozen=True)
class Line:
    """One paper. ``ours`` is the value and the ends of its interval."""

    chapter: str
    run: str
    authors: str
    what: str
    printed: float
    ours: tuple[float, float, float]
    ours_text: str
    data: str

    @property
    def verdict(self) -> str:
        """By the same rule as the chapters' claims about a printed figure."""
        return verdict(*self.ours[1:], self.printed - MARGIN, math.inf, self.printed)


def lines(book: Book | None = None) -> list[Line]:
    """A line for each paper whose chapter is in the book."""
    found = Findings(book)
    result = []
    for paper in papers().values():
        if paper.name not in found.book.chapters:
            continue
        run, headline = found.book.runs(paper.name)[0].name, paper.headline
        key = headline.get("ours", headline["key"])
        row = found.row(run, key)
        if row is None or row.low is None or row.high is None:
            continue
        printed, ours = paper.figures()[headline["key"]], (row.value, row.low, row.high)
        words = found.text(run, key), headline["data"]
        result.append(Line(paper.name, run, paper.authors, headline["text"], printed, ours, *words))
    return result


def as_text(book: Book | None = None) -> str:
    """The scorecard for a terminal."""
    rows = [[x.run, x.what, f"{x.printed:.1%}", x.ours_text, x.verdict] for x in lines(book)]
    return columns([["Run", "Headline", "Paper", "Ours (95% interval)", "Verdict"], *rows])


def show_table() -> None:
    """The scorecard on the front page."""
    rows = [
        {
            "Study, and our data against the paper's": Markup(
                f'<a href="runs/{html.escape(x.run)}.html">{html.escape(x.what)}</a>'
                f"<small>{html.escape(x.authors)}. {html.escape(x.data)}.</small>"
            ),
            "Paper": x.printed,
            "Ours": Markup(x.ours_text.replace(" (", "<small>(") + "</small>"),
            "Verdict": x.verdict,
        }
        for x in lines()
    ]
    report.table(rows, "")


def show_figure() -> None:
    """All the headlines in one figure."""
    own = lines()
    fig, ax = plots.canvas(height=2.1)
    rows = range(len(own))
    values, lows, highs = ([100 * x.ours[i] for x in own] for i in range(3))
    ax.hlines(rows, lows, highs, plots.COLOURS[0])
    ax.plot(values, rows, "o", label="ours, with its 95% interval")
    ax.plot([100 * x.printed for x in own], rows, "kD", mfc="none", ms=7, label="paper")
    ax.set_yticks(rows, [x.what for x in own])
    ax.set(xlabel="Score (%)", ylim=(len(own) - 0.5, -0.5))
    plots.legend_above(fig, ax)
    report.figure(
        fig,
        "Each paper's headline figure beside ours. A figure holds if our whole interval is within "
        f"{100 * MARGIN:.0f} points of it or better. Otherwise it does not hold if our whole "
        "interval is below it. On other data, that speaks of the method's reach, not of the "
        "paper's honesty.",
    )
