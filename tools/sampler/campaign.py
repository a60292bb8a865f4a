"""Sharing computing time among states, with a checkpoint after every turn."""

import time
from collections.abc import Sequence
from pathlib import Path

from .run import Run
from .states import SampledSystem

TURN = 10.0  # CPU seconds


def resume(states: Sequence[SampledSystem], seed: int, folder: Path) -> list[Run]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = [_checkpoint(folder, state) for state in states]
    return [
        Run.load(path, state, seed) if path.exists() else Run.start(state, seed)
        for state, path in zip(states, paths, strict=True)
    ]


def extend(runs: Sequence[Run], folder: Path, sweeps: float, minutes: float) -> None:
    """Advance the runs until each run has made `sweeps` in all, or `minutes` have passed on the clock."""
    deadline = time.monotonic() + 60 * minutes

    def unfinished(run: Run) -> bool:
        return run.sweeps < sweeps and time.monotonic() < deadline

    while waiting := list(filter(unfinished, runs)):
        run = min(waiting, key=lambda run: run.cpu_seconds / run.state.effort)
        end_of_turn = run.cpu_seconds + TURN
        while unfinished(run) and run.cpu_seconds < end_of_turn:
            run.advance()
        run.save(_checkpoint(folder, run.state))


def _checkpoint(folder: Path, state: SampledSystem) -> Path:
    return folder / f"{state.label}.npz"
