"""JSON, the makers' own formats, and formats that are only named."""

import csv
import gzip
import io
import json
import os
import struct
import zipfile
from functools import reduce
from operator import xor
from pathlib import Path

import actfast
import numpy as np
import pandas as pd
import pytest

from fallbook import reading, screening
from fallbook.ground.errors import FallbookError
from fallbook.reading import sources
from fallbook.reading.formats import json_records


def records(trial, values, **more):
    rows = zip(trial.time_s.tolist(), np.round(values, 4).tolist(), strict=True)
    return [{**more, "t": t, "x": x, "y": y, "z": z} for t, (x, y, z) in rows]


def json_lines(items):
    return "\n".join(map(json.dumps, items))


def json_forms(trial):
    plain, values = records(trial, trial.fall), np.round(trial.fall, 4).tolist()
    frame = pd.DataFrame(plain)
    sensors = [{"name": f"acc{axis}", "units": "g"} for axis in "XYZ"]
    return {
        "records": json.dumps(plain, indent=2),
        "lines": json_lines(plain),
        "lines after settings": json_lines([{"device": "d1", "version": 3}, *plain]),
        "lines of lists": json_lines(frame.to_numpy().tolist()),
        "settings above a table": '{"device": "d1"}\n' + frame.to_csv(index=False),
        "wrapped": json.dumps({"person": 'Zoë\t"Z"', "data": {"samples": plain}}),
        "nested": json_lines(
            {"ts": r["t"], "gyro": [0, 0, 1], "acc": v} for r, v in zip(plain, values, strict=True)
        ),
        "a key in some records": json_lines(
            {**r, "note": "a"} if r["t"] == 12 else r for r in plain
        ),
        "columns": json.dumps(frame.to_dict("list")),
        "times and vectors": json.dumps({"times": trial.time_s.tolist(), "acc": values}),
        "pandas": frame.to_json(),
        "pandas by index": frame.to_json(orient="index"),
        "pandas split": frame.to_json(orient="split"),
        "Edge Impulse": json.dumps(
            {"payload": {"interval_ms": 20, "sensors": sensors, "values": values}}
        ),
        "a list for each sensor": json.dumps(
            {"gyroscope": records(trial, trial.spin), "accelerometer": plain}
        ),
        "batches": json_lines(
            {"time": i / 50, "acc": values[i : i + 25]} for i in range(0, 1000, 25)
        ),
        "batches of axes": json_lines(
            {"time": i / 50, **frame[i : i + 10][["x", "y", "z"]].to_dict("list")}
            for i in range(0, 1000, 10)
        ),
        "Sensor Logger": json.dumps(
            records(trial, trial.spin, sensor="Gyroscope")
            + records(trial, (trial.fall - trial.gravity) * 9.81, sensor="Accelerometer")
            + records(trial, trial.gravity * 9.81, sensor="Gravity")
            + [{"sensor": "Metadata", "platform": "ios"}]
        ),
    }


def test_every_form_of_json_gives_the_fall(trial, small_blocks, subtests):
    for form, text in json_forms(trial).items():
        with subtests.test(form):
            trial.check(trial.save("", [text], "recording.json"))


def test_broken_json_is_skipped_and_noted_or_refused(trial):
    forms = json_forms(trial)
    lines = forms["lines"].splitlines()
    lines[100] = lines[100][:15]
    for text in ("\n".join(lines), forms["records"][:-20]):
        assert "damaged" in trial.check(trial.save("", [text])).notes[0]
    with pytest.raises(FallbookError, match="JSON is cut short"):
        reading.inspect(trial.save("", [forms["wrapped"][:-20]]))
    with pytest.raises(FallbookError, match="nested too deeply"):
        reading.inspect(trial.save("", ['{"a":' * 100_000]))


def test_only_a_single_json_object_has_a_limit(trial, small_blocks, monkeypatch):
    monkeypatch.setattr(json_records, "MAX_VALUE_BYTES", 10_000)
    forms = json_forms(trial)
    trial.check(trial.save("", [forms["records"]]))
    with pytest.raises(FallbookError, match=r"past the limit.*JSON Lines"):
        reading.inspect(trial.save("", [forms["wrapped"]]))


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def axivity(counts):
    """A header, and a sector of 50 samples for each second from noon on 1 May 2024."""
    header = bytearray(b"MD\xfc\x03".ljust(1024, b"\0"))
    header[36] = 0x49  # 50 Hz and 8 g.
    for second, rows in enumerate(counts.reshape(-1, 50, 3)):
        stamp = 24 << 26 | 5 << 22 | 1 << 17 | 12 << 12 | second
        fields = (b"AX", 508, 0, 0, second, stamp, 0, 0, 0, 0, 0x49, 0x32, 0, 50)
        sector = struct.pack("<2sHHIIIHHBBBBhH", *fields) + rows.astype("<i2").tobytes()
        sector = sector.ljust(510, b"\0")
        header += sector + struct.pack("<H", -sum(struct.unpack("<255H", sector)) % 2**16)
    return bytes(header)


def twelve_bits(rows):
    return "".join(f"{value % 4096:03X}" for value in rows.ravel())


def geneactiv(counts):
    calibration = [f"{axis} {fact}" for axis in "xyz" for fact in ("gain:25600", "offset:0")]
    lines = ["Device Identity", "Device Unique Serial Code:1", *[""] * 44, "Calibration Data"]
    lines += [*calibration, "Volts:300", "Lux:800", "", "Memory Status", "Number of Pages:4", ""]
    for page, first in enumerate(range(0, 1000, 300)):
        lines += ["Recorded Data", "Device Unique Serial Code:1", f"Sequence Number:{page}"]
        lines += [
            f"Page Time:2024-05-01 12:00:{6 * page:02}:000",
            "Unassigned:",
            "Temperature:21.5",
        ]
        lines += ["Battery voltage:4.1", "Device Status:Recording", "Measurement Frequency:50.0"]
        lines.append(twelve_bits(np.pad(counts[first : first + 300], ((0, 0), (0, 1)))))
    return "".join(f"{line}\r\n" for line in lines).encode()


def actigraph(counts, packed=True, scale=0x09400000, info="Acceleration Scale: 256.0", filler=b""):
    """``scale`` is the ACCEL_SCALE of the PARAMETERS record, by default 256 as it is encoded."""

    def record(kind, second, content):
        start = struct.pack("<BBIH", 30, kind, 1_714_564_800 + second, len(content)) + content
        return start + bytes([255 - reduce(xor, start)]) + filler

    log = record(21, 0, struct.pack("<HHIHHI", 1, 10, 50, 0, 55, scale)) if scale else b""
    for second, rows in enumerate(counts.reshape(-1, 50, 3)):
        if packed:
            log += record(0, second, bytes.fromhex(twelve_bits(rows[:, [1, 0, 2]])))
        else:
            log += record(26, second, rows.astype("<i2").tobytes())
    return zipped({"log.bin": log, "info.txt": f"Sample Rate: 50\r\n{info}\r\n"})


NATIVE = {
    "Axivity": axivity,
    "GENEActiv": geneactiv,
    "ActiGraph": actigraph,
    "ActiGraph Link": lambda counts: actigraph(counts, packed=False),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped({"a": content})])
@pytest.mark.parametrize("maker", NATIVE)
def test_a_makers_own_format_is_read_piece_by_piece(maker, pack, trial, small_blocks):
    counts = np.round(trial.fall * 256).astype(int)
    (path := trial.folder / "recording").write_bytes(pack(NATIVE[maker](counts)))
    found = trial.check(path)
    assert maker.split()[0] in found.account.format
    assert (found.account.start, found.notes) == ("2024-05-01 12:00:00.000", ())
    np.testing.assert_allclose(reading.read(path)[0].at("waist"), counts / 256, atol=1e-6)


def check_counts(trial, content, expected_g):
    (path := trial.folder / "recording").write_bytes(content)
    recording, account = reading.read(path)
    assert (account.rate_hz, account.notes) == (50, ())
    np.testing.assert_allclose(recording.at("waist"), expected_g, atol=1e-6)


@pytest.mark.parametrize(
    ("written", "instead"),
    [
        (b"Frequency:50.0", b"Frequency:50,0"),
        (
            b"Code:1\r\n\r\n",
            b"Code:1\r\nConfig Notes:Left hip\r\nx gain:1\r\nRecorded Data\r\nlate\r\n",
        ),
        (b"\r\n", b"\n"),
    ],
    ids=["a decimal comma", "a note of several lines", "Unix line ends"],
)
def test_every_valid_geneactiv_file_is_read(written, instead, trial):
    counts = np.round(trial.fall * 256).astype(int)
    check_counts(trial, geneactiv(counts).replace(written, instead), counts / 256)


@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize(
    ("per_g", "options"),
    [
        (256, {"filler": b"\0" * 3}),
        (256, {"filler": b"\0" * 11}),
        (341, {"scale": None, "info": "Serial Number: NEO1C15110103"}),
        (341, {"scale": None, "info": "Serial Number: CLE2A21130055"}),
        (256, {"scale": None, "info": "Serial Number: MOS2E39180594"}),
        (512, {"scale": 0x0A400000}),
        (341, {"scale": 0x09554000, "info": "Serial Number: MOS2E39180594"}),
    ],
)
def test_every_valid_actigraph_file_is_read(per_g, options, packed, trial):
    counts = np.round(trial.fall * per_g).astype(int)
    check_counts(trial, actigraph(counts, packed, **options), counts / per_g)


def test_an_actigraph_file_with_no_scale_at_all_is_refused(trial):
    content = actigraph(np.ones((50, 3), int), scale=None, info="Serial Number: XYZ1")
    with pytest.raises(FallbookError, match="counts in 1 g"):
        check_counts(trial, content, None)


@pytest.mark.parametrize("maker", ["GENEActiv", "ActiGraph"])
def test_our_decoding_agrees_with_actfast(maker, trial):
    content = NATIVE[maker](np.round(trial.fall * 256).astype(int))
    if maker == "GENEActiv":
        content = content.replace(b"y offset:0", b"y offset:-662").replace(
            b"z gain:256", b"z gain:251"
        )
    (path := trial.folder / "theirs").write_bytes(content)
    (series,) = (own for own in actfast.read(path)["timeseries"].values() if "acceleration" in own)
    check_counts(trial, content, series["acceleration"])


@pytest.mark.parametrize("maker", NATIVE)
def test_damage_to_a_makers_file_is_said(maker, trial):
    content = NATIVE[maker](np.round(trial.fall * 256).astype(int))
    for cut in (40, 700, len(content) - 100):
        (path := trial.folder / "recording").write_bytes(content[:cut])
        try:
            said = " ".join(reading.inspect(path).notes)
        except FallbookError as error:
            said = str(error)
        assert "damaged" in said or "no raw acceleration" in said


def test_a_makers_file_has_the_limits_of_any_other(trial, monkeypatch):
    monkeypatch.setattr(sources, "MAX_BYTES", 5000)
    (path := trial.folder / "a.cwa").write_bytes(axivity(np.zeros((1000, 3), int)))
    with pytest.raises(FallbookError, match="larger than the limit"):
        reading.inspect(path)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"MATLAB 5.0 MAT-file, Platform: PCWIN", "MATLAB"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"SQLite format 3\0", "SQLite"),
        (b"\x0e\x10\x43\x08\x78\x06\x09\x00.FIT", "FIT"),
        (b"%PDF-1.7\n1 0 0 1 2 3\n", "PDF"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip archive.*Unpack"),
        (b'<?xml version="1.0"?>\n<gpx>', "GPX"),
        (b"<!DOCTYPE html>\n<p>1, 2, 3, 4, 5</p>", "HTML"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS"),
        (gzip.compress(b"\x93NUMPY\x01"), "NumPy"),
        (zipped({"word/document.xml": "<a/>"}), "Word"),
        (zipped({"activity.bin": "a", "info.txt": "b"}), "gt3x of the old kind"),
        (zipped({"inner.zip": zipped({"a.csv": "1,2,3"})}), "archive inside an archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(content, name, tmp_path):
    (tmp_path / "recording.csv").write_bytes(content)
    with pytest.raises(FallbookError, match=name):
        reading.inspect(tmp_path / "recording.csv")


def test_real_native_files_read_as_expected():
    if not (folder := os.environ.get("FALLBOOK_NATIVE")):
        pytest.skip("Set FALLBOOK_NATIVE to a folder of devices' own files with an expected.csv.")
    expected = list(csv.DictReader(Path(folder, "expected.csv").read_text("utf-8").splitlines()))
    assert expected
    for row in expected:
        account = screening.detect(Path(folder, row["file"])).account
        assert (account.samples, account.unit) == (int(row["samples"]), row["unit"]), row["file"]
        assert account.rate_hz == pytest.approx(float(row["rate_hz"]), abs=0.06), row["file"]
        assert account.median_g == pytest.approx(float(row["median_g"]), abs=0.006), row["file"]
