"""Hands states to an executor, and rows to the record."""

import os
import queue
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any

from . import cluster
from .calculations import Arguments
from .grid import states_of
from .record import Record
from .rows import Row, columns_of, inputs_of, solve_row

_MOST_IN_FLIGHT = 1000
_FRUITLESS_RESTARTS = 2
_SECONDS_BETWEEN_CHECKS = 0.5  # on Windows, Ctrl-C does not interrupt a wait either


def sweep(
    calculation: str,
    *,
    output: str | os.PathLike[str] | None = None,
    executor: Executor | str | None = None,
    workers: int | None = None,
    progress: bool = True,
    **arguments: Any,
) -> list[Row]:
    """Solves every combination of the arguments, one row each.

    Args:
        calculation: "capacitor", "electrode", "pairs", "decay" or "bulk".
        output: a CSV file. Rows reach it as they finish, and those that this solver has written there are not
            solved again. Another solver's are, once the file has been copied to a name such as table.old-1.csv.
        executor: any `concurrent.futures.Executor`, a Dask client, or a Dask scheduler's address.
        workers: how many local processes to use without an executor; by default one per core.
        progress: whether to show a progress bar.
        **arguments: each one value or a list. They are those of `Electrolyte.salt` (or `ions`, or `electrolyte`),
            `functional`, and the solver's keywords, in the same units: nm, mol/L, V, C/m² and K. Exactly two numbers
            for `diameters` are one (cation, anion) pair; otherwise a number stands for both.

    Returns:
        One dictionary per state, ready for `pandas.DataFrame`. A state that is out of range or has no solution has its
        reason under "error", and "solver" names this version.

    Raises:
        ParameterError: an argument is missing, unknown or of the wrong type; the grid has more than 200,000 states;
            `output` holds something else; or a worker runs another solver.
        OSError: `output` cannot be read or written, or another sweep is writing to it.
        BrokenExecutor: the workers were lost for good.
    """
    from . import executors  # late, like tqdm, to keep `import pmdft_core` quick

    executors.check_choice(executor, workers)
    states = states_of(calculation, arguments)
    with Record(output, columns_of(calculation, states), [inputs_of(state) for state in states]) as record:
        _complete(record, calculation, dict(zip(record.keys, states, strict=True)), executor, workers, progress)
        record.put_in_order()
    return [dict(record.rows[key]) for key in record.keys]


def _complete(
    record: Record,
    calculation: str,
    wanted: dict[tuple, Arguments],
    executor: Executor | str | None,
    workers: int | None,
    progress: bool,
) -> None:
    from tqdm import tqdm

    from . import executors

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


def _solve_all(executor: Executor, calculation: str, states: Iterable[Arguments], keep: Callable[[Row], None]) -> None:
    check_workers = cluster.watch(executor)
    finished: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()
    in_flight: set[Future[Row]] = set()

    def collect() -> None:
        try:
            future = finished.get(timeout=_SECONDS_BETWEEN_CHECKS)
        except queue.Empty:
            check_workers()
        else:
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
