"""Turn a recording into a diary of postures and activities.

A file is cut into ``seconds``, and each gets its ``measures``. The ``rule`` names them, once
``posture`` has found which way is up; or a ``study`` names them in its own labels. They are joined
into ``stretches``, which are shown as a ``summary`` and a ``picture``.
"""

import re
from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fallbook.diaries import posture, seconds, stretches
from fallbook.diaries.clock import Clock
from fallbook.diaries.measures import measure
from fallbook.diaries.rule import Rule
from fallbook.features.mounting import Mounting
from fallbook.features.signal import angle_deg
from fallbook.ground.errors import FallbookError, unknown
from fallbook.reading import Account
from fallbook.reading.options import Options
from fallbook.reading.stream import Stream
from fallbook.recording import ALIASES, PLACEMENTS, TRUNK, Array
from fallbook.screening import choice, screen
from fallbook.screening.blocks import blocks_of
from fallbook.screening.finder import Seen

__all__ = ["diary"]

_NO_UP = "which way is up is unknown"
_HEAD_DOWN = "the sensor is upside down"


def diary(
    path: Path | str,
    *,
    study: str | None = None,
    placement: str = "trunk",
    up: str | None = None,
    forward: str | None = None,
    left: str | None = None,
    sensitivity: str = "normal",
    **reading: Any,
) -> pd.DataFrame:
    """Name every stretch of a recording from one sensor on the waist or chest. No medical device.

    A row has ``start_s``, ``end_s`` and a ``state``: ``lying``, ``upright``, ``walking``,
    ``running``, ``other`` or ``unjudged``. The second of a fall is a row whose ``fall`` is true,
    and ``reason`` says why a row is unjudged. A file with a clock also gives ``start_time`` and
    ``end_time``. The frame's ``attrs`` hold the ``days``, the ``falls`` and the ``notes``.

    Args:
        study: Name the stretches in the labels of this data set. ``attrs["study"]`` then has the
            bouts, and the score on that set's unseen people.
        placement: Where the sensor was worn. Anywhere but the waist or the chest needs a study.
        up: The axis that reads +1 g while the wearer stands. By default their walking shows it.
            This and the other options are as for ``fallbook.detect``.
        reading: Any of ``rate_hz``, ``unit``, ``columns``, ``zero`` and ``time_unit``.
    """
    placement = _checked(placement, study)
    on_trunk = placement in ("trunk", *TRUNK)
    worn_on = "wrist" if placement == "wrist" else "trunk"
    mounting = Mounting.of(up, forward, left, worn_on)
    detector = choice.chosen("ours", worn_on, sensitivity)
    options = Options.of(**reading, placement=None if worn_on == "trunk" else worn_on)
    if study is not None:
        # scikit-learn takes seconds to import, and only a study needs it.
        from fallbook.diaries.study import Study

        labelled = Study(study, placement)
    stream, measured = Stream.of(path, options), []

    def measure_block(seen: Seen) -> None:
        own_s, X = seconds.windows_of(seen.block, stream.rate_hz())
        measured.append((own_s, measure(X)))

    found = screen(stream, detector, mounting, measure_block)
    _check_named_sensor(found.account, placement)
    at_s, measures = (np.concatenate(parts) for parts in zip(*measured, strict=True))
    reasons = seconds.faults(at_s, measures["gravity"], found.unjudged)
    judged = reasons == ""
    if not judged.any():
        raise FallbookError("It has no whole second that can be judged. Record for longer.")
    rule, own = Rule(), measures[judged]
    worn = rule.wearings(own)
    ups = posture.ups(own["gravity"], worn)
    if mounting.up is not None:
        ups[:] = mounting.up
    falls = () if placement == "ankle" else found.falls
    is_fall = np.isin(at_s, [int(fall.time_s) for fall in falls])

    def rows_of(names: Array) -> list[stretches.Row]:
        states, why = np.full(len(at_s), "unjudged", object), reasons.copy()
        states[judged] = names
        why[judged] = np.where(np.isnan(ups[:, 0]), _NO_UP, _HEAD_DOWN).astype(object)
        why[states != "unjudged"] = ""
        return stretches.joined(at_s, states, is_fall, why, found.duration_s)

    postures = rows = rows_of(np.where(is_fall[judged], "other", rule.states(own, ups)))
    facts = None
    if study is not None:
        blocks = blocks_of(Stream.of(path, options))
        again = (seconds.windows_of(block, stream.rate_hz()) for block in blocks)
        windows = (X[judged[np.searchsorted(at_s, own_s)]] for own_s, X in again)
        names, facts = labelled.name_seconds(filter(len, windows), ups, mounting.axes())
        rows = rows_of(names)
        facts["bouts"] = stretches.bouts(rows, list(facts["recall"]))

    clock = Clock.of(found.account)
    days = stretches.days(rows, clock)
    if facts:  # A study's labels need not say who lies.
        days = [day | {"got_up_s": None} for day in days]
    notes = list(found.notes)
    if on_trunk and not facts:
        notes += _notes_on_up(worn, at_s[judged], mounting.up)
    notes += ["Falls are not sought at the ankle."] if placement == "ankle" else []
    notes += ["Its clock is Unix time, so times and days are in UTC."] if clock.is_utc else []
    frame = _frame(rows, clock)
    frame.attrs = {
        "file": str(path),
        "duration_s": found.duration_s,
        "clock_s": clock.start_s,
        "days": days,
        "falls": [
            asdict(fall) | (stretches.after_fall(postures, fall.time_s) if on_trunk else {})
            for fall in falls
        ],
        "study": facts,
        "notes": notes,
        "account": found.account.as_dict(),
    }
    return frame


def _checked(placement: str, study: str | None) -> str:
    """Our own name for a placement. A limb is refused, unless a study can name what it does."""
    if placement not in ("trunk", *PLACEMENTS, *ALIASES):
        raise unknown("placement", placement, ("trunk", *PLACEMENTS, *ALIASES))
    placement = ALIASES.get(placement, placement)
    if study is None and placement not in ("trunk", *TRUNK):
        raise FallbookError(
            f"The {placement} does not show the trunk's posture. Wear the sensor on the waist or "
            f"the chest, or give a --study that has the {placement}."
        )
    return placement


def _frame(rows: list[stretches.Row], clock: Clock) -> pd.DataFrame:
    """The stretches as a table, with their clock times if the file has a clock."""
    frame = pd.DataFrame(rows)
    if clock.start_s is not None:
        for end in ("start", "end"):
            stamps = frame[f"{end}_s"].map(clock.stamp)
            frame[f"{end}_time"] = pd.to_datetime(stamps) if clock.midnight else stamps
    return frame


def _check_named_sensor(account: Account, placement: str) -> None:
    """Refuse columns whose own names say that they were worn somewhere else."""
    titles = " ".join([*account.columns, account.rows or ""]).lower()
    words = [word for word in (*PLACEMENTS, *ALIASES) if re.search(f"(?<![a-z]){word}", titles)]
    named = {ALIASES.get(word, word) for word in words}
    if named and not named & set(TRUNK if placement == "trunk" else [placement]):
        raise FallbookError(
            f"The columns read, {', '.join(account.columns)}, are from the {words[0]} and not the "
            f"{placement}. Choose others with --columns, or give --placement {words[0]}."
        )


def _notes_on_up(worn: list[posture.Wearing], at_s: Array, up: Array | None) -> Iterator[str]:
    if up is not None:
        for wearing in worn:
            if (off_deg := angle_deg(wearing.up, up)) > posture.TURNED_DEG:
                yield (
                    f"In the walk at {at_s[wearing.first]} s, the axis given as --up was "
                    f"{off_deg:.0f}° from upright. Check it, or leave it out."
                )
        return
    if not worn:
        yield (
            "No walk shows which way is up, so lying cannot be told from upright. Give the axis "
            "that reads +1 g standing, such as --up y."
        )
    for before, after in pairwise(worn):
        yield (
            f"The sensor was turned by {angle_deg(before.up, after.up):.0f}° between "
            f"{at_s[before.last]} and {at_s[after.first]} s. Up was found anew."
        )
