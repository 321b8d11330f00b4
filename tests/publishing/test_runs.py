"""Running, recording and checking, on a book of one tiny notebook."""

import subprocess
import sys
from pathlib import Path

import pytest

from fallbook.publishing import records

NOTEBOOK, TABLE = (Path("book/runs/tiny/simulated").with_suffix(s) for s in (".ipynb", ".csv"))


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), encoding="utf-8")
    return lambda: Path(path).write_text(text, encoding="utf-8")


def test_check_fails_on_any_real_change_and_passes_on_a_warning(tiny_book, command):
    assert command("record")[0] == 0
    assert TABLE.read_text() == "key,value,low,high,n,paper\narea/tiny,4.0,,,,\n"

    tiny_book("warnings.warn('new')\nreturn x * x")
    assert command("check")[0] == 0
    tiny_book("return x * x + 0.001")
    assert command("check")[0] == 1
    tiny_book("return x * x")

    for path, old, new, why in [
        (TABLE, "4.0", "4.1", "differs from the results"),
        ("notebooks/tiny.py", "2 * x", "x + x", "cells differ"),
        ("book/runs.yml", "simulated:", "simulated: {size_m: 3}", "other parameters"),
        (NOTEBOOK, '"cells"', '"sells"', "damaged"),
        (NOTEBOOK, '4.0.</p>"', '4.5.</p>"', "no longer gives its recorded output"),
    ]:
        undo = edit(path, old, new)
        code, printed = command("check")
        assert code == 1 and why in printed
        undo()


def test_a_failed_or_interrupted_record_leaves_the_old_one(tiny_book, command, monkeypatch):
    command("record")
    before = {path: path.read_bytes() for path in Path("book").rglob("*") if path.is_file()}
    tiny_book("return 1 / 0")
    code, printed = command("record")
    assert code == 2 and "ZeroDivisionError" in printed

    def interrupted(notebook, path, results_path):
        path.write_text("half")
        raise KeyboardInterrupt

    tiny_book("return x")
    monkeypatch.setattr(records.pages, "save", interrupted)
    assert command("record")[0] == 130
    assert {path: path.read_bytes() for path in Path("book").rglob("*") if path.is_file()} == before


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


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("sise_m", "3", "Did you mean 'size_m'"), ("size_m", "30", "from 0 to 10 m")],
)
def test_plain_papermill_refuses_a_bad_parameter(tiny_book, name, value, message):
    def tool(*arguments):
        return subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True)

    tool("jupytext", "--to", "ipynb", "notebooks/tiny.py")
    done = tool(
        "papermill", "notebooks/tiny.ipynb", "out.ipynb", "-k", "python3", "-p", name, value
    )
    assert done.returncode and message in done.stderr
