import argparse
import secrets
import sys
from collections import Counter, defaultdict
from concurrent.futures import Executor, ProcessPoolExecutor

import loky
import numpy as np
from tqdm import tqdm

from tests.accuracy.checks import ALLOWED, Verdict, judge
from tests.accuracy.drags import ALLOWED_ON_A_PATH, drags, judge_drag
from tests.accuracy.states import cases

_OUTCOMES = ("solved", "unstable bulk", "unstable layer", "no room", "overfull", "FAILED")
_DRAG_OUTCOMES = ("solved", "partly refused", "FAILED")


def _judged(pool: Executor, judge, chosen: list) -> list[Verdict]:
    verdicts = []
    for case, verdict in zip(chosen, tqdm(pool.map(judge, chosen), total=len(chosen), disable=None), strict=True):
        verdicts.append(verdict)
        if verdict.outcome == "FAILED":
            tqdm.write(f"FAILED {len(verdicts) - 1} ({case.kind}): {case}\n    {verdict.reason}")
            sys.stdout.flush()
    return verdicts


def _report(chosen: list, verdicts: list[Verdict], outcomes: tuple[str, ...], against: str, limits: dict) -> None:
    if not chosen:
        return
    for heading in ("kind", "functional"):
        counts = defaultdict(Counter)
        for case, verdict in zip(chosen, verdicts, strict=True):
            counts[getattr(case, heading)][verdict.outcome] += 1
        print(f"\n{heading:32}" + "".join(f"{outcome:>17}" for outcome in outcomes))
        for name, count in counts.items():
            print(f"{name:32}" + "".join(f"{count[outcome]:17}" for outcome in outcomes))
    print(f"\n{'against ' + against:32}{'median':>10}{'worst':>10}{'allowed':>10}")
    for name, allowed in limits.items():
        errors = [verdict.errors[name] for verdict in verdicts if name in verdict.errors] or [np.nan]
        print(f"{name:32}{np.median(errors):10.1e}{max(errors):10.1e}{allowed:10.0e}")
    median, most, worst = np.percentile([verdict.seconds for verdict in verdicts], [50, 99, 100])
    print(f"\nCPU time of each: median {median * 1e3:.0f} ms, 99th percentile {most:.2f} s, longest {worst:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="make sweep")
    parser.add_argument("--count", type=int, default=2000, help="of states")
    parser.add_argument("--drags", type=int, help="a tenth of the states by default")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**6), help="a new one for each run by default")
    parser.add_argument("--workers", type=int, default=loky.cpu_count())
    options = parser.parse_args()
    print(f"Seed {options.seed}", flush=True)
    states = cases(options.count, options.seed)
    dragged = drags(options.count // 10 if options.drags is None else options.drags, options.seed)
    with ProcessPoolExecutor(options.workers) as pool:
        cold = _judged(pool, judge, states)
        _report(states, cold, _OUTCOMES, "the finer mesh", ALLOWED)
        followed = _judged(pool, judge_drag, dragged)
        _report(dragged, followed, _DRAG_OUTCOMES, "cold solves", ALLOWED_ON_A_PATH)
    sys.exit(any(verdict.outcome == "FAILED" for verdict in cold + followed))


if __name__ == "__main__":
    main()
