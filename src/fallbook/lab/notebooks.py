"""The notebooks of a working copy, cut from the book's scripts."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import nbformat

from fallbook.contents.book import Book
from fallbook.ground.errors import FallbookError, unknown
from fallbook.ground.paths import replacing, write_text
from fallbook.publishing import handouts
from fallbook.publishing.handouts import lessons

MARKER = ".fallbook-lab"
"""Remembers whether a working copy may have the solutions, and which lessons if not all."""

_README = """# fallbook: your notebooks

These are yours to change. Open one, and choose **Run > Run All Cells**. Each lesson ends with a
panel of controls. In the exercises, a check says "Not yet" until your answer is right.

{table}

[The glossary](reference/glossary.md) explains the book's terms.

A notebook uses the book's real recordings if they are on this machine, and else simulated people.
It says which. To add the real ones, see `fallbook data list`.

To come back, run `fallbook lab` in this folder. It needs JupyterLab, and says how to install that.
It never overwrites a file: for a fresh copy of a notebook, rename or delete yours first.
"""


def require_lesson(book: Book, name: str) -> None:
    """Refuse a name that is no lesson."""
    if name not in lessons(book):
        raise unknown("chapter", name, lessons(book))


def chosen_lessons(book: Book, names: str | None) -> list[str]:
    """The lessons that are named with commas between them, or else all."""
    if names is None:
        return lessons(book)
    chosen = [name.strip() for name in names.split(",")]
    for name in chosen:
        require_lesson(book, name)
    return chosen


def is_working_copy(folder: Path) -> bool:
    """Whether a folder holds someone's notebooks. A plain copy of one may lack the ``MARKER``."""
    return (folder / MARKER).exists() or any(folder.glob("*-exercises.ipynb"))


def usual_folder() -> Path:
    """The working copy that is here, or the only one just below, or else a new one."""
    here, usual = Path(), Path("fallbook-lab")
    if is_working_copy(here):
        return here
    below = [] if usual.exists() else sorted(filter(is_working_copy, here.glob("[!.]*/")))
    if len(below) > 1:
        raise FallbookError(
            f"Both {below[0]} and {below[1]} hold notebooks. Choose one with --dir {below[0]}."
        )
    return below[0] if below else usual


def write_missing(
    book: Book,
    folder: Path,
    solutions: bool = True,
    only: list[str] | None = None,
    also: str | None = None,
) -> list[Path]:
    """Write the files that a working copy lacks, and return them. No file is ever replaced.

    A copy that was made without the solutions stays without them. One that was made with ``only``
    some lessons gains no other, but for the one that is ``also`` asked for.
    """
    marker, names = folder / MARKER, lessons(book)
    if folder.is_file():
        raise FallbookError(f"{folder} is a file. Name a folder for the notebooks.")
    if not marker.exists():
        if is_working_copy(folder):
            solutions = (folder / "solutions").is_dir()
            only = [name for name in names if any(folder.glob(f"{name}*.ipynb"))]
        some = {"lessons": only} if only and only != names else {}
        write_text(marker, json.dumps({"solutions": solutions, **some}) + "\n")
    solutions = b": false" not in marker.read_bytes()
    with suppress(ValueError, KeyError, TypeError):
        wanted = [*json.loads(marker.read_bytes())["lessons"], also]
        names = [name for name in names if name in wanted]
    beside, rows = _beside(book, names), []
    texts = {beside["glossary"]: handouts.glossary(book)} if "glossary" in beside else {}
    for name in names:
        own = {f"{name}.ipynb": handouts.lesson(book, name, beside)}
        if book.exercises(name):
            own[f"{name}-exercises.ipynb"] = handouts.exercises(book, name)
            if solutions:
                own[f"solutions/{name}-solutions.ipynb"] = handouts.exercises(book, name, True)
        title = own[f"{name}.ipynb"].cells[0].source.partition("\n")[0].removeprefix("# ")
        links = zip((title, "exercises", "solutions"), own, strict=False)
        rows.append("1. " + " · ".join(f"[{text}]({path})" for text, path in links))
        if f"records/{name}" in beside:
            own[beside[f"records/{name}"]] = handouts.record(book, name)
        texts |= {path: nbformat.writes(notebook) + "\n" for path, notebook in own.items()}
    texts["README.md"] = _README.format(table="\n".join(rows))
    written = [folder / path for path in [*texts, "sample.csv"] if not (folder / path).exists()]
    for path in written:
        if path.name == "sample.csv":
            with replacing(path) as temporary:
                shutil.copyfile(book.root / "data" / "sample.csv", temporary)
        else:
            write_text(path, texts[path.relative_to(folder).as_posix()])
    return written


def _beside(book: Book, names: list[str]) -> dict[str, str]:
    """The book's pages that a copy with these lessons holds, each with its file there."""
    files = {"glossary": "reference/glossary.md"}
    for name in names:
        files[f"exercises/{name}"] = f"{name}-exercises.ipynb"
        files[f"records/{name}"] = f"reference/{name}-record.ipynb"
    held = {page: own for page, own in files.items() if (book.root / f"book/{page}.md").is_file()}
    return held | {f"runs/{run.name}": f"{name}.ipynb" for name in names for run in book.runs(name)}
