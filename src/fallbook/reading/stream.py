"""Take all of a file through steps 9 to 11 in constant memory, and keep the account."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from fallbook.ground.errors import FallbookError
from fallbook.reading import health, rows, timeline
from fallbook.reading.account import Account
from fallbook.reading.cells import Table
from fallbook.reading.chunks import Follower, Samples, part
from fallbook.reading.evidence import vocabulary
from fallbook.reading.formats.signatures import ACTIGRAPH
from fallbook.reading.line import how_to_read
from fallbook.reading.options import Options
from fallbook.reading.verdict import Reading, Verdict

_LONGEST_GRAVITY_GAP_S = 0.5
_MENDED = {
    "restarts": "The clock stepped back {:,} time(s). The parts were joined end to end, and any "
    "time between them is unknown. If they are from different sensors, save each in a file of its "
    "own.",
    "hours": "The clock moved by exactly an hour at night, which was taken for summer time.",
    "slips": "{:,} stamp(s) were a second off where their fraction rolls over, and were mended.",
    "damaged": "Left out {:,} lone reading(s) as damaged, far from the calm signal around.",
}


class Stream:
    """One pass over a file. After ``samples`` is used up, ``account`` covers the whole file."""

    def __init__(self, path: Path, table: Table, verdict: Verdict) -> None:
        self.path = path
        self.table = table
        self.verdict = verdict
        self.extremes = health.Extremes(verdict.reading.clock.rate_hz if verdict.reading else 0)
        self.end_s = 0.0
        self._tally: Counter[str] = Counter()
        self._gaps_s = self._covered_s = 0.0

    @classmethod
    def of(cls, path: Path | str, options: Options) -> "Stream":
        """The stream of a file's best reading."""
        path = Path(path).expanduser()
        return cls(path, *how_to_read(path, options))

    def rate_hz(self) -> float:
        """The rate to resample to. Raises if the file cannot give acceleration with gravity."""
        if problems := self.problems():
            raise FallbookError(" ".join(problems))
        assert self.verdict.reading
        return timeline.grid_rate_hz(self.verdict.reading.clock.rate_hz)

    def samples(self) -> Iterator[Samples]:
        """Times from 0, and accelerations in g. Rows with a value missing are left out."""
        if (reading := self.verdict.reading) is None:
            self._tally["samples"] = sum(map(len, self.table.blocks(columns=[0])))
            return
        chunks = _in_order(reading, self._tally)
        if reading.plus and reading.plus.head is not reading.head:
            chunks = _with_gravity(chunks, _in_order(reading.plus, Counter()), self._tally)
        gap_s, last_s = timeline.gap_s(1 / reading.clock.period_s), np.empty(0)
        for chunk, lengths_g in health.undamaged(self._from_zero(chunks), reading, self._tally):
            steps_s = np.diff(chunk[0], prepend=last_s)
            gaps_s = steps_s[steps_s > gap_s]
            self._tally.update(gaps=len(gaps_s), steps=len(steps_s) - len(gaps_s))
            self._gaps_s += float(gaps_s.sum())
            self._covered_s += float(steps_s.sum() - gaps_s.sum())
            self.extremes.add(chunk[1], lengths_g)
            last_s = chunk[0][-1:]
            yield chunk

    def _from_zero(self, chunks: Iterator[Samples]) -> Iterator[Samples]:
        origin_s = None
        for time_s, values in chunks:
            origin_s = time_s[0] if origin_s is None else origin_s
            time_s = np.round(time_s - origin_s, 6)
            self.end_s = float(time_s[-1])
            yield part((time_s, values), ~np.isnan(values.sum(axis=1)))

    def account(self) -> Account:
        """All that was decided, with the counts so far."""
        table, reading, tally = self.table, self.verdict.reading, self._tally
        account = Account(
            file=str(self.path),
            format=", ".join((*table.source.layers, table.source.format)),
            part=table.source.part or None,
            encoding=table.encoding,
            separator=table.separator,
            decimal=table.decimal,
            header_line=table.header_line,
            samples=tally["samples"],
            problems=tuple(self.problems()),
        )
        if reading is None:
            return account
        clock, scale, stamps = reading.clock, reading.scale, reading.clock.stamps
        rate_hz = clock.rate_hz
        if clock.rate_from == "time column" and self._covered_s > 0:
            rate_hz = (tally["steps"] + tally["damaged"]) / self._covered_s
        if 0 < rate_hz < health.MIN_RATE_HZ - 0.5:
            account = replace(account, problems=(*account.problems, health.too_slow(rate_hz)))
        limits_g = self.extremes.limits_g().values() if reading.is_accelerometer else ()
        account = replace(
            account,
            columns=reading.titles(),
            rows=reading.rows(),
            time_column=" + ".join(map(table.title, stamps.shown_columns)) if stamps else None,
            time_unit=clock.unit,
            start=table.start or (stamps and stamps.start) or None,
            began=_unix_start(reading) if stamps else vocabulary.stated_start(table.preamble),
            duration_s=round(self.end_s + 1 / rate_hz, 3) if rate_hz else None,
            rate_hz=float(f"{rate_hz:.5g}") or None,
            rate_from=clock.rate_from,
            unit=scale.unit,
            per_g=scale.per_g,
            unit_from=scale.unit_from,
            gravity=scale.gravity,
            median_g=self.extremes.median_g() if scale.per_g else None,
            max_g=round(self.extremes.max_g, 3) if scale.per_g else None,
            gaps=tally["gaps"] if rate_hz else 0,
            gaps_s=round(self._gaps_s, 3) if rate_hz else 0.0,
            skipped_rows=tally["unreadable"],
            repeats=tally["repeats"],
            zero=scale.zero,
            clipped_g=round(min(limits_g), 2) if limits_g else None,
        )
        return replace(account, notes=tuple(filter(None, self._notes(reading, account))))

    def problems(self) -> list[str]:
        """Why falls cannot be found in it, if anything stands in the way."""
        if reading := self.verdict.reading:
            return list(filter(None, (reading.scale.problem, reading.clock.problem)))
        return [
            "No three columns hold acceleration: an axis is missing, or the names and values point "
            "to another sensor, such as a gyroscope or GPS. Export the accelerometer, or pick "
            f"X,Y,Z with --columns from: {self.table.listing()}."
        ]

    def _notes(self, reading: Reading, account: Account) -> Iterator[str | None]:
        yield from (*reading.scale.notes, *self.verdict.notes, reading.clock.note)
        yield from (_MENDED[key].format(self._tally[key]) for key in _MENDED if self._tally[key])
        yield from sorted(self.table.notes)
        if self.table.source.format == ACTIGRAPH and account.gaps:
            yield "An ActiGraph stores nothing while it lies still and sleeps, which leaves gaps."
        if account.clipped_g:
            yield (
                f"The sensor clipped at {account.clipped_g:.3g} g on an axis. A harder impact "
                "reads too low, and its fall may be missed."
            )


def _in_order(reading: Reading, tally: Counter[str]) -> Iterator[Samples]:
    chunks = rows.in_g(reading, tally)
    return timeline.ordered(chunks, reading.clock, tally) if reading.clock.stamps else chunks


def _with_gravity(
    motion: Iterator[Samples], direction: Iterator[Samples], tally: Counter[str]
) -> Iterator[Samples]:
    """Add gravity, as it was at the time of each sample. Where it is unknown, so is the sum."""
    follower = Follower(part(chunk, ~np.isnan(chunk[1].sum(axis=1))) for chunk in direction)
    for time_s, values in motion:
        known_s, known = follower.around(time_s)
        before = np.searchsorted(known_s, time_s - _LONGEST_GRAVITY_GAP_S)
        is_known = before < np.searchsorted(known_s, time_s + _LONGEST_GRAVITY_GAP_S, "right")
        unknown = int(np.isfinite(values[~is_known]).all(axis=1).sum())
        tally.update(samples=-unknown, unreadable=unknown)
        added = [np.interp(time_s, known_s, axis) for axis in known.T] if len(known) else np.nan
        yield time_s, np.where(is_known[:, None], values + np.transpose(added), np.nan)


def _unix_start(reading: Reading) -> str | None:
    """The first row's Unix time, which some apps write beside the seconds since the start."""
    for column, name in enumerate(reading.table.names):
        if name.strip().lower() in ("time", "timestamp", "epoch"):
            first = reading.head.numbers(column)[0]
            for per_second in (1, 1e3, 1e6, 1e9):
                if 1e9 < first / per_second < 4e9:
                    return f"{first / per_second:.3f}"
    return None
