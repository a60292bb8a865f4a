"""A Dask cluster: reaching it, and noticing when it has nobody to do the work."""

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager, suppress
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
    """Return a check that warns when a Dask cluster has no workers, and later gives up. Dask would wait for ever."""
    # Dask offers no public way from an executor back to its client, and a caller may give us only the executor.
    client: Any = getattr(executor, "_client", None)
    if not hasattr(client, "nthreads"):
        return lambda: None
    patience, empty_since = _patience(), None

    def check() -> None:
        nonlocal empty_since
        if client.nthreads():
            empty_since = None
            return
        address = client.scheduler.address
        on_order = bool(getattr(client.cluster, "plan", None))  # as in the queue of a batch system
        if empty_since is None:
            wait = "for those that its cluster has asked for" if on_order else f"up to {patience:g} s for one"
            log.warning("the Dask scheduler at %s has no workers: waiting %s", address, wait)
        if empty_since is None or on_order:
            empty_since = monotonic()
        elif monotonic() - empty_since >= patience:
            raise BrokenExecutor(
                f"the Dask scheduler at {address} has had no workers for {patience:g} s. Start one with `dask worker "
                f"{address} --dashboard-address 127.0.0.1:0`, or set {_WAIT_VARIABLE} to the seconds to wait"
            )

    return check


def _patience() -> float:
    """Return how long to wait for a worker, in s."""
    seconds: str | float = os.environ.get(_WAIT_VARIABLE, "").strip() or _WAIT
    with suppress(ValueError):  # the check names a text that is no number
        seconds = float(seconds)
    return _WAITS.check(_WAIT_VARIABLE, seconds)
