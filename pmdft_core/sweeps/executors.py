"""Where a sweep's states are solved: local processes, a Dask cluster, or the caller's own executor."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext

from ..errors import ParameterError
from ..limits import Range

_WORKERS = Range(1, 1024)
_CONNECT_TIMEOUT = 10  # s


def check_choice(executor: object, workers: object) -> None:
    if executor is not None and not isinstance(executor, str) and not hasattr(executor, "submit"):
        raise ParameterError(f"executor = {executor!r} is neither an Executor nor a Dask scheduler's address")
    if workers is not None and executor is not None:
        raise ParameterError("workers counts local processes, so it does not apply to a cluster or an executor")
    if workers is not None and not _WORKERS.check("workers", workers).is_integer():
        raise ParameterError(f"workers = {workers} must be a whole number from {_WORKERS.low} to {_WORKERS.high}")


def opened(executor: Executor | str | None, workers: int | None, states: int) -> AbstractContextManager[Executor]:
    """The caller's own executor is left running."""
    if executor is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, 61)
        return ProcessPoolExecutor(min(int(workers or cores), states), initializer=_follow_parent)
    if isinstance(executor, str):
        return _dask(executor)
    return nullcontext(executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor)


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to the sweep, and does not outlive one that is killed."""

    def wait_for_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_for_parent, daemon=True).start()


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise ParameterError("a Dask cluster needs the optional extra: install pmdft[dask]") from None
    if not address.strip():
        raise ParameterError("the scheduler's address is empty: it looks like tcp://127.0.0.1:8786")
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise ParameterError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with silence_logging_cmgr(logging.CRITICAL), client:  # it logs tracebacks for faults that it also raises
        try:
            yield client.get_executor(pure=False)
        except Exception as error:  # Dask has no common class for its faults
            if isinstance(error, OSError) and error.errno:  # the table could not be written
                raise
            raise BrokenExecutor(f"the Dask cluster at {address} failed ({error!r})") from error
