"""Build the site with Jupyter Book, from a copy of the book so that no tracked file changes."""

import os
import re
import shutil
import subprocess
import tempfile
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from fallbook.contents.book import Book, RunSpec
from fallbook.ground import outputs
from fallbook.ground.errors import FallbookError
from fallbook.ground.outputs import SITE_RECEIPT
from fallbook.ground.quick_start import PYTHON, server
from fallbook.publishing import pages
from fallbook.publishing.execute import execute, in_parallel
from fallbook.publishing.kernel import own_kernel
from fallbook.released.outputs import is_site
from fallbook.results.saved import JOB

PARTS = ("_config.yml", "_toc.yml", "book", "data", "notebooks")
"""What a book is made of."""

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_TRACEBACK = re.compile(
    r"^Traceback \(most recent call last\):\n(?:  .*\n)*"
    r"|^(?:The above exception was|During handling of the above) .*\n\n",
    re.MULTILINE,
)
_SIGN_OFF = "RuntimeError: \n====="
"""How Jupyter Book begins its last words, which only say to look above."""


def copy_book(source: Path, target: Path) -> None:
    """Copy a book's parts, as files that their new owner can edit."""
    for part in PARTS:
        for path in [source / part, *sorted((source / part).rglob("*"))]:
            relative = path.relative_to(source)
            if path.is_file() and not any(p.startswith((".", "__pyc")) for p in relative.parts):
                (target / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target / relative)


def require_builder(out: Path, force: bool = False) -> None:
    """Refuse to start a build that cannot end well."""
    try:
        found = version("jupyter-book")
    except PackageNotFoundError:
        found = "none"
    if not found.startswith("1."):
        raise FallbookError(
            f"The book needs Jupyter Book 1, and the version here is {found}. Version 2 ignores "
            '_config.yml and _toc.yml. Run: pip install "jupyter-book>=1.0.4,<2"'
        )
    earlier = outputs.receipted(out, SITE_RECEIPT)
    outputs.require_replaceable(out, earlier, force, SITE_RECEIPT)
    others = [path for path in out.glob("*") if not path.name.startswith(".fallbook-")]
    if others and not (force or earlier or is_site(out)):
        raise FallbookError(
            f"{out} holds something other than a built site, such as {min(others).name}. Choose "
            "a new folder, or add --force to build among its files."
        )


def build(book: Book, runs: list[RunSpec], out: Path, force: bool = False) -> str:
    """Execute ``runs``, take the rest as they were recorded, and return the scorecard as text."""
    from fallbook.publishing import scorecard

    with server(), tempfile.TemporaryDirectory(prefix="fallbook-") as folder:
        copy_book(book.root, Path(folder))
        staged = Book(Path(folder))
        for run in book.runs():
            if run not in runs and not book.recorded(run).is_file():
                raise FallbookError(f"{run.name} has not been recorded. Run `fallbook record`.")
        for run, executed in in_parallel(execute, book, runs):
            print(f"Executed {run}", flush=True)
            notebook = pages.with_banner(executed, run, pages.EXECUTED)
            has_job = book.recorded(run, JOB).is_file()
            pages.save(
                notebook, staged.recorded(run), None if has_job else staged.recorded(run, ".csv")
            )
        print("Building the site", flush=True)
        _jupyter_book(staged.root)
        _publish(staged.root / "_build" / "html", out, force)
        return scorecard.as_text(staged)


def _jupyter_book(root: Path) -> None:
    command = [*PYTHON, "from jupyter_book.cli.main import main; main()"]
    with own_kernel(is_watched=False):
        done = subprocess.run(
            [*command, "build", ".", "--warningiserror", "--keep-going", "-q"],
            cwd=root,
            env={**os.environ, "PYTHONUTF8": "1", "NO_COLOR": "1"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    if done.returncode:
        # A page's kernel can print a traceback too, and the cause may come after that one.
        said = _TRACEBACK.sub("", _COLOUR.sub("", done.stderr)).partition(_SIGN_OFF)[0]
        said = said.replace(f"{root}{os.sep}", "").strip()
        raise FallbookError(f"Jupyter Book stopped. Mend what it names, and build again.\n{said}")


def _publish(built: Path, out: Path, force: bool = False) -> None:
    """Replace an earlier site only once the new one is whole. Files that others added stay."""
    earlier = outputs.receipted(out, SITE_RECEIPT)
    with outputs.writing(out, earlier, force, SITE_RECEIPT) as staged:
        for path in built.rglob("*"):
            if path.is_file():
                (staged / path.relative_to(built)).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, staged / path.relative_to(built))
