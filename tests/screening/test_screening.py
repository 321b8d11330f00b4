import numpy as np
import pytest

from fallbook import screening
from fallbook.ground.errors import FallbookError
from fallbook.methods.catalogue import DETECTORS
from fallbook.reading import sources


def detect(path, **options):
    return screening.detect(path, **{"method": "peak-tilt", **options})


def test_a_fall_is_described(walk, save):
    found = detect(save(*walk(60, 20)))
    (fall,) = found.falls
    assert (fall.time_s, fall.posture, fall.movement, fall.direction) == (
        20,
        "lying",
        "still",
        None,
    )
    assert fall.impact_g == pytest.approx(5, abs=0.05)
    assert fall.tilt_deg == pytest.approx(90, abs=2)
    assert fall.got_up_s == pytest.approx(34, abs=1)
    assert (found.unjudged, found.judged_s) == ((), 60)


@pytest.mark.parametrize(
    ("down", "direction"),
    [((-1, 0, 0), "forward"), ((1, 0, 0), "backward"), ((0, -1, 0), "left"), ((0, 1, 0), "right")],
)
def test_direction_follows_the_mounting(walk, save, down, direction):
    time_s, (forward, left, up) = walk(20, 10, down=down)[0], walk(20, 10, down=down)[1].T
    path = save(time_s, np.column_stack([-left, -up, forward]))
    assert detect(path, up="-y", forward="z").falls[0].direction == direction


def test_a_wrong_mounting_gives_no_direction(walk, save):
    found = detect(save(*walk(20, 10)), up="y", forward="x")
    assert found.falls[0].direction is None
    assert "Check --up" in found.notes[0]


@pytest.mark.parametrize("method", DETECTORS)
def test_blocks_do_not_change_the_result(method, walk, save, monkeypatch):
    time_s, values = walk(400, 59.98, 120, 183, 301)
    values[(time_s > 230) & (time_s < 250)] = 0
    keep = (time_s < 330) | (time_s > 371.3)
    path = save(time_s[keep], values[keep])
    whole = detect(path, method=method)
    monkeypatch.setattr("fallbook.screening.blocks.BLOCK_SAMPLES", 1)
    monkeypatch.setattr(sources, "BLOCK_BYTES", 50_000)
    assert detect(path, method=method) == whole
    assert len(whole.unjudged) == 2
    if method in ("ours", "peak-tilt", "orientation"):
        assert [f.time_s for f in whole.falls] == pytest.approx([60, 120, 183, 301], abs=0.5)


@pytest.mark.parametrize("span_s", [(0, 15), (25, 45), (45, 60)])
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda values: np.nan, "gap"),
        (lambda values: 0, "dead"),
        (lambda values: values[0], "stuck"),
        (lambda values: values / 100, "far from 1 g"),
    ],
)
def test_what_cannot_be_judged_is_listed(walk, save, span_s, spoil, reason):
    time_s, values = walk(60)
    spoilt = (time_s >= span_s[0]) & (time_s < span_s[1])
    values[spoilt] = spoil(values[spoilt])
    found = detect(save(time_s, values))
    (stretch,) = found.unjudged
    assert (stretch.start_s, stretch.end_s) == pytest.approx(span_s, abs=0.05)
    assert reason in stretch.reason
    assert found.judged_s == pytest.approx(60 - np.ptp(span_s), abs=0.1)


def test_a_throttled_sensor_is_listed(walk, save):
    time_s, values = walk(60)
    keep = (time_s < 40) | (np.arange(len(time_s)) % 10 == 0)
    (stretch,) = detect(save(time_s[keep], values[keep])).unjudged
    assert (stretch.start_s, stretch.reason) == (40, "too few samples a second")


def test_a_fall_keeps_its_time_after_a_gap_of_years(walk, save):
    time_s, values = walk(60, 40)
    found = detect(save(time_s + 1e8 * (time_s >= 20), values))
    assert [fall.time_s for fall in found.falls] == [1e8 + 40]
    assert found.judged_s == pytest.approx(60, abs=0.1)


def test_a_fall_survives_a_short_gap(walk, save):
    time_s, values = walk(30, 10)
    keep = (time_s < 10.3) | (time_s > 11)
    found = detect(save(time_s[keep], values[keep]))
    assert (len(found.falls), len(found.unjudged)) == (1, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t, a: (t, a - a.mean(axis=0)), "Gravity is not in"),
        (lambda t, a: (t, 0 * a + [0, 0, 1]), "stuck"),
        (lambda t, a: (t[:50], a[:50]), "too short"),
        (lambda t, a: (t[::10], a[::10]), "15 Hz"),
    ],
)
def test_nothing_to_judge_is_never_no_falls(walk, save, change, message):
    with pytest.raises(FallbookError, match=message):
        detect(save(*change(*walk(30))))
