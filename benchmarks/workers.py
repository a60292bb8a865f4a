"""How much a second worker process speeds up a sweep: `python -m benchmarks.workers`."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

from pmdft_core import sweep

TARGET = 1.7
REPEATS = 3
GRID = {
    "functional": ["mf", "delta"],
    "concentration": np.geomspace(0.01, 5, 10),
    "bjerrum_length": [0.726, 4.25],
    "voltage": np.linspace(0.2, 1, 5),
}


def timed_sweep(workers: int) -> tuple[float, list[dict]]:
    """Starting the processes and writing the table are included."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        rows = sweep("capacitor", output=Path(folder, "sweep.csv"), workers=workers, progress=False, **GRID)
        return time.perf_counter() - start, rows


def main() -> None:
    runs = [timed_sweep(workers) for _ in range(REPEATS) for workers in (1, 2)]
    one, two = (statistics.median(seconds for seconds, _ in runs[first::2]) for first in (0, 1))
    rows = runs[0][1]
    agreement = "identical tables" if all(other == rows for _, other in runs) else "TABLES DIFFER"
    print(f"Sweep of {len(rows)} states, {sum(bool(row['error']) for row in rows)} failed, {agreement}")
    print(f"  one worker {one:.2f} s, two workers {two:.2f} s: {one / two:.2f}× (target: at least {TARGET}×)")


if __name__ == "__main__":
    main()
