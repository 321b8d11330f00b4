"""No command replaces someone's work, and each replaces its own."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure

from fallbook.ground import outputs, paths, quick_start
from fallbook.ground.errors import FallbookError
from fallbook.publishing import site
from fallbook.released.outputs import written_by_a_release

CHECKOUT = Path(__file__).resolve().parents[1]
RELEASES = ["83e87f1", "1010420"]


def write(folder, text, force=False):
    with outputs.writing(folder, ["a.txt"], force) as staged:
        (staged / "a.txt").write_text(text)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_our_own_file_is_replaced_even_in_a_copy_until_someone_changes_it(tmp_path):
    (tmp_path / "one").mkdir()
    (tmp_path / "one/a.txt").touch()
    write(tmp_path / "one", "first")
    copy = shutil.copytree(tmp_path / "one", tmp_path / "two")
    write(copy, "second")
    assert (copy / "a.txt").read_text() == "second"
    (copy / "a.txt").write_text("Second")
    with pytest.raises(FallbookError, match=r"a\.txt has changed.*--force"):
        write(copy, "third")
    assert (copy / "a.txt").read_text() == "Second"
    write(copy, "third", force=True)
    write(copy, "fourth")
    assert sorted(path.name for path in copy.iterdir()) == [outputs.RECEIPT, "a.txt"]


def test_a_file_that_is_saved_during_the_work_is_kept(tmp_path):
    with pytest.raises(FallbookError), outputs.writing(tmp_path, ["a.txt"]) as staged:
        (staged / "a.txt").write_text("ours")
        (tmp_path / "a.txt").write_text("mine")
    assert contents(tmp_path) == {tmp_path / "a.txt": b"mine"}


@pytest.mark.parametrize(
    ("arguments", "file"),
    [
        ("run direction --out .", "direction.ipynb"),
        ("run direction --out .", "direction.html"),
        ("run direction --out .", "results.csv"),
        ("sweep direction -p seed 1,2 --out .", "sweep.csv"),
        ("sweep direction -p seed 1,2 --out .", "sweep.png"),
        ("score absent.py:find --out .", "results.csv"),
        ("train simulated --out walk.csv", "walk.csv"),
        ("train simulated", "jolt_model.json"),
        ("detect absent.csv walk.csv --plot .", "walk.png"),
        ("build --out .", "index.html"),
    ],
)
def test_a_command_refuses_before_its_work(command, tmp_path, monkeypatch, home, arguments, file):
    monkeypatch.chdir(tmp_path)
    Path(file).write_text("time,x,y,z\n0,0,0,1\n")
    before = contents(tmp_path)
    code, printed = command(*arguments.split())
    assert code == 2 and file in printed and "--force" in printed and "absent" not in printed
    assert contents(tmp_path) == before and not contents(home)


def test_force_replaces_a_picture_and_the_next_run_needs_none(command, tmp_path):
    detect = "detect", CHECKOUT / "data/sample.csv", "--method", "peak-tilt", "--plot", tmp_path
    Figure().savefig(tmp_path / "sample.png")
    assert [command(*detect, *flag)[0] for flag in ([], ["--force"], [])] == [2, 0, 0]


def test_a_build_removes_its_old_pages_and_keeps_what_others_added(tmp_path):
    built, out = tmp_path / "built", tmp_path / "html"
    (built / "_static").mkdir(parents=True)
    for name in (".buildinfo", "_static/fallbook.css", "index.html", "old.html"):
        (built / name).write_text(name)
    shutil.copytree(built, out)  # As a release left it, with no receipt.
    (out / "CNAME").write_text("mine")
    site.require_builder(out)
    site._publish(built, out)
    (built / "old.html").rename(built / "new.html")
    site._publish(built, out)
    assert {p.name for p in out.glob("[!._]*")} == {"CNAME", "index.html", "new.html"}
    (out / "index.html").write_text("mine")
    with pytest.raises(FallbookError, match=r"index\.html has changed"):
        site.require_builder(out)


def test_another_projects_sphinx_site_is_not_ours(tmp_path):
    (tmp_path / ".buildinfo").write_text("theirs")
    with pytest.raises(FallbookError, match="other than a built site"):
        site.require_builder(tmp_path)


def test_what_a_killed_command_left_is_removed_and_work_in_hand_is_not(command, tmp_path):
    killed = (
        "import os, sys, pathlib; from fallbook.ground.paths import scratch\n"
        "folder = pathlib.Path(sys.argv[1])\n"
        "with scratch(folder, folder) as work: (work / 'half').touch(); os._exit(9)"
    )
    with paths.scratch(tmp_path, tmp_path) as in_hand:
        assert subprocess.run([sys.executable, "-c", killed, tmp_path]).returncode == 9
        assert len(list(tmp_path.iterdir())) == 2
        assert command("new", tmp_path / "course")[0] == 0
        assert set(tmp_path.iterdir()) == {in_hand.parent, tmp_path / "course"}
    assert list(tmp_path.iterdir()) == [tmp_path / "course"]


def test_a_full_disk_is_blamed_on_the_target(command, tmp_path, monkeypatch):
    def full(*arguments, **_):
        raise OSError(errno.ENOSPC, "No space left", str(arguments[0]), None, str(arguments[1]))

    monkeypatch.setattr(shutil, "copyfile", full)
    assert f"left: {tmp_path / 'course/_config.yml'}." in command("new", tmp_path / "course")[1]
    with (
        pytest.raises(OSError) as raised,
        outputs.writing(tmp_path / "out", []) as staged,
        paths.replacing(staged / "results.csv"),
    ):
        raise OSError(errno.ENOSPC, "No space left")
    assert raised.value.filename == str(tmp_path / "out/results.csv")
    assert not list(tmp_path.iterdir())


RELEASED_OUTPUTS = """
import nbformat
from pathlib import Path
from fallbook import screening
from fallbook.publishing import pages
from fallbook.publishing.book import Book, RunSpec
from fallbook.report import alarms
from fallbook.sweeps import summary
from fallbook.sweeps.grid import Grid

book = Book()
run = book.runs("direction")[-1]
notebook = nbformat.read(book.recorded(run), as_version=4)
del notebook.cells[1]  # The banner of a recorded run.
pages.with_banner(notebook, run, pages.OWN)
pages.save(notebook, Path("direction.ipynb"), Path("results.csv"))
Path("direction.html").write_bytes(pages.standalone(notebook).encode())
runs = [RunSpec("direction", {"dataset": "simulated", "seed": seed}) for seed in (0, 1)]
summary.write(Grid(["seed"], runs), [{"rows": [["a/b", 0.5, 0.4, 0.6, 8, None]]}] * 2, Path())
alarms.save(screening.detect("../walk.csv", method="peak-tilt", trace=True), Path("walk.png"))
"""
# Most of the time goes to importing other libraries, so the releases take turns in one process.
IN_TURN = """
import os, sys
script, *folders = sys.argv[1:]
for folder in folders:
    for name in [name for name in sys.modules if name.partition(".")[0] == "fallbook"]:
        del sys.modules[name]
    sys.path.insert(0, os.path.join(folder, "source", "src"))
    os.chdir(os.path.join(folder, "out"))
    exec(script, {})
    assert sys.modules["fallbook"].__file__.startswith(folder)
"""


@pytest.fixture(scope="module")
def outputs_by_release(tmp_path_factory):
    """For each release, a folder of outputs that its own code wrote."""
    folders = {release: tmp_path_factory.mktemp("release") for release in RELEASES}
    rows = np.random.default_rng(0).normal([0, 0, 0, 1], 0.02, (500, 4))
    rows[:, 0] = np.arange(500) / 50
    for release, folder in folders.items():
        try:
            archive = ["git", "archive", "--format=zip", release]
            packed = subprocess.run(archive, cwd=CHECKOUT, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            pytest.skip("the releases are read from git history, which is not here")
        with zipfile.ZipFile(io.BytesIO(packed)) as files:
            files.extractall(folder / "source")
        np.savetxt(folder / "walk.csv", rows, "%.3f", ",", header="time,x,y,z", comments="")
        (folder / "out").mkdir()
        for name in ("jolt_model.json", "trunk.json"):
            for model in (folder / "source").rglob(name):
                shutil.copy(model, folder / "out")
    command = [*quick_start.PYTHON, IN_TURN, RELEASED_OUTPUTS, *folders.values()]
    subprocess.run(command, env={**os.environ, "MPLBACKEND": "agg"}, check=True)
    return {release: folder / "out" for release, folder in folders.items()}


@pytest.fixture(params=RELEASES)
def released(request, outputs_by_release):
    return outputs_by_release[request.param]


def test_a_releases_outputs_are_known_by_their_content(released):
    known = {path.name for path in released.iterdir() if written_by_a_release(path)}
    assert known - {"trunk.json"} == {
        *("direction.ipynb", "direction.html", "results.csv"),
        *("sweep.csv", "sweep.png", "walk.png", "jolt_model.json"),
    }
    assert ("trunk.json" in known) == (released / "trunk.json").exists()


@pytest.mark.parametrize("kind", ["code", "markdown"])
def test_a_releases_notebook_with_a_cell_edited_is_kept(released, tmp_path, kind):
    path = shutil.copytree(released, tmp_path / "copy") / "direction.ipynb"
    notebook = nbformat.read(path, as_version=4)
    shown = [cell for cell in notebook.cells if "remove" not in str(cell.metadata)]
    cells = [cell for cell in shown if cell.cell_type == kind]
    cells[0].source += "\n# My own thought"
    nbformat.write(notebook, path)
    assert not written_by_a_release(path)


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("results.csv", lambda text: text.replace(",0.", ",0.1", 1)),
        ("results.csv", lambda text: text.replace("\n", "\r\n")),
        ("sweep.csv", lambda text: text + "a note\n"),
        ("direction.html", lambda text: text + "<p>A note</p>"),
        ("jolt_model.json", lambda text: json.dumps(json.loads(text), indent=2)),
    ],
)
def test_a_releases_other_files_are_kept_once_edited(released, tmp_path, name, edit):
    path = shutil.copytree(released, tmp_path / "copy") / name
    path.write_bytes(edit(path.read_bytes().decode()).encode())
    assert not written_by_a_release(path)
