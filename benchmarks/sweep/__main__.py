import argparse
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from tqdm import tqdm

from pmdft_core.workers.cores import usable_cores

from .checks import ALLOWED, judge
from .states import cases

OUTCOMES = ("solved", "unstable bulk", "unstable layer", "no room", "FAILED")
_MOST_ON_WINDOWS = 61


def main() -> None:
    parser = argparse.ArgumentParser(prog="make sweep")
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=2022)
    parser.add_argument("--workers", type=int, default=min(usable_cores(), _MOST_ON_WINDOWS))
    options = parser.parse_args()
    chosen, verdicts = cases(options.count, options.seed), []
    with ProcessPoolExecutor(options.workers) as pool:
        for case, verdict in zip(chosen, tqdm(pool.map(judge, chosen), total=len(chosen), disable=None), strict=True):
            verdicts.append(verdict)
            if verdict.outcome == "FAILED":
                tqdm.write(f"FAILED {len(verdicts) - 1} ({case.kind}): {case}\n    {verdict.reason}")
                sys.stdout.flush()

    for heading in ("kind", "functional"):
        counts = defaultdict(Counter)
        for case, verdict in zip(chosen, verdicts, strict=True):
            counts[getattr(case, heading)][verdict.outcome] += 1
        print(f"\n{heading:32}" + "".join(f"{outcome:>17}" for outcome in OUTCOMES))
        for name, count in counts.items():
            print(f"{name:32}" + "".join(f"{count[outcome]:17}" for outcome in OUTCOMES))
    print(f"\n{'against the finer mesh':32}{'median':>10}{'worst':>10}{'allowed':>10}")
    for name, allowed in ALLOWED.items():
        errors = [verdict.errors[name] for verdict in verdicts if name in verdict.errors] or [np.nan]
        print(f"{name:32}{np.median(errors):10.1e}{max(errors):10.1e}{allowed:10.0e}")
    median, most, worst = np.percentile([verdict.seconds for verdict in verdicts], [50, 99, 100])
    print(f"\nCPU time per state: median {median * 1e3:.0f} ms, 99th percentile {most:.2f} s, longest {worst:.1f} s")
    sys.exit(any(verdict.outcome == "FAILED" for verdict in verdicts))


if __name__ == "__main__":
    main()
