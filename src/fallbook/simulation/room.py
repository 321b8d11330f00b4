"""The room: a bed, two chairs and an open floor between them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fallbook.recording import Array

SIZE_M = (8.0, 6.0)
OPEN_FLOOR_M = ((2.6, 2.5), (6.0, 4.3))
"""Opposite corners of the part that people wander in."""

SEAT_HEIGHT_M = 0.43
STAIR_RISE_M, STAIR_GOING_M = 0.17, 0.28


@dataclass(frozen=True)
class Seat:
    """Where the hips go, and which way the person then faces."""

    x_m: float
    y_m: float
    heading_deg: float

    def ahead(self, distance_m: float) -> Array:
        """The point on the floor this far in front."""
        heading = np.radians(self.heading_deg)
        return np.array([self.x_m, self.y_m]) + distance_m * np.array(
            [np.cos(heading), np.sin(heading)]
        )


@dataclass(frozen=True)
class Room:
    """The furniture. The bed, 2 m by 1 m, lies along x, and its seat is on its edge."""

    bed: Seat
    chairs: tuple[Seat, ...]

    @classmethod
    def draw(cls, rng: np.random.Generator) -> "Room":
        """The room on one day: the bed stays put, and the chairs get pushed about a little."""
        usual = np.array([[7.3, 1.2, 150], [0.8, 5.2, -30]])
        moved = usual + rng.uniform(-1, 1, usual.shape) * [0.12, 0.12, 15]
        return cls(Seat(1.2, 1.1, 90), tuple(Seat(*chair) for chair in moved.round(2).tolist()))

    def outline(self) -> dict[str, Any]:
        """The walls, the bed and each chair as ``[x_min, y_min, x_max, y_max]`` in metres."""

        def box(seat: Seat, *reach_m: float) -> list[float]:
            return (np.tile([seat.x_m, seat.y_m], 2) + reach_m).round(2).tolist()

        return {
            "walls": [0.0, 0.0, *SIZE_M],
            "bed": box(self.bed, -1.0, -0.9, 1.0, 0.1),
            "chairs": [box(chair, -0.25, -0.25, 0.25, 0.25) for chair in self.chairs],
        }


def open_spot(rng: np.random.Generator) -> Array:
    """A random point on the open floor."""
    return rng.uniform(*np.array(OPEN_FLOOR_M))
