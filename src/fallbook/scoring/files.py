"""Save scores: a page, the tables as CSV, the pictures, and a table and methods for a paper."""

import base64
import html
import platform
import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import fallbook
from fallbook.evaluation import delays, events, impacts, streams
from fallbook.ground import outputs
from fallbook.ground.paths import write_text
from fallbook.report.one_file import one_file_page
from fallbook.results import Row, rounded, to_csv
from fallbook.scoring import summary
from fallbook.scoring.curves import Point

if TYPE_CHECKING:
    from fallbook.scoring.scores import Scores

NAMES = (
    *("score.html", "results.csv", "events.csv", "paper.md"),
    *("mistakes.png", "curve.csv", "curve.png"),
)
_OUTCOMES = {
    (True, True): "found",
    (True, False): "missed",
    (False, True): "false alarm",
    (False, False): "quiet",
}
_IN_A_PAPER = ("sensitivity", "specificity", "precision", "f1", "false_alarms_an_hour", "delay_s")


def save(scores: "Scores", folder: Path, force: bool) -> None:
    """Write those of the ``NAMES`` that these scores can fill."""
    from fallbook.scoring import pictures

    with outputs.writing(folder, NAMES, force) as staged:
        images = []
        for name, alt, png in pictures.drawn(scores):
            source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
            images.append(f'<p><img alt="{alt}" width="626" src="{source}"></p>')
            if name in NAMES:
                (staged / name).write_bytes(png)
        title = f"The score of {scores.name}"
        body = f"<h1>{html.escape(title)}</h1>{summary.as_html(scores, images[0])}"
        body += f"{''.join(images[1:])}<h2>Methods</h2><p>{html.escape(methods(scores))}</p>"
        write_text(staged / "score.html", one_file_page(title, body))
        write_text(staged / "results.csv", to_csv([Row._fields, *scores.rows.values()]))
        write_text(staged / "events.csv", to_csv(_events(scores)))
        write_text(staged / "paper.md", _paper(scores))
        if scores.curves:
            rows = [(key, *point) for key, own in scores.curves.items() for point in own]
            write_text(staged / "curve.csv", to_csv([("detector", *Point._fields), *rows]))


def methods(scores: "Scores") -> str:
    """How the figures were made, as a paragraph for a paper."""
    sets = "; ".join(
        f"{summary.named(scores, name)}, {test.placement}, {len(test.people)} people, "
        f"{len(test.recordings):,} trials"
        for name, test in scores.sets.items()
        if name in scores.counted
    )
    seed = next(iter(scores.sets.values())).seed
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "statsmodels"))
    return (
        f"Detectors were scored with fallbook {fallbook.__version__} (Python "
        f"{platform.python_version()}, {libraries}) on one accelerometer from each data set: "
        f"{sets}. Each person's trials were shuffled and joined into unlabelled streams of about "
        f"{streams.STREAM_S / 60:g} minutes (seed {seed}), and alarms in the joins were ignored. "
        f"An alarm found a fall if it lay from {impacts.EARLY_S:g} s before to "
        f"{impacts.LATE_S:g} s after the impact. Every other alarm was false, and those within "
        f"{events.SAME_S:g} s of a counted one were not counted again. The score is the share of "
        "falls found times quietness, each a plain mean over data sets. Where people fall, "
        "quietness is the share of other events with no alarm, with each further false alarm "
        "counted as one more event. Elsewhere it is hours / (hours + false alarms). Delay was "
        f"measured on about {delays.PROBES} found falls a data set, by withholding the signal that "
        f"followed. A detector that needed over {streams.LIVE_S:g} s of it was classed as offline. "
        "The 95% intervals are jackknife intervals over people, and differences are paired. The "
        "network `ours` was trained without each public set that tested it, and is the mean of "
        "seeds 0, 1 and 2 there. Its design was revised after its scores on those sets were seen."
        + "".join(f" {sentence}" for sentence in scores.training)
    )


def _paper(scores: "Scores") -> str:
    metrics = list(dict.fromkeys([scores.ranked_by, *_IN_A_PAPER]))
    rows = [
        ["Detector", *(summary.HEADINGS[name] for name in metrics)],
        ["---"] * (len(metrics) + 1),
    ]
    for key in scores.standings:
        figures = (str(scores.figure(metric, None, key)) for metric in metrics)
        rows.append([_literal(summary.marked(scores, key)), *figures])
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    caption = "Simulated. " * summary.all_simulated(scores) + "Means over the data sets"
    return f"{caption}, with 95% intervals.\n\n{table}\n{_literal(methods(scores))}\n"


def _literal(text: str) -> str:
    """Text in which Markdown finds no markup."""
    return re.sub(r"([\\|<>*_\[\]&])", r"\\\1", " ".join(text.split()))


def _events(scores: "Scores") -> Iterator[tuple]:
    """For each entrant, a row an event, and one for each trial with false alarms outside those."""
    yield (
        *("detector", "dataset", "person", "trial", "kind", "is_fall", "outcome"),
        *("at_s", "alarm_s", "delay_s", "other_alarms"),
    )
    for key in scores.entrants:
        for dataset, (outcomes,) in scores.outcomes[key].items():
            name = summary.named(scores, dataset)
            for row in outcomes.events.itertuples():
                where = key, name, row.person.partition(":")[2], row.trial
                what = row.kind, row.is_fall, _OUTCOMES[row.is_fall, row.alarmed]
                yield *where, *what, *map(rounded, (row.at_s, row.alarm_s, row.delay_s)), 0
            for row in outcomes.trials.query("other_alarms > 0").itertuples():
                where = key, name, row.person.partition(":")[2], row.trial
                times_s = None, rounded(row.first_other_s), None
                yield *where, "", False, "other alarm", *times_s, row.other_alarms
