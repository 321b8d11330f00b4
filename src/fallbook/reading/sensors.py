"""Step 4: tell apart the rows of several sensors in one table.

A column marks the sensor if its words say so, or if the data does: where its value changes, the
clock steps back, or the signal leaps and comes back to where it was.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from fallbook.reading.cells import UNIT, Block, Marks, Table
from fallbook.reading.chunks import filled_forward
from fallbook.reading.evidence import dates, vocabulary
from fallbook.reading.sources import NoTableError
from fallbook.reading.stamps import Stamps, find_stamps, unwrapped
from fallbook.recording import Array

HEAD_ROWS = 2000
"""The fewest rows to decide from."""

_MAX_SENSORS, _MAX_NUMBERED = 48, 12
_LEAST_ROWS = 5
_NUMBERED = re.compile(r"-?\d+([.,]0+)?")
_QUANTITY = re.compile(rf"[-+]?\d+(?:{UNIT})?|(\w+[:=] *)?[-+]?\d*[.,]\d+([eE][-+]?\d+)?\D{{0,8}}")
_ACTIVITY = re.compile(r"ing\b|walk|run|jog|\bsit|stand|\blie|fall|jump|stair|\brest|adl|raise")
_TRIAL = re.compile(r"trial|session|\brun\b|\brep|task|activ|phase|class")


@dataclass(frozen=True, eq=False)
class Sensor:
    """The rows of one sensor.

    Attributes:
        head: The first of those rows, from which everything is decided.
        stamps: What may tell their time.
    """

    table: Table
    head: Block
    marks: Marks
    stamps: list[Stamps]

    def rows(self) -> str | None:
        """The marks, as a report names them."""
        return ", ".join(f"{self.table.title(c)} = {value}" for c, value in self.marks) or None

    def free_columns(self) -> list[int]:
        """The columns of numbers that neither tell the time nor mark the sensor."""
        taken = {column for own in self.stamps for column in own.columns} | dict(self.marks).keys()
        free = [c for c in self.head.cells if not vocabulary.is_time(self.table.names[c])]
        filled = [c for c in free if np.isfinite(self.head.numbers(c)).mean() > 0.1]
        return [column for column in filled if column not in taken]


def heads(table: Table, given: Marks) -> Iterator[Block]:
    """The rows to decide from. If they settle nothing, they come again with each later block.

    They are the first block, and the blocks in which a further sensor may begin.
    """
    blocks = table.blocks(given)
    if (head := next(blocks, None)) is None:
        if given:
            raise NoTableError("No row has the value given in --columns. Check it.")
        return
    taken = 1
    while len(head) < HEAD_ROWS and (block := next(blocks, None)):
        head, taken = head.followed_by(block), taken + 1
    if next(blocks, None) and (later := _blocks_with_new_marks(table, head, given)):
        for number, block in enumerate(islice(table.blocks(given), max(later) + 2)):
            head = head.followed_by(block) if later & {number, number - 1} else head
    yield head
    yield from map(head.followed_by, islice(table.blocks(given), taken, None))


def _blocks_with_new_marks(table: Table, head: Block, given: Marks) -> set[int]:
    """Where a column that hardly changes in the first block takes a value that is new."""
    seen = {}
    for column in head.cells.keys() - dict(given):
        is_plain = not vocabulary.NOT_A_SENSOR.search(vocabulary.plain(table.names[column]))
        if is_plain and _may_mark(table, head, column):
            texts, codes = head.texts(column)
            if len(texts) <= 2 or np.count_nonzero(np.diff(codes)) < _MAX_NUMBERED:
                seen[column] = set(texts)
    numbers: dict[int, set[int]] = {column: set() for column in seen}
    for number, block in enumerate(table.blocks(given, list(seen)) if seen else ()):
        for column in list(seen):
            if new := set(block.texts(column)[0]) - seen[column]:
                seen[column] |= new
                numbers[column].add(number)
            if len(seen[column]) > _MAX_SENSORS:
                del seen[column], numbers[column]
    return set(sorted(set().union(*numbers.values()))[:_MAX_NUMBERED])


def find_sensors(table: Table, head: Block, given: Marks, named: Sequence[int]) -> list[Sensor]:
    """Each sensor in some rows. ``given`` and ``named`` are the marks and columns of --columns."""
    triples = [tuple(named[-3:])] if named else vocabulary.triples(table.names)
    axes = [column for triple in triples for column in triple]
    whole = Sensor(table, head, given, find_stamps(table, head, axes))
    # Sensors that are numbered 1, 2, 3 and stored in turn rise too, but in few steps.
    clocks = [s for s in whole.stamps if s.in_seconds or not head.has_few(s.column, _MAX_NUMBERED)]
    taken = {*axes, *named, *(column for own in clocks for column in own.columns)}
    if not (possible := [c for c in head.cells if c not in taken and _may_mark(table, head, c)]):
        return [whole]
    varied = [
        c for c in whole.free_columns() if not head.has_few(c, 4) or any(head.numbers(c) % 1 > 0)
    ]
    threes = [run[first : first + 3] for run in runs_of(varied) for first in range(len(run) - 2)]
    signals = [head.vectors(own) for own in triples or threes[::3]]
    time = _finest(whole.stamps, head)
    coded = {c: head.texts(c) for c in possible}
    marking = [c for c in possible if _tells_apart(table.names[c], *coded[c], time, signals)]
    columns = [np.array(texts)[codes].tolist() for texts, codes in map(coded.__getitem__, marking)]
    counts = Counter(zip(*columns, strict=True))
    found = []
    for values in [values for values in counts if counts[values] >= _LEAST_ROWS][:_MAX_SENSORS]:
        rows = head.marked(marks := tuple(zip(marking, values, strict=True)))
        found.append(Sensor(table, rows, given + marks, find_stamps(table, rows, axes)))
    return found or [whole]


def runs_of(columns: list[int]) -> list[list[int]]:
    """The runs of three or more columns side by side."""
    runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    return [run.tolist() for run in runs if len(run) >= 3]


def _finest(all_stamps: list[Stamps], head: Block) -> Array | None:
    """The clock to tell sensors by. A row number runs on through all of them, so it comes last."""
    clocks = []
    for own in all_stamps:
        values = own.values(head)
        values = unwrapped(filled_forward(values, np.nanmin(values)), own.wrap)
        clocks.append(np.unwrap(values, period=dates.DAY_S) if own.in_seconds else values)
    merits = [(np.mean(steps == 1) < 0.9, np.mean(steps > 0)) for steps in map(np.diff, clocks)]
    return clocks[merits.index(max(merits))] if clocks else None


def _may_mark(table: Table, head: Block, column: int) -> bool:
    """Whether a column may say which sensor a row is from. A measurement or a time does not."""
    name = table.names[column]
    is_axis = any(column in axes for axes in vocabulary.triples(table.names))
    if is_axis or not head.has_few(column, _MAX_SENSORS):
        return False
    if _names_sensors(name, ()):
        return True
    if vocabulary.is_time(name) or vocabulary.ZONE.search(vocabulary.plain(name)):
        return False
    return vocabulary.kind(name) == "unknown" or bool(np.isnan(head.numbers(column)).all())


def _tells_apart(
    name: str, texts: list[str], codes: Array, time: Array | None, signals: Sequence[Array]
) -> bool:
    """Whether a column, with these texts in its rows, says which sensor each row comes from."""
    is_common = np.bincount(codes) >= _LEAST_ROWS
    common = [text for text, keep in zip(texts, is_common, strict=True) if keep and text]
    if len(common) < 2 or set(common) <= set(dates.ZONES):
        return False
    kinds = {kind_of(text) for text in common} - {"unknown"}
    if kinds & {"acceleration", "linear"} and len(kinds) > 1:
        return True
    is_named = _names_sensors(name, common)
    quantities = list(filter(_QUANTITY.fullmatch, common))
    is_text = not quantities
    is_numbered = len(common) <= _MAX_NUMBERED and all(map(_NUMBERED.fullmatch, quantities))
    if not is_named and (not (is_text or is_numbered) or is_common[codes].mean() < 0.98):
        return False

    turns = _Turns(codes, is_common)
    if turns.are_many and any(map(turns.signal_leaps, signals)):
        return True
    # A sample's number within its packet takes turns too, but the signal runs on through it.
    flows = turns.are_many and any(map(turns.signal_flows, signals))
    if flows and not is_named and not is_text:
        return False
    is_activity = bool(_ACTIVITY.search(" ".join(common).lower()))
    is_label = bool(vocabulary.NOT_A_SENSOR.search(vocabulary.plain(name)))
    if time is not None and turns.share_the_time(time):
        # Trials each count from zero. Rows for the same time of day come from different sensors.
        if not is_label or _are_places(common) or time.min() > 100 * np.ptp(time):
            return True
        return turns.are_equal and not is_activity and not _TRIAL.search(vocabulary.plain(name))
    if is_label or flows:
        return False
    if is_named or (is_text and turns.are_regular):
        return True
    return bool(name) and not is_activity and turns.are_copies(time)


class _Turns:
    """The rows of a table as they are written, and as they would be if sorted by a mark."""

    def __init__(self, codes: Array, is_common: Array) -> None:
        self._rows = np.flatnonzero(is_common[codes])
        self._codes = codes[self._rows]
        self._by_mark = self._rows[np.argsort(self._codes, kind="stable")]
        self._changes = np.diff(self._codes) != 0
        self._within = np.diff(np.sort(self._codes)) == 0
        self.are_many = bool(self._changes.sum() > 3 * is_common.sum())
        sizes = np.bincount(codes)[is_common]
        self.are_equal = bool(np.ptp(sizes) <= 0.02 * sizes.max())
        self.are_regular = bool(self._changes.mean() > 0.9)

    def share_the_time(self, time: Array) -> bool:
        """Whether each mark has a clock that runs forward, over the times of the others."""
        across = np.diff(time[self._rows])[self._changes]
        own = np.diff(time[self._by_mark])[self._within]
        if np.mean(own < 0) > 0.02:
            return False
        if self.are_many:
            is_shared = np.mean(across == 0) > 0.4 and np.mean(own == 0) < 0.05
            return bool(is_shared or np.mean(across < 0) > 0.3)
        groups = [time[self._rows[self._codes == code]] for code in np.unique(self._codes)]
        starts, ends = np.array([(group.min(), group.max()) for group in groups]).T
        overlap = ends.min() - starts.max()
        is_one_turn_each = self._changes.sum() == len(groups) - 1
        if is_one_turn_each and np.mean(across < 0) >= 0.5:
            return True
        return bool(np.mean(across < 0) > 0.3 and overlap > 0.8 * (ends - starts).max())

    def are_copies(self, time: Array | None) -> bool:
        """Whether equally long parts follow one another, with no clock that runs through them."""
        if self.are_many or not self.are_equal:
            return False
        if time is None or ((steps := np.diff(time[self._rows])) == 1).all():
            return True
        return bool(0 < 100 * np.median(steps) < steps[self._changes].min())

    def signal_leaps(self, values: Array) -> bool:
        """Whether the signal leaps where the mark changes, and runs smoothly under each mark."""
        known = values[(np.abs(values) < 1e15).all(axis=1)]
        if len(known) < len(values) / 2:
            return False
        steps, own = _steps(values[self._rows]), _steps(values[self._by_mark])[self._within]
        least = max(0.7 * known.var(axis=0).sum(), 0.05**2 * np.square(known).sum(axis=1).mean())
        return bool(steps[self._changes].mean() > least and steps.sum() > 3 * own.sum())

    def signal_flows(self, values: Array) -> bool:
        """Whether the signal is smoother as it is written, as that of one sensor is."""
        own = _steps(values[self._by_mark])[self._within]
        return bool(_steps(values[self._rows]).mean() < 0.8 * own.mean())


def kind_of(mark: str) -> str:
    """What a mark says that its rows measure. A lone letter may just be the sensor's name."""
    return vocabulary.kind(mark) if len(re.sub(r"[\W\d_]", "", mark)) > 1 else "unknown"


def _names_sensors(name: str, values: Sequence[str]) -> bool:
    """Whether a column's name, or the words in it, say that it marks the sensor."""
    text = vocabulary.plain(name)
    if vocabulary.NOT_A_SENSOR.search(text):
        return False
    return bool(vocabulary.SENSOR.search(text)) or _are_places(values)


def _are_places(values: Sequence[str]) -> bool:
    places = {vocabulary.place(value) for value in values if not _ACTIVITY.search(value.lower())}
    return len(places - {None}) > 1


def _steps(values: Array) -> Array:
    return np.nan_to_num(np.square(np.diff(values, axis=0)).sum(axis=1))


def taking_turns(values: Array) -> int | None:
    """How many sensors take turns, row by row, in readings that have no mark to show it."""
    values = values[(np.abs(values) < 1e15).all(axis=1)][:5000]
    if len(values) < 100:
        return None
    least = 0.3**2 * np.median(np.square(values).sum(axis=1))
    to_next = np.quantile(_steps(values), 0.75)
    if to_next < 0.3 * least:
        return None
    for count in range(2, 7):
        # A vibration keeps step with the samples only for a while. Two sensors always do.
        means = [values[turn::count].mean(axis=0) for turn in range(count)]
        apart = np.square(np.ptp(means, axis=0)).sum()
        to_own = np.quantile(np.square(values[count:] - values[:-count]).sum(axis=1), 0.75)
        if apart > least and to_next > 9 * to_own and to_next > 0.3 * apart:
            return count
    return None
