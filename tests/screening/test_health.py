"""Clipping, stuck axes, a sensor that is not worn, and one that is dropped."""

import numpy as np
import pytest

from fallbook import screening
from fallbook.ground.errors import FallbookError
from fallbook.methods.ours.peak_tilt import PeakAndTilt
from fallbook.report import alarms


@pytest.mark.parametrize("limit_g", [2, 3.98, 2.5])
def test_clipping_is_said(limit_g, walk, save):
    time_s, values = walk(60, 10, 40)
    path = save(time_s, np.clip(values, -limit_g, limit_g))
    found = screening.detect(path, method=PeakAndTilt(min_peak_g=1.9))
    assert found.account.clipped_g == limit_g
    assert [fall.clipped for fall in found.falls] == [True, True]
    assert "clipped" in found.notes[0]


def test_a_peak_is_no_clipping_even_if_its_row_is_repeated(walk, save):
    time_s, values = walk(30, 10)
    values[500:505] = values[500]
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert (found.account.clipped_g, found.falls[0].clipped) == (None, False)


@pytest.mark.parametrize(
    ("axes", "stuck_g"), [([0], 3), ([1], -2), ([2], 0), ([0], 0.01), ([0, 1], 0.02)]
)
def test_a_stuck_axis_is_not_judged_and_raises_no_alarm(axes, stuck_g, walk, save):
    time_s, values = walk(90, 10)
    values[2500:4000, axes] = stuck_g
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert [round(fall.time_s) for fall in found.falls] == [10]
    (stretch,) = found.unjudged
    assert (stretch.start_s, stretch.end_s) == pytest.approx((50, 80), abs=0.1)
    assert "stuck axis" in stretch.reason
    assert found.account.clipped_g is None


def test_a_coarse_sensor_at_rest_has_no_stuck_axis(walk, save):
    time_s, values = walk(30, 10)
    values[600:1050] = [-1, 0.008, 0] + (values[600:1050] - [-1, 0, 0]) * [0.8, 0.8, 0.1]
    assert not screening.detect(save(time_s, np.round(values * 64) / 64)).unjudged


def test_a_wrong_length_at_rest_is_not_judged(walk, save):
    time_s, values = walk(120)
    values[5000:] = values[5000:] * [1, 1, 0.02] + [0, 0, 1.8]
    (stretch,) = screening.detect(save(time_s, values)).unjudged
    assert (stretch.start_s, stretch.reason) == (100, "at rest the readings are far from 1 g")


def lying_down(rate_hz):
    time_s = np.arange(14 * rate_hz) / rate_hz
    tilt = np.interp(time_s, [5, 7], [0, np.pi / 2])
    values = np.column_stack([np.sin(tilt), 0 * tilt, np.cos(tilt)])
    return time_s, values + np.random.default_rng(3).normal(0, 0.01, values.shape)


@pytest.mark.parametrize("rate_hz", [25, 100])
@pytest.mark.parametrize("at_s", [0.04, 6.4])
@pytest.mark.parametrize("damage", [[32, -32, 32], [0.8, -16, 0.6], [8, 8, 8], [0, 0, 5e4]])
def test_a_lone_damaged_reading_is_no_fall(damage, at_s, rate_hz, save, monkeypatch):
    monkeypatch.setattr("fallbook.reading.sources.BLOCK_BYTES", 2**11)
    time_s, values = lying_down(rate_hz)
    values[round(at_s * rate_hz)] = damage
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert (found.falls, found.unjudged, found.duration_s) == ((), (), 14)
    assert found.account.max_g < 1.1
    (note,) = found.notes
    assert "1 lone reading(s) as damaged" in note


def test_a_lone_damaged_reading_is_left_out_of_a_walk_and_the_fall_is_kept(walk, save):
    time_s, values = walk(30, 20)
    values[[300, 1200]] = 16
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert [(fall.time_s, round(fall.impact_g)) for fall in found.falls] == [(20, 5)]
    assert "2 lone reading(s)" in found.notes[0]


@pytest.mark.parametrize(
    ("rate_hz", "impact_g", "dip_g"), [(20, 5, 1), (20, 14, 0.6), (100, 8, 0.3)]
)
def test_an_impact_of_one_sample_is_kept(rate_hz, impact_g, dip_g, save):
    time_s, values = lying_down(rate_hz)
    values[(time_s > 6.1) & (time_s < 6.4)] *= dip_g
    values[round(6.4 * rate_hz)] *= impact_g
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert [fall.impact_g for fall in found.falls] == pytest.approx([impact_g], rel=0.05)


def on_a_table(walk, minutes):
    """A minute of walking at 20 Hz, then a table with one knock, and a minute of walking."""
    worn = walk(60)[1][:1200]
    table = np.random.default_rng(1).normal([0, 0.6, 0.8], 0.005, (minutes * 1200, 3))
    table[len(table) // 2 :][:10] *= 1.5
    values = np.concatenate([worn, table, worn])
    return np.arange(len(values)) / 20, values


def test_an_hour_on_a_table_is_not_judged(walk, save, monkeypatch):
    monkeypatch.setattr("fallbook.screening.blocks.BLOCK_SAMPLES", 20_000)
    found = screening.detect(save(*on_a_table(walk, 70)))
    assert [(s.start_s, s.end_s) for s in found.unjudged] == [(60, 2160), (2165, 4260)]
    assert "not worn" in found.unjudged[0].reason
    assert found.judged_s == 125
    assert not screening.detect(save(*on_a_table(walk, 40))).unjudged


def test_a_sensor_that_was_never_worn_is_never_no_falls(save):
    values = np.random.default_rng(1).normal([0, 0, 1], 0.005, (74_000, 3))
    with pytest.raises(FallbookError, match="not worn"):
        screening.detect(save(np.arange(74_000) / 20, values))


def dropped(walk, falling_g, falling_s, noise_g):
    time_s, values = walk(30)
    rng = np.random.default_rng(2)
    values[round(500 - 50 * falling_s) : 500] = [falling_g, 0, 0]
    values[500:502] = [[3, 9, 2], [0, 2, 1]]
    values[502:] = [0, 1, 0]
    return time_s, values + rng.normal(0, noise_g, values.shape)


@pytest.mark.parametrize(
    ("falling_g", "falling_s", "noise_g"),
    [(0.02, 0.3, 0.02), (0.05, 0.7, 0.002), (0.3, 0.46, 0.002), (0.3, 0.46, 0.02)],
)
def test_a_dropped_device_is_a_drop_and_no_fall(falling_g, falling_s, noise_g, walk, save):
    found = screening.detect(save(*dropped(walk, falling_g, falling_s, noise_g)), trace=True)
    (drop,) = found.drops
    assert (found.falls, drop.time_s, drop.free_fall_s) == ((), 10, falling_s)
    assert drop.height_m == pytest.approx(4.9 * falling_s**2, abs=0.01)
    assert "drop" in alarms.figure(found).axes[0].get_legend_handles_labels()[1]


def test_a_person_who_is_briefly_weightless_and_then_lies_very_still_is_no_drop(walk, save):
    time_s, values = dropped(walk, 0.08, 0.26, 0.002)
    values[495:500] = [0.25, 0, 0]
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert (len(found.falls), found.drops) == (1, ())


def test_a_person_who_jumps_and_falls_is_no_drop(walk, save):
    time_s, values = dropped(walk, 0.05, 0.4, 0.02)
    values[470:480] = [0, 0, 2.2]
    found = screening.detect(save(time_s, values), method="peak-tilt")
    assert (len(found.falls), found.drops) == (1, ())
