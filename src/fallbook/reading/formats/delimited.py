"""Cut lines of text into columns."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

import pyarrow as pa
from pyarrow import csv as arrow_csv

from fallbook.reading.cells import Block, Cells

_BLOCKS_AHEAD = 8


def split(line: str, separator: str) -> list[str]:
    """The cells of one line. A quote that is never closed spoils no other line."""
    if separator == " ":
        line = " ".join(line.split())
    if '"' not in line or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


@dataclass(frozen=True)
class Dialect:
    """How the rows are written. ``width`` is the number of cells in most of them."""

    separator: str
    decimal: str
    width: int

    def blocks(
        self, texts: Iterable[bytes], wanted: Sequence[int], numeric: Sequence[int]
    ) -> Iterator[Block]:
        """Some columns of each text. On a pass for numbers, the next few are cut up meanwhile."""
        if not numeric:
            yield from (self.block(text, wanted, ()) for text in texts)
            return
        waiting: deque[Future[Block]] = deque()
        with ThreadPoolExecutor(2) as pool:
            for text in texts:
                waiting.append(pool.submit(self.block, text, wanted, numeric))
                if len(waiting) > _BLOCKS_AHEAD:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()

    def block(self, text: bytes, wanted: Sequence[int], numeric: Sequence[int]) -> Block:
        """Some columns of some lines. A row that is too short gets empty cells.

        The ``numeric`` ones are parsed straight to floats if they can be. That is one long call
        outside Python's lock, so it runs beside other work.
        """
        if self.separator == " " and (b"  " in text or b"\t" in text):
            text = re.sub(rb"(?m)^ | (?=\r?$)", b"", re.sub(rb"[ \t]+", b" ", text))
        if b'"' not in text or text.count(b'"') % 2 == 0:
            for as_floats in (numeric, ()) if numeric else ((),):
                with suppress(pa.ArrowException):
                    return Block(self._regular(text, wanted, as_floats), self.decimal)
        rows = [split(line.decode(), self.separator) for line in text.splitlines() if line]
        cells = {c: [row[c] if c < len(row) else "" for row in rows] for c in wanted}
        return Block({c: pa.array(own, "string") for c, own in cells.items()}, self.decimal)

    def _regular(
        self, text: bytes, wanted: Sequence[int], numeric: Sequence[int]
    ) -> dict[int, Cells]:
        """The quick way, for a text whose rows all have the same number of cells."""
        names = [str(column) for column in range(self.width)]
        types = {str(c): pa.float64() if c in numeric else pa.string() for c in wanted}
        table = arrow_csv.read_csv(
            pa.BufferReader(text),
            arrow_csv.ReadOptions(column_names=names, block_size=len(text) + 1, use_threads=False),
            arrow_csv.ParseOptions(delimiter=self.separator),
            arrow_csv.ConvertOptions(
                column_types=types,
                null_values=[],
                decimal_point=self.decimal,
                include_columns=list(types),
                include_missing_columns=True,
                check_utf8=False,
            ),
        )
        # One block gives one chunk, and ``combine_chunks`` would copy even that.
        found = {c: table[str(c)].chunk(0) for c in wanted if c < self.width and len(table)}
        return {c: found[c] if c in found else pa.repeat("", len(table)) for c in wanted}
