"""The Jupyter kernel that executes the book's runs. This module is quick to import."""

import atexit
import json
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fallbook.ground import quick_start
from fallbook.ground.errors import FallbookError
from fallbook.ground.paths import book_root
from fallbook.ground.workers import fork_workers

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


@contextmanager
def environment(**values: str) -> Iterator[None]:
    """Set environment variables for the kernels that a block starts."""
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def own_kernel(is_watched: bool = True) -> Iterator[None]:
    """Make the kernel ``python3`` this environment's, whatever else Jupyter knows of.

    It can import the modules in the book's folder, wherever the notebook itself runs. One that
    nobody watches starts with the slow libraries imported, and with its workers ready.
    """
    with tempfile.TemporaryDirectory(prefix="fallbook-") as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        plain = [sys.executable, "-m", "ipykernel_launcher"]
        argv = plain if is_watched else [*quick_start.PYTHON, f"import {__name__} as k; k.launch()"]
        argv += ["-f", "{connection_file}"]
        argv += ["--IPKernelApp.log_level=CRITICAL", "--HistoryManager.enabled=False"]
        imports = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(book_root())]))
        kernel = {**KERNEL, "argv": argv, "env": {"PYTHONPATH": imports}}
        spec.write_text(json.dumps(kernel), encoding="utf-8")
        places = filter(None, [folder, os.environ.get("JUPYTER_PATH")])
        with environment(JUPYTER_PATH=os.pathsep.join(places)):
            yield


@contextmanager
def warming_kernel() -> Iterator[Any]:
    """The manager of a kernel that imports the slow libraries while the caller does other work."""
    from jupyter_client.manager import KernelManager

    with own_kernel(is_watched=False):
        manager = KernelManager(
            kernel_name="python3", client_class="jupyter_client.asynchronous.AsyncKernelClient"
        )
        manager.start_kernel()
        try:
            yield manager
        finally:
            manager.shutdown_kernel(now=True)


def launch() -> None:
    """Be the kernel of a run that nobody watches."""
    quick_start.import_slow_libraries()
    # The kernel would choose this backend, but only for a matplotlib that is not yet imported.
    backend = os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    sys.modules["matplotlib"].rcParams["backend"] = backend
    if quick_start.CAN_FORK:
        with suppress(FallbookError):  # The run itself will name a bad number of workers.
            fork_workers()
    atexit.register(os._exit, 0)  # This comes last, and spares freeing each object of the run.
    from ipykernel.kernelapp import IPKernelApp

    IPKernelApp.launch_instance(ignore_cwd=False)

    # The kernel closes its sockets as Python exits. On a busy machine the thread that answered the
    # request to shut down is still using one, and would print a traceback.
    for thread in threading.enumerate():
        if thread.name == "Control":
            thread.join(timeout=5)
