"""Step 5: choose the columns. List every set of three that may hold the acceleration.

Names narrow the candidates down. Each one then goes through the later steps, and ``verdict``
compares them.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fallbook.reading.cells import Block, Table
from fallbook.reading.evidence import gravity, vocabulary
from fallbook.reading.sensors import Sensor, kind_of, runs_of
from fallbook.recording import Array

Axes = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Candidate(Sensor):
    """Three columns, in the rows of one sensor.

    Attributes:
        kind: What words say they hold: ``acceleration``, ``linear``, ``gravity`` or ``unknown``.
        is_named: Whether those are the names of the columns or rows, and not just the file's title.
        offset: For columns that no header calls x, y and z, their place in a run of numbers.
        misfit: How much worse that run falls into sensors if these three are one, from 0.
    """

    axes: Axes
    kind: str
    is_named: bool
    offset: int | None
    misfit: float

    @property
    def values(self) -> Array:
        """The first readings, as they are written."""
        return self.head.vectors(self.axes)

    @property
    def name(self) -> str:
        """The name of the first column, and the marks of the rows."""
        return " ".join([self.table.names[self.axes[0]], *(value for _, value in self.marks)])

    def place(self) -> str | None:
        """Where on the body it was: by a mark, a line above that explains the mark, or a name."""
        texts = []
        for column, value in self.marks:
            is_type = "type" in vocabulary.plain(self.table.names[column])
            lines = () if is_type else self.table.preamble[-200:]
            cells = {line: re.split(r"\s*[;,=\t]\s*|: ", line.strip("#%/ ")) for line in lines}
            texts += [value, *(line for line in lines if value in cells[line])]
        places = map(vocabulary.place, [*texts, self.name, self.table.source.part])
        return next(filter(None, places), None)

    def flag(self) -> str:
        """The value of ``--columns`` that picks this candidate, as it must be typed."""
        marks = [f"{column + 1}={value}" for column, value in self.marks]
        flag = ",".join([*(str(column + 1) for column in self.axes), *marks])
        return flag if re.fullmatch(r"[\w,=.:/+-]*", flag) else f'"{flag}"'


def find_candidates(sensor: Sensor, named: Sequence[int]) -> Iterator[Candidate]:
    """Every plausible set of three columns. ``named`` are those that ``--columns`` gives."""
    table, head = sensor.table, sensor.head
    candidate = partial(Candidate, table, head, sensor.marks, sensor.stamps, offset=None, misfit=0)
    if named:
        axes = tuple(named[-3:])
        is_linear = _kind(sensor, axes)[0] == "linear"
        yield candidate(axes, "linear" if is_linear else "acceleration", True)
        return
    free, triples = sensor.free_columns(), vocabulary.triples(table.names)
    titled = _kind_in_titles(table, len(free))
    in_triples = [column for axes in sorted(triples) for column in axes]
    turning = _rotations(head, in_triples)
    headed = [candidate(axes, *_kind(sensor, axes, titled)) for axes in triples]
    headed = [c for c in headed if c.kind != "other" and (c.is_named or c.axes[0] not in turning)]
    yield from headed

    free = [column for column in free if column not in in_triples]
    free = sorted(set(free) - _rotations(head, free))
    varying = [c for c in free if np.nanmax(head.numbers(c)) > np.nanmin(head.numbers(c))]
    for run in runs_of(varying) or runs_of(free):
        for offset, (axes, misfit) in enumerate(_misfits(head, run)):
            kind, is_named = _kind(sensor, axes, titled)
            if (kind == "acceleration" and is_named) or (kind != "other" and not headed):
                yield candidate(axes, kind, is_named, offset=offset, misfit=misfit)


def _misfits(head: Block, run: list[int]) -> Iterator[tuple[Axes, float]]:
    """How ill each three columns fit their run of numbers, in the points of ``Reading.doubt``.

    A run falls into sensors of three columns, and lone columns such as a temperature. Each way to
    cut it has a cost, and columns that take in parts of two sensors leave only the costly ways.
    """
    values = np.nan_to_num(head.vectors(run))
    decimals = [sum((own.round(n) != own).any() for n in range(4)) for own in values.T]
    # A lone column costs least if it keeps to one level, as a battery's does.
    as_lone = [1 if own.std() < 0.1 * abs(own.mean()) else 3 for own in values.T]
    threes = [slice(first, first + 3) for first in range(len(run) - 2)]
    as_sensor = [
        # A sensor's axes are about equally lively, and are printed alike.
        1.5 * min(gravity.unevenness(values[:, own]), 4) + 3 * (len(set(decimals[own])) > 1)
        for own in threes
    ]
    before = _cheapest_cuts(as_lone, as_sensor)
    after = _cheapest_cuts(as_lone[::-1], as_sensor[::-1])[::-1]
    for own, cost in zip(threes, as_sensor, strict=True):
        yield tuple(run[own]), round(before[own.start] + cost + after[own.stop] - before[-1], 9)


def _cheapest_cuts(as_lone: Sequence[float], as_sensor: Sequence[float]) -> list[float]:
    """The least cost of a run's first 0, 1, 2 and more columns."""
    costs = [0.0]
    for place, lone in enumerate(as_lone):
        as_axis = costs[-3] + as_sensor[place - 2] if place >= 2 else np.inf
        costs.append(min(costs[-1] + lone, as_axis))
    return costs


def _rotations(head: Block, columns: Sequence[int]) -> set[int]:
    """The columns of any rotation matrix or quaternion. Their length is 1, as gravity's is in g."""
    if len(columns) < 4:
        return set()
    values = head.vectors(columns)
    values = values[np.isfinite(values).all(axis=1)]
    values = np.clip(values[:: len(values) // 500 + 1], -2, 2)
    found: set[int] = set()
    for first in range(len(columns) - 8 if len(values) else 0):
        matrices = values[:, first : first + 9].reshape(-1, 3, 3)
        errors = np.abs(matrices @ matrices.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2))
        if np.quantile(errors, 0.95) < 0.03:
            found.update(columns[first : first + 9])
    for first in range(len(columns) - 3 if len(values) else 0):
        parts = values[:, first : first + 4]
        tolerance = min(0.012, 0.03 * np.ptp(parts, axis=0).max())
        whole, *threes = (
            np.abs(np.linalg.norm(own, axis=1) - 1).max() < tolerance
            for own in (parts, parts[:, :3], parts[:, 1:])
        )
        # A direction with a small neighbour is no quaternion, and that neighbour may be an axis.
        if whole and not any(threes):
            found.update(columns[first : first + 4])
    return found


def _kind(sensor: Sensor, axes: Axes, titled: str = "unknown") -> tuple[str, bool]:
    """What three columns measure, and whether their names say so and not just the file's title."""
    kinds = {vocabulary.kind(sensor.table.names[column]) for column in axes}
    marked = kind_of(" ".join(value for _, value in sensor.marks))
    if "other" in kinds or marked != "unknown":
        return "other" if "other" in kinds else marked, True
    if kinds == {"unknown"}:
        return titled, False
    return (kinds.pop(), True) if len(kinds) == 1 else ("unknown", False)


def _kind_in_titles(table: Table, free_columns: int) -> str:
    """What the file's name, or else its preamble, says that it holds."""
    if (kind := vocabulary.kind_in_title(table.source.name)) == "unknown":
        kind = vocabulary.kind_in_title(" ".join(table.preamble[-200:])[-8000:])
    # Where there is room for several sensors, a title may name any of them.
    return "unknown" if kind == "other" and free_columns >= 6 else kind
