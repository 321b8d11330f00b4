"""Time ``fallbook detect`` on days of signal at 100 Hz, against ``pandas.read_csv``.

    python benchmarks/detect_day.py [--days 1 10] [--repeats 3] [--method ours]

Each measurement is a fresh process, and the best of the repeats counts. The time of ``detect`` is
the whole command, imports included. That of pandas is the call to ``read_csv`` alone.
It needs a Unix system, and about 280 MB of temporary space for each day.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RATE_HZ = 100
PANDAS = """
import sys, time, pandas
start = time.perf_counter()
pandas.read_csv(sys.argv[1])
print(time.perf_counter() - start)
"""


def write(path: Path, days: int) -> None:
    """Every hour has 20 minutes of walking, one fall with a minute of lying, and then rest."""
    import numpy as np

    time_s = np.arange(3600 * RATE_HZ) / RATE_HZ
    tilt = np.interp(time_s, [1200, 1200.7, 1260, 1264], [0, np.pi / 2, np.pi / 2, 0])
    length_g = np.interp(time_s, [1200, 1200.6, 1200.7, 1200.8], [1, 0.3, 5, 1])
    length_g += (time_s < 1200) * 0.5 * np.sin(2 * np.pi * 1.8 * time_s)
    values = length_g[:, None] * np.column_stack([-np.sin(tilt), 0 * tilt, np.cos(tilt)])
    values += np.random.default_rng(0).normal(0, 0.01, values.shape)
    rests = [f".{i % RATE_HZ:02},{x:.4f},{y:.4f},{z:.4f}\n" for i, (x, y, z) in enumerate(values)]
    seconds = [["", *rests[i : i + RATE_HZ]] for i in range(0, len(rests), RATE_HZ)]
    with path.open("w") as file:
        file.write("time_s,x_g,y_g,z_g\n")
        file.writelines(str(s).join(seconds[s % 3600]) for s in range(days * 86_400))


def run(*arguments: object) -> tuple[float, float, str]:
    """The seconds, peak memory in MB and output of one Python process."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE) as child:
        output = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"Failed: {arguments}")
    per_mb = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return time.perf_counter() - start, usage.ru_maxrss / per_mb, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--days", type=int, nargs="+", default=[1, 10])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--method", default="ours")
    parser.add_argument("--write", type=Path, metavar="FILE", help="only write the recording")
    args = parser.parse_args()
    if args.write:
        return write(args.write, args.days[0])
    for days in args.days:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "days.csv")
            # A child inherits its parent's peak memory, so the parent stays small.
            run(__file__, "--days", days, "--write", path)
            command = ("-m", "fallbook", "detect", path, "--json", "--method", args.method)
            runs = [run(*command) for _ in range(args.repeats if days == 1 else 1)]
            seconds, peak_mb = min(r[0] for r in runs), max(r[1] for r in runs)
            falls = len(json.loads(runs[0][2])["falls"])
            print(
                f"{days} day(s), {path.stat().st_size / 1e6:,.0f} MB: detect {seconds:.1f} s "
                f"({seconds / days:.1f} s a day), peak {peak_mb:.0f} MB, "
                f"{falls} alarms for {24 * days} falls"
            )
            if days == 1:
                runs = [run("-c", PANDAS, path) for _ in range(args.repeats)]
                pandas_s = min(float(r[2]) for r in runs)
                print(
                    f"  pandas.read_csv {pandas_s:.1f} s, peak {runs[0][1]:.0f} MB: "
                    f"detect takes {seconds / pandas_s:.2f} times as long"
                )


if __name__ == "__main__":
    main()
