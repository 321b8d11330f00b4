"""Decide from the start of a file how all of it is to be read."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path, PurePosixPath

from fallbook.errors import FallbookError
from fallbook.reading import layout, text
from fallbook.reading.cells import Cells, columns_of
from fallbook.reading.choice import Choice, Overrides, choices
from fallbook.reading.sources import NoTableError, Source, sources


@dataclass(frozen=True)
class Plan:
    """Where the acceleration is in a file.

    Attributes:
        choices: The candidates, best first. There may be none.
    """

    source: Source
    encoding: str
    layout: layout.Layout
    choices: tuple[Choice, ...] = ()

    def tables(
        self, wanted: list[int], numeric: Sequence[int] = (), ahead: int = 0
    ) -> Iterator[dict[int, Cells]]:
        """These columns, one block of rows after another, with ``ahead`` more parsed meanwhile."""
        blocks = text.whole_lines(self.source.blocks(), self.encoding)
        lines = _head(blocks).splitlines(keepends=True)
        waiting: deque[Future[dict[int, Cells]]] = deque()
        with ThreadPoolExecutor(2) as pool:
            for block in chain([b"".join(lines[self.layout.first_row :])], blocks):
                waiting.append(pool.submit(columns_of, block, self.layout, wanted, numeric))
                if len(waiting) > ahead:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()


def plan(path: Path, given: Overrides) -> Plan:
    """The best way to read a file, of all its tables and all their columns."""
    plans, failures = [], []
    for source in sources(path):
        try:
            plans.append(_plan(source, PurePosixPath(source.part).name or path.name, given))
        except NoTableError as failure:
            failures.append(failure)
    if not plans:
        about_flag = [failure for failure in failures if "--columns" in str(failure)]
        if about_flag or len(failures) == 1:
            raise (about_flag or failures)[0]
        raise FallbookError("Nothing in it is a table of readings. Export the recording as CSV.")
    best = max(plans, key=_rank)
    equals = [each.source.part for each in plans if _rank(each) == _rank(best)]
    if len(equals) > 1 and best.choices and not best.choices[0].scale.problem:
        raise FallbookError(
            f"It holds {len(equals)} recordings of acceleration ({', '.join(equals[:5])}). "
            "Unpack or save them as separate files, and give those."
        )
    return best


def _rank(found: Plan) -> tuple[float, ...]:
    return found.choices[0].rank if found.choices else ()


def _head(blocks: Iterator[bytes]) -> bytes:
    """Enough blocks to hold the longest preamble and some rows."""
    head = b""
    for block in islice(blocks, 64):
        head += block
        lines = max(head.count(b"\n"), head.count(b"\r"))
        if lines > 2 * layout.MAX_PREAMBLE_LINES or len(head) > text.MAX_LINE_BYTES:
            break
    return head


def _plan(source: Source, title: str, given: Overrides) -> Plan:
    encoding = text.encoding_of(next(source.blocks(), b""))
    found = Plan(source, encoding, layout.find(_head(text.whole_lines(source.blocks(), encoding))))
    first = None
    for table in found.tables(list(range(len(found.layout.names)))):
        if not len(table[0]):
            continue
        options = tuple(choices(table, found.layout, title, given))
        first = options if first is None else first
        # A sensor may read nothing for its first hours. The unit shows once it wakes.
        if not options or options[0].scale.has_readings:
            if options and first and first[0].clock.column == options[0].clock.column:
                timing = replace(options[0].clock, start=first[0].clock.start)
                options = (replace(options[0], clock=timing), *options[1:])
            return replace(found, choices=options or first)
    return replace(found, choices=first or ())
