"""A Dask cluster: reaching it, and noticing when it has nobody to do the work."""

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from time import monotonic
from typing import Any

from ..model import ParameterError, Range

log = logging.getLogger(__name__)

_CONNECT_TIMEOUT = 10  # s
_WAIT_VARIABLE = "PMDFT_WORKER_WAIT"
_WAIT, _WAITS = 30.0, Range(0, 1e7, "s")


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """Yield a Dask client for the scheduler at this address. The cluster's faults are raised as BrokenExecutor."""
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
            yield client
        except (ParameterError, BrokenExecutor):
            raise
        except Exception as error:  # Dask has no common class for its faults
            if isinstance(error, OSError) and error.errno:  # the table could not be written
                raise
            raise BrokenExecutor(f"the Dask cluster at {address} failed ({error!r})") from error


def watch(executor: Executor) -> Callable[[], None]:
    """Return a check that raises BrokenExecutor once a Dask executor has been without workers for too long."""
    # Dask offers no public way from an executor back to its client, and a caller may give us only the executor.
    client = getattr(executor, "_client", None)
    return _WorkerWatch(client).check if hasattr(client, "nthreads") else lambda: None


class _WorkerWatch:
    """Warns when a cluster has no workers, and later gives up. Dask itself would wait for ever, in silence."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._patience = _patience()
        self._empty_since: float | None = None

    def check(self) -> None:
        if self._client.nthreads():
            self._empty_since = None
            return
        address = self._client.scheduler.address
        on_order = bool(getattr(self._client.cluster, "plan", None))  # as in the queue of a batch system
        if self._empty_since is None:
            wait = "for those that its cluster has asked for" if on_order else f"up to {self._patience:g} s for one"
            log.warning("the Dask scheduler at %s has no workers: waiting %s", address, wait)
        if self._empty_since is None or on_order:
            self._empty_since = monotonic()
        elif monotonic() - self._empty_since >= self._patience:
            raise BrokenExecutor(
                f"the Dask scheduler at {address} has had no workers for {self._patience:g} s. Start one with "
                f"`dask worker {address} --dashboard-address 127.0.0.1:0`, "
                f"or set {_WAIT_VARIABLE} to the seconds to wait"
            )


def _patience() -> float:
    """Return how long to wait for a worker, in s."""
    text = os.environ.get(_WAIT_VARIABLE, "").strip()
    try:
        seconds = float(text or _WAIT)
    except ValueError:
        raise ParameterError(
            f"{_WAIT_VARIABLE} = {text!r} is not a number: the allowed range is {_WAITS.low} to {_WAITS.high:g} s"
        ) from None
    return _WAITS.check(_WAIT_VARIABLE, seconds)
