"""Measures calls in turn, so that a noisy machine disturbs them all alike."""

import time
import tracemalloc
from collections.abc import Callable


def best_times(*calls: Callable[[], object], repeats: int = 7) -> list[float]:
    """The shortest of several runs of each call, in ms of CPU time."""
    best = [float("inf")] * len(calls)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            start = time.process_time()
            call()
            best[index] = min(best[index], 1e3 * (time.process_time() - start))
    return best


def peak_megabytes(call: Callable[[], object]) -> float:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def verdict(value: float, target: float, at_least: bool = False) -> str:
    met = value >= target if at_least else value <= target
    return f"target {'≥' if at_least else '≤'} {target:g}: {'met' if met else 'MISSED'}"
