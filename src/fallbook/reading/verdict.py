"""Step 8: reach a verdict. Compare the candidates, and say which one is read.

A candidate stands only if no rival is as likely to be the accelerometer and reads another way.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fallbook.features.signal import angle_deg, magnitude
from fallbook.ground.errors import FallbookError
from fallbook.reading.clock import Clock
from fallbook.reading.columns import Candidate
from fallbook.reading.evidence import vocabulary
from fallbook.reading.evidence.gravity import Gravity, unevenness
from fallbook.reading.scale import DIRECTION_ALONE, NO_GRAVITY, Scale
from fallbook.recording import G

_TRUNK = ("waist", "chest")
_SECOND_BEST = re.compile(r"uncal|\braw\b(?! data)|low.?noise|\bln\b|high.?g")
_MAX_NOTED = 5


@dataclass(frozen=True, eq=False)
class Reading(Candidate):
    """One way to take acceleration from a file: a candidate, with its clock and its scale.

    Attributes:
        plus: The reading of gravity, where it is stored apart and must be added back.
    """

    clock: Clock
    scale: Scale
    plus: "Reading | None" = None

    @property
    def is_accelerometer(self) -> bool:
        """Whether it gives acceleration with gravity, in a known unit."""
        return self.scale.problem is None

    @property
    def signs(self) -> Gravity:
        """What its values show of gravity."""
        return self.scale.signs

    @property
    def is_one_sensor(self) -> bool:
        """Whether a header names its axes, or else its values plainly belong together."""
        return self.offset is None or (self.misfit < 1 and self.signs.is_steady)

    @property
    def is_counts(self) -> bool:
        """Whether its values are whole numbers."""
        return not (np.nan_to_num(self.values) % 1).any()

    @cached_property
    def doubt(self) -> float:
        """How unlike an accelerometer its values are. One point is odds of about three to one.

        The weights were fitted on real and simulated accelerometers, beside simulated sensors.
        """
        signs, level = self.signs, max(self.signs.level, 1e-9)
        units = np.array([1000, *2 ** np.arange(4, 20)] if self.is_counts else [1, G])
        return (
            22 * min(np.abs(np.log(level / units)).min(), 0.2)  # Gravity is near a usual unit,
            - 2.5 * (abs(level / G - 1) < 0.1)  # and little else reads 9.8.
            + 10 * min(signs.spread, 0.5)  # It keeps its length,
            + min(signs.surge / level, 4)  # never surges as a gyroscope does,
            + 8 * (1 - signs.kept)  # and survives averaging.
            + 1.5 * min(unevenness(self.values), 3)  # The axes are equally lively.
            - (0, 4, 5.5)[signs.evidence]
            + self.misfit
            + 0.8 * bool((self.offset or 0) % 3)
            + 1.5 * (not self.is_accelerometer)
        )

    def titles(self) -> tuple[str, ...]:
        """The three columns, as a report names them."""
        titles = tuple(map(self.table.title, self.axes))
        if self.plus is None:
            return titles
        plus = " + " if self.plus.head is self.head else " + gravity "
        return tuple(map(plus.join, zip(titles, self.plus.titles(), strict=True)))

    def label(self) -> str:
        """What tells this sensor from the others in its table."""
        return self.rows() or self.titles()[0]


@dataclass(frozen=True)
class Verdict:
    """The reading that is used, if there is any.

    Attributes:
        equals: The table's other accelerometers, if only its coming first speaks for this one.
    """

    reading: Reading | None
    equals: Sequence[Reading] = ()
    notes: Sequence[str] = ()


def decide(readings: Sequence[Reading], placement: str | None) -> Verdict:
    """The best of a file's readings, with its rivals."""
    has_choice = len({reading.axes for reading in readings}) > 1
    readings = [r for r in [*readings, *_sums(readings)] if _is_worth_ranking(r, readings)]
    if not readings:
        return Verdict(None)
    best = max(readings, key=lambda reading: _rank(reading, placement))
    if not best.is_accelerometer:
        is_plain = best.is_named or "--columns" in (best.scale.problem or "")
        if is_plain or not has_choice:
            return Verdict(best)
        return _likeliest(best, replace(best, marks=()).flag())
    beside = [r for r in readings if r.table is best.table and not _overlap(r, best)]
    faulty = [r for r in beside if _is_faulty_rival(r, best)]
    if meant := [r for r in faulty if _fit(r, placement) > max(_fit(best, placement), 1)]:
        return _likeliest(meant[0], meant[0].flag())
    if challenger := next((r for r in beside if _challenges(r, best)), None):
        problem = (
            f"No header says which sensor is which, and columns {challenger.flag()} are as likely "
            f"to be the accelerometer as columns {best.flag()}. Say which it is with --columns."
        )
        return Verdict(replace(best, scale=Scale(problem=problem, wants_more=True)))
    rivals = [r for r in beside if _standing(r) == _standing(best) and r.is_one_sensor]
    elsewhere = [r for r in readings if r.is_accelerometer and r.table is not best.table]
    notes = [*_notes(best, rivals, faulty), *_other_recordings(best, elsewhere, placement)]
    return Verdict(best, rivals if _fit(best, placement) < 2 else (), notes)


def _sums(readings: Sequence[Reading]) -> Iterator[Reading]:
    """Each reading of movement alone, with the gravity that was taken out of it added back."""
    directions = [r for r in readings if r.scale.problem == DIRECTION_ALONE]
    motions = list(filter(_is_motion, readings))
    for motion in motions:
        matches = [other for other in directions if _belong_together(motion, other)]
        beside = [other for other in matches if other.table is motion.table]
        # Gravity that has movement in its own table, as a watch's has, belongs to that.
        apart = [other for other in matches if all(other.table is not r.table for r in motions)]
        matches = [other for other in beside or apart if other.place() == motion.place()]
        if len(matches) == 1 or (matches and beside):
            # Movement has the unit of its gravity, unless its own header states another.
            own, theirs = motion.scale, matches[0].scale
            scale = replace(theirs, problem=None, signs=Gravity(), zero=None)
            if own.unit_from == "header" and (theirs.unit_from == "header" or not theirs.notes):
                scale = replace(scale, unit=own.unit, per_g=own.per_g, unit_from="header")
            yield replace(motion, scale=scale, plus=matches[0])


def _is_motion(reading: Reading) -> bool:
    """Whether a reading is acceleration with the gravity taken out."""
    if reading.kind == "linear":
        return not reading.scale.gravity
    is_titled = reading.kind == "unknown" and vocabulary.MOTION.search(
        reading.table.source.name.lower()
    )
    return reading.scale.problem == NO_GRAVITY and bool(reading.kind == "acceleration" or is_titled)


def _belong_together(motion: Reading, direction: Reading) -> bool:
    """Two tables are one recording if their clocks start together."""
    starts_s = [
        np.nanmin(np.r_[own.clock.stamps.values(own.head), np.inf]) * own.clock.tick_s
        for own in (motion, direction)
        if own.clock.stamps
    ]
    if not starts_s:
        return motion.clock.rate_hz == direction.clock.rate_hz
    return motion.head is direction.head or (len(starts_s) == 2 and bool(np.ptp(starts_s) < 60))


def _is_worth_ranking(reading: Reading, readings: Sequence[Reading]) -> bool:
    signs = reading.signs
    if any(_outdoes(other, reading) for other in readings):
        return False
    if reading.kind in ("acceleration", "linear"):
        return True
    # Beside a named accelerometer, a nameless steady vector is some other sensor.
    named = [other for other in readings if other.kind in ("acceleration", "linear")]
    if any(other.table is reading.table for other in named) or (named and not signs.evidence):
        return False
    has_other_name = reading.offset is not None and reading.table.names[reading.axes[0]]
    is_lively = signs.is_steady and signs.evidence > 0
    return reading.is_accelerometer or not has_other_name or is_lively


def _outdoes(other: Reading, reading: Reading) -> bool:
    """Likelier nameless columns rule out those that overlap them, and all if they are at fault."""
    if None in (other.offset, reading.offset) or other.head is not reading.head or reading.plus:
        return False
    is_at_fault = other.signs.is_steady and other.scale.problem not in (None, DIRECTION_ALONE)
    is_rival = other.kind == reading.kind and (is_at_fault or _overlap(other, reading))
    return is_rival and other.doubt < reading.doubt


def _standing(reading: Reading) -> tuple[float, ...]:
    """What the words say for a reading. Higher is better."""
    hints = vocabulary.plain(f"{reading.name} {reading.table.source.name}")
    kind = 2 if reading.plus else {"acceleration": 2, "linear": 1}.get(reading.kind, 0)
    return reading.is_accelerometer, kind, not reading.plus, not _SECOND_BEST.search(hints)


def _rank(reading: Reading, placement: str | None) -> tuple[float, ...]:
    """The words come first, and the values decide where they say nothing. Ties go to the first."""
    is_accelerometer, kind, *hints = _standing(reading)
    words = is_accelerometer, kind, is_accelerometer * _fit(reading, placement), *hints
    if reading.is_named and is_accelerometer:
        return *words, True
    # Of several sensors on one body, the one that happens to show more is no likelier.
    if reading.marks and is_accelerometer:
        return *words, False, bool(reading.signs.evidence), reading.scale.unit == "m/s2"
    return *words, reading.is_named, False, -reading.doubt


def _fit(reading: Reading, placement: str | None) -> int:
    """How well a sensor's place suits: 0 for elsewhere, 1 for unknown, and more for the trunk."""
    if (place := reading.place()) in (None, placement):
        return 3 if place else 1
    return 2 if place in _TRUNK and placement in (None, *_TRUNK) else 0


def _challenges(rival: Reading, best: Reading) -> bool:
    """Whether nameless columns that read another way are as likely to be the accelerometer."""
    if best.is_named or best.scale.unit_from == "--unit" or rival.scale.per_g == best.scale.per_g:
        return False
    is_ruled_out = rival.scale.problem == DIRECTION_ALONE or rival.scale.wants_more
    if is_ruled_out or not rival.signs.is_steady:
        return False
    # Any sensor's raw counts may happen to lie near 1000, or near a power of two.
    only_rival_jolts = rival.signs.evidence and not best.signs.evidence
    is_weak = best.scale.unit in ("mg", "counts") and rival.is_counts and only_rival_jolts
    return bool(is_weak or rival.doubt < best.doubt + 1) and not _move_together(rival, best)


def _overlap(first: Reading, second: Reading) -> bool:
    return first.head is second.head and not set(first.axes).isdisjoint(second.axes)


def _move_together(first: Reading, second: Reading) -> bool:
    """Two accelerometers on one board point the same way, or at least feel the same jolts."""
    if first.head is not second.head:
        return False
    both = np.array([first.values, second.values])
    both = both[:, (np.abs(both) < 1e15).all(axis=(0, 2))]
    lengths = magnitude(both)
    if not lengths.size or not lengths.std(axis=1).all():
        return False
    return bool(np.median(angle_deg(*both)) < 10 or np.corrcoef(lengths)[0, 1] > 0.9)


def _likeliest(reading: Reading, flag: str) -> Verdict:
    """Advice holds for the columns that it is about, so among several it must say which."""
    problem = f"The likeliest accelerometer is --columns {flag}. {reading.scale.problem}"
    return Verdict(replace(reading, scale=replace(reading.scale, problem=problem)))


def _is_faulty_rival(other: Reading, best: Reading) -> bool:
    """Whether another sensor is plainly an accelerometer, but cannot be read as it stands."""
    if other.scale.problem in (None, DIRECTION_ALONE):
        return False
    if other.place() not in (None, best.place()):
        return True
    is_named = other.is_named and _standing(other)[1:] == _standing(best)[1:]
    return other.scale.gravity is not False and (is_named or other.signs.evidence == 2)


def _other_recordings(best: Reading, others: Sequence[Reading], placement: str | None) -> list[str]:
    """A note for each other table that could have been read. Equals are refused."""
    own, parts = best.table.source.part, {other.table.source.part: other for other in others}
    alike = [part for part, other in parts.items() if _standing(other) == _standing(best)]
    if equals := [part for part in alike if _fit(parts[part], placement) == _fit(best, placement)]:
        raise FallbookError(
            f"It holds {len(equals) + 1} recordings of acceleration "
            f"({', '.join([own, *equals][:_MAX_NOTED])}). "
            "Unpack or save them as separate files, and give those."
        )
    unused = [part for part, other in parts.items() if part in alike or all(_standing(other)[2:])]
    return [f"{own} was read. {part} may hold acceleration too." for part in unused[:_MAX_NOTED]]


def _notes(best: Reading, rivals: Sequence[Reading], faulty: Sequence[Reading]) -> Iterator[str]:
    if best.offset is not None:
        yield (
            f"No header names x, y and z, so columns {best.flag()} were picked by their "
            "values: --columns changes that."
        )
    states = "was not used. For that one", "cannot be read as it stands. To see why"
    for others, state in zip((rivals, faulty), states, strict=True):
        for other in others[:_MAX_NOTED]:
            advice = f"give --columns {other.flag()}"
            yield f"It has another accelerometer, {other.label()}, which {state}, {advice}."
    if rivals or faulty:
        yield f"The one that was read is {best.label()}."
    if best.plus and best.plus.table is not best.table:
        yield (
            f"Gravity, from {best.plus.table.source.part}, was added to the movement in "
            f"{best.table.source.part}, which was read as {best.scale.unit}."
        )
