import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import fallbook
from fallbook.diaries import seconds, stretches
from fallbook.diaries.clock import Clock
from fallbook.diaries.measures import measure
from fallbook.diaries.rule import Rule
from fallbook.diaries.stretches import Row
from fallbook.features.signal import interpolate
from fallbook.features.windows import cut
from fallbook.reading.options import Options
from fallbook.reading.stream import Stream
from fallbook.screening import Stretch
from fallbook.screening.blocks import blocks_of
from fallbook.simulation import simulate

pytestmark = pytest.mark.usefixtures("remembered_people")

DAY = [("lying", 20), ("upright", 20), ("walking", 20), ("running", 20), ("upright", 20)]
ON_ITS_SIDE = Rotation.from_euler("x", 90, degrees=True)


def states_at(diary, moments_s):
    return [diary.state[diary.end_s.searchsorted(moment_s)] for moment_s in moments_s]


def test_the_measures_of_a_plain_swing():
    swing = 1 + 0.4 * np.sin(2 * np.pi * 2 * np.arange(75) / 25)
    (found,) = measure(np.outer([0.6, 0, 0.8], swing)[None])
    assert found["gravity"] == pytest.approx([0.6, 0, 0.8])
    assert found["bounce_g"] == pytest.approx(0.4 / np.sqrt(2))
    assert found["cadence_hz"] == pytest.approx(2, abs=0.1)
    assert (found["rhythm"], found["turn_deg"]) == pytest.approx((1, 0), abs=0.01)


@given(seed=st.integers(0, 10_000))
def test_the_states_do_not_depend_on_how_the_sensor_is_worn(act, seed):
    values = Rotation.random(random_state=seed).apply(act(*DAY, ("jumping", 20)))
    states = Rule().states(measure(cut(values, 75, 25)))
    assert list(states[10::20]) == [*(what for what, _ in DAY), "other"]


def test_a_file_gives_the_windows_of_the_table_across_its_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("fallbook.screening.blocks.BLOCK_SAMPLES", 1)
    values = np.random.default_rng(0).normal([0, 0, 1], 0.1, (8000, 3)).round(3)
    pd.DataFrame(values, np.arange(8000) / 40, list("xyz")).to_csv(
        tmp_path / "a.csv", index_label="t"
    )
    blocks = blocks_of(Stream.of(tmp_path / "a.csv", Options()))
    windows = [seconds.windows_of(block, 40) for block in blocks]
    at_s, X = map(np.concatenate, zip(*windows, strict=True))
    assert len(windows) == 4 and list(at_s) == list(range(200))
    assert np.abs(X[1:199] - cut(interpolate(values, 40, 25), 75, 25)).max() < 1e-5


def test_a_simulated_day_with_a_fall(save, command, tmp_path):
    (day,) = simulate("day", people=1)
    (fall,) = day.events
    path = save(day.at("chest"), start_s=1_740_873_300)  # 2025-03-01 23:55 UTC.
    code, printed = command("diary", path, "--out", tmp_path / "out", "--json")
    found, table = json.loads(printed), pd.read_csv(tmp_path / "out" / "diary.csv")
    assert code == 0
    assert list(table.columns[:3]) == ["start_s", "end_s", "state"]
    assert (
        list(table.start_s) == [0, *table.end_s[:-1]] == [s["start_s"] for s in found["stretches"]]
    )
    assert (table.start_time[0], table.end_s.max()) == ("2025-03-01 23:55:00", day.duration_s)
    assert list(table.start_s[table.fall]) == pytest.approx([fall.impact_s], abs=1.5)
    assert found["falls"][0]["lay_s"] == pytest.approx(fall.end_s - fall.impact_s, abs=4)
    days = [(own["day"], len(own["got_up_s"])) for own in found["days"]]
    assert days == [("2025-03-01", 1), ("2025-03-02", 2)]
    assert sum(found["days"][0]["totals_s"].values()) == 300

    truth = pd.Series(day.labels["activity"][12::25]).replace(["sitting", "standing"], "upright")
    right = truth == states_at(table, np.arange(len(truth)) + 0.4)
    assert right.groupby(truth).mean()[["lying", "upright", "walking", "running"]].min() > 0.95
    assert (tmp_path / "out" / "diary.png").read_bytes().startswith(b"\x89PNG")
    assert "Got up from lying 2 times: 00:01:2" in command("diary", path)[1]


def test_out_keeps_a_file_of_the_users(act, save, command, tmp_path):
    path = save(act(*DAY), "diary.csv")
    before = path.read_bytes()
    code, printed = command("diary", path, "--out", tmp_path)
    assert (code, path.read_bytes()) == (2, before)
    assert "--force" in printed


def test_with_no_walk_it_does_not_guess_until_it_is_given_up(act, save):
    path = save(ON_ITS_SIDE.apply(act(("lying", 20), ("upright", 20))))
    diary = fallbook.diary(path)
    assert list(diary.state) == ["unjudged"]
    assert "--up" in diary.attrs["notes"][-1]
    assert states_at(fallbook.diary(path, up="-y"), [10, 30]) == ["lying", "upright"]


def test_an_up_that_the_walk_contradicts_is_noted(act, save):
    assert "90° from upright" in fallbook.diary(save(act(*DAY)), up="x").attrs["notes"][-1]


def test_up_is_found_anew_and_what_depends_on_the_moment_of_turning_is_unjudged(act, save):
    before = act(("walking", 20), ("upright", 20), ("lying", 20))
    after = act(("upright", 20), ("lying", 20), ("upright", 20), ("walking", 20))
    diary = fallbook.diary(save(np.vstack([before, ON_ITS_SIDE.apply(after)])))
    expected = ["walking", "upright", "lying", "unjudged", "lying", "upright", "walking"]
    assert states_at(diary, range(10, 140, 20)) == expected
    assert "turned by 90°" in diary.attrs["notes"][-1]


def test_a_sensor_put_back_upside_down_leaves_nothing_in_doubt(act, save):
    diary = fallbook.diary(save(np.vstack([act(*DAY), act(*DAY) * [1, -1, -1]])))
    assert states_at(diary, range(10, 200, 20)) == [what for what, _ in DAY] * 2


def test_gaps_and_a_dead_sensor_are_unjudged(act, save):
    values = act(("walking", 100))
    values[500:1000], values[1500:2000] = np.nan, 0
    rows = fallbook.diary(save(values))[["start_s", "end_s", "reason"]].query("reason != ''")
    assert rows.values.tolist() == [
        [20, 40, "gap in the readings"],
        [60, 80, "dead sensor: it reads zero"],
    ]


@pytest.mark.parametrize(("turns_over", "judged_s"), [(True, 5400), (False, 0)])
def test_a_sleeper_is_told_from_a_table_by_turning_over(turns_over, judged_s):
    gravity = np.repeat([[1.0, 0, 0], [0, 1, 0] if turns_over else [1, 0, 0]], [5400, 9000], axis=0)
    still = [
        Stretch(a, b, "not worn, or the wearer did not stir") for a, b in [(0, 5395), (5400, 14400)]
    ]
    reasons = seconds.faults(np.arange(14_400), gravity, still)
    assert np.sum(reasons == "") == max(judged_s, 5)


def test_sitting_up_for_a_moment_is_not_getting_up():
    rows = [
        Row(0, 1, "other", fall=True),
        Row(1, 30, "lying"),
        Row(30, 32, "upright"),
        Row(32, 60, "lying"),
        Row(60, 63, "other"),
        Row(63, 90, "walking"),
    ]
    assert stretches.days(rows, Clock())[0]["got_up_s"] == [60]
    assert stretches.after_fall(rows, 0.5) == {"lay_s": 57, "unjudged_s": 0, "up_again_s": 63}
    assert stretches.after_fall(rows[:2], 0.5)["up_again_s"] is None


@pytest.mark.parametrize(
    ("start", "unit", "expected"),
    [
        ("2011-10-09 10:25:02:500", "date and time", "2011-10-09 10:25:03"),
        ("2024-03-31T23:59:59.9+02:00", "date and time", "2024-04-01 00:00:00"),
        ("31/03/2024 1:05:00 PM", "date and time", "2024-03-31 13:05:00"),
        ("01/02/2024 12:05:00 AM", "date and time", "00:05:00"),
        ("100056.000", "HHMMSS", "10:00:56"),
        ("45000.5", "days", "2023-03-15 12:00:00"),
        ("1700000000000", "ms", "2023-11-14 22:13:20"),
        ("00:00:00.000", "date and time", None),
        ("5000", "ms", None),
        (None, None, None),
    ],
)
def test_the_clock_half_a_second_in(start, unit, expected):
    assert Clock.of_stamp(start or "", unit or "").stamp(0.5) == expected


@pytest.mark.parametrize("where", ["preamble", "column"])
def test_a_start_that_stands_apart_from_the_time_column_gives_clock_times(where, tmp_path):
    signal = simulate("day", people=1)[0].to_frame("waist").iloc[:3000].add_prefix("acc_")
    path, rate_hz = tmp_path / "day.csv", round(1 / signal.index[1])
    if where == "preamble":
        above = f"Recorded at {rate_hz} Hz\nStart Time 22:13:20\nStart Date 11/14/2023\n"
        path.write_text(above + signal.to_csv(index=False))
    else:
        signal.insert(0, "time", (1.7e18 + signal.index * 1e9).astype("int64"))
        signal.to_csv(path, index_label="seconds_elapsed")
    assert str(fallbook.diary(path, up="z").start_time[0]) == "2023-11-14 22:13:20"


def test_json_gives_a_line_for_each_file_even_one_that_fails(act, save, command, tmp_path):
    code, printed = command("diary", save(act(*DAY)), tmp_path / "absent.csv", "--json")
    good, bad = (json.loads(line) for line in printed.splitlines() if line.startswith("{"))
    assert (code, good["falls"], bad["falls"], bool(bad["error"])) == (2, [], None, True)


@pytest.mark.parametrize("mistake", [("--up", "q"), ("--rate", "-3"), ("--study", "absent")])
def test_a_mistake_in_the_options_is_said_once_and_blamed_on_no_file(act, save, command, mistake):
    code, printed = command("diary", save(act(*DAY), "a.csv"), save(act(*DAY), "b.csv"), *mistake)
    assert (code, len(printed.splitlines()), ".csv" in printed) == (2, 1, False)


def test_getting_up_is_counted_only_where_lying_was_seen(act, save, command):
    path = save(act(("upright", 20), ("lying", 20)))
    assert "Got up" not in command("diary", path)[1]
    assert "Got up from lying 0 times" in command("diary", path, "--up", "z")[1]


def test_a_limb_is_refused(act, save, command):
    path = save(act(*DAY), header="time,wrist_x,wrist_y,wrist_z")
    assert "are from the wrist" in command("diary", path)[1]
    assert "does not show the trunk's posture" in command("diary", path, "--placement", "wrist")[1]


def test_one_short_walk_shows_up(act, save):
    diary = fallbook.diary(save(act(("walking", 5), ("lying", 10))))
    assert states_at(diary, [2, 10]) == ["walking", "lying"]
