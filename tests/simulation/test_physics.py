"""The body and its sensors obey mechanics."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ellipkinc

from fallbook.features.signal import angle_deg, magnitude, trailing_mean
from fallbook.recording import PLACEMENTS, G
from fallbook.simulation import gait, gravity, sensors
from fallbook.simulation.body import BONES, COORDINATES, INDEX, Body, Z
from fallbook.simulation.motion import DAMPING, RATE_HZ, absorb, ease
from fallbook.simulation.trials import perform

quick = settings(max_examples=25, derandomize=True, database=None, deadline=None)
any_pose = st.lists(st.floats(-180, 180), min_size=len(COORDINATES), max_size=len(COORDINATES))


def held(samples=5, **coordinates):
    poses = np.zeros((len(COORDINATES), samples))
    for name, value in coordinates.items():
        poses[INDEX[name]] = value
    return poses


def lengths_m(skeleton):
    return np.array([magnitude((skeleton.joints[a] - skeleton.joints[b]).T) for a, b in BONES])


@pytest.fixture(scope="module")
def context():
    return perform("context", "scenario")


@quick
@given(any_pose)
def test_any_pose_reads_one_g_at_rest_and_keeps_its_limbs(pose):
    skeleton = Body().skeleton(np.tile(np.array(pose)[:, None], 5))
    for place in PLACEMENTS:
        assert magnitude(sensors.true_acceleration_g(skeleton, place)) == pytest.approx(1)
    assert lengths_m(skeleton) == pytest.approx(lengths_m(Body().skeleton(held())))


@pytest.mark.parametrize(
    ("pose", "reading"),
    [
        ({"heading": 70}, (0, 0, 1)),
        ({"pitch": 90}, (-1, 0, 0)),
        ({"pitch": -90}, (1, 0, 0)),
        ({"roll": 90}, (0, 1, 0)),
        ({"pitch": 30}, (-0.5, 0, 3**0.5 / 2)),
    ],
)
def test_the_axis_that_points_up_reads_one_g(pose, reading):
    true_g = sensors.true_acceleration_g(Body().skeleton(held(**pose)), "chest")
    assert true_g[2] == pytest.approx(reading, abs=1e-9)


@quick
@given(any_pose)
def test_any_pose_reads_nothing_in_free_fall(pose):
    poses = np.tile(np.array(pose)[:, None], 20)
    poses[Z] -= G * (np.arange(20) / RATE_HZ) ** 2 / 2
    assert abs(sensors.true_acceleration_g(Body().skeleton(poses), "wrist")).max() < 1e-8


def test_a_spinning_body_feels_the_centripetal_pull():
    # The waist sensor is 0.09 m in front of the axis, and turns once a second.
    skeleton = Body().skeleton(held(50, heading=360 * np.arange(50) / RATE_HZ))
    pull_g = (2 * np.pi) ** 2 * 0.09 / G
    assert sensors.true_acceleration_g(skeleton, "waist")[25] == pytest.approx(
        [-pull_g, 0, 1], abs=1e-3
    )


def test_a_straight_body_stands_on_its_legs():
    assert Body(height_m=2).resting_height_m(held(1))[0] == pytest.approx(2 * 0.49 + 0.07, abs=0.01)


def test_the_pendulum_takes_the_time_that_the_elliptic_integral_gives():
    # Energy gives speed² = push² + 4 (g / length) sin²(angle / 2).
    push, length_m = 0.5, 1.2
    exact_s = 2 / push * ellipkinc(np.pi / 4, -4 * G / length_m / push**2)
    angles = gravity.pendulum_rad(length_m, 1.0, push)
    assert len(angles) / RATE_HZ == pytest.approx(exact_s, abs=0.02)
    assert angles[-1] == pytest.approx(np.pi / 2)


def test_a_sudden_stop_peaks_as_a_damped_spring_does():
    speed_m_s, omega = 2.0, 2 * np.pi * 3
    height_m = np.maximum(4 - speed_m_s * np.arange(400) / RATE_HZ, 0)
    followed_m = absorb(height_m, 3)
    decay = np.exp(-DAMPING * np.arccos(DAMPING) / np.sqrt(1 - DAMPING**2))
    peak = np.diff(followed_m, 2).max() * RATE_HZ**2
    assert peak == pytest.approx(speed_m_s * omega * decay, rel=0.02)
    assert followed_m[-1] == pytest.approx(0, abs=1e-6)


def test_a_runner_flies_freely_and_lands_at_the_height_of_setting_off():
    part = np.linspace(0, 1, 401)
    height_m = gait.bound_m(part, step_s=0.4, flight=0.25)
    pull = np.diff(height_m, 2) / 0.001**2
    assert height_m[[0, -1]] == pytest.approx([0, 0], abs=1e-12)
    assert pull[305:] == pytest.approx(-G)
    assert pull.max() / G + 1 == pytest.approx(np.pi / 2 / 0.75, rel=1e-3)


def test_least_jerk_path():
    assert ease(np.array([-1, 0.25, 0.5, 2])) == pytest.approx([0, 53 / 512, 0.5, 1])


def test_a_jump_reads_near_zero_in_the_air():
    size_g = magnitude(perform("falls", "jump").recording.at("waist"))
    assert trailing_mean(size_g, 20).min() < 0.2


def test_worn_sensors_read_one_g_in_every_still_posture(context):
    recording = context.recording
    for posture in ("standing", "sitting", "lying", "on_all_fours", "sitting_on_ground"):
        still = recording.labels["activity"] != "walking"
        still &= recording.labels["posture"] == posture
        for place in PLACEMENTS:
            assert np.median(magnitude(recording.at(place)[still])) == pytest.approx(1, abs=0.07)


def test_limbs_keep_their_length_through_a_scenario(context):
    assert np.ptp(lengths_m(context.skeleton), axis=1).max() < 1e-9


def test_the_accelerometer_integrates_to_the_path_of_its_tag(context):
    trip = next(event for event in context.recording.events if event.kind == "trip")
    span = slice(round(trip.start_s * RATE_HZ), round((trip.impact_s + 1) * RATE_HZ))
    true_g = sensors.true_acceleration_g(context.skeleton, "chest")[span]
    upward = np.array([axis[2, span] for axis in context.skeleton.frames["trunk"]]).T
    height_m = sensors.position_m(context.skeleton, "chest")[:, 2]
    steps_m = np.cumsum((true_g * upward).sum(axis=1) - 1) * G / RATE_HZ**2
    steps_m += height_m[span.start] - height_m[span.start - 1]
    assert height_m[span.start] + steps_m.sum() == pytest.approx(height_m[span.stop], abs=1e-6)
    assert steps_m.sum() < -0.8


def test_noisy_tags_and_worn_accelerometers_agree_on_the_tilt(context):
    recording = context.recording
    upright = recording.at("waist")[:500].mean(axis=0)
    tilt_deg = angle_deg(trailing_mean(recording.at("waist"), 100), upright)
    ankles = (recording.tags["ankle_left"] + recording.tags["ankle_right"]) / 2
    along = trailing_mean(recording.tags["chest"] - ankles, 100)
    assert np.corrcoef(tilt_deg, angle_deg(along, np.array([0, 0, 1])))[0, 1] > 0.85


def test_a_sensor_clips_and_counts():
    sensor = sensors.Accelerometer(np.zeros(3), np.ones(3), np.zeros(3))
    read_g = sensor.read(np.tile([0, 0, 40.0], (50, 1)), np.random.default_rng(0))
    assert read_g.max() == sensors.RANGE_G
    assert (read_g * sensors.COUNTS_PER_G % 1 == 0).all()
