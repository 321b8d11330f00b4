"""The code that a computation can reach, found from the source without running it.

In the library and in the chapters, that is each function, class and constant that it names, and
all that those name in turn. So a change to a function that it never calls changes nothing. A user's
own module counts whole, with all that it imports. The cache and the stamps both rest on this.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from fallbook import _SHORTCUTS
from fallbook.ground.paths import PACKAGE, chapter_folders
from fallbook.ground.syntax import Outline, Statement, digest, meaning_of_cell
from fallbook.released.names import current_name

PLUMBING = (
    "fallbook.ground.cache",
    "fallbook.ground.codehash",
    "fallbook.ground.inputs",
    "fallbook.ground.outputs",
    "fallbook.ground.paths",
    "fallbook.ground.progress",
    "fallbook.ground.workers",
    "fallbook.contents.book",
    "fallbook.contents.chapter",
    "fallbook.released.layout",
    "fallbook.datasets.registry",
)
"""These find, keep and fetch things. They decide no result, so they are left out."""


class UntraceableError(Exception):
    """The code behind a computation cannot be pinned down, so its result must not be cached."""


class Reached(NamedTuple):
    """A hash of what is reached in each file, one of the cells, and the libraries that are used."""

    digests: dict[Path, str]
    cells: str
    libraries: set[str]


def reach(root: Path, names: Iterable[str] = (), cells: Iterable[str] = ()) -> Reached:
    """What these dotted names and these cells of a notebook reach, in the book at ``root``."""
    search = _Search(root)
    search.waiting += names
    meanings = {cell: meaning_of_cell(cell) for cell in cells}
    notebook = Outline("\n".join(cell for cell, own in meanings.items() if own != cell))
    for statement in notebook.statements:
        search.follow(statement.uses, notebook, "__main__")
    search.waiting += notebook.imported["*"]
    while search.waiting:
        search.visit(search.waiting.pop())
    digests = {path: digest(sorted(parts)) for path, parts in search.parts.items() if parts}
    return Reached(digests, digest([own for own in meanings.values() if own]), search.libraries)


class _Search:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.waiting: list[str] = []
        self.libraries: set[str] = set()
        self.parts: dict[Path, set[str]] = defaultdict(set)
        self._seen: set[str | Statement] = {"__main__"}
        self._files: dict[str, Path | None] = {}

    def visit(self, name: str) -> None:
        """Take in what a full name stands for, in each module along its path."""
        if name in self._seen:
            return
        self._seen.add(name)
        steps = current_name(name).split(".")
        if steps[0] in sys.stdlib_module_names or steps[0] == "__main__":
            return
        if not self._folders(steps[0]):
            self.libraries.add(steps[0])
            return
        if steps[0] == "fallbook" and steps[1:2] and steps[1] in _SHORTCUTS:
            self.waiting.append(f"{_SHORTCUTS[steps[1]]}.{steps[1]}")
        for depth in range(1, len(steps) + 1):
            module, rest = ".".join(steps[:depth]), ".".join(steps[depth:])
            if module in PLUMBING:
                return
            if module == "fallbook" or not (path := self._file(module)):
                continue
            if steps[0] != "fallbook":
                self._take(path, module, "")
            elif "." in rest and self._file(f"{module}.{steps[depth]}"):
                self._take(path, module, "-")  # It only passes through, so it wants no name here.
            else:
                self._take(path, module, rest)

    def follow(self, uses: Iterable[str], outline: Outline, module: str) -> list[str]:
        """Go on to what some names stand for in a module, and return those that it imports."""
        imported = []
        for use in uses:
            name, dot, attributes = use.partition(".")
            imported += [full + dot + attributes for full in sorted(outline.imported.get(name, ()))]
            if name in outline.defining:
                self.waiting.append(f"{module}.{name}")
        self.waiting += imported
        return imported

    def _take(self, path: Path, module: str, wanted: str) -> None:
        """Take in one name of a module, or with no name the whole of it."""
        package = module if path.name == "__init__.py" else module.rpartition(".")[0]
        outline = _outline(path, package, path.stat().st_mtime_ns)
        name = wanted.partition(".")[0]
        passed_on = [wanted, "*"] if wanted else list(outline.imported)
        self.parts[path] |= set(self.follow(passed_on, outline, module))
        taken = [*outline.acting, *outline.defining.get(name, ())] if name else outline.statements
        for statement in taken:
            if statement not in self._seen:
                self._seen.add(statement)
                imported = self.follow(statement.uses, outline, module)
                self.parts[path].add(digest((statement.digest, imported)))

    def _file(self, module: str) -> Path | None:
        if module not in self._files:
            top, *rest = module.split(".")
            homes = self._folders(top)
            if rest[:1] == ["chapters"] and top == "fallbook" and len(rest) > 1:
                rest = rest[1:]
                homes = [own for own in chapter_folders(self.root) if (own / rest[0]).is_dir()][:1]
            bases = [home.joinpath(*rest) for home in homes]
            files = [own for b in bases for own in (b / "__init__.py", b.with_suffix(".py"))]
            self._files[module] = next(filter(Path.is_file, files), None)
        return self._files[module]

    def _folders(self, top: str) -> list[Path]:
        """Where a top-level name's source lies, less any suffix. A library's does not count."""
        if top == "fallbook":
            return [PACKAGE]
        own = self.root / top
        if own.with_suffix(".py").is_file() or (own / "__init__.py").is_file():
            return [own]
        return _elsewhere(top) or [own] * (own.is_dir() and find_spec(top) is None)


@cache
def _elsewhere(top: str) -> list[Path]:
    spec = find_spec(top)
    if spec is None:
        return []
    places = [Path(own) for own in spec.submodule_search_locations or filter(None, [spec.origin])]
    if all({"site-packages", "dist-packages"} & set(place.parts) for place in places):
        return []
    if any(place.is_file() and place.suffix != ".py" for place in places):
        raise UntraceableError(top)
    return [place.with_suffix("") if place.is_file() else place for place in places]


@cache
def _outline(path: Path, package: str, changed_at: int) -> Outline:
    try:
        return Outline(path.read_bytes(), package)
    except SyntaxError as error:
        raise UntraceableError(f"Line {error.lineno} of {path} is not valid Python.") from error
