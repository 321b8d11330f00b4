"""Gather records of named cells, from JSON or a log, into a table."""

import re
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa

from fallbook.reading import sources
from fallbook.reading.cells import MAX_COLUMNS, Block, Table
from fallbook.reading.formats import text
from fallbook.reading.formats.delimited import Dialect
from fallbook.reading.sources import NoTableError, Source

Record = dict[str, Any]
"""Cells by name. A cell with no name has its place instead, as in ``#0``."""

_UNSAFE = str.maketrans('\t\r\n"', "   '")


class Series:
    """Records that belong together. Every name that any of them has becomes a column.

    The names are not known before the end, so the rows wait in a temporary file.
    """

    def __init__(self) -> None:
        self.columns: dict[str, None] = {}
        self.first: Record = {}
        self.count = 0
        self._file = tempfile.SpooledTemporaryFile(2**18)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def add(self, record: Record) -> None:
        """Take in the next record."""
        if not record.keys() <= self.columns.keys():
            self.first = self.first or record
            self.columns |= dict.fromkeys(record)
            if len(self.columns) > MAX_COLUMNS:
                raise NoTableError(
                    f"Its records have more than the limit of {MAX_COLUMNS} columns. "
                    "Save one sample in each record."
                )
        self.count += 1
        cells = ["" if (cell := record.get(name)) is None else str(cell) for name in self.columns]
        if not (whole := "".join(cells)).isprintable() or '"' in whole:
            cells = [cell.translate(_UNSAFE) for cell in cells]
        self._file.write(("\t".join(cells) + "\n").encode(errors="replace"))

    def table(self, source: Source, **facts: Any) -> Table:
        """The records so far. ``facts`` are further attributes of the table."""

        def read(wanted: Sequence[int], numeric: Sequence[int]) -> Iterator[Block]:
            texts = text.whole_lines(self._blocks(), "utf-8")
            return Dialect("\t", ".", len(self.columns)).blocks(texts, wanted, numeric)

        names = tuple(re.sub(r"^#\d+$", "", name) for name in self.columns)
        return Table(source, names, read, **facts)

    def following(self, records_in: Callable[[str], Iterable[Record]]) -> Callable:
        """A table's ``follow``. ``records_in`` takes each line, and gives the records it ends."""

        def follow(texts: Iterable[bytes], wanted: Sequence[int], _: object) -> Iterator[Block]:
            names = list(self.columns)
            for lines in texts:
                records = [own for line in lines.splitlines() for own in records_in(line.decode())]
                cells = {c: [str(record.get(names[c], "")) for record in records] for c in wanted}
                yield Block({column: pa.array(own, "string") for column, own in cells.items()})

        return follow

    def _blocks(self) -> Iterator[bytes]:
        for start in range(0, self._file.seek(0, 2), sources.BLOCK_BYTES):
            self._file.seek(start)
            yield self._file.read(sources.BLOCK_BYTES)
