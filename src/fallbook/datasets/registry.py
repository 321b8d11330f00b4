"""Which data sets exist, which are on this machine, and how to get the others."""

import json
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fallbook.ground.errors import FallbookError, unknown
from fallbook.ground.inputs import parsed
from fallbook.ground.paths import data_path, home, packaged_book

SIMULATED = "simulated"
ALL = "all"
"""Stands for several public sets at once, in a notebook that compares them."""

STORE_FORMAT = 1


class DamagedStoreError(FallbookError):
    """A stored data set cannot be read."""

    def __str__(self) -> str:
        name = self.args[0]
        return f"The stored {name} is damaged. Import it again: fallbook data add {name} PATH"


@dataclass(frozen=True)
class Source:
    """An entry of ``data/datasets.toml``. Its first lines explain the fields."""

    name: str
    title: str
    citation: str
    licence: str
    people: int
    trials: int
    layout: str
    url: str | None = None
    sha256: str | None = None
    steps: Sequence[str] = ()
    notes: Sequence[str] = ()
    copy_by: str = ""
    folders: Sequence[str] = ()
    size: str = "Not known"
    main_for: Sequence[str] = ()
    fingerprint: str = ""
    fingerprint_of: str = ""


def public() -> dict[str, Source]:
    """The public data sets by name. What an older copy of the book lacks is the package's."""
    shipped, sources = parsed(packaged_book() / "data" / "datasets.toml"), {}
    for name, own in parsed(data_path("datasets.toml")).items():
        known = shipped.get(name, {})
        if own.get("url", known.get("url")) != known.get("url"):
            known |= {"sha256": None, "copy_by": ""}  # Those are of another archive.
        sources[name] = Source(name, **(known | own))
    return sources


def store_path(name: str) -> Path:
    """The one file that holds a data set."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name, re.IGNORECASE):
        raise FallbookError(
            f"{name!r} cannot name a data set. Use up to 40 plain letters, digits, - and _."
        )
    return home() / "data" / f"{name}.npz"


def present() -> list[str]:
    """The names of the data sets that have been added."""
    return sorted(path.stem for path in (home() / "data").glob("[!.]*.npz"))


def read_index(name: str) -> dict[str, Any]:
    """Everything about a stored data set but its signals."""
    try:
        with zipfile.ZipFile(store_path(name)) as archive:
            index = json.loads(archive.read("index.json"))
    except (zipfile.BadZipFile, KeyError, json.JSONDecodeError) as error:
        raise DamagedStoreError(name) from error
    if index["format"] > STORE_FORMAT:
        raise FallbookError(f"A newer fallbook stored {name}. Upgrade fallbook to read it.")
    return index


def require(name: str, subjects: Sequence[str] = ()) -> None:
    """Refuse a data set that is not here, or that lacks one of these people."""
    checked_index(name, subjects)


def checked_index(name: str, subjects: Sequence[str] = ()) -> dict[str, Any]:
    """The index of a data set that is here, and has these people."""
    if name not in present():
        if name in public():
            raise FallbookError(
                f"The data set {name} is not on this machine. Run `fallbook data fetch {name}`, "
                f"or `fallbook data add {name} PATH` if you have downloaded it."
            )
        raise unknown("data set", name, dict.fromkeys([SIMULATED, *public(), *present()]))
    index = read_index(name)
    stored = dict.fromkeys(trial["subject"] for trial in index["trials"])
    if missing := [subject for subject in subjects if subject not in stored]:
        raise FallbookError(
            f"{name} has no person {', '.join(missing)} on this machine. It has: "
            f"{', '.join(stored)}. Name some of these in `subjects`, or give `all`."
        )
    return index
