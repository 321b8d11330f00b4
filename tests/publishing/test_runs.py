"""Running, recording and checking, on a book of one tiny notebook."""

import subprocess
import sys
from pathlib import Path

import jupytext
import numpy as np
import pytest

from fallbook.datasets import registry, store
from fallbook.ground.quick_start import CAN_FORK
from fallbook.recording import Recording
from fallbook.results import Results

NOTEBOOK, TABLE = (Path("book/runs/tiny/simulated").with_suffix(s) for s in (".ipynb", ".csv"))


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), encoding="utf-8")
    return lambda: Path(path).write_text(text, encoding="utf-8")


def test_check_fails_on_any_real_change_and_passes_on_a_warning(tiny_book, command, monkeypatch):
    tiny_book("if 'WARN' in os.environ: warnings.warn('new')\nreturn x * x")
    assert command("record")[0] == 0
    assert TABLE.read_text() == "key,value,low,high,n,paper\narea/tiny,4.0,,,,\n"
    monkeypatch.setenv("WARN", "1")
    assert command("check")[0] == 0

    for path, old, new, why in [
        ("tiny_method.py", "x * x", "x * x + 0.001", "have changed: tiny_method.py"),
        (TABLE, "4.0", "4.1", "differs from the results"),
        ("notebooks/tiny.py", "2 * x", "x + x", "have changed: the notebook's cells"),
        ("book/runs.yml", "simulated:", "simulated: {size_m: 3}", "the parameter size_m"),
        (NOTEBOOK, '"cells"', '"sells"', "damaged"),
        (NOTEBOOK, '4.0.</p>"', '4.5.</p>"', "no longer gives its recorded output"),
    ]:
        undo = edit(path, old, new)
        code, printed = command("check")
        assert code == 1 and why in printed
        undo()

    edit("tiny_method.py", "def area(x):", 'def area(x: float):  # In m².\n    """The area."""')
    assert command("check", "--stamps")[0] == 0 and "Recorded 0" in command("record", "--stale")[1]

    # New words are put around the saved outputs. Running this method would fail.
    edit("notebooks/tiny.py", "# # Tiny", "# # Small")
    edit("notebooks/tiny.py", "run = start()", "run = start()  # Begin.")
    assert "its text or its comments differ" in command("check", "--stamps")[1]
    monkeypatch.setattr("fallbook.publishing.recorded_runs.execute", None)
    assert "kept its results" in command("record", "--stale")[1]
    assert command("check", "--stamps")[0] == 0 and "# Small" in NOTEBOOK.read_text("utf-8")


def test_a_failed_or_interrupted_record_leaves_the_old_one(tiny_book, command, monkeypatch):
    command("record")
    before = {path: path.read_bytes() for path in Path("book").rglob("*") if path.is_file()}
    tiny_book("return 1 / 0")
    code, printed = command("record")
    assert code == 2 and "ZeroDivisionError" in printed

    plain = Path.write_text

    def interrupted(path, text, **options):
        plain(path, text, **options)
        if path.suffix == ".csv":  # The notebook has been written by then.
            raise KeyboardInterrupt

    tiny_book("return x")
    monkeypatch.setattr(Path, "write_text", interrupted)
    assert command("record")[0] == 130
    assert {path: path.read_bytes() for path in Path("book").rglob("*") if path.is_file()} == before


# On a busy machine the thread that answers "shut down" can stall just before it writes.
STALLING = """
import threading, zmq
send = zmq.Socket.send

def stalled(socket, data, *rest, **options):
    if threading.current_thread().name == "Control" and data == b"":
        time.sleep(0.2)
    return send(socket, data, *rest, **options)

zmq.Socket.send = stalled
return x * x
"""


def test_a_kernel_that_is_slow_to_close_prints_nothing_of_its_own(tiny_book, command):
    tiny_book(STALLING)
    code, printed = command("record")
    assert code == 0 and "ZMQError" not in printed


EXTRAS = """
# %% tags=["remove-cell", "study"]
if run.is_full:
    run.results.add("area/doubled", tiny_method.area(2 * size_m))

# %%
run.finish("""


def test_a_job_keeps_the_extras_and_a_rerun_pays_for_them_only_on_request(tiny_book, command):
    edit("notebooks/tiny.py", "label: str", "full: bool = False  # The extras.\nlabel: str")
    edit("notebooks/tiny.py", "\nrun.finish(", EXTRAS)
    assert "Recorded 2 of 2" in command("record")[1]
    assert "area/doubled,16.0" in TABLE.read_text() and "area/doubled" not in Results.of(NOTEBOOK)
    assert "area/doubled" in command("run", "tiny", "--full", "--out", "all")[1]

    edit("notebooks/tiny.py", "area is", "area was")
    printed = command("check", "--stamps")[1]
    assert "FAILED tiny/simulated:" in printed and "(job)" not in printed
    edit(NOTEBOOK.with_suffix(".job.json"), "16.0", "17.0")
    edit(TABLE, "16.0", "17.0")
    code, printed = command("check")
    assert code == 1 and "1 results differ, such as area/doubled" in printed


def test_a_stamp_names_the_data_that_changed_and_is_checked_without_it(tiny_book, command):
    def store_ones(samples):
        store.write("lab", [Recording("lab", "1", "1", "", 10, {"waist": np.ones((samples, 3))})])

    edit("book/runs.yml", "simulated:", "lab:")
    edit("notebooks/tiny.py", "import tiny_method", "import tiny_method\nrun.data.load()")
    store_ones(5)
    command("record")
    store_ones(6)
    assert "have changed: the data lab" in command("check", "--stamps")[1]
    registry.store_path("lab").unlink()
    assert command("check")[0] == 0
    tiny_book("return x")
    code, printed = command("check")
    assert code == 1 and "tiny_method.py" in printed


def test_a_run_takes_parameters_and_keeps_text_as_text(tiny_book, command):
    text = '<script>alert("x")</script> {0} \\'
    code, printed = command(
        "run", "tiny", "-p", "size_m", "3", "-p", "label", text, "--out", "é {a}"
    )
    assert code == 0 and "area/tiny" in printed
    assert "area/tiny,9.0" in Path("é {a}/results.csv").read_text()
    page = Path("é {a}/tiny.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and "<script>" not in page and "Simulated." in page


def test_a_run_with_no_data_is_skipped_by_name(tiny_book, command):
    edit("book/runs.yml", "simulated:", "sisfall:")
    code, printed = command("record")
    assert code == 0 and "Skipped tiny/sisfall" in printed and "fallbook data fetch" in printed


def papermill(*parameters):
    jupytext.write(jupytext.read("notebooks/tiny.py"), "notebooks/tiny.ipynb")
    command = [sys.executable, "-m", "papermill", "notebooks/tiny.ipynb", "out.ipynb"]
    return subprocess.run([*command, "-k", "python3", "-p", *parameters], capture_output=True)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("sise_m", "3", "Did you mean 'size_m'"), ("size_m", "30", "from 0 to 10 m")],
)
def test_plain_papermill_refuses_a_bad_parameter(tiny_book, name, value, message):
    done = papermill(name, value)
    assert done.returncode and message in done.stderr.decode()


def test_plain_papermill_writes_the_table_that_it_is_asked_for(tiny_book):
    edit("notebooks/tiny.py", "label: str", 'results_csv: str = ""  # A file.\nlabel: str')
    assert papermill("results_csv", "results.csv").returncode == 0
    assert Path("results.csv").read_text() == Results.of("out.ipynb").csv() != ""


SHARING = """
from fallbook.ground import cache

def job(number):
    print("noise")
    return {job}

return float(sum(cache.compute(job, [(number,) for number in range(4)])))
"""


@pytest.mark.skipif(not CAN_FORK, reason="elsewhere, workers start only for long work")
def test_a_run_has_its_workers_from_the_first_job_and_says_if_one_dies(
    tiny_book, command, monkeypatch
):
    monkeypatch.setenv("FALLBOOK_WORKERS", "2")
    edit("notebooks/tiny.py", "area is {tiny_method.area(size_m)}", "area is known")
    tiny_book(f"kernel = os.getpid(){SHARING.format(job='number * (os.getpid() != kernel)')}")
    code, printed = command("run", "tiny", "--out", "shared")
    assert code == 0 and "noise" not in printed
    assert "area/tiny,6.0" in Path("shared/results.csv").read_text()

    tiny_book(SHARING.format(job="os._exit(9)"))
    code, printed = command("run", "tiny", "--out", "lost")
    assert code == 2 and "worker" in printed and "memory" in printed
