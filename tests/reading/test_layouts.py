"""Logs, one axis to a row, a label before the names, and the limits of a text."""

import json

import numpy as np
import pytest

from fallbook import reading, screening
from fallbook.ground.errors import FallbookError
from fallbook.recording import G


def printed(trial, form):
    """A text with the form filled in for each sample, in m/s²."""
    time_s = trial.time_s.tolist()
    numbers = np.column_stack([trial.fall * G, trial.spin, time_s]).T.tolist()
    cells = {
        name: map("{:.3f}".format, own) for name, own in zip("xyzpqrs", numbers, strict=True)
    } | {
        "ms": (round(s * 1000) for s in time_s),
        "at": (f"14:02:{s + 11:06.3f}" for s in time_s),
        "state": ("ALERT" if 9.9 < s < 10.5 else "OK" for s in time_s),
    }
    used = {name: own for name, own in cells.items() if f"{{{name}}}" in form}
    rows = zip(*used.values(), strict=True)
    return "\n".join(form.format_map(dict(zip(used, row, strict=True))) for row in rows)


def check_signal(trial, path, **options):
    recording, account = reading.read(path, **options)
    np.testing.assert_allclose(recording.at("waist"), trial.fall, atol=1e-3)
    assert account.rate_hz == pytest.approx(50)
    return account


LOGS = [
    "{at} -> Acceleration X: {x}, Y: {y}, Z: {z} m/s^2",
    "{at} -> Rotation X: {p}, Y: {q}, Z: {r} rad/s\n"
    "{at} -> Acceleration X: {x}, Y: {y}, Z: {z} m/s^2"
    "\n{at} -> Temperature: 25.1 degC\n{at} -> ",
    "{at} -> {x},{y},{z}",
    "{at} -> {x},{y},{z},{p},{q},{r}",
    "{at} -> {x}\t{y}\t{z}",
    "{at} -> {ms},{x},{y},{z}",
    "{at} -> a/g:\t{x}\t{y}\t{z}\t{p}\t{q}\t{r}",
    "{at} -> AcX = {x} | AcY = {y} | AcZ = {z} | Tmp = 24.5 | GyX = {p} | GyY = {q} | GyZ = {r}",
    "{at} > Accel [m/s^2]: [{x}, {y}, {z}]",
    "[{at}] ax={x} ay={y} az={z}",
    "[2024-05-01 {at}] accel: ({x}, {y}, {z}) gyro: ({p}, {q}, {r})",
    "2024-05-01T{at}Z INFO x={x}, y={y}, z={z}",
    "[{ms}] {x} {y} {z}",
    "[{ms} ms] X:{x} Y:{y} Z:{z}",
    "[{s}] accel = [{x}, {y}, {z}]",
    "[  {s}] imu: acc [ {x}  {y}  {z} ]",
    "I ({ms}) MPU6050: acc x={x} y={y} z={z}",
    "({s}, {x}, {y}, {z})",
    "<{ms},{x},{y},{z},{p},{q},{r}>",
    "{ms},({x},{y},{z})",
    "{s},[{x}, {y}, {z}]",
    '{s},"[{x}, {y}, {z}]"',
    "{{'t': {s}, 'x': {x}, 'y': {y}, 'z': {z}}}",
    '{at} -> {{"x":{x},"y":{y},"z":{z}}}',
    "t {ms} ax {x} ay {y} az {z}",
    "t={ms}ms x={x}m/s2 y={y}m/s2 z={z}m/s2",
    "Time: {ms} ms\tAccel: {x}, {y}, {z}\tGyro: {p}, {q}, {r}",
    "{ms} ACC {x},{y},{z}",
    r"b'{ms},{x},{y},{z}\r\n'",
    r"{at} b'{x}\t{y}\t{z}\n'",
    "\x1b[0;32mI ({ms}) imu: x={x} y={y} z={z}\x1b[0m",
    "{ms}: X{x} Y{y} Z{z}",
    "{at} -> {state} x={x} y={y} z={z}",
    "{at} -> {x}, {y}, {z} {state}",
    "{at} -> A: {x} {y} {z}\n{at} -> G: {p} {q} {r}",
    "{at} -> X = {x}\n{at} -> Y = {y}\n{at} -> Z = {z}",
    "time: {ms}\nAccelerometer:\n X = {x}\n Y = {y}\n Z = {z}\n"
    "Gyroscope:\n X = {p}\n Y = {q}\n Z = {r}",
    ">t:{ms}\n>ax:{x}\n>ay:{y}\n>az:{z}",
]


@pytest.mark.parametrize("form", LOGS)
def test_a_log_gives_the_signal(form, trial):
    boot = "14:02:10.500 -> MPU6050 found at 0x68\n14:02:10.600 -> Range set to: +-8G"
    check_signal(trial, trial.save(boot, [printed(trial, form)]))


def test_a_log_may_have_decimal_commas(trial):
    check_signal(
        trial, trial.save("", [printed(trial, "t:{ms};x:{x};y:{y};z:{z}").replace(".", ",")])
    )


def test_a_log_may_begin_and_end_within_a_sample(trial, small_blocks):
    text = printed(trial, "{at} -> X = {x}\n{at} -> Y = {y}\n{at} -> Z = {z}")
    check_signal(trial, trial.save("14:02:10.980 -> Z = 9.8", [text, "14:02:31.000 -> X ="]))


def test_a_log_may_print_its_names_once(trial):
    text = printed(trial, "{at} -> {z},{y},{x}")
    assert check_signal(trial, trial.save("14:02:10.900 -> az,ay,ax", [text])).header_line == 1


def test_a_log_with_no_time_needs_its_rate(trial):
    path = trial.save("", [printed(trial, "Accel: ({x}, {y}, {z})")])
    with pytest.raises(FallbookError, match="--rate"):
        screening.detect(path)
    check_signal(trial, path, rate_hz=50)


def test_a_log_of_a_gyroscope_is_refused(trial):
    with pytest.raises(FallbookError, match="another sensor"):
        screening.detect(trial.save("", [printed(trial, "{at} -> Gyro X: {x}, Y: {y}, Z: {z}")]))


LONG = {
    "time,axis,value": "{s},X,{x}\n{s},Y,{y}\n{s},Z,{z}",
    "": "{ms},x,{x}\n{ms},y,{y}\n{ms},z,{z}",
    "_time,_value,_field": "2024-05-01T{at}Z,{x},x\n2024-05-01T{at}Z,{y},y\n2024-05-01T{at}Z,{z},z",
    "axis;time;value": "z;{at};{z}\ny;{at};{y}\nx;{at};{x}",
    "time\tvalue\taxis\tunit": "{s}\t{y}\taccY\tm/s2\n{s}\t{x}\taccX\tm/s2\n{s}\t{z}\taccZ\tm/s2",
    "time_ms,axis,acceleration": "{ms},0,{x}\n{ms},1,{y}\n{ms},2,{z}",
    "time,channel,value": "{s},gyro_x,{p}\n{s},gyro_y,{q}\n{s},gyro_z,{r}\n"
    "{s},acc_x,{x}\n{s},acc_y,{y}\n{s},acc_z,{z}\n{s},temp,25.5",
    "time,name,value": "{s},gx,{p}\n{s},ax,{x}\n{s},gy,{q}\n{s},ay,{y}\n{s},gz,{r}\n{s},az,{z}",
    "time,sensor,axis,value": "{s},gyro,x,{p}\n{s},gyro,y,{q}\n{s},gyro,z,{r}\n"
    "{s},accel,x,{x}\n{s},accel,y,{y}\n{s},accel,z,{z}",
    "id,time,axis,gyro,acc": "7,{s},X-axis,{p},{x}\n7,{s},Y-axis,{q},{y}\n7,{s},Z-axis,{r},{z}",
}


@pytest.mark.parametrize("is_sorted", [False, True])
@pytest.mark.parametrize("header", LONG)
def test_one_axis_to_a_row_gives_the_signal(header, is_sorted, trial, small_blocks, monkeypatch):
    monkeypatch.setattr("fallbook.reading.sources.BLOCK_BYTES", 2**13)  # Less than one axis fills.
    forms = LONG[header].splitlines() if is_sorted else [LONG[header]]
    check_signal(trial, trial.save(header, [printed(trial, form) for form in forms]))


def test_one_axis_to_a_record_gives_the_signal(trial):
    records = [
        {"time": time_s, "axis": axis, "value": value}
        for time_s, row in zip(trial.time_s, trial.fall, strict=True)
        for axis, value in zip("xyz", row, strict=True)
    ]
    check_signal(trial, trial.save("", [json.dumps(records)]))


@pytest.mark.parametrize("lost", [0, 300, 301])
def test_a_lost_row_of_one_axis_shifts_no_other(lost, trial):
    lines = printed(trial, LONG["time,axis,value"]).splitlines()
    recording, _ = reading.read(trial.save("time,axis,value", lines[:lost] + lines[lost + 1 :]))
    np.testing.assert_allclose(recording.at("waist")[-800:], trial.fall[-800:], atol=1e-3)


def test_sorted_axes_of_different_lengths_are_refused(trial):
    texts = [printed(trial, form) for form in LONG["time,axis,value"].splitlines()]
    with pytest.raises(FallbookError, match="Sort it by the time"):
        reading.read(trial.save("time,axis,value", "\n".join(texts).splitlines()[1:]))


@pytest.mark.parametrize(
    ("header", "form"),
    [
        (";Headers, time,Ax,Ay,Az", "{s},{x},{y},{z}"),
        ("LABEL,t,ax,ay,az,gx,gy,gz", "{s},{x},{y},{z},{p},{q},{r}"),
        ("Kanäle;Zeit;x;y;z;Temp", "{s};{x};{y};{z};21.5"),
        ("#Fields:\tx\ty\tz\ttime", "{x}\t{y}\t{z}\t{s}"),
        ("Logger 7,x,y,z,time", "{x},{y},{z},{s}"),
        ("Columns: x,y,z,time", "{x},{y},{z},{s}"),
        ("# column names: time x y z", "{s} {x} {y} {z}"),
        ("Data:,time,x,y,z", "{s},{x},{y},{z}"),
        ("#,time,x,y,z", "{s},{x},{y},{z}"),
        ("Names,time,x,y,z\nUnits,ms,m/s2,m/s2,m/s2", "{ms},{x},{y},{z}"),
        (";Headers, time,Ax,Ay,Az,P,T", "{s},{x},{y},{z}"),
        # Here the cell too many is the last.
        ("person,time,x,y,z,note", "7,{s},{x},{y},{z}"),
        ("time,x,y,z,note", "{s},{x},{y},{z},"),
    ],
)
def test_a_label_before_the_names_shifts_no_column(header, form, trial):
    check_signal(trial, trial.save(header, [printed(trial, form)]))


@pytest.mark.parametrize("line", ["# A note", "# " + "A long note " * 8], ids=["short", "long"])
@pytest.mark.parametrize("header", [["time,x,y,z"], []])
def test_a_preamble_may_have_1000_lines_and_no_more(line, header, trial, monkeypatch):
    monkeypatch.setattr("fallbook.reading.sources.BLOCK_BYTES", 2**16)  # Long lines overflow it.
    lines = [*header, printed(trial, "{s},{x},{y},{z}")]
    check_signal(trial, trial.save("", [line] * 1000 + lines))
    for count in (1001, 1300):
        with pytest.raises(FallbookError, match="limit of 1,000 lines of preamble"):
            reading.inspect(trial.save("", [line] * count + lines))


@pytest.mark.parametrize("place", [0, 500, 1001])
def test_a_line_may_have_1_mb_and_no_more(place, trial):
    lines = ["time,x,y,z", *trial.lines(trial.time_s, trial.fall)]
    check_signal(trial, trial.save("", [*lines[:place], "#" * 2**20, *lines[place:]]))
    with pytest.raises(FallbookError, match="limit of 1 MB"):
        reading.inspect(trial.save("", [*lines[:place], "#" * (2**20 + 1), *lines[place:]]))
