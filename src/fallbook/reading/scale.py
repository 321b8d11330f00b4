"""Work out the unit of three columns, and whether gravity is in them.

Gravity is the evidence for both. Averaged over a second or two, a worn accelerometer reads a vector
of nearly constant length, 1 g. A gyroscope and gravity-free acceleration average to almost nothing.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fallbook.errors import FallbookError
from fallbook.features.signal import magnitude
from fallbook.reading import words
from fallbook.recording import Array, G

PER_G = {"g": 1.0, "m/s2": G, "mg": 1000.0, "cm/s2": 100 * G, "ft/s2": G / 0.3048}


@dataclass(frozen=True)
class Scale:
    """What the numbers in three columns mean.

    Attributes:
        per_g: The reading that equals 1 g.
        unit_from: The evidence for the unit.
        spread: How much the length of the averaged vector varies, as a share of it.
        problem: Why falls cannot be found in these columns.
    """

    unit: str | None = None
    per_g: float | None = None
    unit_from: str | None = None
    gravity: bool | None = None
    spread: float = math.inf
    problem: str | None = None
    note: str | None = None
    has_readings: bool = True


def parse_unit(unit: str | float) -> tuple[str, float]:
    """A unit's name and its reading for 1 g, from its name or from the counts in 1 g."""
    text = str(unit).strip()
    if name := words.acceleration_unit(text):
        return name, PER_G[name]
    try:
        per_g = float(text.replace(",", "."))
    except ValueError:
        per_g = math.nan
    if not 1e-6 < per_g < 1e12:
        raise FallbookError(
            f"Unknown unit {text!r}. Give --unit as one of {', '.join(PER_G)}, or as the number "
            "of counts in 1 g, such as 4096."
        )
    return "counts", per_g


def live(values: Array) -> Array:
    """The rows that hold a reading: not missing, not zero and, if others are left, not stuck."""
    values = values[(np.abs(values) < 1e15).all(axis=1) & values.any(axis=1)]
    changing = values[1:][np.diff(values, axis=0).any(axis=1)]
    return changing if len(changing) > 500 else values


def judge(
    values: Array, rate_hz: float | None, name: str, kind: str, given: tuple[str, float] | None
) -> Scale:
    """The scale of ``values``, from the unit given, the columns' ``name`` and gravity itself."""
    stated = words.acceleration_unit(name)
    claim = given or ((stated, PER_G[stated]) if stated else None)
    source = "--unit" if given else "header"
    claimed = Scale(*claim, source) if claim else Scale()
    if not len(values := live(values)):
        problem = "Every reading is zero or missing. Check the sensor, or give --columns."
        return replace(claimed, problem=problem, has_readings=False)
    level, spread, steady = _level(values, rate_hz)
    seen = _unit_of(level, values, kind) if steady else None
    fits = bool(claim and steady and 0.6 < level / claim[1] < 1.4)
    if fits or (seen and not given and not (claim and kind == "linear")):
        if kind == "gravity" or _is_gravity_alone(values):
            problem = (
                "It holds only the direction of gravity, with the movement filtered out. "
                "Export the total acceleration, or name its columns with --columns."
            )
            return replace(claimed, gravity=True, problem=problem)
        if fits or not seen:
            return replace(claimed, gravity=True, spread=spread)
        note = f"The header says {stated}, but gravity reads {level:.3g}, so the unit is {seen[0]}."
        return Scale(*seen, "gravity", True, spread, note=note if stated else None)
    if steady and level > 0.6 * (claim[1] if claim else 1) and (given or kind != "linear"):
        said = f"{level / claim[1]:.3g} g in {claim[0]}" if claim else f"{level:.4g}"
        problem = (
            f"At rest it reads {said}, where gravity should give 1 g. If this is an accelerometer, "
            f"give --unit: {', '.join(PER_G)}, or the counts in 1 g, such as --unit {level:.4g}."
        )
        return replace(claimed if given else Scale(), spread=spread, problem=problem)
    problem = (
        "Gravity is not in the signal: this is linear acceleration, or another sensor such as a "
        "gyroscope. A fall shows in the tilt, so export the acceleration with gravity (“with g”, "
        "“total acceleration”, “g-force”), or name its columns with --columns."
    )
    if given and seen:
        problem = f"In that unit gravity would be {level / given[1]:.2g} g. Try --unit {seen[0]}."
    if claim:
        return replace(claimed, gravity=False, problem=problem)
    # Apple calls gravity-free acceleration "user" and gives it in g. The rest use m/s².
    unit = "g" if "user" in words.plain(name) else "m/s2"
    note = f"Without gravity nothing shows the unit. {unit} is usual: --unit changes it."
    return Scale(unit, PER_G[unit], "assumed", False, problem=problem, note=note)


def _level(values: Array, rate_hz: float | None) -> tuple[float, float, bool]:
    """What gravity would read, the spread of the averaged length, and whether it is there."""
    span = max(1, min(round(1.5 * (rate_hz or 50)), len(values) // 4))
    spans = values[: len(values) // span * span].reshape(-1, span, 3)
    lengths = magnitude(spans.mean(axis=1))
    low, level, high = np.quantile(lengths, [0.25, 0.5, 0.75])
    spread = float((high - low) / max(level, 1e-12))
    kept = float(np.median(lengths / magnitude(spans).mean(axis=1)))
    if np.mean(np.abs(lengths - level) < 0.15 * level) > 0.5 and kept > 0.4:
        return float(level), spread, True
    # A sensor that is swung about averages to less. Its calmest moments still read 1 g.
    lengths = magnitude(values)
    change = magnitude(np.roll(values, 2, axis=0) - np.roll(values, -2, axis=0))
    low, calm, high = np.quantile(lengths[change <= np.quantile(change, 0.2)], [0.25, 0.5, 0.75])
    steady = high - low < 0.1 * calm and 0.8 < np.median(lengths) / calm < 1.5
    return float(calm), spread, bool(steady)


def _unit_of(level: float, values: Array, kind: str) -> tuple[str, float] | None:
    for unit in ("g", "m/s2", "mg"):
        if 0.75 < level / PER_G[unit] < 1.25:
            return unit, PER_G[unit]
    # A magnetometer is steady too, so counts are believed only of a named accelerometer.
    counts = 2.0 ** round(math.log2(level))
    whole = (values == np.round(values)).all()
    if kind == "acceleration" and whole and counts >= 16 and 0.88 < level / counts < 1.12:
        return "counts", counts
    return None


def _is_gravity_alone(values: Array) -> bool:
    """A phone's gravity channel turns, but never changes its length."""
    lengths = magnitude(values)
    return bool(np.ptp(lengths) < 0.002 * lengths[0] < 0.1 * np.ptp(values, axis=0).max())
