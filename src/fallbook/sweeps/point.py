"""One point of a sweep. It gets a process of its own, so that no crash can stop the others."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from fallbook import datasets
from fallbook.ground.errors import FallbookError
from fallbook.ground.quick_start import PYTHON, without_grammar
from fallbook.sweeps import inputs

Outcome = dict[str, Any]
"""Either ``rows`` with their ``units`` and the data sets that were ``read``, or an ``error``."""


def evaluate(source: str, parameters: Mapping[str, Any], expected: str, folder: str) -> Outcome:
    """Execute a point on this machine, if its code hashes as ``expected``."""
    with subprocess.Popen(
        [*PYTHON, f"import {__name__} as point; point.main()"],
        cwd=folder if Path(folder).is_dir() else None,
        env={**os.environ, "FALLBOOK_WORKERS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdin and process.stdout
        with suppress(OSError):
            print(json.dumps([source, dict(parameters), expected]), file=process.stdin, flush=True)
        printed, code = process.stdout.read(), process.wait()
    if code or not printed:
        return {"error": f"Its process ended with code {code}. Memory may have run out."}
    return json.loads(printed.splitlines()[-1])


def evaluate_here(source: str, parameters: Mapping[str, Any], expected: str) -> Outcome:
    """The work of ``evaluate``, in this process."""
    with without_grammar():
        from fallbook.publishing.script import results_of

    try:
        if inputs.code_hash(source, *inputs.settings_of(parameters)) != expected:
            raise FallbookError(
                "The worker's code or libraries differ from those that started the sweep. "
                "Install the same requirements there."
            )
        with redirect_stdout(sys.stderr), datasets.watched() as loaded:
            found = results_of(source, parameters, with_findings=False)
        read = [(*own, inputs.data_hash(*own)) for own in loaded]
        return {"rows": list(found.rows.values()), "units": found.units, "read": read}
    except FallbookError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


def _end_with_the_parent(pipe: int) -> None:
    """The parent holds this process's input open, so that closes only if the parent is gone."""
    os.read(pipe, 1)
    os._exit(1)


def main() -> None:
    """Be the process of the point that standard input describes."""
    job = json.loads(sys.stdin.readline())
    # On Windows, NumPy and SciPy query standard input as they load, and hang if a thread is
    # waiting on it. So the pipe moves aside, and standard input becomes the null device.
    pipe = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    threading.Thread(target=_end_with_the_parent, args=[pipe], daemon=True).start()
    import_module("matplotlib").use("agg")
    print(json.dumps(evaluate_here(*job)))
