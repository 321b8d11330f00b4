"""Run the user's program for each alarm, without ever holding up the watch."""

import os
import signal
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

_MOST_AT_ONCE = 64


class Notifier:
    """Starts a shell command for each line, and reports one that fails or hangs.

    The line goes to the command's standard input, and is never a part of the command. What the
    command prints goes to standard error, so that the watch's own output stays clean.
    """

    def __init__(self, command: str, timeout_s: float, say: Callable[[str], None]) -> None:
        self._command, self._timeout_s, self._say = command, timeout_s, say
        self._deadline_s = float("inf")
        self._pool = ThreadPoolExecutor(_MOST_AT_ONCE)

    def send(self, line: str) -> None:
        """Start the command, and return at once."""
        self._pool.submit(self._run, line)

    def hurry(self, grace_s: float) -> None:
        """Give all commands at most this much longer."""
        self._deadline_s = time.monotonic() + grace_s

    def wait(self) -> None:
        """Wait until every command has ended or been stopped."""
        self._pool.shutdown()

    def _run(self, line: str) -> None:
        started_s = time.monotonic()
        try:
            # In a session of its own, Ctrl+C does not cut it off, and its children can be found.
            process = subprocess.Popen(
                self._command, shell=True, stdin=subprocess.PIPE, stdout=2, start_new_session=True
            )
        except OSError as error:
            self._say(f"The --on-alarm command failed to start: {error.strerror}.")
            return
        assert process.stdin
        with suppress(OSError), process.stdin:  # It need not read the line.
            process.stdin.write(f"{line}\n".encode())
        while process.poll() is None:
            if (now_s := time.monotonic()) > min(started_s + self._timeout_s, self._deadline_s):
                _stop(process)
                waited_s = now_s - started_s
                self._say(f"The --on-alarm command hung, and was stopped after {waited_s:.0f} s.")
                return
            time.sleep(0.02)
        if process.returncode:
            self._say(f"The --on-alarm command failed with exit code {process.returncode}.")


def _stop(process: subprocess.Popen) -> None:
    """End the shell, and the programs that it started."""
    with suppress(OSError):
        if os.name == "nt":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
