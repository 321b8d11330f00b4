"""One run of a notebook: the data it loaded, its results and its verdicts."""

import hashlib
import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fallbook import datasets, papers
from fallbook.datasets.registry import ALL, SIMULATED
from fallbook.errors import FallbookError
from fallbook.evaluation.intervals import Estimate, describe
from fallbook.evaluation.verdicts import Claim, judge
from fallbook.parameters import Parameter, people_by_set
from fallbook.recording import Recording, runs_of
from fallbook.report import display, plots
from fallbook.report.display import Markup
from fallbook.results import MIME

_FIRST_STRANGER = 101


class Run:
    """Collects what a notebook finds. ``fallbook.notebook.start`` makes one."""

    def __init__(
        self, paper: str | None, declared: Mapping[str, Parameter], values: Mapping[str, Any]
    ) -> None:
        self.values = values
        self.results: dict[str, Estimate | float] = {}
        self.claims: list[dict[str, str]] = []
        self.targets: list[dict[str, str]] = []
        self._paper = paper
        self.printed = papers.paper(paper).figures() if paper else {}
        self._data: dict[str, dict[str, Any]] = {}
        self.simulated = display.page.simulated = values.get("dataset", SIMULATED) == SIMULATED
        plots.use_style()
        rows = {
            "Value": {
                _code(name): _code(str(p.shown(values[name]))) for name, p in declared.items()
            },
            "Meaning": {_code(name): p.meaning for name, p in declared.items()},
            "Allowed": {_code(name): p.allowed for name, p in declared.items()},
        }
        display.emit(display.folded("The parameters of this run", display.table_markup(rows, "")))

    def load(
        self, dataset: str | None = None, scenario: str | None = None, strangers: int = 0
    ) -> list[Recording]:
        """The recordings that the parameters ask for, or those of another data set or scenario.

        ``strangers`` simulates that many other people, who appear in no other load: to train on.
        """
        chosen, subjects = self.values["dataset"], self.values.get("subjects", [])
        name = dataset or chosen
        if name == ALL:
            raise FallbookError("This notebook runs on one data set. Name it with `-p dataset`.")
        if name == SIMULATED:
            from fallbook.simulation import simulate

            scenario = scenario or self.values["scenario"]
            own = (chosen == SIMULATED and subjects) or self.values["simulated_people"]
            recordings = simulate(
                scenario,
                people=[str(_FIRST_STRANGER + i) for i in range(strangers)] or own,
                repeats=self.values.get("simulated_repeats", 1),
                seed=self.values["seed"],
            )
            name = f"simulated {scenario}"
        else:
            recordings = datasets.load(name, people_by_set(chosen, subjects).get(name, []))
        data: dict[str, Any] = {
            "people": list(dict.fromkeys(r.subject for r in recordings)),
            "trials": len(recordings),
            "hours": round(sum(r.duration_s for r in recordings) / 3600, 2),
            "fingerprint": fingerprint(recordings),
        }
        self._data[name] = data
        display.note(
            f"Loaded **{name}**: {len(data['people'])} people, {data['trials']:,} trials, "
            f"{data['hours']:g} hours (fingerprint `{data['fingerprint']}`)."
        )
        return recordings

    def table(self, name: str) -> Any:
        """One of the paper's printed tables."""
        return papers.paper(str(self._paper)).table(name)

    def add(self, key: str, result: Estimate | float) -> None:
        """Keep a result. One that the data cannot give, a NaN, is left out."""
        if not math.isnan(result.value if isinstance(result, Estimate) else result):
            self.results[key] = result

    def add_all(self, key: str, results: Mapping[Any, Any]) -> None:
        """Keep several results, with each name in place of ``{}``; two levels fill two of them."""
        for name, result in results.items():
            before, _, after = key.partition("{}")
            if isinstance(result, Mapping):
                self.add_all(f"{before}{name}{after}", result)
            else:
                self.add(f"{before}{name}{after}", result)

    def judge(self, *claims: Claim) -> None:
        """Show and keep the verdict on each of the paper's claims."""
        self.claims = judge(claims)
        display.table(
            [{key.capitalize(): text for key, text in row.items()} for row in self.claims],
            "A claim holds if the whole interval is on its side, and does not hold if the whole "
            "interval is against it. Intervals of differences are paired by person and widened "
            "for the number of comparisons in this table.",
        )

    def aim(self, *targets: tuple[str, Estimate | int, float]) -> None:
        """Show and keep whether our targets are met: a least Estimate, or a greatest count."""
        rows = []
        for text, found, bound in targets:
            if isinstance(found, Estimate):
                aim = "at least " + describe(bound, math.nan, math.nan, found.unit)
                met = found.value >= bound - 1e-12
            else:
                aim, met = f"at most {bound}", found <= bound
            outcome = "met" if met else "missed"
            rows.append({"Target": text, "Aim": aim, "This run": str(found), "Outcome": outcome})
        self.targets += rows
        if rows:
            display.table(rows, "Our own targets, judged by the figure and not by its interval.")

    def finish(self, answer: str) -> None:
        """Show the answer in brief, and leave the results in the notebook for other tools."""
        payload = {
            "answer": display.inline(display.labelled(answer)),
            "data": self._data,
            "results": [self.row(key) for key in self.results],
            "claims": self.claims,
            "targets": self.targets,
        }
        self.payload = payload
        display.emit(f'<p class="fb-answer">{payload["answer"]}</p>', {MIME: payload})

    def row(self, key: str) -> list[Any]:
        """A result as it stands in the results table."""
        result = self.results[key]
        if isinstance(result, Estimate):
            figures = [*map(_rounded, (result.value, *result.interval())), result.n]
        else:
            figures = [_rounded(result), None, None, None]
        return [key, *figures, self.printed.get(key)]


def fingerprint(recordings: Sequence[Recording]) -> str:
    """A short hash of the arrays, whichever files they came from.

    Stage labels are left out, because they are a separate and optional download.
    """
    digest = hashlib.sha256()
    for r in recordings:
        labels = {k: runs_of(v) for k, v in sorted(r.labels.items()) if k != "stage"}
        text = [(k, [(str(a), b, c) for a, b, c in runs]) for k, runs in labels.items()]
        digest.update(repr((r.subject, r.trial, float(r.rate_hz), text)).encode())
        for signals in (r.acceleration, r.tags):
            for place in sorted(signals):
                # Adding zero turns -0.0 into 0.0.
                digest.update(np.ascontiguousarray(signals[place] + 0.0, "<f4").data)
    return digest.hexdigest()[:12]


def _rounded(number: float) -> float | None:
    return round(float(number), 6) + 0.0 if math.isfinite(number) else None


def _code(text: str) -> Markup:
    return Markup(f"<code>{html.escape(text)}</code>")
