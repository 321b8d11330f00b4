"""Read what a program printed, with words or brackets around its numbers, into a table.

Each value is named by the words before it. A sample may take several lines, so a record goes on
until a name comes again.
"""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from fallbook.reading.cells import Table
from fallbook.reading.evidence import vocabulary
from fallbook.reading.formats import text
from fallbook.reading.formats.records import Record, Series
from fallbook.reading.sources import Source

_VALUE = re.compile(
    r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4}"  # A date.
    r"|\d\d?:\d\d:\d\d(?:[.:]\d+|,\d{3}(?=[ \]]))?(?:Z|[-+]\d\d:\d\d)?"  # A time of day.
    r"|(?<![\d.],)(?<![\w.])[-+]?\d+,\d+(?![\d.:]|,[-+\d])"  # A decimal comma, in no list.
    r"|(?:[-+]?\d*\.\d+|(?:[-+]|(?<![\w^]))\d+\.?)(?:[eE][-+]?\d+)?"  # Not the 2 of m/s2.
    r"|\b(?i:nan|inf|ovf)\b)"
)
_UNIT = re.compile(
    r" *([mµun]?s|m?g|G|m/s\S*?|rad/s|deg\S*?|dps|°\S*?|[uµ]T)(?=[\s,;|)\]]|$)(?! *[:=])"
)
_DECORATION = re.compile(
    r"->|[\[{<]\s*[-+]?\d|\([-+]?[\d.]+[, ]|[^\W\d]\W?\s*[:=]\s*[-+(]?\d|[a-z] -?\d+\.\d+,"
)
_ESCAPE = re.compile(r"\x1b\[[\d;]*m|\bb(?=')|\\[rnt]")
"""A terminal's colours, and what Python adds when it prints the bytes from a port."""
_ADDRESS = re.compile(r"\b[\dA-Fa-f]{2}(?::[\dA-Fa-f]{2})+\b")


def is_log(lines: Counter[str]) -> bool:
    """Whether many of these lines have an arrow, a bracket or a label before a number."""
    return 0.4 * lines.total() < sum(
        lines[line]
        for line, values in zip(lines, map(_Gatherer().named, lines), strict=True)
        if _DECORATION.search(_ADDRESS.sub("", line)) or vocabulary.triples(tuple(values))
    )


def table(source: Source, encoding: str, lines: Sequence[str]) -> Table | None:
    """The table in a log that starts with these lines, if three values keep coming."""
    head = list(map(_Gatherer().named, lines))
    counts = Counter(name for values in head[-200:] for name in values)
    usual = {name for name, count in counts.items() if count > max(counts.values()) / 10 + 2}
    if len(usual) < 3:
        return None
    first = next((number for number, values in enumerate(head) if _opens(values, usual)), 0)
    series, gatherer = Series(), _Gatherer(usual, first)
    for line in text.lines_of(source, encoding):
        for record in gatherer.add(line):
            series.add(record)
    series.add(gatherer.record)
    found = series.table(
        source,
        encoding=encoding,
        preamble=tuple(lines[:first]),
        rate_hz=vocabulary.stated_rate_hz(lines[:first]),
        follow=series.following(_Gatherer(usual, first).add),
    )
    # A program may also print its names once, above values that have none.
    header = re.findall(r"[^\W\d][^,;|\t]*", lines[first - 1]) if first else []
    if any(found.names) or len(header) > len(found.names) or not vocabulary.triples(tuple(header)):
        return found
    return replace(found, names=(*found.names[len(header) :], *header), header_line=first)


def _opens(values: Record, usual: set[str]) -> bool:
    """Whether a line starts a sample. A log may begin within one, at its y or its z."""
    telling = _telling(values)
    return bool(telling) and values.keys() <= usual and telling[0][-1] not in "yzYZ"


def _telling(values: Record) -> list[str]:
    """The names that tell a line from the others of its sample. All may have the same stamp."""
    labelled = [name for name in values if not name.startswith("#")]
    return labelled or (list(values) if len(values) >= 3 else [])


class _Gatherer:
    """Puts the ``usual`` values of one line after another into records, from the ``first`` on."""

    def __init__(self, usual: Container[str] = (), first: int = 0) -> None:
        self.record: Record = {}
        self._usual, self._lines_to_skip, self._heading = usual, first, ""

    def named(self, line: str) -> Record:
        """A line's values. A line that only names a sensor is a heading for those below it."""
        pieces = _VALUE.split(_ESCAPE.sub(" ", line[:10_000]))
        if line.rstrip().endswith(":"):
            self._heading = pieces[-1]
        values = [value.replace(",", ".") for value in pieces[1::2]]
        return dict(zip(_names(self._heading, *pieces[::2]), values, strict=True))

    def add(self, line: str) -> list[Record]:
        """Take in a line. If it begins a new record, give back the one before."""
        values = {name: value for name, value in self.named(line).items() if name in self._usual}
        self._lines_to_skip -= 1
        if self._lines_to_skip >= 0 or not (telling := _telling(values)):
            return []
        ended = [self.record] if any(name in self.record for name in telling) else []
        self.record = values if ended else values | self.record
        return ended


@lru_cache(maxsize=1024)
def _names(heading: str, *between: str) -> list[str]:
    """The name of each value, from the texts before and after it.

    In ``Accel X: 1, Y: 2`` and ``Accel: 1, 2`` the first word holds for the later values too.
    """
    names: list[str] = []
    sensor: list[str] = []
    for place, (before, after) in enumerate(pairwise(between)):
        if place and (unit := _UNIT.match(before)):
            before = before[unit.end() :]
        words = re.findall(r"[^\W\d][\w/^²]*", before)
        is_label = bool(re.search(r"[:=]\W*$", before))
        words = [w for w in words if _is_known(w) or (is_label and w == words[-1])]
        axis = [word for word in words if word in list("xyzXYZ")]
        if words != axis:
            sensor = [word for word in words if word not in axis]
        elif not axis and (vocabulary.is_time(" ".join(sensor)) or before.strip(" ,;\t")):
            sensor = []
        name = " ".join([*(sensor or (heading.strip(" ->:").split() if axis else [])), *axis])
        name = f"{name} {place + 1}" if name in names else name or f"#{place}"
        unit = _UNIT.match(after)
        names.append(f"{name} ({unit[1]})" if unit and name[0] != "#" else name)
    return names


def _is_known(word: str) -> bool:
    """Other words, such as OK or ALERT, may change from line to line."""
    is_sensor = vocabulary.kind(word) != "unknown" or vocabulary.LINEAR.search(word.lower())
    is_axis = vocabulary.axis(word) is not None
    return bool(is_sensor or is_axis or vocabulary.place(word) or vocabulary.is_time(word))
