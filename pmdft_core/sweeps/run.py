"""Hands states to an executor, and rows to the record."""

import os
import queue
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any

from .calculations import Arguments
from .grid import states_of
from .record import Record
from .rows import Row, columns_of, inputs_of, solve_row

_MOST_IN_FLIGHT = 1000
_FRUITLESS_RESTARTS = 2


def sweep(
    calculation: str,
    *,
    output: str | os.PathLike[str] | None = None,
    executor: Executor | str | None = None,
    workers: int | None = None,
    progress: bool = True,
    **arguments: Any,
) -> list[Row]:
    """Solve "capacitor", "electrode", "pairs" or "decay" for every combination of the arguments, one row each.

    The arguments are those of `Electrolyte.salt` (or `ions`, or `electrolyte`), `functional`, and the solver's
    keywords. Each takes one value or a list. A state that fails has its reason under "error".

    Rows reach the CSV file `output` as they finish, and those already there are not solved again. `executor` is any
    `concurrent.futures.Executor` or a Dask scheduler's address; without one, `workers` local processes are used.
    """
    # Imported late, to keep `import pmdft_core` quick.
    from tqdm import tqdm

    from . import executors

    executors.check_choice(executor, workers)
    states = states_of(calculation, arguments)
    record = Record(output, columns_of(calculation, states))
    keys = [record.key(inputs_of(state)) for state in states]
    wanted = dict(zip(keys, states, strict=True))

    def missing() -> list[Arguments]:
        return [state for key, state in wanted.items() if key not in record.rows]

    def keep(row: Row) -> None:
        record.add(row)
        bar.update()

    restarts = 0
    while todo := missing():
        try:
            with (
                executors.opened(executor, workers, len(todo)) as running,
                tqdm(total=len(wanted), initial=len(wanted) - len(todo), unit="state", disable=not progress) as bar,
            ):
                _solve_all(running, calculation, todo, keep)
        except BrokenExecutor:  # one lost process ends a whole pool; ours can be replaced
            restarts = restarts + 1 if len(missing()) == len(todo) else 0
            if executor is not None or restarts > _FRUITLESS_RESTARTS:
                raise
    record.put_in_order(wanted)
    return [dict(record.rows[key]) for key in keys]


def _solve_all(executor: Executor, calculation: str, states: Iterable[Arguments], keep: Callable[[Row], None]) -> None:
    finished: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()
    in_flight: set[Future[Row]] = set()

    def collect() -> None:
        future = finished.get()
        in_flight.remove(future)
        keep(future.result())

    try:
        for state in states:
            future = executor.submit(solve_row, calculation, state)
            in_flight.add(future)
            future.add_done_callback(finished.put)
            while len(in_flight) >= _MOST_IN_FLIGHT or not finished.empty():
                collect()
        while in_flight:
            collect()
    finally:
        for future in [future for future in in_flight if not future.cancel()]:
            if future.done() and not future.exception():
                keep(future.result())
