"""Check the recorded runs: first their stamps, and then by running them again."""

import subprocess
import tempfile
from pathlib import Path

from fallbook.contents.book import Book, RunSpec
from fallbook.contents.papers import paper_of
from fallbook.datasets.registry import SIMULATED
from fallbook.ground.paths import packaged_book
from fallbook.ground.quick_start import PYTHON
from fallbook.publishing import recorded_runs
from fallbook.publishing.execute import execute, in_parallel
from fallbook.publishing.kernel import own_kernel
from fallbook.released.layout import is_released
from fallbook.results import Results
from fallbook.results.saved import saved_results
from fallbook.screening import shipped

_NAMED = 5


def check(book: Book, chapter: str | None = None, rerun: str = "all") -> bool:
    """Whether every stamp is current, and the runs whose data is here give what they gave.

    ``rerun`` says which those are: ``all``, the ``lessons`` that a reader meets first, or ``none``.
    """
    runs = [*book.jobs(chapter), *book.runs(chapter)]
    stale = {str(run): why for run in runs if (why := recorded_runs.drift(book, run))}
    for name, why in stale.items():
        print(f"FAILED {name}: {why}. If that is meant, run `fallbook record --stale`.")
    current = [run for run in runs if str(run) not in stale]
    failures = [
        f"{run}: {why}"
        for run in current
        if _must_be_true(book, run)
        and (why := recorded_runs.false_findings(run, Results.of(book.recorded(run))))
    ]
    if chapter is None and book.root == packaged_book():
        failures += shipped.stale_models()
    for failure in failures:
        print(f"FAILED {failure}")
    print(f"{len(current)} of {len(runs)} recorded runs and jobs are current.", flush=True)
    chosen = [run for run in current if rerun == "all" or _is_met_first(book, run)]
    ready = [] if rerun == "none" else recorded_runs.available(chosen)
    differing = 0
    for run, (passed, said) in in_parallel(_reproduced, book, ready):
        print(f"{run}: {said}", flush=True)
        differing += not passed
    if differing:
        print("A run no longer gives its recorded output. If that is meant, record it again.")
    print(f"Executed {len(ready)} of {len(runs)} again.")
    return not (stale or failures or differing)


def _must_be_true(book: Book, run: RunSpec) -> bool:
    """A released lesson was written for its main run alone, and is held to no more."""
    return not run.is_job and (run.lesson or not is_released(book.source(run.chapter)))


def _is_met_first(book: Book, run: RunSpec) -> bool:
    """Whether a run is a simulated lesson, or a paper's main one."""
    is_main = run.lesson and paper_of(run.chapter, book.root) is not None
    return not run.is_job and (run.dataset == SIMULATED or is_main)


def _reproduced(book: Book, run: RunSpec) -> tuple[bool, str]:
    """A job has no page, and a release drew its pages otherwise, so their results are compared."""
    if not run.is_job and recorded_runs.stamp_of(book, run):
        return _by_nbval(book, run)
    now, then = Results.of(execute(book, run)), saved_results(book.recorded(run))
    assert then is not None
    differing = [key for key in then if key not in now or now.rows[key][:5] != then.rows[key][:5]]
    verdicts = {row["claim"]: row["verdict"] for row in now.claims}
    if any(verdicts.get(row["claim"], row["verdict"]) != row["verdict"] for row in then.claims):
        differing.insert(0, "the verdicts")
    if differing:
        return False, f"{len(differing)} results differ, such as {', '.join(differing[:_NAMED])}"
    return True, f"all {len(then.rows):,} results are the same"


def _by_nbval(book: Book, run: RunSpec) -> tuple[bool, str]:
    """Run nbval, with an empty settings file in place of any that the book's folder has."""
    folder = book.root / "book" / "runs"
    with own_kernel(is_watched=False), tempfile.TemporaryDirectory(prefix="fallbook-") as scratch:
        settings = Path(scratch, "pytest.ini")
        settings.touch()
        command = [*PYTHON, "import pytest, sys; sys.exit(pytest.main())"]
        command += ["--disable-plugin-autoload", "-p", "nbval.plugin"]
        command += ["--nbval", "--nbval-kernel-name=python3", "--nbval-cell-timeout=3600", "-q"]
        command += ["-p", "no:cacheprovider", "-c", str(settings), f"--rootdir={folder}"]
        command += [f"--confcutdir={folder}", f"{run.name}.ipynb"]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    said = (done.stdout + done.stderr).decode(errors="replace").strip()
    return done.returncode == 0, said if done.returncode else said.rpartition("\n")[2]
