"""Find the falls in a file of any length, and the stretches that cannot be judged."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from fallbook.features.mounting import Mounting
from fallbook.ground.errors import FallbookError
from fallbook.methods.detector import Detector
from fallbook.reading.account import Account
from fallbook.reading.options import Columns, Options, Zero
from fallbook.reading.stream import Stream
from fallbook.reading.verdict import Verdict
from fallbook.screening import choice
from fallbook.screening.aftermath import Fall, describe
from fallbook.screening.blocks import blocks_of
from fallbook.screening.coverage import MIN_SIGNAL_S, Coverage, Stretch
from fallbook.screening.drops import Drop
from fallbook.screening.finder import Finder, Seen
from fallbook.screening.trace import Trace
from fallbook.screening.watcher import Watcher

__all__ = ["Drop", "Fall", "Screening", "Stretch", "Watcher", "detect"]


@dataclass(frozen=True)
class Screening:
    """The falls in one file.

    Attributes:
        unjudged: Where a fall would not have shown. No falls means none outside these.
        judged_s: The rest of the recording.
        notes: What was guessed or mended, and should be checked.
        trace: What a figure needs, if it was asked for.
        drops: Where the device fell on its own. These are not among the falls.
    """

    file: str
    method: str
    falls: tuple[Fall, ...]
    unjudged: tuple[Stretch, ...]
    duration_s: float
    judged_s: float
    notes: tuple[str, ...]
    account: Account
    trace: Trace | None = field(default=None, repr=False, compare=False)
    drops: tuple[Drop, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """The result as plain data, ready for JSON."""
        plain = asdict(replace(self, trace=None))
        del plain["trace"]
        return plain


def detect(
    path: Path | str,
    *,
    method: str | Detector = "ours",
    rate_hz: float | None = None,
    unit: str | float | None = None,
    columns: Columns | None = None,
    up: str | None = None,
    forward: str | None = None,
    trace: bool = False,
    left: str | None = None,
    zero: Zero | None = None,
    time_unit: str | float | None = None,
    placement: str = "trunk",
    sensitivity: str = "normal",
) -> Screening:
    """Find the falls in a recording from one worn sensor. This is no medical device.

    A file in which nothing can be judged raises ``FallbookError``. The options ``rate_hz``,
    ``unit``, ``columns``, ``zero`` and ``time_unit`` are those of ``fallbook.reading.inspect``.

    Args:
        method: A name in ``catalogue.DETECTORS``, or any detector that reads the waist.
        up: The sensor's axis that reads +1 g while the wearer stands, such as ``-y``.
        forward: The axis that reads +1 g while they lie on their back. With ``up``, it gives each
            fall's direction.
        left: The axis that reads +1 g while they lie on their right side. It is needed only where
            all three axes are negated, as on an iPhone.
        trace: Keep what ``fallbook.report.alarms.figure`` needs.
        placement: ``trunk`` for the waist, the chest or a pocket, or else ``wrist``.
        sensitivity: ``low``, ``normal`` or ``high``. A higher one finds more, and rings more.
    """
    mounting = Mounting.of(up, forward, left, placement)
    detector = choice.chosen(method, placement, sensitivity)
    name = method if isinstance(method, str) else type(method).__name__
    wanted = None if placement == "trunk" else placement
    stream = Stream.of(path, Options.of(rate_hz, unit, columns, zero, time_unit, wanted))
    drawn = Trace() if trace else None
    found = screen(stream, detector, mounting, drawn.add if drawn else None)
    return replace(found, file=str(path), method=name, trace=drawn)


def screen(
    stream: Stream,
    detector: Detector,
    mounting: Mounting,
    on_block: Callable[[Seen], None] | None = None,
) -> Screening:
    """Go through a file once. ``on_block`` gets each block, for whatever else is wanted of it."""
    finder = Finder(detector, stream.rate_hz(), mounting)
    covered = Coverage(finder.gap_s)
    falls, impacts, dropped, doubts = [], [], [], 0
    for seen in map(finder.look_at, blocks_of(stream)):
        covered.add(seen)
        dropped += [drop for drop in seen.drops if seen.block.owns(drop.time_s)]
        for alarm, piece in seen.own_alarms:
            fall, doubted = describe(alarm, piece, mounting, seen.times_s)
            falls.append(fall)
            impacts.append(piece.values[piece.between(fall.time_s - 1, fall.time_s + 1)].copy())
            doubts += doubted
        if on_block:
            on_block(seen)

    account = stream.account()
    unjudged = covered.stretches(stream.end_s, [fall.time_s for fall in falls])
    duration_s = account.duration_s or 0.0
    clipped = map(stream.extremes.reaches_a_limit, impacts)
    found = Screening(
        file=account.file,
        method="",
        falls=tuple(replace(fall, clipped=next(clipped)) for fall in falls),
        unjudged=unjudged,
        duration_s=duration_s,
        judged_s=round(max(duration_s - sum(s.end_s - s.start_s for s in unjudged), 0), 2),
        notes=(),
        account=account,
        drops=tuple(dropped),
    )
    if not falls:
        _check_judged(found, finder.rate_hz)
        _check_rivals(stream, detector, "trunk" if mounting.on_trunk else "wrist")
    return replace(found, notes=(*account.notes, *_notes(found, doubts, mounting)))


def _check_judged(found: Screening, rate_hz: float) -> None:
    """Refuse to say "no falls" of a file in which none could have shown."""
    if found.judged_s >= MIN_SIGNAL_S:
        return
    reasons = "; ".join(dict.fromkeys(s.reason for s in found.unjudged)) or "it is too short"
    advice = "Check the sensor, and record again."
    if not found.unjudged and found.account.time_column:
        advice = (
            f"Its clock was read as {rate_hz:.4g} Hz. If that is wrong, give the true rate "
            "with --rate, or --time-unit. Otherwise record for longer."
        )
    raise FallbookError(
        f"It has less than {MIN_SIGNAL_S:g} s that can be judged ({reasons}). {advice}"
    )


def _check_rivals(stream: Stream, detector: Detector, placement: str) -> None:
    """If nothing says which of several sensors is meant, "no falls" must hold for them all."""
    chosen = stream.verdict.reading
    assert chosen
    for rival in stream.verdict.equals:
        try:
            theirs = Stream(stream.path, stream.table, Verdict(rival))
            falls = screen(theirs, detector, Mounting()).falls
        except FallbookError:
            continue
        if falls:
            raise FallbookError(
                f"It holds several sensors, and they disagree: {rival.label()} shows a fall at "
                f"{falls[0].time_s:.1f} s, and {chosen.label()} shows none. Say which was worn on "
                f"the {placement}: --columns {rival.flag()} or --columns {chosen.flag()}."
            )


def _notes(found: Screening, doubts: int, mounting: Mounting) -> Iterator[str]:
    account = found.account
    if account.skipped_rows:
        yield f"Skipped {account.skipped_rows:,} row(s) with no readable time or acceleration."
    if doubts:
        yield (
            f"Before {doubts} of the falls the axis given as --up was not pointing up, so they get "
            "no direction. Check --up, unless the person was lying down."
        )
    is_sideways = any(fall.direction in ("left", "right") for fall in found.falls)
    if is_sideways and mounting.left is None and " + " in account.columns[0]:
        yield (
            "Movement and gravity were stored apart, as on an iPhone. An iPhone negates all three "
            "axes, which swaps left and right: give --left to settle them."
        )
    if found.drops:
        yield (
            "A drop is a free fall, as of a device on its own, and is not counted as a fall. "
            "A person who falls from a height can look the same."
        )
