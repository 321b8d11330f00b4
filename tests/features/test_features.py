import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, stats
from scipy.spatial.transform import Rotation
from statsmodels.tsa.stattools import acf

from fallbook.chapters.rehab import features as exercise
from fallbook.features import impact, posture, signal, tags
from fallbook.features.calibration import calibrated
from fallbook.features.statistics import statistics
from fallbook.features.windows import by_event, cut, window_labels
from fallbook.recording import Recording
from fallbook.simulation import simulate

seeds = st.integers(0, 10_000)


def noise(seed, *shape):
    return np.random.default_rng(seed).normal(size=shape)


@given(seeds, st.integers(5, 40), st.integers(1, 4))
def test_the_twelve_statistics_match_scipy_and_statsmodels(seed, size, lag):
    windows = noise(seed, 2, 3, size)
    for row, found in zip(
        windows.reshape(6, size), statistics(windows, lag).reshape(6, 12), strict=True
    ):
        expected = [row.mean(), row.std(), np.sqrt(np.mean(row**2)), row.max(), row.min()]
        expected += [np.median(row), np.count_nonzero(np.diff(np.sign(row)))]
        expected += [stats.skew(row), stats.kurtosis(row), *np.percentile(row, [25, 75])]
        np.testing.assert_allclose(found, [*expected, acf(row, nlags=lag)[lag]], atol=1e-9)


def test_a_flat_window_has_no_shape():
    found = statistics(np.full((1, 1, 18), 0.1))[0]
    np.testing.assert_allclose(found, [0.1, 0, 0.1, 0.1, 0.1, 0.1, 0, 0, 0, 0.1, 0.1, 0])


def test_windows_and_their_labels():
    assert cut(np.arange(7), 4, 2).tolist() == [[0, 1, 2, 3], [2, 3, 4, 5]]
    assert cut(np.zeros((3, 3)), 4, 2).shape == (0, 3, 4)
    labels = np.array(list("aaabbbbb"))
    assert window_labels(labels, 4, 4).tolist() == ["a", "b"]
    assert window_labels(labels, 4, 4, "last").tolist() == ["b", "b"]
    assert window_labels(labels, 4, 4, "pure").tolist() == ["", "b"]


def test_resampling_picks_or_averages_what_came_before():
    assert signal.resample(np.arange(9.0), 8, 2).tolist() == [0, 4, 8]
    assert signal.resample(np.arange(9.0), 8, 2, "mean").tolist() == [0, 2.5, 6.5]


@given(seeds, st.floats(0, 2))
def test_a_higher_floor_only_removes_peaks(seed, floor):
    values = noise(seed, 200)
    peaks = signal.strongest(values, -10, 7)
    assert signal.strongest(values, floor, 7).tolist() == peaks[values[peaks] > floor].tolist()


def test_the_21_posture_attributes_on_a_worked_example():
    values = np.tile([[0, 0, 1.0], [0, 0, 2.0]], (10, 1))
    last = posture.attributes(values, 6, None)[-1]
    rms = np.sqrt(2.5)
    # Twelve steps of 1 g in 2,000 ms give a vector change of 0.006.
    expected = [0, 0, 2, 2, 90, 90, 0, 0, 0, 1.5, 1.5, 0, 0, rms, rms, 0, 0, 0.5, 0.5, 0.006, 1]
    np.testing.assert_allclose(last, expected, atol=1e-9)


@given(seeds)
def test_normalised_standing_has_the_ideal_angles(seed):
    worn = signal.unit(noise(seed, 3))
    angles = posture.attributes(np.tile(worn, (8, 1)), 6, worn)[-1, 4:7]
    np.testing.assert_allclose(angles, [90, 90, 0], atol=1e-5)


def test_sitting_down_and_standing_up_move_opposite_ways():
    push = np.r_[np.zeros(60), np.full(4, 0.2), np.full(4, -0.2), np.zeros(30)]
    for sign in (1, -1):
        values = np.outer(1 + sign * push, [0, 0, 1])
        speed_last_second = posture.transition_attributes(values, 6, np.array([0, 0, 1]))[66, 18]
        assert sign * speed_last_second > 0.3


def test_short_trials_share_one_calibration():
    def trial(activity, up):
        return Recording("d", "1", activity, activity, 10, {"waist": np.tile(up, (30, 1))})

    sitting, _ = calibrated([trial("sitting", [1.0, 0, 0]), trial("standing", [0, 2.0, 0])])
    assert sitting.upright["waist"].tolist() == [0, 1, 0]


@given(seeds)
def test_the_12_exercise_attributes_match_numpy(seed):
    window = noise(seed, 100, 3)
    mean, std, r = window.mean(0), window.std(0), np.corrcoef(window.T)
    length = np.linalg.norm(window, axis=1).mean()
    expected = [*mean, mean.mean(), *std, std.mean(), r[0, 1], r[0, 2], r[1, 2], length]
    np.testing.assert_allclose(exercise.attributes(window), expected)


@pytest.mark.parametrize(("burst_s", "shortest", "longest"), [(0.3, 2, 2), (3, 3, 4.1), (9, 5, 5)])
def test_a_dynamic_window_follows_the_movement(burst_s, shortest, longest):
    values = np.zeros((1000, 3))
    burst = slice(300, 300 + round(burst_s * 50))
    values[burst] = noise(0, burst.stop - burst.start, 3)
    window = exercise.dynamic_window(values)
    assert shortest <= (window.stop - window.start) / 50 <= longest
    assert min(window.stop, burst.stop) - max(window.start, burst.start) >= min(burst_s, 4.5) * 50


def test_the_rehabilitation_sensor_clips_and_filters():
    time_s = np.arange(400) / 200
    values = np.column_stack([np.full(400, 5.0), np.sin(2 * np.pi * 20 * time_s), np.ones(400)])
    worn = exercise.as_worn(Recording("d", "1", "1", "", 200, {"waist": values}), "hip")
    assert len(worn) == 100 and np.allclose(worn[:, 0], 3) and np.abs(worn[20:, 1]).max() < 0.1


def test_the_median_filter_removes_a_jump():
    assert tags.median_filter(np.array([1.0, 1, 9, 1, 2, 2]), 3).tolist() == [1, 1, 1, 1, 2, 2]


def test_the_anatomic_filter_shortens_only_an_impossible_limb():
    body = {"waist": np.zeros((2, 3)), "chest": np.array([[0, 3.0, 4.0], [0, 0, 0.4]])}
    np.testing.assert_allclose(
        tags.anatomic_filter(body, {"chest": 0.5})["chest"], [[0, 0.3, 0.4], [0, 0, 0.4]]
    )


@pytest.mark.parametrize("tracking", [0.05, 1.0])
def test_the_kalman_filter_matches_the_textbook_recursion(tracking):
    reports = np.cumsum(noise(1, 400))
    step, push = np.array([[1.0, 1], [0, 1]]), tracking * np.array([0.5, 1])
    state, spread, expected = np.zeros(2), np.eye(2), []
    for report in reports:
        state, spread = step @ state, step @ spread @ step.T + np.outer(push, push)
        gain = spread[:, 0] / (spread[0, 0] + 1)
        state, spread = state + gain * (report - state[0]), spread - np.outer(gain, spread[0])
        expected.append(state[0])
    np.testing.assert_allclose(
        tags.kalman_filter(reports, tracking)[300:], expected[300:], atol=1e-6
    )


@given(seeds)
def test_tag_attributes_do_not_reveal_the_place(seed):
    body = {"chest": noise(seed, 40, 3), "waist": noise(seed + 1, 40, 3)}
    moved = {name: xyz + np.array([4, -2, 0]) for name, xyz in body.items()}
    np.testing.assert_allclose(tags.attributes(body), tags.attributes(moved), atol=1e-9)


@given(seeds)
def test_jolts_do_not_depend_on_the_mounting(seed):
    values = noise(seed, 500, 3) + np.array([0, 0, 1])
    turned = values @ Rotation.random(random_state=seed).as_matrix()
    np.testing.assert_allclose(impact.jolts(values, 50)[1], impact.jolts(turned, 50)[1], atol=1e-6)


@pytest.mark.parametrize("rate_hz", [20, 100, 500])
def test_half_a_second_of_free_fall_gains_5_metres_a_second(rate_hz):
    pieces = [([0, 0, 1], 4), ([0, 0, 0], 0.5), ([6, 0, 0], 0.1), ([1, 0, 0], 4)]
    values = np.vstack([np.tile(v, (round(s * rate_hz), 1)) for v, s in pieces]).astype(float)
    (time_s,), (features,) = impact.jolts(values, rate_hz)
    found = dict(zip(impact.NAMES, features, strict=True))
    assert time_s == pytest.approx(4.55, abs=0.08)
    assert found["speed"] == pytest.approx(4.9, abs=0.6) and found["tilt"] == pytest.approx(1)


def test_a_long_recording_splits_into_its_events():
    (whole,) = simulate("placement", people=1)
    parts = by_event(whole)
    assert [part.activity for part in parts] == [event.kind for event in whole.events]
    for part, event in zip(parts, whole.events, strict=True):
        assert by_event(part) == [part]
        assert (part.at("waist")[0] == whole.at("waist")[round(event.start_s * 50)]).all()
        if event.is_fall:
            assert part.events[0].impact_s == pytest.approx(event.impact_s - event.start_s)


@given(seeds, st.integers(1, 60), st.integers(0, 40))
def test_the_moving_mean_and_maximum_match_scipys(seed, length, reach):
    values, size = noise(seed, length, 3), 2 * reach + 1
    mean = ndimage.uniform_filter1d(values, size, axis=0, mode="nearest")
    assert signal.moving_mean(values, reach) == pytest.approx(mean)
    largest = ndimage.maximum_filter1d(values[:, 0], size, mode="nearest")
    assert signal.moving_max(values[:, 0], reach).tolist() == largest.tolist()


@pytest.mark.parametrize(("to_hz", "picked"), [(25, [0, 4, 8]), (40, [0, 2, 5, 7])])
def test_a_slower_sensor_picks_the_latest_sample_into_a_new_array(to_hz, picked):
    values = np.arange(10)
    slower = signal.resample(values, 100, to_hz)
    assert slower.tolist() == picked and not np.shares_memory(slower, values)
