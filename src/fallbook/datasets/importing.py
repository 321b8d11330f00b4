"""Bring a data set into the store, from a download, an archive or a folder."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from filelock import FileLock
from joblib import Parallel, delayed

from fallbook.datasets import archives, registry, store
from fallbook.datasets.fingerprint import fingerprint
from fallbook.datasets.trials import Skipped
from fallbook.ground.cache import workers
from fallbook.ground.errors import FallbookError, unknown
from fallbook.ground.paths import scratch
from fallbook.ground.progress import progress
from fallbook.recording import Recording

T = TypeVar("T")

MAX_NESTING = 3


def add(name: str, *paths: Path | str, doubt: str | None = None) -> list[str]:
    """Parse a data set into the store, and return what was skipped and why.

    The trials of a public set join those already stored, so it can be added in parts. Any other
    name is a lab's own study, described by a manifest, and replaces the study of that name.
    If anything goes wrong, the store is left as it was. A ``doubt`` is a reason to refuse a public
    set unless its values prove to be the book's.
    """
    target = registry.store_path(name)
    if name in (registry.SIMULATED, registry.ALL):
        raise FallbookError(f"The name {name!r} is built in. Choose another for your study.")
    given = [Path(path).expanduser().absolute() for path in paths]
    for path in given:
        if not path.exists():
            raise FallbookError(f"There is no file or folder {path}. Check the path.")
    is_public = name in registry.public()
    with scratch(target.parent, target.parent) as unpacked:
        read = _read_public if is_public else _read_study
        recordings, skipped = read(name, given, unpacked)
    with FileLock(target.with_name(f".{name}.lock")):
        if is_public:
            recordings = _merged(_stored(name), recordings)
        if doubt and not has_the_books_values(name, recordings):
            raise FallbookError(f"{doubt} The new values are not the book's, so none was added.")
        store.write(name, recordings, skipped)
    return skipped


def has_the_books_values(name: str, recordings: Sequence[Recording] | None = None) -> bool:
    """Whether the book's people have the book's values, in these trials or the stored ones."""
    source = registry.public()[name]
    people = source.fingerprint_of.split()
    own = [r for r in recordings or _stored(name) if r.subject in people]
    return fingerprint(store.in_order(own)) == source.fingerprint


def _find(
    given: Sequence[Path], unpacked: Path, select: Callable[[list[Path]], list[T]]
) -> list[T]:
    """What ``select`` picks among the files given, opening archives only as far as needed."""
    found: list[Path] = []
    allowance = archives.MAX_BYTES
    for number, path in enumerate(given):
        files = _files_in(path)
        for depth in range(MAX_NESTING):
            packed = [file for file in files if archives.is_archive(file)]
            if select(files) or not packed:
                break
            files = [file for file in files if file not in packed]
            for count, archive in enumerate(packed):
                folder = unpacked / f"{number}-{depth}-{count}" / archive.name.partition(".")[0]
                allowance -= archives.unpack(archive, folder, allowance)
                files += _files_in(folder)
        found += files
    return select(found)


def _files_in(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    files = (p for p in path.rglob("*") if p.is_file() and not p.name.startswith("._"))
    return sorted(file for file in files if file.parent.name != ".ipynb_checkpoints")


def _read_public(name: str, given: list[Path], unpacked: Path) -> tuple[list[Recording], list[str]]:
    loader = importlib.import_module(f"fallbook.datasets.{name}")
    jobs = _find(given, unpacked, loader.select)
    if not jobs:
        raise FallbookError(
            f"{', '.join(path.name for path in given)} holds no trial of {name}. Its files look "
            f"like {registry.public()[name].layout}."
        )
    pool = Parallel(workers() if len(jobs) > 100 else 1, return_as="generator")
    parsed = pool(delayed(_parse)(loader.parse, job) for job in jobs)
    items = [item for part in progress(parsed, f"Reading {name}", len(jobs)) for item in part]
    recordings = [item for item in items if isinstance(item, Recording)]
    skipped = [str(item) for item in items if isinstance(item, Skipped)]
    if not recordings:
        raise FallbookError(f"No trial could be read, so download it again. First: {skipped[0]}.")
    return recordings, skipped


def _parse(parse: Callable, paths: tuple[Path, ...]) -> list[Recording | Skipped]:
    try:
        return list(parse(*paths))
    except FallbookError:
        raise
    except ValueError as error:
        return [Skipped(f"{'/'.join(paths[0].parts[-2:])}: {str(error).strip()}")]


def _read_study(name: str, given: list[Path], unpacked: Path) -> tuple[list[Recording], list[str]]:
    from fallbook.datasets import manifest

    found = _find(given, unpacked, lambda files: [f for f in files if f.stem.lower() == "manifest"])
    folders = list(dict.fromkeys(path.parent for path in found))
    if len(folders) != 1:
        raise FallbookError(
            f"{unknown('public data set', name, registry.public())} To add a study of your own, "
            f"give a folder with one manifest.csv in it; found {len(folders)}."
        )
    return list(manifest.read(folders[0])), []


def _stored(name: str) -> list[Recording]:
    try:
        return store.read(name) if name in registry.present() else []
    except registry.DamagedStoreError:
        return []


def _merged(earlier: list[Recording], new: list[Recording]) -> list[Recording]:
    """A new trial replaces the stored one, but keeps labels that came in another download."""
    trials = {(r.subject, r.trial): r for r in earlier}
    for recording in new:
        key = recording.subject, recording.trial
        if key in trials and len(trials[key]) == len(recording):
            recording = replace(recording, labels={**trials[key].labels, **recording.labels})
        trials[key] = recording
    return list(trials.values())
