"""One point of a sweep. It gets a process of its own, so that no crash can stop the others."""

import ast
import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from fallbook.errors import FallbookError
from fallbook.parameters import people_by_set
from fallbook.paths import book_root, data_path

Outcome = dict[str, Any]
"""Either ``{"rows": [...]}`` or ``{"error": "..."}``."""


def inputs_hash(source: str, dataset: str, subjects: list[str], scenario: str) -> str:
    """A hash of all that a point depends on besides its parameters: code, libraries and data."""
    from fallbook import datasets
    from fallbook.codehash import UntraceableError, hash_calls, hash_code, imports_of

    if str(book_root()) not in sys.path:
        sys.path.append(str(book_root()))  # A book may keep modules of its own there.
    try:
        code = hash_code(imports_of(ast.parse(source)))
    except UntraceableError as error:
        raise FallbookError(f"{error} changed during the sweep. Start it again.") from error
    except SyntaxError as error:
        raise FallbookError(f"The notebook's line {error.lineno} is not valid Python.") from error
    sets = people_by_set(dataset, subjects)
    data, _ = hash_calls(datasets.load(name, people) for name, people in sets.items())
    files = [path for part in ("papers", "scenarios") for path in sorted(data_path(part).iterdir())]
    contents = [path.read_bytes() for path in [*files, Path(scenario)] if path.is_file()]
    return hashlib.sha256(repr((source, code, data, contents)).encode()).hexdigest()


def inputs_of(parameters: Mapping[str, Any]) -> tuple[str, list[str], str]:
    """The parameters that name data."""
    return parameters["dataset"], parameters.get("subjects", []), parameters.get("scenario", "")


def evaluate(source: str, parameters: Mapping[str, Any], expected: str, folder: str) -> Outcome:
    """Execute a point on this machine, if its code and data hash as ``expected``."""
    done = subprocess.run(
        [sys.executable, "-m", __name__],
        input=json.dumps([source, dict(parameters), expected]),
        cwd=folder if Path(folder).is_dir() else None,
        env={**os.environ, "FALLBOOK_WORKERS": "1", "MPLBACKEND": "agg"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        return {"error": f"Its process ended with code {done.returncode}. Memory may have run out."}
    return json.loads(done.stdout.splitlines()[-1])


def _here(source: str, parameters: Mapping[str, Any], expected: str) -> Outcome:
    from fallbook.publishing.script import results_of

    try:
        if inputs_hash(source, *inputs_of(parameters)) != expected:
            raise FallbookError(
                "The worker's code, libraries or data differ from those that started the sweep. "
                "Install the same requirements and add the same data there."
            )
        with redirect_stdout(sys.stderr):
            return {"rows": list(results_of(source, parameters).rows.values())}
    except FallbookError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


if __name__ == "__main__":
    print(json.dumps(_here(*json.load(sys.stdin))))
