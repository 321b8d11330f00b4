"""Spread a sweep's points over local cores or a Dask cluster, keeping each as it finishes."""

import functools
import hashlib
import logging
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from pathlib import Path

from fallbook.contents.book import RunSpec
from fallbook.ground import cache, quick_start
from fallbook.ground.errors import FallbookError
from fallbook.sweeps import inputs
from fallbook.sweeps.point import Outcome, evaluate

CONNECT_S = 10


def run_points(source: str, runs: list[RunSpec], scheduler: str | None = None) -> list[Outcome]:
    """Each point's outcome, in the order given.

    One that has succeeded before is not redone, unless a data set that it read has changed since.
    """
    # Each hash is slow, and is made once in a sweep.
    code_hash, data_hash = functools.cache(inputs.code_hash), functools.cache(inputs.data_hash)
    jobs, keys = {}, []
    for i, run in enumerate(runs):
        code = code_hash(source, *inputs.settings_of(run.parameters))
        jobs[i] = source, dict(run.parameters), code, str(Path.cwd())
        identity = repr((code, sorted(run.parameters.items())))
        keys.append("point-" + hashlib.sha256(identity.encode()).hexdigest())
    outcomes = [cache.read(key, None) for key in keys]
    todo = {
        i: job
        for i, job in jobs.items()
        if outcomes[i] is None or inputs.differences(outcomes[i]["read"], data_hash)
    }
    print(f"{len(runs)} points, of which {len(runs) - len(todo)} are already done.", flush=True)
    finished = _on_cluster(todo, scheduler) if scheduler and todo else _on_cores(todo)
    for count, (i, outcome) in enumerate(finished, 1):
        if differing := inputs.differences(outcome.get("read", ()), data_hash):
            outcome = {
                "error": f"The worker's data differs from this machine's ({', '.join(differing)}). "
                "Add the same data sets to both."
            }
        outcomes[i] = outcome
        if "rows" in outcome:
            cache.write(keys[i], outcome)
        state = f"failed: {outcome['error']}" if "error" in outcome else "done"
        print(f"[{count}/{len(todo)}] point {i + 1} {state}", file=sys.stderr, flush=True)
    return outcomes


def _on_cores(jobs: Mapping[int, tuple]) -> Iterator[tuple[int, Outcome]]:
    pool = ThreadPoolExecutor(cache.workers())
    with quick_start.server() if len(jobs) > cache.workers() else nullcontext():
        try:
            futures = {pool.submit(evaluate, *job): i for i, job in jobs.items()}
            for future in as_completed(futures):
                yield futures[future], future.result()
        finally:
            pool.shutdown(cancel_futures=True)


def _on_cluster(jobs: Mapping[int, tuple], address: str) -> Iterator[tuple[int, Outcome]]:
    try:
        import distributed
    except ImportError:
        raise FallbookError(
            "--scheduler needs Dask: run `pip install distributed` (fallbook's extra `cluster`), "
            "or leave the flag out to use this machine's cores."
        ) from None
    # Dask logs a traceback for each try at a lost scheduler. The error below says it once.
    for name in ("distributed", "distributed.client", "tornado", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        client = distributed.Client(address, timeout=CONNECT_S)
    except (OSError, ValueError) as error:
        raise FallbookError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from error
    with client:
        if not client.nthreads():
            print(f"Waiting for a worker. Start one with: dask worker {address}", flush=True)
        # If a worker dies, the scheduler gives its points to another.
        futures = {client.submit(evaluate, *job, pure=False): i for i, job in jobs.items()}
        for future in distributed.as_completed(futures):
            try:
                outcome = future.result()
            except Exception as error:
                if client.status != "running":
                    raise FallbookError(
                        f"The Dask scheduler at {address} was lost. Start it again, and repeat "
                        "this command: the points that are done have been kept."
                    ) from None
                outcome = {"error": f"The cluster lost it ({type(error).__name__})."}
            yield futures[future], outcome
