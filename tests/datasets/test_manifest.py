import shutil

import numpy as np
import openpyxl
import pytest

from fallbook import datasets
from fallbook.commands.cli import main
from fallbook.datasets import manifest, manifest_rows
from fallbook.ground.errors import FallbookError
from fallbook.recording import runs_of

HEADER = "file,person,placement,label,start,end,trial,up,forward"
STUDY = f"""{HEADER}
day.csv,Zoë,hip,Walking,0,8.5,,,
day.csv,Zoë,hip,Fall backward,8.5,14,,,
day.csv,Zoë,hip,near fall,15,,,,
more/belt.csv,Bo,waist,sitting,,,one,y,z
more/neck.csv,Bo,chest,sitting,,,one,y,z
"""


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    """Three files of 20 s, with gravity on y and a peak at 10 s."""
    study = tmp_path_factory.mktemp("recordings")
    (study / "more").mkdir()
    for name, rate_hz in (("day.csv", 50), ("more/belt.csv", 50), ("more/neck.csv", 100)):
        values = np.random.default_rng(0).normal([0, 1, 0], 0.01, (20 * rate_hz, 3))
        values[10 * rate_hz] *= 4
        rows = np.column_stack([np.arange(len(values)) / rate_hz, values])
        np.savetxt(study / name, rows, "%.3f", ",", header="time,x,y,z", comments="")
    return study


@pytest.fixture
def folder(recordings, tmp_path):
    return shutil.copytree(recordings, tmp_path / "study")


@pytest.fixture(scope="module")
def expected(recordings, tmp_path_factory):
    """The summary of the study, from the plainest manifest."""
    return summary(read(shutil.copytree(recordings, tmp_path_factory.mktemp("own") / "a"), STUDY))


def read(folder, text, encoding="utf-8"):
    (folder / "manifest.csv").write_bytes(text.encode(encoding))
    return list(manifest.read(folder))


def summary(recordings):
    return [(r.subject, r.trial, r.events, list(r.acceleration), r.axes_known) for r in recordings]


def test_spans_become_events_and_labels(folder):
    day, _ = read(folder, STUDY)
    assert (day.subject, day.activity, day.axes_known) == ("Zoë", "scenario", False)
    assert [(e.kind, e.is_fall, e.end_s, e.impact_s, e.direction) for e in day.events] == [
        ("walking", False, 8.5, None, None),
        ("fall_backward", True, 14, 10, "backward"),
        ("near_fall", False, 20, None, None),
    ]
    moments = [0, 500, 725, 900]
    assert list(day.labels["activity"][moments]) == ["walking", "fall_backward", "", "near_fall"]
    assert list(day.labels["posture"][moments]) == ["standing", "going_down", "", ""]


def test_a_trial_joins_placements_at_one_rate_in_body_axes(folder):
    _, trial = read(folder, STUDY)
    assert (trial.rate_hz, trial.activity, trial.axes_known) == (50, "sitting", True)
    assert len(trial.events) == 1
    for placement in ("waist", "chest"):
        assert np.median(trial.at(placement), axis=0) == pytest.approx([0, 0, 1], abs=0.01)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (STUDY.replace(",", ";").replace("8.5", "8,5").replace("\n", "\r\n"), "cp1252"),
        (STUDY.replace(",", "\t").replace("more/", "more\\"), "utf-16"),
        (STUDY.replace(",", " , ").replace("day.csv", "Day.CSV"), "utf-8-sig"),
        (f"Our study\n\n{STUDY.replace(HEADER, HEADER.upper())},,,,\n", "utf-8"),
        (
            STUDY.replace("forward\n", "forward,notes\n").replace("5,,,\n", '5,,,,"a,\nb"\n'),
            "utf-8",
        ),
    ],
)
def test_any_way_of_saving_the_manifest(folder, expected, text, encoding):
    assert summary(read(folder, text, encoding)) == expected


def test_a_workbook_is_a_manifest(folder, expected):
    book = openpyxl.Workbook()
    for line in STUDY.splitlines():
        book.active.append([float(c) if c[:1].isdigit() else c for c in line.split(",")])
    book.save(folder / "Manifest.xlsx")
    assert summary(manifest.read(folder)) == expected


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("belt.csv", "blet.csv", "row 5: There is no file.*'belt.csv'"),
        ("more/belt.csv", "../belt.csv", "row 5: .*outside"),
        ("more/belt.csv", "/belt.csv", "row 5: .*outside"),
        ("more/belt.csv", "manifest.csv", "row 5: manifest.csv: No "),
        ("Bo,waist", "Bo,wasit", "row 5: .*Did you mean 'waist'"),
        ("Bo,waist", ",waist", "row 5: The person is empty"),
        ("Bo,chest", "Bo,waist", "row 6: .*already has"),
        ("8.5,14", "8.5,7", "row 3: The end"),
        ("8.5,14", "8.5,soon", "row 3: The end must be a number"),
        ("8.5,14", "8,14", "row 3: It overlaps manifest.csv, row 2"),
        ("15,,", "15,90,", "row 4: .*lasts 20.0 s"),
        ("Zoë,hip,near", "Al,hip,near", "row 4: .*another person"),
        ("one,y,z", "one,y,", "row 5: Give both"),
        ("one,y,z", "one,y,z,1", "row 5: It has more cells"),
        ("person", "who", "lacks person"),
        ("start", "start time", "Call it 'start'"),
    ],
)
def test_a_mistake_names_its_row(folder, right, wrong, message):
    with pytest.raises(FallbookError, match=message):
        read(folder, STUDY.replace(right, wrong))


def test_a_link_out_of_the_folder_is_refused(folder):
    (folder / "day.csv").rename(folder.parent / "day.csv")
    (folder / "day.csv").symlink_to(folder.parent / "day.csv")
    with pytest.raises(FallbookError, match=r"row 2: .*outside"):
        read(folder, STUDY)


def test_a_study_becomes_a_data_set(folder, expected):
    (folder / "manifest.csv").write_text(STUDY, encoding="utf-8")
    assert main(["data", "add", "lab", str(folder)]) == 0
    assert summary(datasets.load("lab")) == expected[::-1]


def labelled(folder, label, more=""):
    text = f'file,person,placement,label,fall\nday.csv,Bo,hip,"{label}",{more}\n'
    (folder / "manifest.csv").write_text(text, encoding="utf-8")
    return manifest_rows.rows(folder)[0]


@pytest.mark.parametrize(
    ("label", "direction"),
    [
        ("fall, forward", "forward"),
        ("Fall: Backward", "backward"),
        ("FallForward", "forward"),
        ("backwardfall", "backward"),
        ("fall(left)", "left"),
        ("FALL03-right", "right"),
        ("fell sideways", "lateral"),
        ("trip and fall", None),
        ("fall without injury", None),
        ("fall forward, no recovery", "forward"),
        ("fall near the bed", None),
        ("fall while walking backward", None),
        ("forward fall on the left hand", "forward"),
    ],
)
def test_labels_that_are_falls(folder, label, direction):
    row = labelled(folder, label)
    assert (row.is_fall, row.direction) == (True, direction)


@pytest.mark.parametrize(
    "label",
    [
        "stumble without fall",
        "stumble w/o falling",
        "trip (no fall at all)",
        "NearFall",
        "nonfall",
        "not a fall",
        "didn't fall",
        "almost fell",
        "fall avoided",
        "falling asleep",
        "slip, recovered",
        "stumble",
        "walking",
    ],
)
def test_labels_that_are_not_falls(folder, label):
    assert not labelled(folder, label).is_fall


@pytest.mark.parametrize(
    "label",
    [
        "fall?",
        "fall=0",
        "fall (aborted)",
        "fall: no",
        "possible fall",
        "fall or stumble",
        "lying after a fall",
        "pre-fall",
        "fall-like",
        "near fall, then fall",
        "phone falls",
        "trip",
        "faint",
        "Sturz",
    ],
)
def test_an_unclear_label_is_refused_until_the_fall_column_settles_it(folder, label):
    with pytest.raises(FallbookError, match=r"row 2: The label .* column called fall"):
        labelled(folder, label)
    assert [labelled(folder, label, answer).is_fall for answer in ("yes", "No")] == [True, False]


def test_left_mirrors_an_iphone(folder):
    text = "file,person,placement,label,up,forward,left\nday.csv,Bo,hip,standing,y,z,{}\n"
    usual, mirrored = (read(folder, text.format(left))[0].at("hip") for left in ("", "-x"))
    np.testing.assert_array_equal(mirrored, usual * [1, -1, 1])
    with pytest.raises(FallbookError, match="row 2: the manifest's `left` must be the axis"):
        read(folder, text.format("y"))


def test_a_row_may_give_the_zero_and_the_unit_of_time(folder):
    values = np.random.default_rng(0).normal([512, 612, 512], 1, (500, 3))
    rows = np.column_stack([np.arange(500) * 200, values])
    np.savetxt(folder / "raw.csv", rows, "%d", ",", header="ticks,x,y,z", comments="")
    text = "file,person,placement,label,zero,unit,time unit\nraw.csv,Bo,hip,standing,{}\n"
    with pytest.raises(FallbookError, match=r"manifest's `zero`.*manifest's `time_unit`"):
        read(folder, text.format(",,"))
    (trial,) = read(folder, text.format("512,100,10000"))
    assert trial.rate_hz == 50
    assert np.median(trial.at("hip"), axis=0) == pytest.approx([0, 1, 0], abs=0.02)


def test_adding_a_study_prints_what_was_understood(folder, command):
    (folder / "manifest.csv").write_text(STUDY, encoding="utf-8")
    code, printed = command("data", "add", "lab", folder.with_name("stu*"))
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert code == 0
    assert {"People: Bo, Zoë", "Falls: 1 of 4 labelled spans"} <= set(lines)
    assert "fall_backward 1 fall, backward going_down fall" in lines
    assert {"near_fall 1 not a fall none none", "walking 1 not a fall standing walking"} < set(
        lines
    )
    assert "Note: 1 of the spans have no posture or no state" in printed


@pytest.mark.parametrize(
    ("label", "cell", "posture", "state"),
    [
        ("Gait", "", "standing", "walking"),
        ("Run", "", "standing", "running"),
        ("Bed transfer", "", "", ""),
        ("Bed transfer", "Going down", "going_down", "other"),
        ("A07", "Supine", "lying", "lying"),
        ("walking", "other", "", "other"),
    ],
)
def test_a_posture_cell_comes_before_the_words_of_the_label(folder, label, cell, posture, state):
    (trial,) = read(folder, f"file,person,placement,label,posture\nday.csv,A,hip,{label},{cell}")
    assert (set(trial.labels["posture"]), set(trial.labels["state"])) == ({posture}, {state})


def test_an_unknown_posture_is_refused_by_its_row(folder):
    with pytest.raises(FallbookError, match=r"row 2: Unknown posture 'lyng'. Did you mean 'lying'"):
        read(folder, "file,person,placement,label,posture\nday.csv,A,hip,nap,lyng")


@pytest.mark.parametrize("after", ["", "lying"])
def test_a_whole_file_of_a_fall_goes_down_only_at_its_impact(folder, after):
    (trial,) = read(folder, f"file,person,placement,label,posture\nday.csv,A,hip,fall,{after}")
    expected = [("", 0, 425), ("going_down", 425, 525), (after, 525, 1000)]
    assert runs_of(trial.labels["posture"]) == expected
