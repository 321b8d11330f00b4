"""Turn the sheets of an xls or xlsx workbook into text, which is then read like any other."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, timedelta

from fallbook.ground.errors import FallbookError
from fallbook.reading.sources import Source, undamaged

MAX_BYTES = 128 * 2**20
"""The largest workbook, packed or unpacked. A workbook is read whole, not streamed."""
MAX_CELLS = 20_000_000


def sheets(source: Source) -> Iterator[tuple[str, bytes]]:
    """Each sheet's name, and its rows as tab-separated UTF-8."""
    from python_calamine import CalamineError, CalamineWorkbook

    with source.open() as stream:
        content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES or (content.startswith(b"PK") and _too_large(content)):
        raise FallbookError(
            f"The workbook is past the limit of {MAX_BYTES >> 20} MB unpacked, or "
            f"{MAX_CELLS:,} cells in a sheet. Save it as CSV."
        )
    message = "The workbook is damaged or has a password ({}). Save it again, or as CSV."
    with undamaged(CalamineError, message=message):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, "\n".join("\t".join(map(_text, row)) for row in rows).encode()


def _too_large(content: bytes) -> bool:
    """Memory goes to the whole rectangle out to a sheet's furthest cell, however empty it is."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            return True
        for name in archive.namelist():
            xml = archive.read(name) if "worksheets/" in name else b""
            letters = {found[1] for found in re.finditer(rb' r="([A-Z]{1,3})\d', xml)}
            width = max(map(_column_number, letters), default=0)
            rows = (int(found[1]) for found in re.finditer(rb' r="[A-Z]*(\d{4,10})"', xml))
            if width * max(rows, default=0) > MAX_CELLS:
                return True
    return False


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if type(cell) is date:
        return f"{cell} 00:00:00"
    if isinstance(cell, timedelta):
        return repr(cell.total_seconds())
    return re.sub(r"[\t\r\n]", " ", cell) if isinstance(cell, str) else str(cell)
