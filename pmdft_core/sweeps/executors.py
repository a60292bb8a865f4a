"""Where a sweep's states are solved: local processes, a Dask cluster, or the caller's own executor."""

import queue
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from ..model.errors import ParameterError
from ..model.limits import Range, unwrapped
from ..workers.cores import usable_cores
from ..workers.process import WorkerLost, WorkerProcess, pack, unpack
from . import cluster

_WORKERS = Range(1, 1024)


def check_choice(executor: object, workers: object) -> None:
    if executor is not None and not isinstance(executor, str) and not hasattr(executor, "submit"):
        raise ParameterError(f"executor = {executor!r} is neither an Executor nor a Dask scheduler's address")
    if workers is not None and executor is not None:
        raise ParameterError("workers counts local processes, so it does not apply to a cluster or an executor")
    if workers is not None and not _WORKERS.check("workers", workers).is_integer():
        raise ParameterError(f"workers = {workers} must be a whole number from {_WORKERS.low} to {_WORKERS.high}")


@contextmanager
def opened(executor: Any, workers: int | None, states: int) -> Iterator[Executor]:
    """The caller's own executor is left running."""
    with ExitStack() as stack:
        if isinstance(executor, str):
            executor = stack.enter_context(cluster.connected(executor))
        if executor is None:
            executor = stack.enter_context(_local_processes(min(int(unwrapped(workers) or usable_cores()), states)))
        yield executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor


class _Processes(ThreadPoolExecutor):
    """Each thread hands its call to an idle process, and waits for the answer."""

    def __init__(self, processes: list[WorkerProcess]) -> None:
        super().__init__(len(processes))
        self._idle: queue.SimpleQueue[WorkerProcess] = queue.SimpleQueue()
        for process in processes:
            self._idle.put(process)

    def submit(self, function: Callable, /, *args: Any) -> Future:  # type: ignore[override]
        return super().submit(self._exchange, pack(function, *args))

    def _exchange(self, call: bytes) -> Any:
        process = self._idle.get()
        try:
            return unpack(process.exchange(call))
        except WorkerLost:
            raise BrokenExecutor("a worker process ended unexpectedly") from None
        finally:
            self._idle.put(process)


@contextmanager
def _local_processes(count: int) -> Iterator[Executor]:
    with ExitStack() as stack:
        processes = []
        for _ in range(count):
            processes.append(WorkerProcess())
            stack.callback(processes[-1].close)
        executor = stack.enter_context(_Processes(processes))
        for process in processes:  # on the way out this comes first, and frees the threads
            stack.callback(process.kill)
        yield executor
