"""Choose the rows and columns of a table that hold the acceleration.

Every plausible set of three columns is a candidate. Names narrow them down, and gravity decides.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from fallbook.errors import FallbookError
from fallbook.reading import clock, scale, words
from fallbook.reading.cells import Cells, matching, numbers, trimmed
from fallbook.reading.layout import Layout
from fallbook.reading.sources import NoTableError
from fallbook.recording import Array

Axes = tuple[int, ...]
Rows = tuple[tuple[int, str], ...]
_MAX_SENSORS = 24
_SUMS = {("linear", "gravity"), ("acceleration", "gravity")}


@dataclass(frozen=True)
class Overrides:
    """What the user has settled: ``--rate``, ``--unit`` and ``--columns``."""

    rate_hz: float | None = None
    unit: tuple[str, float] | None = None
    columns: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        rate_hz: float | None,
        unit: str | float | None,
        columns: str | Sequence[str | int] | None,
    ) -> "Overrides":
        """Check what the user gave."""
        if rate_hz is not None and not 0.01 <= rate_hz <= clock.MAX_RATE_HZ:
            raise FallbookError(f"--rate must be from 0.01 to {clock.MAX_RATE_HZ:,} Hz.")
        listed = columns.split(",") if isinstance(columns, str) else columns or ()
        names = tuple(str(name).strip() for name in listed)
        if sum("=" not in name for name in names) not in (0, 3, 4):
            raise FallbookError(
                "--columns takes X,Y,Z or TIME,X,Y,Z, as names or as numbers counted from 1."
            )
        return cls(rate_hz, None if unit is None else scale.parse_unit(unit), names)


@dataclass(frozen=True)
class Choice:
    """One way to take acceleration from a table.

    Attributes:
        plus: The columns of gravity, where it is stored apart and must be added back.
        rows: In a table of several sensors, the columns and values that mark this one's rows.
        rank: Higher is better. It starts with whether falls can be found.
    """

    axes: Axes
    plus: Axes
    rows: Rows
    clock: clock.Clock
    scale: scale.Scale
    rank: tuple[float, ...]
    is_named: bool

    def titles(self, layout: Layout) -> list[str]:
        """The three columns, as a report names them."""
        added = [f" + {layout.title(column)}" for column in self.plus] or [""] * 3
        return [layout.title(column) + more for column, more in zip(self.axes, added, strict=True)]

    def flag(self) -> str:
        """The ``--columns`` that picks this choice."""
        marks = [f"{column + 1}={value}" for column, value in self.rows]
        return ",".join([*(str(column + 1) for column in self.axes), *marks])


def choices(
    table: Mapping[int, Cells], layout: Layout, title: str, given: Overrides
) -> list[Choice]:
    """The candidates in a table, best first. ``title`` is the name of its file or sheet."""
    named = [_column(name, layout) for name in given.columns if "=" not in name]
    if len(named) == 4 and words.TIME.search(words.plain(layout.names[named[3]])):
        named.insert(0, named.pop())
    if len(set(named)) < len(named):
        raise FallbookError("--columns names the same column twice. Give X,Y,Z or TIME,X,Y,Z.")
    marks = [name.partition("=") for name in given.columns if "=" in name]
    marked = tuple((_column(name.strip(), layout), value.strip()) for name, _, value in marks)
    found: list[Choice] = []
    for rows in [marked] if marked else _sensors(table, layout):
        own = selected(table, rows)
        if len(own[0]):
            found += _candidates(own, rows, layout, title, given, named)
        elif marked:
            raise NoTableError("No row at its start has the value given in --columns. Check it.")
    # Beside a named accelerometer, a nameless steady vector is some other sensor.
    found = [choice for choice in found if choice.rank[1] > 0] or found
    return sorted(found, key=lambda choice: choice.rank, reverse=True)


def selected(table: Mapping[int, Cells], rows: Rows) -> Mapping[int, Cells]:
    """The rows of one sensor."""
    if not rows:
        return table
    keep = np.all([matching(table[column], value) for column, value in rows], axis=0)
    return {column: cells.filter(keep) for column, cells in table.items()}


def _column(name: str, layout: Layout) -> int:
    wanted = words.plain(name)
    titles = [words.plain(title) for title in layout.names]
    for options in (titles, [re.split(r" ?[(\[]", title)[0] for title in titles]):
        if wanted and options.count(wanted) == 1:
            return options.index(wanted)
    if name.isdecimal() and 1 <= int(name[:9]) <= len(titles):
        return int(name) - 1
    raise NoTableError(
        f"No single column is called {name!r}. In --columns, give names or numbers from: "
        f"{listing(layout)}."
    )


def listing(layout: Layout) -> str:
    """The columns and their numbers, for a message."""
    shown = [f"{number} {name[:40]}".strip() for number, name in enumerate(layout.names[:30], 1)]
    return ", ".join(shown) + (", …" if len(layout.names) > 30 else "")


def _sensors(table: Mapping[int, Cells], layout: Layout) -> list[Rows]:
    """The marks of each sensor in a long table, where a column says whose row it is."""
    marks = {}
    for column, cells in table.items():
        counted = pc.value_counts(trimmed(cells))
        if not 1 < len(counted) <= 2 * _MAX_SENSORS:
            continue
        values = [each["values"] for each in counted.to_pylist() if each["counts"] > 4]
        kinds = {words.kind(value) for value in values}
        says_sensor = bool(kinds & {"acceleration", "linear"} and kinds & {"other", "gravity"})
        changes = np.count_nonzero(np.diff(cells.dictionary_encode().indices.to_numpy()))
        name = words.plain(layout.names[column])
        is_named = words.SELECTOR.search(name) and not re.search(r"temp|activ|batt|time", name)
        is_axis = any(column in triple for triple in words.triples(layout.names))
        is_word = changes > len(cells) / 4 and bool(kinds & {"acceleration", "linear"})
        if len(values) > 1 and not is_axis and (says_sensor or is_named or is_word):
            marks[column] = trimmed(cells).to_pylist()
    if not marks:
        return [()]
    combinations = list(dict.fromkeys(zip(*marks.values(), strict=True)))[: 2 * _MAX_SENSORS]
    return [tuple(zip(marks, values, strict=True)) for values in combinations]


def _candidates(
    table: Mapping[int, Cells],
    rows: Rows,
    layout: Layout,
    title: str,
    given: Overrides,
    named: list[int],
) -> Iterator[Choice]:
    clocks = [c for c in clock.clocks(table, layout) if c.column not in named[-3:]]
    timing = clock.settle(clocks, layout, given.rate_hz, named[0] if len(named) == 4 else None)
    values = {column: numbers(cells, layout.decimal) for column, cells in table.items()}
    label = " ".join(value for _, value in rows)
    triples = [tuple(named[-3:])] if named else words.triples(layout.names)
    kinds = {axes: _kind(axes, layout, label, title) for axes in triples}
    if named and kinds[triples[0]] in ("other", "gravity", "unknown"):
        kinds = {triples[0]: "acceleration"}
    places: dict[Axes, int] = {}
    if set(kinds.values()) <= {"other"}:
        taken = {c.column for c in clocks} | {c for c, _ in rows} | {c for t in triples for c in t}
        free = [c for c in table if c not in taken and np.isfinite(values[c]).mean() > 0.1]
        free = [c for c in free if not words.TIME.search(words.plain(layout.names[c]))]
        places = _neighbours([c for c in free if np.nanmax(values[c]) > np.nanmin(values[c])])
        places = places or _neighbours(free)
        kinds = {axes: _kind(axes, layout, label, title) for axes in places}
    sums = [(a, b) for a in kinds for b in kinds if (kinds[a], kinds[b]) in _SUMS]
    for axes, plus in [*((axes, ()) for axes in kinds if kinds[axes] != "other"), *sums]:
        readings = np.column_stack([values[column] for column in axes])
        if plus:
            readings = readings + np.column_stack([values[column] for column in plus])
        kind, name = "acceleration" if plus else kinds[axes], layout.names[axes[0]]
        own = _paced(timing, table, readings, layout)
        found = scale.judge(readings, own.rate_hz, name, kind, given.unit)
        if axes in places and name and kind == "unknown" and found.problem:
            continue
        hints = words.plain(f"{name} {label} {title}")
        rank = (
            found.problem is None,
            {"acceleration": 2, "linear": 1}.get(kind, 0),
            not plus and not re.search(r"uncal|\braw\b(?! data)|low.?noise|\bln\b|high.?g", hints),
            places.get(axes, 0) % 3 == 0,
            -round(found.spread, 1) if places and found.gravity else 0,
        )
        yield Choice(axes, plus, rows, own, found, rank, axes not in places)


def _paced(
    timing: clock.Clock, table: Mapping[int, Cells], readings: Array, layout: Layout
) -> clock.Clock:
    """The clock at the rate of these readings, which may fill only some rows, or repeat rows."""
    if timing.rate_from != "time column" or timing.column is None:
        return timing
    stamps = table[timing.column]
    own = np.asarray(np.isfinite(readings).all(axis=1))
    if timing.step_s < clock.COARSE_S:
        same_time = np.diff(timing.seconds(stamps, layout.decimal)) == 0
        own[1:] &= ~(same_time & (readings[1:] == readings[:-1]).all(axis=1))
    if own.all():
        return timing
    again = clock.clocks({timing.column: stamps.filter(own)}, layout)
    rates_hz = [found.rate_hz for found in again if found.unit == timing.unit]
    return replace(timing, rate_hz=rates_hz[0]) if rates_hz else timing


def _neighbours(columns: list[int]) -> dict[Axes, int]:
    """Each three columns side by side, and their place in the run of numbers that they are in."""
    places: dict[Axes, int] = {}
    for first in columns:
        if first + 1 in columns and first + 2 in columns:
            places[first, first + 1, first + 2] = places.get((first - 1, first, first + 1), -1) + 1
    return places


def _kind(axes: Axes, layout: Layout, label: str, title: str) -> str:
    """What three columns measure: by their names, their rows' label, or the file's name."""
    kinds = {words.kind(layout.names[column]) for column in axes}
    if words.kind(label) != "unknown":
        return words.kind(label)
    if kinds != {"unknown"}:
        return "other" if "other" in kinds else kinds.pop() if len(kinds) == 1 else "unknown"
    for text in (title, " ".join(layout.preamble[-200:])[-8000:]):
        if words.ACCELERATION.search(words.plain(text)):
            return "acceleration"
        if words.OTHER_SENSOR.search(words.plain(text)):
            return "other"
    return "unknown"
