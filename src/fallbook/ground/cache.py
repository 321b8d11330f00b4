"""Run independent jobs in parallel, and never do the same one twice.

An entry is one file: a checksum, then a pickle. It is written under a temporary name and renamed,
so two runs at once or a kill leave only whole entries, and a damaged one is simply recomputed.
"""

import hashlib
import pickle
import shutil
import sys
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from fallbook.ground.paths import home, replacing
from fallbook.ground.progress import PREFIX, progress
from fallbook.ground.workers import results_of, workers

T = TypeVar("T")

_MISSING: Any = object()


def folder() -> Path:
    """Where the entries are."""
    return home() / "cache"


def size() -> tuple[int, int]:
    """The number of entries, and their bytes."""
    sizes = [path.stat().st_size for path in folder().rglob("[!.]*") if path.is_file()]
    return len(sizes), sum(sizes)


def clear() -> None:
    """Delete every entry. The data sets live elsewhere."""
    shutil.rmtree(folder(), ignore_errors=True)


def compute(
    function: Callable[..., T], jobs: Iterable[tuple], what: str = "Folds", parallel: bool = True
) -> list[T]:
    """``[function(*job) for job in jobs]``, from the cache where possible.

    The key covers the arguments, the source of the function and of every class among them with
    all that it reaches, and the libraries' versions. The function must depend on nothing else.
    Code defined in a notebook has no source to trace: it runs, but is not cached. Each job gets
    one thread, so results do not depend on the number of workers.
    """
    from fallbook.ground.codehash import hash_calls

    jobs = list(jobs)
    hashes, names = hash_calls((function, job) for job in jobs)
    code = _code_hash(names)
    keys = [f"{code[:24]}{data}" if code and data else None for data in hashes]
    results = [read(key) if key else _MISSING for key in keys]
    todo = [i for i, result in enumerate(results) if result is _MISSING]
    if todo:
        fresh = results_of(function, [jobs[i] for i in todo], workers() if parallel else 1)
        for i, result in zip(todo, progress(fresh, what, len(todo)), strict=True):
            results[i] = result
            # A worker imports the code anew, so an edit in the meantime would be in its result.
            if (key := keys[i]) and _code_hash(names) == code:
                write(key, result)
    return results


def cached(function: Callable[..., T], *arguments: Any) -> T:
    """``function(*arguments)``, from the cache where possible."""
    return compute(function, [arguments])[0]


def read(key: str, default: Any = _MISSING) -> Any:
    """The entry under a key, or ``default`` if it is absent or damaged."""
    try:
        content = (folder() / key).read_bytes()
        if content[:32] == hashlib.sha256(key.encode() + content[32:]).digest():
            return pickle.loads(zlib.decompress(content[32:]))
    except OSError:
        pass
    return default


def write(key: str, value: Any) -> None:
    """Keep a result if there is room. A full disk costs time later, not the result now."""
    body = zlib.compress(pickle.dumps(value), 1)
    try:
        with replacing(folder() / key) as temporary:
            temporary.write_bytes(hashlib.sha256(key.encode() + body).digest() + body)
    except OSError as error:
        print(f"{PREFIX}A result was not cached: {error.strerror}.", file=sys.stderr)


def _code_hash(names: set[str]) -> str | None:
    from fallbook.ground.codehash import hash_code
    from fallbook.ground.reach import UntraceableError

    try:
        return hash_code(names)
    except UntraceableError:
        return None
