"""Read the files of Axivity, ActiGraph and GENEActiv devices.

All three are a header and then records that stand alone, so memory stays flat. Axivity's are
decoded by actfast. It refuses valid files of the other two, whose records are simple.
"""

import re
import struct
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from fallbook.reading import sources
from fallbook.reading.cells import Block, Table
from fallbook.reading.chunks import Samples
from fallbook.reading.formats.signatures import ACTIGRAPH, AXIVITY, GENEACTIV
from fallbook.reading.sources import NoTableError, Source
from fallbook.recording import Array

_NAMES = ("time (s)", "acceleration x (g)", "acceleration y (g)", "acceleration z (g)")
_BLOCK_RECORDS = 500
_CWA_HEADER_BYTES, _CWA_SECTOR_BYTES = 1024, 512
_GENEACTIV_PAGE = re.compile(
    rb"Page Time:([-\d :]+).*?Measurement Frequency:(\d+[.,]?\d*)[^\n]*\n([\dA-Fa-f]*)", re.DOTALL
)
_GT3X_RECORD = struct.Struct("<BBIH")
"""A separator, the record's type, its Unix time and its size. A checksum follows the content."""
_GT3X_SEPARATOR, _GT3X_12_BIT, _GT3X_PARAMETERS, _GT3X_16_BIT = 30, 0, 21, 26
_GT3X_ACCEL_SCALE = 0, 55
_GT3X_SCALES = {"NEO": 341, "CLE": 341, "MOS": 256}
"""The counts in 1 g, by the start of the serial number."""
_DAMAGED = (
    "Part of the file is cut short or damaged, and was not read. "
    "Download it from the device again if you can."
)


class _Record(NamedTuple):
    """The counts of some evenly spaced samples, as they are stored."""

    start_s: float
    rate_hz: float
    bits: int
    content: bytes


def table(source: Source) -> Table:
    """The file as a table of Unix times and of accelerations in g."""
    notes: set[str] = set()

    def read(wanted: Sequence[int], _numeric: Sequence[int]) -> Iterator[Block]:
        for time_s, values in READERS[source.format](source, notes):
            columns = [time_s, *values.T]
            yield Block({column: pa.array(columns[column].astype(float)) for column in wanted})

    if (first := next(filter(len, read([0], ())), None)) is None:
        raise NoTableError(
            f"It is a device's own file ({source.format}), but holds no raw acceleration. "
            "Download it again, or export it as CSV with the maker's program."
        )
    start = np.datetime64(round(first.numbers(0)[0] * 1000), "ms")
    return Table(source, _NAMES, read, start=str(start).replace("T", " "), notes=notes)


def _decoded(records: Iterable[_Record], width: int) -> Iterator[tuple[Array, Array, int]]:
    """Times, counts and bits, many records at a time. A sample is ``width`` numbers."""
    alike = groupby(records, lambda record: (record.rate_hz, record.bits, len(record.content)))
    for (rate_hz, bits, size), group in alike:
        samples = 8 * size // (bits * width)
        while samples and (batch := list(islice(group, _BLOCK_RECORDS))):
            stored = np.array([np.frombuffer(record.content, np.uint8) for record in batch])
            if bits == 16:
                counts = stored[:, : size // 2 * 2].copy().view("<i2")
            else:
                stored = np.pad(stored, ((0, 0), (0, -size % 3))).astype(int)
                first, middle, last = (stored[:, place::3] for place in range(3))
                pairs = np.dstack([first << 4 | middle >> 4, (middle & 15) << 8 | last])
                counts = (pairs.reshape(len(batch), -1) ^ 2048) - 2048
            starts_s = [record.start_s for record in batch]
            time_s = np.add.outer(starts_s, np.arange(samples) / (rate_hz or samples)).ravel()
            yield time_s, counts[:, : samples * width].reshape(-1, width), bits


def _axivity(source: Source, notes: set[str]) -> Iterator[Samples]:
    """actfast reads a file whole, so it is handed the header and one block of sectors at a time."""
    import actfast

    header = b""
    for block in source.blocks():
        if not header:
            header, block = block[:_CWA_HEADER_BYTES], block[_CWA_HEADER_BYTES:]
        with tempfile.TemporaryDirectory(prefix="fallbook-") as folder:
            piece = Path(folder, "piece")
            piece.write_bytes(header + block[: len(block) - len(block) % _CWA_SECTOR_BYTES])
            with sources.undamaged(ValueError):
                result = actfast.read(piece, lenient=True)
        if result["warnings"] or len(block) % _CWA_SECTOR_BYTES:
            notes.add(_DAMAGED)
        for series in result["timeseries"].values():
            if "acceleration" in series:
                yield series["datetime"] / 1e9, series["acceleration"].reshape(-1, 3)


def _geneactiv(source: Source, notes: set[str]) -> Iterator[Samples]:
    def sections() -> Iterator[bytes]:
        rest = b""
        for block in source.blocks():
            *whole, rest = re.split(rb"\nRecorded Data(?=\r?\nDevice)", rest + block)
            yield from whole
            if len(rest) > 2**20:
                raise sources.damaged("its pages have no end")
        yield rest

    def record(page: bytes) -> _Record | None:
        if found := _GENEACTIV_PAGE.search(page):
            digits = found[3][: len(found[3]) // 12 * 12]
            if not digits or page[found.start(3) + len(digits) :].strip(b"\0\r\n "):
                notes.add(_DAMAGED)
            with suppress(ValueError):
                stamp, _, milliseconds = found[1].decode().strip().rpartition(":")
                start = datetime.strptime(stamp, "%Y-%m-%d %H:%M:%S").replace(tzinfo=UTC)
                start_s = start.timestamp() + int(milliseconds) / 1000
                rate_hz = float(found[2].replace(b",", b"."))
                return _Record(start_s, rate_hz, 12, bytes.fromhex(digits.decode()))
        notes.add(_DAMAGED)
        return None

    pages = sections()
    stated = dict(re.findall(rb"\n([xyz] (?:gain|offset)): *(-?\d{1,9})", next(pages)))
    gains = [int(stated.get(axis + b" gain", 0)) for axis in (b"x", b"y", b"z")]
    offsets = [int(stated.get(axis + b" offset", 0)) for axis in (b"x", b"y", b"z")]
    if not all(gains):
        raise sources.damaged("its header has no calibration")
    # The fourth number of a sample holds the light and the button.
    for time_s, counts, _ in _decoded(filter(None, map(record, pages)), width=4):
        yield time_s, (100 * counts[:, :3] - offsets) / gains


def _actigraph(source: Source, notes: set[str]) -> Iterator[Samples]:
    """The scale is that of the PARAMETERS record, or else of info.txt, or else of the model."""
    info = next(source.zip_member("info.txt").blocks()).decode(errors="replace")
    facts = dict(re.findall(r"(Sample Rate|Acceleration Scale): *(\d{1,9})", info))
    models = [scale for model, scale in _GT3X_SCALES.items() if f"Serial Number: {model}" in info]
    per_g: float = int(facts.get("Acceleration Scale", 0)) or sum(models)

    def activity() -> Iterator[_Record]:
        nonlocal per_g
        for kind, time_s, content in _gt3x_records(source.zip_member("log.bin"), notes):
            if kind in (_GT3X_12_BIT, _GT3X_16_BIT):
                bits = 12 if kind == _GT3X_12_BIT else 16
                yield _Record(time_s, int(facts.get("Sample Rate", 0)), bits, content)
            elif kind == _GT3X_PARAMETERS and len(content) % 8 == 0:
                # A value is a fraction of three bytes, and a power of two.
                for *key, fraction, power in struct.iter_unpack("<HH3sb", content):
                    if tuple(key) == _GT3X_ACCEL_SCALE:
                        per_g = int.from_bytes(fraction, "little") * 2.0 ** (power - 23) or per_g

    for time_s, counts, bits in _decoded(activity(), width=3):
        if not per_g:
            raise sources.damaged("nothing in it gives the counts in 1 g")
        yield time_s, counts[:, [1, 0, 2] if bits == 12 else [0, 1, 2]] / per_g


def _gt3x_records(log: Source, notes: set[str]) -> Iterator[tuple[int, int, bytes]]:
    """The type, time and content of each sound record. Filler may stand between them."""
    rest = b""
    for block in log.blocks():
        rest, start = rest + block, 0
        while start + _GT3X_RECORD.size <= len(rest):
            separator, kind, time_s, size = _GT3X_RECORD.unpack_from(rest, start)
            stop = start + _GT3X_RECORD.size + size + 1
            if separator != _GT3X_SEPARATOR:
                stop = rest.find(_GT3X_SEPARATOR, start) % (len(rest) + 1)
                notes.update([_DAMAGED] if rest[start:stop].strip(b"\0\xff") else [])
            elif stop > len(rest):
                break
            elif np.bitwise_xor.reduce(np.frombuffer(rest, np.uint8, stop - start, start)) == 255:
                yield kind, time_s, rest[start + _GT3X_RECORD.size : stop - 1]
            else:
                notes.add(_DAMAGED)
                stop = start + 1
            start = stop
        rest = rest[start:]
    if rest.strip(b"\0\xff"):
        notes.add(_DAMAGED)


READERS = {AXIVITY: _axivity, ACTIGRAPH: _actigraph, GENEACTIV: _geneactiv}
