"""Read a file's samples block by block, in constant memory, and keep the account."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from fallbook.errors import FallbookError
from fallbook.features.signal import magnitude
from fallbook.reading import timeline
from fallbook.reading.account import Account
from fallbook.reading.cells import matching, numbers
from fallbook.reading.choice import Choice, Overrides, listing, selected
from fallbook.reading.clock import DATES
from fallbook.reading.layout import SEPARATORS
from fallbook.reading.plan import plan
from fallbook.reading.timeline import Samples
from fallbook.recording import Array

MAX_G = 1000
"""A larger reading is damage to the file, and counts as missing."""
MIN_RATE_HZ = 15
"""The slowest rate at which an impact can be seen."""

_MISSING = ("nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None")
_BINS_PER_G = 1000


class Stream:
    """One pass over a file. After ``samples`` is used up, ``account`` covers the whole file."""

    def __init__(self, path: Path, given: Overrides) -> None:
        self.path = path
        self.plan = plan(path, given)
        self.choice = self.plan.choices[0] if self.plan.choices else None
        self._counts: Counter[str] = Counter()
        self._histogram = np.zeros(32 * _BINS_PER_G, dtype=int)
        self._max_g = self.end_s = self._gaps_s = self._covered_s = 0.0
        self._last_s = np.nan

    def rate_hz(self) -> float:
        """The rate to resample to. Raises if the file cannot give acceleration with gravity."""
        if problems := self._problems():
            raise FallbookError(" ".join(problems))
        assert self.choice and self.choice.clock.rate_hz
        return timeline.grid_rate_hz(self.choice.clock.rate_hz)

    def samples(self) -> Iterator[Samples]:
        """Times from 0, and accelerations in g. Rows with a value missing are left out."""
        if self.choice is None:
            first = self.plan.tables([0])
            self._counts["samples"] = sum(len(table[0]) for table in first)
            return
        clock = self.choice.clock
        for time_s, values in timeline.ordered(self._rows(self.choice), clock, self._counts):
            self.end_s = float(time_s[-1])
            if not (present := ~np.isnan(values[:, 0])).all():
                time_s, values = time_s[present], values[present]
            if len(time_s):
                steps_s = np.diff(time_s, prepend=self._last_s)
                gaps = steps_s > timeline.gap_s(clock.rate_hz or 1)
                usual = steps_s <= timeline.gap_s(clock.rate_hz or 1)
                self._counts.update(gaps=int(gaps.sum()), steps=int(usual.sum()))
                self._gaps_s += float(steps_s[gaps].sum())
                self._covered_s += float(steps_s.sum(where=usual))
                self._last_s = time_s[-1]
                yield time_s, values

    def _rows(self, choice: Choice) -> Iterator[Samples]:
        clock, decimal = choice.clock, self.plan.layout.decimal
        timed = [] if clock.column is None else [clock.column]
        wanted = [*choice.axes, *choice.plus, *timed, *(column for column, _ in choice.rows)]
        numeric = [*choice.axes, *choice.plus, *(timed if clock.unit != DATES else [])]
        ticks = 0
        for whole in self.plan.tables(wanted, [] if choice.rows else numeric, ahead=8):
            table = selected(whole, choice.rows)
            values = np.column_stack([numbers(table[column], decimal) for column in choice.axes])
            if choice.plus:
                values += np.column_stack([numbers(table[c], decimal) for c in choice.plus])
            values /= choice.scale.per_g or 1
            lengths = magnitude(values)
            present = lengths < (MAX_G if choice.scale.per_g else np.inf)
            if timed:
                time_s = clock.seconds(table[timed[0]], decimal) * (-1 if clock.backwards else 1)
                keep = np.abs(time_s) < 1e12
            else:
                # With no clock, a row of missing values holds its place, and a line of text none.
                keep = present
                if not present.all():
                    keep = np.isfinite(values).any(axis=1)
                    keep |= matching(table[choice.axes[0]], *_MISSING)
                time_s = (ticks + np.cumsum(keep) - 1) / (clock.rate_hz or 1)
                ticks += int(keep.sum())
            good = present & keep
            self._counts.update(samples=int(good.sum()), unreadable=int((~good).sum()))
            self._measure(lengths[good & (lengths > 0)])
            values[~present] = np.nan
            yield (time_s, values) if keep.all() else (time_s[keep], values[keep])

    def _measure(self, lengths_g: Array) -> None:
        bins = np.minimum(lengths_g * _BINS_PER_G + 0.5, len(self._histogram) - 1).astype(int)
        self._histogram += np.bincount(bins, minlength=len(self._histogram))
        self._max_g = max(self._max_g, float(lengths_g.max(initial=0)))

    def account(self) -> Account:
        """All that was decided, with the counts so far."""
        source, layout, counts = self.plan.source, self.plan.layout, self._counts
        is_text = source.format.endswith("text")
        account = Account(
            file=str(self.path),
            format=source.format,
            part=source.part or None,
            encoding=self.plan.encoding if is_text else None,
            separator=SEPARATORS[layout.separator] if is_text else None,
            decimal=layout.decimal,
            header_line=layout.header_line,
            samples=counts["samples"],
            problems=tuple(self._problems()),
        )
        if self.choice is None:
            return account
        clock, scale = self.choice.clock, self.choice.scale
        rate_hz = clock.rate_hz
        if clock.rate_from == "time column" and self._covered_s:
            rate_hz = counts["steps"] / self._covered_s
        if rate_hz and rate_hz < MIN_RATE_HZ - 0.5:
            account = replace(account, problems=(*account.problems, too_slow(rate_hz)))
        middle = int(np.searchsorted(np.cumsum(self._histogram), self._histogram.sum() / 2))
        return replace(
            account,
            columns=tuple(self.choice.titles(layout)),
            rows=", ".join(f"{layout.title(c)} = {v}" for c, v in self.choice.rows) or None,
            time_column=None if clock.column is None else layout.title(clock.column),
            time_unit=clock.unit,
            start=clock.start,
            duration_s=round(self.end_s + 1 / rate_hz, 3) if rate_hz else None,
            rate_hz=float(f"{rate_hz:.5g}") if rate_hz else None,
            rate_from=clock.rate_from,
            unit=scale.unit,
            per_g=scale.per_g,
            unit_from=scale.unit_from,
            gravity=scale.gravity,
            median_g=middle / _BINS_PER_G if scale.per_g else None,
            max_g=round(self._max_g, 3) if scale.per_g else None,
            gaps=counts["gaps"] if rate_hz else 0,
            gaps_s=round(self._gaps_s, 3) if rate_hz else 0.0,
            skipped_rows=counts["unreadable"],
            repeats=counts["repeats"],
            notes=tuple(self._notes(self.choice)),
        )

    def _problems(self) -> list[str]:
        if self.choice is None:
            return [
                "No three columns hold acceleration: the names and values point to another "
                "sensor, such as a gyroscope or GPS. Export the accelerometer, or pick X,Y,Z "
                f"with --columns from: {listing(self.plan.layout)}."
            ]
        problems = [self.choice.scale.problem] if self.choice.scale.problem else []
        if self.choice.clock.rate_hz is None:
            problems.append(
                "No column tells the time, and nothing states the sample rate. Give it with --rate."
            )
        if self.choice.clock.backwards:
            problems.append("Its time runs backwards. Sort the rows with the oldest first.")
        return problems

    def _notes(self, choice: Choice) -> Iterator[str]:
        layout = self.plan.layout
        if choice.scale.note:
            yield choice.scale.note
        if choice.scale.unit == "counts" and choice.scale.unit_from == "gravity":
            yield f"Gravity suggests {choice.scale.per_g:g} counts in 1 g: --unit changes that."
        if not choice.is_named:
            yield (
                f"No header names x, y and z, so columns {choice.flag()} were picked by their "
                "values: --columns changes that."
            )
        rivals = [c for c in self.plan.choices[1:] if c.rank == choice.rank and c.rank[0]]
        for rival in rivals[:5]:
            yield (
                f"It has another accelerometer, {rival.titles(layout)[0]}, which was not used. "
                f"For that one, give --columns {rival.flag()}."
            )
        if restarts := self._counts["restarts"]:
            yield (
                f"The clock stepped back {restarts:,} time(s). The parts were joined end to end, "
                "and any time between them is unknown."
            )


def too_slow(rate_hz: float) -> str:
    """The message for a rate below ``MIN_RATE_HZ``."""
    return (
        f"At {rate_hz:.3g} Hz an impact slips between the samples. Record at {MIN_RATE_HZ} Hz or "
        "more, or give the true rate with --rate."
    )
