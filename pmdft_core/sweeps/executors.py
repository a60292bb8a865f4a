"""Where a sweep's states are solved: local processes, a Dask cluster, or the caller's own executor."""

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import closing, contextmanager
from typing import Any

import loky

from ..model.errors import ParameterError
from ..model.limits import Range, unwrapped
from ..workers import Workers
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
    """Yield the executor for this many states. The caller's own is left running."""
    if executor is None:
        try:
            with closing(Workers(min(int(unwrapped(workers) or loky.cpu_count()), states))) as local:
                yield local
        except BrokenExecutor as error:
            raise BrokenExecutor("a worker process ended unexpectedly") from error
    elif isinstance(executor, str):
        with cluster.connected(executor) as client:
            yield client.get_executor(pure=False)
    else:
        yield executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
