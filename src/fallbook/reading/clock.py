"""Find the column that tells the time, its unit, and the sample rate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fallbook.reading import dates, words
from fallbook.reading.cells import Cells, numbers
from fallbook.reading.layout import Layout
from fallbook.recording import Array

MAX_RATE_HZ = 10_000
SECONDS_IN = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "min": 60.0, "days": 86_400.0}
DATES, COUNTER = "date and time", "sample number"
COARSE_S = 0.09
"""Under stamps this far apart, equal rows are more likely a sensor at rest than a repeat."""


@dataclass(frozen=True)
class Clock:
    """How to tell the time of each row.

    Attributes:
        column: None if the rows are simply evenly spaced.
        unit: One of ``SECONDS_IN``, or ``DATES``, or ``COUNTER``.
        rate_hz: As the start of the file shows it. None if nothing settles it.
        rate_from: The evidence for the rate.
        step_s: The usual step from one time stamp to the next that differs.
        start: The first time stamp, as it is written.
        backwards: Whether the newest row comes first.
    """

    column: int | None = None
    unit: str | None = None
    rate_hz: float | None = None
    rate_from: str | None = None
    step_s: float = 0.0
    start: str | None = None
    backwards: bool = False

    def seconds(self, cells: Cells, decimal: str) -> Array:
        """The time in each cell of this clock's column."""
        if self.unit == DATES:
            return dates.seconds(cells, dates.date_in(self.start or "") or "")
        scale = 1 / (self.rate_hz or 1) if self.unit == COUNTER else SECONDS_IN[self.unit or "s"]
        return numbers(cells, decimal) * scale


def clocks(table: Mapping[int, Cells], layout: Layout) -> list[Clock]:
    """Every column that could tell the time or count the rows, the most trustworthy first."""
    found = [c for column in table if (c := _as_clock(column, table[column], layout))]

    def trust(clock: Clock) -> tuple[bool, ...]:
        name = layout.names[clock.column or 0]
        return (
            clock.unit != COUNTER,
            not clock.backwards,
            clock.step_s * (clock.rate_hz or 0) < 1.5,
            bool(words.TIME.search(words.plain(name))),
            clock.unit == DATES or words.time_unit(name) is not None,
        )

    return sorted(found, key=trust, reverse=True)


def settle(found: list[Clock], layout: Layout, rate_hz: float | None, chosen: int | None) -> Clock:
    """The clock to use. A given rate comes first, then a time column, then the preamble."""
    if chosen is None:
        found = [clock for clock in found if _is_credible(clock, layout)]
    else:
        found = [clock for clock in found if clock.column == chosen]
    if found and found[0].unit != COUNTER and rate_hz is None:
        return found[0]
    counter = next((clock for clock in found if clock.unit == COUNTER), Clock())
    if rate_hz is not None:
        return replace(counter, rate_hz=rate_hz, rate_from="--rate")
    if layout.rate_hz and layout.rate_hz <= MAX_RATE_HZ:
        return replace(counter, rate_hz=layout.rate_hz, rate_from="preamble")
    return Clock()


def _is_credible(clock: Clock, layout: Layout) -> bool:
    """Latitude and distance rise steadily too, so a number needs its name or its place."""
    name = layout.names[clock.column or 0]
    if clock.unit == DATES or words.TIME.search(words.plain(name)) or not name:
        return True
    return words.kind(name) == "unknown" and (clock.column in (0, 1) or bool(words.time_unit(name)))


def _as_clock(column: int, cells: Cells, layout: Layout) -> Clock | None:
    name = layout.names[column]
    stamps = [text for text in cells[:50].to_pylist() if dates.date_in(text) is not None]
    if stamps:
        values = dates.seconds(cells, dates.date_in(stamps[0]) or "")
    else:
        values = numbers(cells, layout.decimal)
    known = np.flatnonzero(np.abs(values) < 1e20)
    values = values[known]
    steps = np.diff(values)
    moves = steps[steps != 0]
    if len(known) < len(cells) / 2 or not len(moves):
        return None
    named = bool(stamps or words.TIME.search(words.plain(name)))
    rising = np.mean(moves > 0)
    backwards = bool(named and rising < 0.05)
    if not backwards and (rising < (0.7 if named else 0.98) or (not named and len(moves) < 4)):
        return None
    step, period = _pace(-values if backwards else values)
    unit = DATES if stamps else _unit(name, values, step, period)
    if unit is None or (unit == COUNTER and backwards):
        return None
    if unit == COUNTER:
        return Clock(column, COUNTER)
    scale = SECONDS_IN.get(unit, 1.0)
    if not 1e-4 < period * scale * 1.001 < 1e5:
        return None
    start = cells[int(known[0])].as_py().strip()
    return Clock(column, unit, 1 / period / scale, "time column", step * scale, start, backwards)


def _pace(values: Array) -> tuple[float, float]:
    """The usual step between distinct stamps, and the mean step between rows, gaps left out."""
    edges = np.flatnonzero(np.diff(values)) + 1
    # The first stamp may be shared by only part of a batch.
    edges = np.r_[0, edges] if len(edges) < 2 else edges
    steps, rows = np.diff(values[edges]), np.diff(edges)
    if not (steps > 0).any():
        return 1.0, np.inf
    usual = np.abs(steps) <= 4 * np.quantile(steps[steps > 0], 0.95, method="lower")
    return float(np.median(steps[steps > 0])), float(abs(steps[usual].sum()) / rows[usual].sum())


def _unit(name: str, values: Array, step: float, period: float) -> str | None:
    typical, stated = abs(float(np.median(values))), words.time_unit(name)
    whole = bool((values == np.round(values)).all())
    plausible = [unit for unit, s in SECONDS_IN.items() if 1 / MAX_RATE_HZ <= period * s <= 3600]
    if stated in plausible:
        return stated
    for unit in plausible:
        if 1e9 < typical * SECONDS_IN[unit] < 2.5e9 and period * SECONDS_IN[unit] < 2:
            return unit  # Unix time, between 2001 and 2049.
    text = words.plain(name)
    if whole and step == 1 and period > 0.9:
        return COUNTER
    if words.COUNTER.search(text) and not words.TIME.search(text):
        return None
    if period < 1e-5:
        return "days"  # As a spreadsheet counts them.
    # The units are a thousand apart, so just one gives a rate that a wearable could have.
    fitting = (u for u in ("s", "ms", "µs", "ns") if 1.5 < 1 / (period * SECONDS_IN[u]) <= 1500)
    return next(fitting, None)
