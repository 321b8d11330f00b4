"""Start Pythons that have already imported the slow libraries, which takes each one seconds.

A build starts some thirty Pythons. So on Linux one *server* imports the libraries, and each new
Python is a fork of it. Without a server, the same command is an ordinary Python.

This file is also the script behind that command. It imports nothing of ours, so a fork reads the
library and the chapters afresh.
"""

import gc
import json
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module, invalidate_caches
from typing import Any, NoReturn

PYTHON = [sys.executable, "-P", __file__]
"""Starts such a Python. The code to run comes next, and then its arguments."""

CAN_FORK = sys.platform == "linux" and sys.getfilesystemencoding() == "utf-8"
"""Windows has no fork, macOS's libraries do not survive one, and none can change its encoding."""
ADDRESS = "FALLBOOK_PYTHON_SERVER"
_GRAMMAR = "rfc3987_syntax"
"""An optional part of JupyterLab. Reading a notebook imports it for seconds, and never uses it."""

_SLOW = ("seaborn", "sklearn.ensemble", "scipy.signal", "ipykernel.kernelapp")
_STREAMS = [0, 1, 2]


@contextmanager
def without_grammar() -> Iterator[None]:
    """Let other libraries take the grammar for absent, unless it is already imported."""
    if _GRAMMAR in sys.modules:
        yield
        return
    sys.modules[_GRAMMAR] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[_GRAMMAR]


@contextmanager
def server() -> Iterator[None]:
    """Serve the Pythons that a block starts, and those that they start, unless another does."""
    with ExitStack() as stack:
        if CAN_FORK and not os.environ.get(ADDRESS):
            # Only its owner can enter this folder, so nobody else can connect.
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="fallbook-"))
            with socket.socket(socket.AF_UNIX) as listener, suppress(OSError):
                listener.bind(f"{folder}/python")  # The path may be too long for a socket.
                listener.listen()
                process = subprocess.Popen(
                    [*PYTHON, "--serve", str(listener.fileno())],
                    stdin=subprocess.PIPE,
                    pass_fds=[listener.fileno()],
                    start_new_session=True,
                )
                stack.enter_context(process)
                stack.callback(process.kill)
                os.environ[ADDRESS] = listener.getsockname()
                stack.callback(os.environ.pop, ADDRESS)
        yield


def import_slow_libraries() -> None:
    """Import them. If one is broken, the code that needs it will say so."""
    gc.disable()  # Searching their many objects for cycles would take a tenth of the time.
    for name in _SLOW:
        with suppress(ImportError):
            import_module(name)
    gc.freeze()
    gc.enable()


def _serve(listener: socket.socket) -> None:
    """Fork for each caller, until the server's owner has gone. This returns only in a fork."""
    import_slow_libraries()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as caller:
            if _fork() == 0:
                listener.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                # A server that was started in the background has been ignoring interrupts.
                signal.signal(signal.SIGINT, signal.default_int_handler)
                os.setsid()
                _take_place_of(caller)
                if python := _fork():
                    _attend(python, caller)
                return
    sys.exit()


def _fork() -> int:
    # The numerical libraries have idle threads, which they start again in a fork.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return os.fork()


def _take_place_of(caller: socket.socket) -> None:
    """Take over the caller's streams, folder, environment and arguments."""
    streams = socket.recv_fds(caller, 1, len(_STREAMS))[1]
    for theirs, ours in zip(streams, _STREAMS, strict=True):
        os.dup2(theirs, ours)
        os.close(theirs)
    with caller.makefile("rb", buffering=0) as lines:  # An interrupt may follow the line.
        state = json.loads(lines.readline())
    os.chdir(state["folder"])
    os.environ.clear()
    os.environ.update(state["environment"])
    sys.argv[:], sys.path[:], sys.dont_write_bytecode = state["sys"]
    invalidate_caches()
    import_module("numpy.random").seed()  # Or else every fork would draw the same numbers.
    caller.send(b".")


def _attend(python: int, caller: socket.socket) -> NoReturn:
    """Pass on the caller's interrupts and the Python's exit code. If either ends, all ends."""

    def listen() -> None:
        with suppress(OSError):
            while caller.recv(1):
                os.kill(python, signal.SIGINT)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=listen).start()
    code = os.waitstatus_to_exitcode(os.waitpid(python, 0)[1])
    with suppress(OSError):
        caller.send(bytes([code if code >= 0 else 128 - code]))
    os.killpg(0, signal.SIGKILL)
    sys.exit()


def _hand_over(address: str) -> None:
    """Have a fork do this process's work, and exit as it does. This returns if there is none."""
    with socket.socket(socket.AF_UNIX) as fork:
        state: dict[str, Any] = {"folder": os.getcwd(), "environment": dict(os.environ)}
        state["sys"] = sys.argv, sys.path, sys.dont_write_bytecode
        with suppress(OSError):
            fork.connect(address)
            socket.send_fds(fork, [b"."], _STREAMS)
            fork.sendall(f"{json.dumps(state)}\n".encode())
            signal.signal(signal.SIGINT, lambda *_: fork.send(b"!"))
            if fork.recv(1):
                os._exit(ord(fork.recv(1) or b"\1"))
    signal.signal(signal.SIGINT, signal.default_int_handler)


if __name__ == "__main__":
    sys.modules[_GRAMMAR] = None  # type: ignore[assignment]
    # Runs and builds make a great many small objects and keep them. Python would search them for
    # cycles every 700 objects, which costs a tenth of their time.
    gc.set_threshold(100_000)
    if sys.argv[1] == "--serve":
        _serve(socket.socket(fileno=int(sys.argv[2])))
    elif os.environ.get(ADDRESS):
        _hand_over(os.environ[ADDRESS])
    exec(sys.argv.pop(1), {"__name__": "__main__"})
