"""Share independent jobs among worker processes, each job on one thread."""

import math
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import lru_cache, partial
from typing import Any, TypeVar

from fallbook.ground.errors import FallbookError

T = TypeVar("T")

WORTH_WORKERS_S = 10.0
"""A new worker takes seconds to import the libraries, so less work than this starts none."""

_could_have_shared_s = 0.0
_forked: Executor | None = None


def workers() -> int:
    """How many processes to use: ``FALLBOOK_WORKERS``, or one for each core up to eight."""
    from joblib import cpu_count

    chosen = os.environ.get("FALLBOOK_WORKERS", "")
    if chosen and not (chosen.isdecimal() and int(chosen) > 0):
        raise FallbookError(f"FALLBOOK_WORKERS is {chosen!r}. Set it to a whole number from 1.")
    return int(chosen) if chosen else min(cpu_count(), 8)


def fork_workers() -> None:
    """Make the workers now, as copies of this process, so that they need import nothing.

    That is safe only before the process has started threads of its own.
    """
    from joblib.externals.loky import ProcessPoolExecutor

    global _forked
    if workers() > 1:
        fork = multiprocessing.get_context("fork")
        _forked = ProcessPoolExecutor(workers(), context=fork, initializer=_work_quietly)
        _forked.submit(int)  # The first job starts them all.


def results_of(function: Callable[..., T], jobs: list[tuple], count: int) -> Iterator[T]:
    """Each job's result. They are done here, until there is work enough for ``count`` workers."""
    from joblib import Parallel, delayed

    global _could_have_shared_s
    work = partial(_on_one_thread, function)
    if count == 1 or len(jobs) == 1:
        yield from map(work, jobs)
        return
    if _forked:
        yield from _forked.map(work, jobs)
        return
    began = time.monotonic()
    for place, job in enumerate(jobs):
        foreseen_s = (time.monotonic() - began) / max(place, 1) * len(jobs)
        if place < len(jobs) - 1 and _could_have_shared_s + foreseen_s >= WORTH_WORKERS_S:
            _could_have_shared_s = math.inf  # The workers stay for later calls.
            yield from Parallel(count, return_as="generator")(map(delayed(work), jobs[place:]))
            return
        yield work(job)
    _could_have_shared_s += time.monotonic() - began


def _work_quietly() -> None:
    """A worker shares out nothing itself, prints nothing, and leaves an interrupt to its owner."""
    os.environ["FALLBOOK_WORKERS"] = "1"
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _on_one_thread(function: Callable[..., T], job: tuple) -> T:
    with _thread_pools(len(sys.modules)).limit(limits=1):
        return function(*job)


@lru_cache(maxsize=1)
def _thread_pools(modules_imported: int) -> Any:
    """Finding the libraries' pools takes longer than a small job, and only an import adds one."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
