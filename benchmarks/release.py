"""The five lessons and a build from cold, against the same commands of the last release.

Each runs its own book, so the ratio is that of what a user waits for, and not of equal work.
"""

import io
import os
import subprocess
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from functools import partial
from pathlib import Path

from timing import Measured, cold, python, rerun

from fallbook.datasets import require

RELEASE = "1010420"
LESSONS = {
    "direction": "sisfall",
    "activity": "upfall",
    "placement": "upfall",
    "rehab": "sfu",
    "context": "localization",
}


@contextmanager
def released() -> Iterator[None]:
    """Make new processes use the release's library and book."""
    command = ["git", "archive", "--format=zip", RELEASE]
    packed = subprocess.run(command, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            archive.extractall()
        os.environ["PYTHONPATH"] = str(Path(folder, "src"))
        try:
            yield
        finally:
            del os.environ["PYTHONPATH"]


def build() -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        return python("-m", "fallbook", "build", "--out", Path(folder, "html"))


def main() -> None:
    works: dict[str, Callable[[], Measured]] = {"A build with no data": build}
    for chapter, dataset in LESSONS.items():
        require(dataset)
        for name in ("simulated", dataset):
            works[f"{chapter} on {name}"] = partial(rerun, chapter, dataset=name)
    for name, work in works.items():
        with released(), cold(with_data=work is not build):
            before_s = work().seconds
        with cold(with_data=work is not build):
            now = work()
        print(
            f"  {name}: {now.seconds:.0f} s and {now.peak_mb / 1000:.1f} GB, "
            f"{now.seconds / before_s:.2f} times the release's {before_s:.0f} s"
        )
