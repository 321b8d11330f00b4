"""Falls. Each passes through the five ``STAGES``, and leaves the person on the floor."""

import numpy as np

from fallbook.recording import Array
from fallbook.simulation import gait, gravity
from fallbook.simulation.body import TWIST, X, Y, Z
from fallbook.simulation.daily import rest
from fallbook.simulation.motion import Motion
from fallbook.simulation.poses import changed, mirrored

DIRECTIONS = {"forward": (1, 0), "backward": (-1, 0), "left": (0, 1), "right": (0, -1)}
"""Each direction, as a step ahead and a step to the left."""

_FLAILING = 5.0


def fall(motion: Motion, direction: str, style: str) -> None:
    """Fall from standing, from a stride or off a chair, and end up lying."""
    rng, seated = motion.rng, motion.labels.posture == "sitting"
    _begin(motion)
    if style == "slow":
        _cling(motion, direction, seated)
    if style in ("knees", "collapse") and not seated:
        # The legs give way, and the knees or the seat take the first blow.
        first = "on_ground" if direction == "backward" else "kneeling"
        ahead, left = DIRECTIONS[direction]
        buckled = changed(motion.target(first, 0.3 * ahead, 0.15 * left), roll=-20 * left)
        buckled[Z] = max(buckled[Z], motion.floor_m + 0.3)
        _descend(motion, gravity.drop(motion, buckled, rng.uniform(0.2, 0.45)), ends_at=0.5)
    height_m = motion.pose[Z] - motion.floor_m
    lying = _lying(motion, direction, reach_m=height_m * rng.uniform(0.45, 0.8) + 0.3 * seated)
    struck = _braced(motion, lying, direction)
    if style == "slow":
        poses = gravity.drop(motion, struck, rng.uniform(0.02, 0.07))
    elif motion.labels.stage == "falling":
        kept_m_s = -motion.velocity[Z] * rng.uniform(0.3, 0.7)
        poses = gravity.drop(motion, struck, rng.uniform(0.3, 0.6), kept_m_s)
    else:
        poses = gravity.topple(motion, struck, rng.uniform(0.45, 0.95))
    _descend(motion, poses)
    _land(motion, lying, "lying", 0.9 if style == "slow" else 0.4)


def fall_to_sitting(motion: Motion, style: str) -> None:
    """Drop or slide down backward, and end up sitting on the ground.

    Someone on a chair first tries to stand up, and so lands in front of it.
    """
    rng, seated = motion.rng, motion.labels.posture == "sitting"
    _begin(motion)
    if seated:
        motion.move(motion.target("half_risen", ahead_m=0.45), 0.9, on_floor=False)
    if style == "slow":
        _cling(motion, "backward", seated=False)
    sitting = motion.target("on_ground", 0.25 if seated else -0.2, rng.uniform(-0.15, 0.15))
    share = rng.uniform(0.02, 0.07) if style == "slow" else rng.uniform(0.2, 0.5)
    _descend(motion, gravity.drop(motion, changed(sitting, spine=15), share))
    _land(motion, sitting, "sitting_on_ground", 0.6)


def roll_off_bed(motion: Motion) -> None:
    """Roll to the left, over the edge of the bed."""
    _begin(motion)
    edge = changed(motion.pose, twist=80 - motion.pose[TWIST])
    edge[Y] = motion.room.bed.y_m + 0.1
    motion.move(edge, 1.4, on_floor=False)
    lying = motion.grounded(changed(edge, y=0.45, twist=motion.rng.uniform(10, 100)))
    _descend(motion, gravity.drop(motion, lying, motion.rng.uniform(0.4, 0.85)))
    _land(motion, lying, "lying", 0.4)


def _begin(motion: Motion) -> None:
    gait.break_stride(motion)
    motion.label("going_down", "falling", 1.5, "start")


def _cling(motion: Motion, direction: str, seated: bool) -> None:
    """Sway, grab at something, and sink most of the way while holding on."""
    ahead, left = DIRECTIONS[direction]
    motion.add(gravity.drop(motion, changed(motion.pose, z=-0.05, spine=8, shoulder=40), 0.02))
    motion.stage("unstable", 1.5)
    low = motion.target("crouching", 0.1 * ahead, 0.1 * left)
    low = changed(low, pitch=20 * (ahead - 1), roll=-18 * left, hip_left=-15, hip_right=-15)
    low[Z] = min(low[Z], motion.pose[Z]) - 0.06
    motion.move(low, 0.9 if seated else 1.6, on_floor=False)


def _lying(motion: Motion, direction: str, reach_m: float) -> Array:
    """Where the body ends up. No fall goes exactly in its direction."""
    ahead, left = DIRECTIONS[direction]
    askew_deg = float(np.clip(motion.rng.normal(0, 14), -30, 30))
    way = reach_m * complex(ahead, left) * np.exp(1j * np.radians(askew_deg))
    name = {"forward": "prone", "backward": "supine"}.get(direction, "on_side")
    pose = motion.target(name, way.real, way.imag)
    pose = mirrored(pose) if direction == "left" else pose
    return motion.grounded(changed(pose, heading=askew_deg, twist=-askew_deg))


def _braced(motion: Motion, lying: Array, direction: str) -> Array:
    """The pose as the hips land, with the trunk still held off the floor."""
    ahead, left = DIRECTIONS[direction]
    held_deg = motion.rng.uniform(10, 35)
    if direction == "backward":
        return changed(lying, pitch=held_deg, hip_left=held_deg, hip_right=held_deg, spine=15)
    return changed(lying, spine=-held_deg * ahead, bend=held_deg * left, shoulder=50)


def _descend(motion: Motion, poses: Array, ends_at: float = 1.0) -> None:
    """Add a descent that covers this share of the fall. Its stages go by the height lost."""
    lost = ends_at * (motion.pose[Z] - poses[Z]) / max(motion.pose[Z] - poses[Z, -1], 1e-3)
    if motion.labels.stage == "start":
        count = max(int(np.argmax(lost > 0.01)), 1)
        motion.add(poses[:, :count])
        poses, lost = poses[:, count:], lost[count:]
        motion.stage("unstable", _FLAILING / 2)
    gentle = (poses[Z, -2] - poses[Z, -1]) < 0.009
    if motion.labels.stage == "unstable":
        count = max(int(np.argmax(lost > 0.15)), 1)
        motion.add(poses[:, :count])
        poses = poses[:, count:]
    motion.stage("falling", 1.5 if gentle else _FLAILING)
    motion.add(poses)


def _land(motion: Motion, pose: Array, posture: str, settle_s: float) -> None:
    """Hit the floor, which may be hard or padded, and slump into the final pose."""
    motion.stage("impact", motion.labels.effort)
    arrived, first = motion.pose, len(motion.pieces)
    gravity.cushion(motion, motion.rng.uniform(4, 12), settle_s)
    slump = pose - arrived
    slump[[X, Y, Z]] = 0
    poses = motion.pieces[first][0]
    poses += np.outer(slump, np.minimum(np.linspace(0, 1.4, poses.shape[1]), 1) ** 1.5)
    motion.pose = poses[:, -1].copy()
    rest(motion, posture, "aftermath")
    motion.hold(0.2)
