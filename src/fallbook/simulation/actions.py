"""The actions that a scenario may use: their options, and what each may follow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from fallbook.simulation import daily, falls, gait

STANDING, ON_CHAIR, IN_BED, ON_FLOOR = "standing", "on_chair", "in_bed", "on_floor"
PLACES = (STANDING, ON_CHAIR, IN_BED, ON_FLOOR)


@dataclass(frozen=True)
class Number:
    """An option that takes a number within limits."""

    default: float
    low: float
    high: float
    whole: bool = False


Words = tuple[str, ...]
"""An option that takes one of some words. The first is the default."""


@dataclass(frozen=True)
class Action:
    """Something a person can do.

    Attributes:
        act: Adds it to a motion, given each option by name.
        after: The ``PLACES`` it can start from.
        leaves: The place it ends in, if that changes.
        fall: The direction of a fall that has no option for it, or ``""`` if it has one.
    """

    act: Callable[..., None]
    options: Mapping[str, Number | Words] = field(default_factory=dict)
    after: tuple[str, ...] = (STANDING,)
    leaves: str | None = None
    fall: str | None = None


_PACE, _DIRECTION = tuple(gait.PACES), tuple(daily.DIRECTIONS)
_STILL = {"seconds": Number(3, 0.1, 3600)}
_MOVING = Number(5, 2, 3600)
_STAIRS: dict[str, Number | Words] = {"stairs": Number(10, 3, 200, whole=True), "pace": _PACE}
_TIMES = Number(1, 1, 200, whole=True)

ACTIONS = {
    "stand": Action(daily.stay, _STILL),
    "stay": Action(daily.stay, _STILL, after=PLACES),
    "walk": Action(gait.walk, {"seconds": _MOVING, "pace": _PACE, "path": ("wander", "straight")}),
    "run": Action(gait.run, {"seconds": _MOVING, "pace": _PACE}),
    "upstairs": Action(gait.upstairs, _STAIRS),
    "downstairs": Action(gait.downstairs, _STAIRS),
    "jump": Action(daily.jump, {"times": _TIMES}),
    "lift_leg": Action(daily.lift_leg, {"times": _TIMES, "ends": ("down", "up")}),
    "pick_up": Action(daily.pick_up, {"pace": _PACE}),
    "stumble": Action(daily.stumble, {"direction": _DIRECTION}),
    "sit": Action(daily.sit, {"pace": ("normal", "quick")}, leaves=ON_CHAIR),
    "lie": Action(daily.lie, {"pace": ("normal", "quick", "flop")}, leaves=IN_BED),
    "turn_over": Action(daily.turn_over, after=(IN_BED,)),
    "search": Action(daily.search, {"seconds": Number(14, 4, 60)}, leaves=ON_FLOOR),
    "get_up": Action(daily.get_up, {"pace": _PACE}, (ON_CHAIR, IN_BED, ON_FLOOR), STANDING),
    "fall": Action(
        falls.fall,
        {
            "direction": _DIRECTION,
            "style": ("topple", "knees", "collapse", "slow"),
            "floor": tuple(falls.FLOORS_HZ),
        },
        (STANDING, ON_CHAIR),
        ON_FLOOR,
        fall="",
    ),
    "fall_to_sitting": Action(
        falls.fall_to_sitting,
        {"style": ("quick", "slow")},
        (STANDING, ON_CHAIR),
        ON_FLOOR,
        fall="backward",
    ),
    "roll_off_bed": Action(falls.roll_off_bed, {}, (IN_BED,), ON_FLOOR, fall="left"),
}
