"""`fallbook watch`, and the `Watcher` under it."""

import json
import os
import queue
import shlex
import signal
import subprocess
import sys
import threading
import time
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fallbook
from fallbook.ground.errors import FallbookError
from fallbook.methods.catalogue import DETECTORS

unix = pytest.mark.skipif(os.name == "nt", reason="it needs signals and a pseudo-terminal")


def pushed(watcher, values, cuts, time_s=None):
    """Each fall, and the time of the last sample before the piece that decided it."""
    given = []
    for first, stop in pairwise([0, *sorted(cuts), len(values)]):
        before_s, stamps_s = watcher.now_s, None if time_s is None else time_s[first:stop]
        given += [(fall, before_s) for fall in watcher.push(values[first:stop], stamps_s)]
    return given + [(fall, watcher.now_s) for fall in watcher.flush()]


def told(fall):
    return fall.time_s, fall.impact_g, fall.confidence, fall.posture, fall.decided_s


@pytest.mark.parametrize("method", DETECTORS)
def test_it_gives_the_alarms_of_detect_however_the_samples_are_split(method, walk, save):
    time_s, values = walk(200, 30, 95.3, 170)
    for at_s in (30, 95.3, 170):  # A deeper dip, so that the rule `drop` rings too.
        values[(time_s > at_s - 0.4) & (time_s < at_s - 0.1)] *= 0.4
    values = values.round(4)
    expected = list(map(told, fallbook.detect(save(time_s, values), method=method).falls))
    assert len(expected) == 3

    @settings(max_examples=5)
    @given(st.sets(st.integers(0, len(values)), max_size=200))
    def check(cuts):
        falls = pushed(fallbook.Watcher(50, method=method), values, cuts)
        assert [told(fall) for fall, _ in falls] == expected

    check()


def test_sample_by_sample_it_rings_within_six_seconds(walk):
    _, values = walk(60, 21.3, 44.9)
    falls = pushed(fallbook.Watcher(50), values, range(len(values)))
    assert [fall.time_s for fall, _ in falls] == pytest.approx([21.3, 44.9], abs=0.05)
    assert all(0 < at_s - fall.time_s < 6 for fall, at_s in falls)


def test_it_keeps_only_the_last_minutes(walk):
    _, values = walk(600)
    watcher = fallbook.Watcher(50)
    pushed(watcher, values, range(0, len(values), 500))
    assert sum(len(time_s) for time_s, _ in watcher._held) < 90 * 50


def test_missing_rows_a_gap_and_a_restarted_clock_hide_no_later_fall(walk):
    time_s, values = walk(120, 100)
    values[500:520] = np.nan
    stamps_s = np.where(time_s < 30, time_s + 500, np.where(time_s < 60, time_s + 520, time_s - 60))
    falls = pushed(fallbook.Watcher(50), values, range(0, len(values), 70), stamps_s)
    assert [fall.time_s for fall, _ in falls] == pytest.approx([120], abs=0.1)


@pytest.mark.parametrize("rows", [[[1, 2]], "abc", np.zeros((2, 2, 3))])
def test_what_is_no_sample_is_refused(rows):
    with pytest.raises(FallbookError, match="Push"):
        fallbook.Watcher(50).push(rows)


class Live:
    """The command in a process of its own."""

    def __init__(self, *arguments):
        command = [sys.executable, "-m", "fallbook", "watch", "--json", *map(str, arguments)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process, self.lines = subprocess.Popen(command, text=True, **pipes), queue.Queue()
        threading.Thread(target=lambda: [*map(self.lines.put, self.process.stdout)]).start()

    def send(self, lines):
        self.process.stdin.write("".join(lines))
        self.process.stdin.flush()

    def until(self, words):
        while words not in (line := self.lines.get(timeout=60)):
            assert "Traceback" not in line
        return line

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.until("Watched"), self.process.wait(60)


@pytest.fixture
def live():
    started = []
    yield lambda *arguments: started.append(Live(*arguments)) or started[-1]
    for own in started:
        own.process.kill()
        own.process.wait()


@pytest.fixture
def lines(walk, save):
    return save(*walk(80, 20, 60)).read_text().splitlines(keepends=True)


@unix
def test_a_pipe_rings_at_once_and_outlives_a_silence_and_broken_lines(live, lines, tmp_path):
    kept = tmp_path / "told.json"
    watch = live("--silence", 1, "--on-alarm", f"cat >> {shlex.quote(str(kept))}; exit 3")
    watch.send(lines[: 26 * 50])
    first = json.loads(watch.until("time_s"))
    assert first.keys() == asdict(fallbook.detect(tmp_path / "walk.csv").falls[0]).keys()
    assert first["time_s"] == pytest.approx(20, abs=0.05)
    watch.until("silent")
    watch.send(["26.0,0.1\n", "\x00\x01 reset\n", *lines[30 * 50 :]])
    watch.until("is back")
    second = json.loads(watch.until("time_s"))
    watch.until("failed with exit code 3")
    summary, code = watch.interrupt()
    assert code == 0 and "found 2 fall(s)" in summary and "broken line" in summary
    assert list(map(json.loads, kept.read_text().splitlines())) == [first, second]


@unix
def test_a_growing_file_is_followed_though_the_users_program_hangs(live, lines, tmp_path):
    path = tmp_path / "growing.csv"
    path.write_text("".join(lines[: 30 * 50]))
    watch = live(path, "--on-alarm", "sleep 100", "--on-alarm-timeout", 0.3)
    watch.until("hung, and was stopped")
    with path.open("a") as file:
        file.writelines(lines[30 * 50 :])
    assert json.loads(watch.until("time_s"))["time_s"] == pytest.approx(60, abs=0.05)
    assert watch.interrupt()[1] == 0


@unix
@pytest.mark.parametrize("form", ["{},{},{},{}", "t={} x={} y={} z={}"])
@pytest.mark.parametrize("by_ctrl_c", [True, False])
def test_the_end_does_not_pass_for_the_return_of_a_silent_sensor(
    by_ctrl_c, form, lines, command, monkeypatch
):
    said, (ours, theirs) = [], os.pipe()

    def say(notice):
        said.append(notice)
        if "silent" in notice and any("Watching" in own for own in said):
            signal.raise_signal(signal.SIGINT) if by_ctrl_c else logger.close()

    with open(ours) as stdin, open(theirs, "w") as logger:
        logger.writelines(form.format(*line.split(",")) for line in lines[1:300])
        logger.flush()
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr("fallbook.commands.watch._say", say)
        assert command("watch", "--silence", 0.1)[0] == 0
    assert "silent" in said[-2] and "Watched" in said[-1]


@unix
def test_a_serial_port_is_read(live, lines):
    pytest.importorskip("serial")
    board, port = os.openpty()
    watch = live(os.ttyname(port), "--rate", 50, "--unit", "g", "--silence", 0.2)
    watch.until("silent")  # By now it has opened the port.
    for line in lines[1 : 30 * 50]:
        os.write(board, line.partition(",")[2].replace("\n", "\r\n").encode())
    assert json.loads(watch.until("time_s"))["time_s"] == pytest.approx(20, abs=0.05)
    os.close(board)
    os.close(port)
    assert watch.interrupt()[1] == 0


def test_a_replay_keeps_the_files_own_pace(walk, save, command, monkeypatch):
    slept = []
    monkeypatch.setattr(time, "sleep", slept.append)
    monkeypatch.setattr(time, "monotonic", lambda: sum(slept))
    code, printed = command("watch", "--replay", save(*walk(30, 15)))
    assert code == 0 and "Fall at 15.0 s" in printed and sum(slept) == pytest.approx(30, abs=0.2)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--replay"], "Name one"),
        (["absent.csv"], "does not exist"),
        (["--silence", "0"], "above 0"),
        (["--on-alarm", " "], "is empty"),
    ],
)
def test_a_mistake_is_explained(arguments, advice, command):
    code, printed = command("watch", *arguments)
    assert code == 2 and advice in printed
