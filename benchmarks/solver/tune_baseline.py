"""Finds the baseline's fastest settings for each state: `python -m benchmarks.solver.tune_baseline`."""

import itertools
import json
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from . import baseline
from .table_one import STATES

SETTINGS = Path(__file__).with_name("baseline_settings.json")


def tune(salt, voltage: float, exact: float) -> tuple[int, float, int]:
    mixers = list(itertools.product((0.001, 0.003, 0.01, 0.03, 0.1, 0.3), (10, 30, 80)))

    def seconds(cells: int, mixer: tuple[float, int]) -> float:
        start = time.process_time()
        try:
            converged = np.isfinite(baseline.surface_charge(salt, voltage, cells, *mixer))
        except np.linalg.LinAlgError:
            converged = False
        return time.process_time() - start if converged else np.inf

    shortlist = sorted(mixers, key=lambda mixer: seconds(8, mixer))[:4]
    for cells in (4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 200, 256, 320):
        if abs(baseline.surface_charge(salt, voltage, cells, *shortlist[0]) / exact - 1) < 1e-4:
            break
    return cells, *min(shortlist, key=lambda mixer: seconds(cells, mixer))


if __name__ == "__main__":
    with threadpool_limits(1):
        lines = [f' "{label}": {json.dumps(tune(*state))}' for label, state in STATES.items()]
    SETTINGS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
