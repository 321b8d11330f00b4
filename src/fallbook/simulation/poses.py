"""The poses that actions pass through: each angle's mean and spread in degrees."""

import numpy as np

from fallbook.recording import Array
from fallbook.simulation.body import COORDINATES, INDEX, ROLL, TWIST

# ``hip`` and ``knee`` set both legs, and ``tilt`` rocks the pelvis between trunk and legs.
# An angle that is not listed is 0.
# fmt: off
POSES: dict[str, dict[str, tuple[float, float]]] = {
    "standing": {"pitch": (0, 1.5), "roll": (0, 1), "spine": (0, 2), "hip": (2, 1.5),
                 "knee": (4, 1.5), "splay": (8, 4), "arm_out": (6, 3), "elbow": (20, 12)},
    "crouching": {"pitch": (32, 6), "spine": (15, 5), "hip": (100, 4), "knee": (95, 4),
                  "foot": (-25, 0), "splay": (8, 4), "shoulder": (50, 15), "elbow": (30, 10)},
    "half_risen": {"pitch": (24, 6), "spine": (14, 5), "hip": (70, 4), "knee": (62, 4),
                   "foot": (-15, 0), "splay": (8, 4), "shoulder": (30, 15), "elbow": (35, 15)},
    "reaching": {"pitch": (50, 10), "roll": (0, 4), "spine": (35, 8), "hip": (92, 6),
                 "knee": (55, 6), "foot": (-12, 0), "shoulder": (85, 10), "elbow": (10, 5)},
    "seated": {"pitch": (0, 5), "roll": (0, 2), "spine": (8, 6), "bend": (0, 3), "knee": (82, 10),
               "splay": (8, 6), "shoulder": (15, 10), "arm_out": (8, 5), "elbow": (60, 15)},
    "on_ground": {"pitch": (-24, 9), "roll": (0, 4), "spine": (16, 9), "hip": (72, 0),
                  "knee": (12, 4), "splay": (15, 8), "foot": (20, 8), "shoulder": (-10, 20),
                  "arm_out": (15, 8), "elbow": (25, 12)},
    "kneeling": {"pitch": (28, 8), "roll": (0, 5), "spine": (8, 6), "hip": (32, 6),
                 "knee": (96, 4), "foot": (55, 5), "shoulder": (70, 15), "elbow": (25, 10)},
    "all_fours": {"pitch": (76, 6), "roll": (0, 4), "spine": (8, 6), "hip": (85, 5),
                  "knee": (100, 3), "foot": (60, 5), "shoulder": (85, 6), "elbow": (20, 8)},
    "prone": {"pitch": (88, 3), "twist": (0, 16), "spine": (-7, 5), "bend": (0, 6), "hip": (2, 2),
              "knee": (12, 6), "splay": (10, 12), "foot": (60, 5), "shoulder": (5, 6),
              "arm_out": (50, 25), "elbow": (10, 5), "tilt": (3, 10)},
    "supine": {"pitch": (-87, 3), "twist": (0, 12), "spine": (6, 5), "bend": (0, 5), "hip": (9, 3),
               "knee": (10, 3), "splay": (22, 12), "foot": (25, 8), "shoulder": (0, 5),
               "arm_out": (25, 15), "elbow": (35, 25), "tilt": (-5, 11)},
    "on_side": {"roll": (89, 4), "twist": (0, 16), "spine": (10, 8), "bend": (-6, 8),
                "hip": (28, 10), "knee": (40, 15), "foot": (25, 8), "shoulder": (60, 25),
                "elbow": (50, 25)},
}
# fmt: on


def draw_pose(name: str, rng: np.random.Generator) -> Array:
    """One instance of a pose, at the origin. No two are quite alike."""
    pose = np.zeros(len(COORDINATES))
    for joint, (mean_deg, spread_deg) in POSES[name].items():
        if joint == "tilt":
            pose = tilted(pose, mean_deg + spread_deg * np.clip(rng.normal(), -2, 2))
            continue
        for coordinate in [joint] if joint in INDEX else [f"{joint}_left", f"{joint}_right"]:
            pose[INDEX[coordinate]] = mean_deg + spread_deg * np.clip(rng.normal(), -2, 2)
    return pose


def tilted(pose: Array, by_deg: float) -> Array:
    """The pose with the pelvis rocked forward. The legs stay, and the trunk follows a little."""
    return changed(pose, pitch=by_deg, hip_left=by_deg, hip_right=by_deg, spine=-0.6 * by_deg)


def mirrored(pose: Array) -> Array:
    """The pose leaning to the other side."""
    other = pose.copy()
    other[[ROLL, TWIST, INDEX["bend"]]] *= -1
    return other


def changed(pose: Array, **by: float) -> Array:
    """The pose with something added to these coordinates."""
    other = pose.copy()
    for name, amount in by.items():
        other[INDEX[name]] += amount
    return other
