"""A fall saved in any mix of ways is found where it is, or refused with advice that finds it."""

import json
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fallbook import screening
from fallbook.ground.errors import FallbookError
from fallbook.recording import G

DURATION_S, FALL_S = 16, 8
START = datetime(2024, 3, 31, 1, 59, 54)


@cache
def formatted(time_s, form):
    return (START + timedelta(seconds=time_s)).strftime(form)


def written(form, cut=None):
    return lambda time_s: [formatted(s, form)[:cut] for s in time_s.tolist()]


def counted(per_s, start=0, wrap=2**62):
    return lambda time_s: [(start + round(s * per_s)) % wrap for s in time_s]


def summer_time(time_s):
    winter = written("%Y-%m-%d %H:%M:%S.%f CET")(time_s)
    return [s.replace(" 02:", " 03:").replace("CET", "CEST") if " 02:" in s else s for s in winter]


def once_a_batch(time_s):
    return [f"{s:.3f}" if i % 10 == 0 else "" for i, s in enumerate(time_s)]


CLOCKS = {
    "seconds": {"time": lambda time_s: [f"{s:.4f}" for s in time_s]},
    "milliseconds": {"millis": counted(1000, 81_234)},
    "Unix nanoseconds": {"timestamp": counted(10**9, 1_711_850_394 * 10**9)},
    ".NET ticks": {"time": counted(10**7, 638_474_471_940_000_000)},
    "ticks": {"ticks": counted(10_000, 5000)},
    "ticks that wrap": {"ticks": counted(32_768, 999, 2**16)},
    "ISO": {"time": written("%Y-%m-%dT%H:%M:%S.%fZ")},
    "summer time": {"time": summer_time},
    "whole seconds": {"time": written("%Y-%m-%d %H:%M:%S")},
    "HHMMSS": {"time": written("%H%M%S.%f", -3)},
    "HHMMSSmmm": {"time": written("%H%M%S%f", -3)},
    "all digits": {"time": written("%Y%m%d%H%M%S%f", -3)},
    "date and time": {"date": written("%d/%m/%Y"), "time": written("%H:%M:%S.%f", -3)},
    "time and ms": {"time": written("%H:%M:%S"), "ms": written("%f", -3)},
    "secs and nsecs": {"secs": written("1711850%j"), "nsecs": written("%f000")},
    "four fields": {
        "hour": written("%H"),
        "minute": written("%M"),
        "second": written("%S"),
        "millisecond": written("%f", -3),
    },
    "once a batch": {"time": once_a_batch},
}
CLOCKS["secs and nsecs"]["secs"] = lambda time_s: [1_711_850_394 + int(s + 1e-9) for s in time_s]

UNITS = {
    "g": (1, 0, 4),
    "m/s2": (G, 0, 3),
    "mg": (1000, 0, 0),
    "counts": (4096, 0, 0),
    "odd counts": (3000, 0, 0),
    "offset counts": (102, 512, 0),
    "volts": (0.3, 1.65, 4),
}
"""The reading for 1 g, the reading for 0 g, and the number of decimals."""

EXTRAS = ("gyroscope", "biased gyroscope", "magnetometer", "unit magnetometer", "matrix", "label")


@dataclass(frozen=True)
class Way:
    rate_hz: int
    layout: str
    clock: str
    unit: str
    axis_order: str
    extras: list[str]
    extras_before: int
    row_order: str
    states_rate: bool
    seed: int


ways = st.builds(
    Way,
    rate_hz=st.sampled_from([25, 50, 100]),
    layout=st.sampled_from(["comma", "semicolon", "bare names", "no header", "JSON", "JSON Lines"]),
    clock=st.sampled_from(list(CLOCKS)),
    unit=st.sampled_from(list(UNITS)),
    axis_order=st.sampled_from(["xyz", "zyx", "yzx"]),
    extras=st.lists(st.sampled_from(EXTRAS), max_size=3, unique=True),
    extras_before=st.integers(0, 3),
    row_order=st.sampled_from(["plain", "twice", "late", "second in turn", "second interleaved"]),
    states_rate=st.booleans(),
    seed=st.integers(0, 99),
)


def motion(way, falls):
    """Times, the rotation from the room to the sensor, and the acceleration in g."""
    rng = np.random.default_rng([way.seed, falls])
    time_s = np.arange(DURATION_S * way.rate_hz) / way.rate_hz
    tilt = np.interp(time_s - FALL_S, [-0.7, 0], [0, np.pi / 2]) if falls else 0 * time_s + 1.2
    length_g = 1 + (time_s < FALL_S - 1) * 0.2 * np.sin(2 * np.pi * 1.8 * time_s + (not falls))
    length_g += falls * np.interp(time_s - FALL_S, [-0.7, -0.1, 0, 0.1], [0, -0.7, 2.7, 0])
    cos, sin, zero = np.cos(tilt), np.sin(tilt), 0 * tilt
    turn = np.array([[cos, zero, sin], [zero, zero + 1, zero], [-sin, zero, cos]]).transpose(
        2, 0, 1
    )
    return time_s, turn, length_g[:, None] * turn[:, :, 2] + rng.normal(0, 0.01, (len(tilt), 3))


def columns_of(way, falls):
    """The cells of one sensor, by the name of their column."""
    time_s, turn, values_g = motion(way, falls)
    noise = np.random.default_rng(way.seed).normal(0, 1, values_g.shape)
    spin = np.outer(np.gradient(np.arcsin(turn[:, 0, 2]), time_s), [0, 1, 0]) + 0.01 * noise
    field = turn @ [0.4, 0.3, -0.866] + 0.004 * noise
    per_g, zero, decimals = UNITS[way.unit]

    def axes(prefix, values, decimals):
        cells = {
            axis: [f"{v:.{decimals}f}" for v in own]
            for axis, own in zip("xyz", values.T.tolist(), strict=True)
        }
        return {prefix + axis: cells[axis] for axis in way.axis_order}

    groups = {
        "gyroscope": lambda: axes("gyro_", spin, 4),
        "biased gyroscope": lambda: axes("gyr", spin * 900 + [-600, 500, 550], 0),
        "magnetometer": lambda: axes("mag_", field * 48, 2),
        "unit magnetometer": lambda: axes("m", field, 4),
        "matrix": lambda: {
            f"r{i}": [f"{v:.4f}" for v in c] for i, c in enumerate(turn.reshape(-1, 9).T.tolist())
        },
        "label": lambda: {"activity": ["walk" if s < 5 else "other" for s in time_s]},
    }
    parts = [groups[extra]() for extra in way.extras]
    parts.insert(way.extras_before, axes("acc_", values_g * per_g + zero, decimals))
    columns = {name: write(time_s) for name, write in CLOCKS[way.clock].items()}
    for part in parts:
        columns |= part
    return columns


def text_of(way):
    columns = columns_of(way, falls=True)
    names, rows = list(columns), list(zip(*columns.values(), strict=True))
    first, middle, last = (seconds * way.rate_hz for seconds in (6, 10, 14))
    if "wrap" in way.clock and way.row_order != "second interleaved":
        pass  # A clock that wraps every two seconds cannot show a step back of more.
    elif way.row_order == "twice":
        rows = rows[:last] + rows[first:]
    elif way.row_order == "late":
        rows = rows[:first] + rows[middle:last] + rows[first:middle] + rows[last:]
    elif way.row_order != "plain":
        others = [(*row, "A") for row in zip(*columns_of(way, falls=False).values(), strict=True)]
        names, rows = [*names, "unit_code"], [(*row, "B") for row in rows]
        pairs = [row for pair in zip(others, rows, strict=True) for row in pair]
        rows = others + rows if way.row_order == "second in turn" else pairs
    if way.layout.startswith("JSON"):
        records = [dict(zip(names, row, strict=True)) for row in rows]
        if way.layout == "JSON":
            return json.dumps(
                {"sample_rate": way.rate_hz if way.states_rate else 0, "log": records}
            )
        return "\n".join(map(json.dumps, records))
    if way.layout == "bare names":
        names = [
            re.sub(r"^(acc|gyr|m|r).*?([xyz\d])$", lambda m: f"c{len(m[0])}{m[1][0]}k{m[2]}", n)
            for n in names
        ]
    separator = ";" if way.layout == "semicolon" else ","
    lines = [
        separator.join(map(str, row))
        for row in ([] if way.layout == "no header" else [names]) + rows
    ]
    preamble = [f"# Sample rate: {way.rate_hz} Hz"] if way.states_rate else []
    return "\n".join([*preamble, *lines])


def advice(message, way):
    """The options that a refusal offers, or those that its reader would know to fill in."""
    offered = {}
    if found := re.search(r"(?:accelerometer is|trunk:) --columns (\S+?)\.? ", message):
        offered["columns"] = found[1]
    if found := re.search(r"suggests --zero (\S+) --unit (\S+):", message):
        offered |= {"zero": found[1], "unit": found[2]}
    elif "with --zero" in message:
        offered |= {"unit": UNITS[way.unit][0], "zero": UNITS[way.unit][1]}
    elif found := re.search(r"such as --unit (\S+)\.", message):
        offered["unit"] = found[1]
    if "with --time-unit" in message:
        offered["time_unit"] = 32_768 if "wrap" in way.clock else 10_000
    return offered


def outcome(path, way):
    """What is found, after following the advice of up to three refusals. None if that ends it."""
    options = {}
    for _ in range(4):
        try:
            return screening.detect(path, method="peak-tilt", **options)
        except FallbookError as error:
            assert re.search(r"--\w+", str(error)), "A refusal must name the flag that settles it."
            if options | advice(str(error), way) == options:
                return None
            options |= advice(str(error), way)
    return None


@settings(max_examples=120)
@given(way=ways)
def test_the_result_is_right_or_a_refusal(tmp_path_factory, way):
    path = tmp_path_factory.mktemp("way") / "recording.txt"
    path.write_text(text_of(way))
    found = outcome(path, way)
    is_plain = way.layout in ("comma", "semicolon") and "ticks" not in way.clock
    assert found or not is_plain
    if found:
        assert [round(fall.time_s, 1) for fall in found.falls] == [FALL_S]
        assert abs(found.falls[0].impact_g - 3.7) < 0.2
        assert abs(found.duration_s - DURATION_S) < 0.1
        assert not found.unjudged
