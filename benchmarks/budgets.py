"""The time and memory of the everyday commands, and of every real run from cold."""

import tempfile
from pathlib import Path

from timing import best, cold, python, rerun

from fallbook.publishing.book import Book
from fallbook.publishing.records import available
from fallbook.simulation import simulate


def main() -> None:
    print(f"  --help: {min(python('-m', 'fallbook', '--help').seconds for _ in range(5)):.2f} s")
    seconds, recordings = best(lambda: simulate("context", people=5))
    hours = sum(r.duration_s for r in recordings) / 3600
    print(f"  Simulating an hour of all sensors: {seconds / hours:.1f} s")
    with cold(with_data=False), tempfile.TemporaryDirectory() as folder:
        built = python("-m", "fallbook", "build", "--out", Path(folder, "html"))
    print(f"  Building with no data and no cache: {built.seconds:.0f} s")
    real = available([run for run in Book().runs() if run.dataset != "simulated"])
    total_s = 0.0
    with cold():
        for run in real:
            seconds, peak_mb, _ = rerun(run.chapter, dataset=run.dataset)
            total_s += seconds
            print(f"  {run.name}: {seconds:.0f} s, {peak_mb / 1000:.1f} GB")
    print(f"  These {len(real)} real runs together: {total_s / 60:.1f} min")
