"""Cut blocks of lines into columns, and read their cells as numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import TypeAlias

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from fallbook.reading.layout import LABEL, Layout, split
from fallbook.recording import Array

Cells: TypeAlias = pa.Array
"""One column of a block: strings, or floats where every cell is a plain number."""


def columns_of(
    block: bytes, layout: Layout, wanted: Sequence[int], numeric: Sequence[int] = ()
) -> dict[int, Cells]:
    """Some columns of a block. A row that is too short gets empty cells.

    The ``numeric`` ones are parsed straight to floats if they can be. That is one long call
    outside Python's lock, so it runs beside other work.
    """
    if layout.separator == " " and (b"  " in block or b"\t" in block):
        block = re.sub(rb"(?m)^ | (?=\r?$)", b"", re.sub(rb"[ \t]+", b" ", block))
    if numeric:
        with suppress(pa.ArrowException):
            return _regular(block, layout, wanted, numeric)
    try:
        return _regular(block, layout, wanted, ())
    except pa.ArrowException:
        rows = [split(line.decode(), layout.separator) for line in block.splitlines() if line]
        return {
            column: pa.array([row[column] if column < len(row) else "" for row in rows], "string")
            for column in wanted
        }


def _regular(
    block: bytes, layout: Layout, wanted: Sequence[int], numeric: Sequence[int]
) -> dict[int, Cells]:
    """The quick way, for a block whose rows all have the same number of cells."""
    if b'"' in block and block.count(b'"') % 2:
        raise pa.ArrowInvalid("A quote is never closed.")
    names = [str(column) for column in sorted(set(wanted))]
    table = csv.read_csv(
        pa.BufferReader(block),
        csv.ReadOptions(
            column_names=[str(column) for column in range(layout.width)],
            block_size=len(block) + 1,
            use_threads=False,
        ),
        csv.ParseOptions(delimiter=layout.separator),
        csv.ConvertOptions(
            column_types={n: pa.float64() if int(n) in numeric else pa.string() for n in names},
            null_values=[],
            decimal_point=layout.decimal,
            include_columns=names,
            include_missing_columns=True,
            check_utf8=False,
        ),
    )
    found = {int(name): table[name] for name in names}
    return {
        column: (cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks())
        if not cells.null_count
        else pa.repeat("", len(cells))
        for column, cells in found.items()
    }


def numbers(cells: Cells, decimal: str) -> Array:
    """The value of each cell, or NaN where it holds no number."""
    if cells.type == pa.float64():
        return cells.to_numpy()
    if decimal == "," and not pc.any(pc.match_substring(cells, ".")).as_py():
        cells, decimal = pc.replace_substring(cells, ",", "."), "."
    if decimal == ".":
        for tidy in (lambda same: same, trimmed):
            try:
                # A cast is slow to fail, so a few cells are tried first.
                pc.cast(tidy(cells[:20]), pa.float64())
                return pc.cast(tidy(cells), pa.float64()).to_numpy()
            except pa.ArrowInvalid:
                continue
    return _untidy_numbers(trimmed(cells), decimal)


def trimmed(cells: Cells) -> Cells:
    """The cells without the spaces, quotes and closing semicolons around them."""
    return pc.utf8_trim(cells, " \t\"';\u00a0\x1a")


def _untidy_numbers(cells: Cells, decimal: str) -> Array:
    cells = pc.replace_substring_regex(cells, rf"^{LABEL}|['’\x{{a0}}\x{{202f}} ]", "")
    cells = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), "[−–]", "-")
    cells = pc.replace_substring_regex(cells, r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2")
    group = "," if decimal == "." else "."
    grouped = rf"^[-+]?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{decimal}\d*)?$"
    ungrouped = pc.replace_substring(cells, group, "")
    cells = pc.if_else(pc.match_substring_regex(cells, grouped), ungrouped, cells)
    cells = pc.replace_substring(cells, ",", ".")
    valid = pc.match_substring_regex(cells, r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$")
    return pc.cast(pc.if_else(valid, cells, "nan"), pa.float64()).to_numpy()


def matching(cells: Cells, *texts: str) -> Array:
    """Whether each cell holds one of these texts."""
    return pc.is_in(trimmed(cells.cast(pa.string())), pa.array(texts)).to_numpy(
        zero_copy_only=False
    )
