"""What people do on purpose, and the near-falls that they recover from."""

import math

import numpy as np

from fallbook.recording import Array
from fallbook.simulation import gait, gravity
from fallbook.simulation.body import HEADING, INDEX, PITCH, ROLL, TWIST, X, Y, Z
from fallbook.simulation.motion import Motion
from fallbook.simulation.poses import changed, tilted
from fallbook.simulation.room import SEAT_HEIGHT_M, Seat

DIRECTIONS = {"forward": (1, 0), "backward": (-1, 0), "left": (0, 1), "right": (0, -1)}
"""Each direction, as a step ahead and a step to the left."""

_AT_REST = {"sitting_on_ground": "sitting_on_the_ground"}


def rest(motion: Motion, posture: str, stage: str = "") -> None:
    """Label what follows as keeping still in a posture."""
    motion.label(posture, _AT_REST.get(posture, posture), 0.03, stage)


def stay(motion: Motion, seconds: float) -> None:
    """Keep the posture, whichever it is."""
    rest(motion, motion.labels.posture, motion.labels.stage)
    motion.hold(seconds)


def seated(motion: Motion, seat: Seat) -> Array:
    """A pose on a seat, with the thighs at the slope that puts the feet on the floor."""
    pose = motion.target("seated")
    pose[[X, Y]] = seat.ahead(motion.rng.uniform(-0.05, 0.05))
    pose[Z] = SEAT_HEIGHT_M + 0.09
    pose[HEADING] += (seat.heading_deg - pose[HEADING] + 180) % 360 - 180
    pose = tilted(pose, -motion.body.recline_deg)
    slope_deg = np.degrees(np.arccos((pose[Z] - 0.07) / motion.body.thigh_m - 0.97))
    pose[[INDEX["hip_left"], INDEX["hip_right"]]] = slope_deg + pose[PITCH]
    return pose


def in_bed(motion: Motion) -> Array:
    """A pose along the bed, on the back or turned to a side."""
    rng, bed, pose = motion.rng, motion.room.bed, motion.target("supine")
    pose[HEADING] += (rng.normal(0, 4) - pose[HEADING] + 180) % 360 - 180
    pose[TWIST] += rng.choice([0, 0, -70, 70])
    pose = motion.grounded(pose)
    pose[[X, Y]] = bed.ahead(-0.4) + rng.uniform(-0.08, 0.08, 2)
    return changed(pose, z=SEAT_HEIGHT_M - 0.03)


def sit(motion: Motion, pace: str) -> None:
    """Walk to a chair and sit down, or drop into it."""
    chairs = motion.room.chairs
    near = [chair for chair in chairs if math.dist(chair.ahead(0), motion.pose[[X, Y]]) < 1]
    chair = near[0] if near else chairs[motion.rng.integers(len(chairs))]
    gait.approach(motion, chair)
    motion.label("going_down", "sitting_down")
    _take_seat(motion, chair, pace, stiffness_hz=motion.rng.uniform(3.5, 9))
    motion.move(seated(motion, chair), 0.6, on_floor=False)
    rest(motion, "sitting")


def _take_seat(motion: Motion, seat: Seat, pace: str, stiffness_hz: float) -> None:
    pose = seated(motion, seat)
    lean_deg = motion.rng.uniform(12, 30)
    pose = changed(pose, pitch=lean_deg, hip_left=lean_deg, hip_right=lean_deg, spine=8)
    if pace == "normal":
        motion.lower(pose, 1.4, landing_m_s=motion.rng.uniform(0.1, 0.35))
    else:
        motion.move(motion.target("half_risen", ahead_m=-0.15), 0.55)
        motion.add(gravity.drop(motion, pose, motion.rng.uniform(0.22, 0.65) ** 2))
    motion.add(gravity.rebound(motion, stiffness_hz, 0.3))


def lie(motion: Motion, pace: str) -> None:
    """Walk to the bed and lie down: by way of sitting, or in one flop."""
    gait.approach(motion, motion.room.bed)
    motion.label("going_down", "lying_down")
    rng = motion.rng
    if pace == "normal":
        _take_seat(motion, motion.room.bed, pace, stiffness_hz=3)
        motion.move(in_bed(motion), 1.9, on_floor=False)
    elif pace == "quick":
        _take_seat(motion, motion.room.bed, pace, stiffness_hz=rng.uniform(1.8, 2.8))
        motion.move(in_bed(motion), 0.9, on_floor=False)
    else:
        motion.add(gravity.topple(motion, in_bed(motion), rng.uniform(0.4, 0.8)))
        motion.add(gravity.rebound(motion, rng.uniform(2, 3), 0.7))
    rest(motion, "lying")


def turn_over(motion: Motion) -> None:
    """Turn in bed, from the back to a side or from one side to the other."""
    side = -np.sign(motion.pose[TWIST]) * motion.rng.uniform(60, 95)
    motion.label("lying", "turning_over", effort=1.5)
    motion.move(changed(motion.pose, twist=side - motion.pose[TWIST]), 1.6)
    rest(motion, "lying")


def search(motion: Motion, seconds: float) -> None:
    """Look for something on the floor: half the time on all fours, then lying flat."""
    motion.label("going_down", "lying_down")
    motion.move(motion.target("crouching"), 1.1)
    motion.move(motion.target("all_fours", ahead_m=0.25), 1.0)
    for posture, pose, crawl_m in (("on_all_fours", "all_fours", 0.12), ("lying", "prone", 0.03)):
        if posture == "lying":
            motion.label("going_down", "lying_down")
            motion.move(motion.target("prone", ahead_m=0.2), 1.4)
        motion.label(posture, posture, effort=0.4)
        for _ in range(max(round(seconds / 4), 1)):
            turn_deg = motion.rng.normal(0, 100 * crawl_m)
            motion.move(changed(motion.target(pose, crawl_m), heading=turn_deg), 1.3)
            motion.hold(0.7)
    rest(motion, "lying")


def get_up(motion: Motion, pace: str) -> None:
    """Stand up from the chair, the bed or the floor."""
    posture, slowness = motion.labels.posture, {"normal": 1.0, "quick": 0.75, "slow": 1.5}[pace]
    on_furniture = posture == "sitting" or motion.pose[Z] - motion.floor_m > SEAT_HEIGHT_M
    motion.label("standing_up", f"standing_up_from_{_AT_REST.get(posture, posture)}")
    if on_furniture:
        if posture == "lying":
            motion.move(seated(motion, motion.room.bed), 1.9 * slowness, on_floor=False)
        lean = changed(motion.pose, pitch=30, hip_left=30, hip_right=30, spine=8)
        motion.move(lean, 0.6 * slowness, on_floor=False)
        motion.move(motion.target("standing", ahead_m=0.38), 0.75 * slowness, on_floor=False)
    else:
        if posture == "lying":
            on_back = motion.pose[PITCH] < -45 and abs(motion.pose[ROLL]) < 45
            motion.move(motion.target("on_ground" if on_back else "all_fours"), 1.4 * slowness)
        motion.move(motion.target("crouching", ahead_m=0.15), 1.4 * slowness)
        motion.move(motion.target("standing", ahead_m=0.15), 1.2 * slowness)
    rest(motion, "standing")


def pick_up(motion: Motion, pace: str) -> None:
    """Bend or squat to the floor, and straighten up."""
    seconds = 1.3 / gait.PACES[pace] ** 2
    motion.label("going_down", "picking_up", effort=0.6)
    motion.move(
        motion.target(motion.rng.choice(["reaching", "reaching", "crouching"]), -0.15), seconds
    )
    motion.hold(motion.rng.uniform(0.1, 0.6))
    motion.label("standing_up", "picking_up", effort=0.6)
    motion.move(motion.target("standing", ahead_m=0.15), seconds)
    rest(motion, "standing")


def jump(motion: Motion, times: int) -> None:
    """Jump on the spot."""
    motion.label("standing", "jumping")
    crouch = motion.target("half_risen")
    motion.move(crouch, 0.5)
    for _ in range(times):
        gravity.leap(motion, crouch, motion.rng.uniform(0.28, 0.42) * motion.body.spring**0.5)
    motion.move(motion.target("standing"), 0.6)
    rest(motion, "standing")


def raised_leg(motion: Motion) -> Array:
    """Standing on the left leg, with the right one lifted in front."""
    lift_deg = motion.rng.uniform(45, 80)
    knee_deg = lift_deg * motion.rng.uniform(0.5, 1.1)
    return changed(motion.pose, hip_right=lift_deg, knee_right=knee_deg, pitch=-4, roll=-4)


def lift_leg(motion: Motion, times: int, ends: str) -> None:
    """Lift the right leg and lower it. It can stay up after the last lift."""
    motion.label("standing", "leg_lifting", effort=0.6)
    for remaining in reversed(range(times)):
        motion.move(raised_leg(motion), 0.9)
        motion.hold(motion.rng.uniform(0.1, 0.5))
        if remaining or ends == "down":
            motion.move(motion.target("standing"), 0.9)
            motion.hold(motion.rng.uniform(0.1, 0.4))


def stumble(motion: Motion, direction: str) -> None:
    """Lose balance, and catch it with one heavy step."""
    gait.break_stride(motion)
    rng = motion.rng
    ahead, left = DIRECTIONS[direction]
    motion.label("standing", "stumbling", effort=4.0)
    lurch = motion.target("half_risen", 0.25 * ahead, 0.25 * left)
    lurch = changed(lurch, pitch=15 * (ahead - 1), roll=-15 * left, hip_left=-40, arm_out=40)
    motion.add(gravity.drop(motion, lurch, rng.uniform(0.15, 0.65)))
    motion.add(gravity.rebound(motion, rng.uniform(4, 9), 0.25))
    motion.label("standing", "stumbling", effort=2.0)
    motion.move(motion.target("standing", 0.3 * ahead, 0.3 * left), 0.8, on_floor=False)
    rest(motion, "standing")
