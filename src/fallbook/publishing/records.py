"""Record the book's runs, and check them against their recordings."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from fallbook.errors import FallbookError
from fallbook.publishing import editions, pages
from fallbook.publishing.book import Book, RunSpec
from fallbook.publishing.execute import execute, own_kernel
from fallbook.results import Results


def available(runs: list[RunSpec]) -> list[RunSpec]:
    """The runs that this machine can execute. The others are named, with the reason."""
    ready = []
    for run in runs:
        if obstacle := run.obstacle():
            print(f"Skipped {run.name}. {obstacle}", flush=True)
        else:
            ready.append(run)
    return ready


def record(book: Book, runs: list[RunSpec]) -> None:
    """Rewrite the recordings. None is touched until every run has succeeded."""
    with tempfile.TemporaryDirectory(prefix=".recording-", dir=book.root / "book") as folder:
        moves = []
        for number, run in enumerate(runs):
            print(f"Executing {run.name}", flush=True)
            notebook = pages.with_banner(execute(book, run), run, pages.RECORDED)
            staged = [Path(folder, f"{number}{suffix}") for suffix in (".ipynb", ".csv")]
            pages.save(notebook, *staged)
            moves += [(path, book.recorded(run, path.suffix)) for path in staged]
        for path, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            path.replace(target)


def drift(book: Book, run: RunSpec) -> str | None:
    """How a recording differs from its script, its parameters or its own results, if it does."""
    path, table = book.recorded(run), book.recorded(run, ".csv")
    if not (path.is_file() and table.is_file()):
        return "it has not been recorded"
    try:
        notebook = nbformat.read(path, as_version=4)
        results, recorded_with = Results.of(notebook), notebook.metadata.fallbook.parameters
    except (FallbookError, ValueError, AttributeError, KeyError, nbformat.ValidationError):
        return "its notebook is damaged"
    if recorded_with != dict(run.parameters):
        return "runs.yml gives it other parameters"
    if table.read_text(encoding="utf-8") != results.csv():
        return f"{table.name} differs from the results in its notebook"
    found = [c.source for c in notebook.cells if "injected-parameters" not in editions.tags(c)]
    notebook.cells = [c for c in notebook.cells if pages.BANNER_TAG not in editions.tags(c)]
    wanted = [cell.source for cell in editions.for_run(book.source(run.chapter), run).cells]
    wanted.insert(1, pages.with_banner(notebook, run, pages.RECORDED).cells[1].source)
    if found != wanted:
        return f"its cells differ from notebooks/{run.chapter}.py"
    return None


def check(book: Book, runs: list[RunSpec]) -> bool:
    """Whether the recordings are current, and nbval reproduces those whose data is here."""
    stale = {run.name: why for run in runs if (why := drift(book, run))}
    for name, why in stale.items():
        print(
            f"FAILED {name}: {why}. If that is meant, run `fallbook record {name.split('/')[0]}`."
        )
    ready = [run for run in available(runs) if run.name not in stale]
    passed = True
    if ready:
        folder = book.root / "book" / "runs"
        command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-kernel-name=python3", "-q"]
        command += ["-p", "no:cacheprovider", "-c", os.devnull, f"--rootdir={folder}"]
        command += [f"--confcutdir={folder}", *(f"{run.name}.ipynb" for run in ready)]
        sys.stdout.flush()
        with own_kernel():
            passed = subprocess.run(command, cwd=folder, check=False).returncode == 0
        if not passed:
            print("A run no longer gives its recorded output. If that is meant, record it again.")
    print(f"Executed {len(ready)} of {len(runs)} runs against their recordings.")
    return passed and not stale
