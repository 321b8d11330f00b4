"""Read dates and times of day, however they are spelled, millions at a time."""

import re
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fallbook.reading.cells import Cells
from fallbook.recording import Array

DAY_S = 86_400

_STAMP = re.compile(
    rb"(?P<date>.*?)(?<![\d:])(?P<first>\d{1,3}):(?P<second>\d\d?)(?::(?P<third>\d\d?))?"
    rb"(?:(?P<mark>[.,: ])(?P<fraction>\d{1,9})\d*)?\s*(?P<half>[AaPp]\.?[Mm]\.?)?"
    rb"\s*(?:[A-Z]{1,4})?\s*(?:(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?[\s\"']*"
)
_ORDERS = ("Y m d", "d m Y", "m d Y", "d m y", "m d y", "y m d", "d b Y", "b d Y", "d b y", "Ymd")
_MAX_WIDTH = 48
_MAX_SHAPES = 100


def date_in(stamp: str) -> str | None:
    """The date part of a time stamp, which may be empty. None if it is no time stamp."""
    found = _STAMP.fullmatch(stamp.encode()[:_MAX_WIDTH])
    return found["date"].decode(errors="replace") if found else None


def seconds(cells: Cells, first_date: str) -> Array:
    """Seconds since the midnight that began ``first_date``, or NaN where a cell is no time stamp.

    Stamps with digits in the same places have the same shape. One of each shape is parsed, and the
    digits of the rest are read from those places.
    """
    result = np.full(len(cells), np.nan)
    width = min(pc.max(pc.binary_length(cells)).as_py() or 0, _MAX_WIDTH)
    if not width:
        return result
    padded = pc.binary_slice(pc.ascii_rpad(cells, width).cast(pa.binary()), 0, width)
    text = np.frombuffer(padded.buffers()[2], np.uint8, len(cells) * width).reshape(-1, width)
    digits = text - np.uint8(ord("0"))
    shapes = (text - digits * (digits < 10)).view(f"S{width}").ravel()
    left = np.arange(len(cells))
    for _ in range(_MAX_SHAPES):
        if not len(left):
            break
        same = shapes[left] == shapes[left[0]]
        rows, left = left[same], left[~same]
        if found := _STAMP.fullmatch(text[rows[0]].tobytes()):
            alike = text if len(rows) == len(text) else text[rows]
            result[rows] = _time_of_day_s(alike, found) + DAY_S * _days(alike, found, first_date)
    return result


def _time_of_day_s(text: Array, found: re.Match[bytes]) -> Array:
    def field(name: str) -> Array:
        value = np.zeros(len(text))
        for place in range(*found.span(name)):
            value = value * 10 + (text[:, place] - ord("0"))
        return value

    places = len(found["fraction"] or b"")
    # After a colon comes a count of milliseconds: 8:45 is 8.045 s.
    fraction_s = field("fraction") / 10 ** (max(places, 3) if found["mark"] == b":" else places)
    if found["fraction"] and not found["third"]:
        return 60 * field("first") + field("second") + fraction_s
    hours = field("first")
    if found["half"]:
        hours = hours % 12 + (12 if found["half"][:1] in b"Pp" else 0)
    minutes = 60 * hours + field("second")
    if found["sign"]:
        minutes -= (60 * field("zone_h") + field("zone_m")) * (1 if found["sign"] == b"+" else -1)
    return 60 * minutes + field("third") + fraction_s


def _days(text: Array, found: re.Match[bytes], first_date: str) -> Array:
    if not found["date"]:
        return np.zeros(len(text))
    dates = np.ascontiguousarray(text[:, : found.end("date")]).view(f"S{found.end('date')}").ravel()
    starts = np.flatnonzero(np.r_[True, dates[1:] != dates[:-1]])
    days = [_days_between(first_date, date.decode(errors="replace")) for date in dates[starts]]
    return np.repeat(days, np.diff(starts, append=len(dates)))


@lru_cache(maxsize=1024)
def _days_between(first: str, later: str) -> int:
    """Only the difference matters, so of the ways to read 01/02/2024 the nearest is taken."""
    parts = [" ".join(re.findall(r"\d+|[A-Za-z]{3,}", date)) for date in (first, later)]
    differences = []
    for order in _ORDERS:
        with suppress(ValueError):
            start, end = (datetime.strptime(p, re.sub(r"(\w)", r"%\1", order)) for p in parts)
            differences.append((end - start).days)
    return min(differences, key=abs, default=0)
