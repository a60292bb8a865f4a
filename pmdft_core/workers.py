"""Worker processes for sweeps and for the page: loky's, set up for the solver."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from logging.handlers import BufferingHandler
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

import cloudpickle
import loky
import psutil

from .faults import WorkerFault, describe_fault
from .model import NoSolutionError, ParameterError

log = logging.getLogger(__name__)

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_ENVIRONMENT = dict.fromkeys(_THREAD_LIMITS, "1") | {"PYTHONSAFEPATH": "1"}
# For a checkout that is not installed: `panel serve` has it on its path only while it runs app.py.
_CHECKOUT_PACKAGES = Path(__file__).parents[1] / ".editable"

# loky's workers would outlive a parent that is killed. They watch this pipe, whose other end closes with the parent.
_lifeline, _parents_end = multiprocessing.Pipe(duplex=False)
# After such a kill, loky's helper process frees the semaphores. It inherits this option, and so does it in silence.
sys.warnoptions.append("ignore:resource_tracker")
_warnings = BufferingHandler(capacity=1000)  # in a worker, what it has logged since its last result


def pack(function: Callable, *args: Any) -> bytes:
    """Return a call as bytes. Lambdas and the functions of a notebook or script are included with their code."""
    return cloudpickle.dumps((function, args))


class Workers(loky.ProcessPoolExecutor):
    """Processes with one BLAS thread each, which start at the first call. Losing one breaks all: see BrokenExecutor.

    A refusal arrives as it was raised, and any other error as a WorkerFault that names its place.
    """

    def __init__(self, count: int, niceness: int = 0) -> None:
        super().__init__(count, initializer=_set_up, initargs=(niceness, _lifeline), env=_ENVIRONMENT)
        # loky never closes this private pipe, and its thread would wait for ever to give a dead worker a large call.
        self._unread_calls = self._call_queue._reader

    def submit(self, function: Callable, /, *args: Any) -> Future:
        return self.submit_packed(pack(function, *args))

    def submit_packed(self, call: bytes) -> Future:
        """Queue a call from `pack`. It cannot be cancelled, since loky fails to kill workers that have such a call."""
        if _CHECKOUT_PACKAGES.is_dir() and str(_CHECKOUT_PACKAGES) not in sys.path:
            sys.path.append(str(_CHECKOUT_PACKAGES))
        try:
            Path.cwd()
        except FileNotFoundError:  # loky can start a worker only in the current folder
            log.warning("the current folder has been deleted, so %s is now the current one", os.sep)
            os.chdir(os.sep)
        future = super().submit(_answer, call)
        future.cancel = lambda: False
        return future

    def close(self) -> None:
        """Kill the processes, whatever they are doing, and wait until they are gone."""
        self.shutdown(kill_workers=True)
        self._unread_calls.close()


def _set_up(niceness: int, lifeline: Connection) -> None:
    """Prepare a new worker, in its own process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends its workers
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    if sys.platform != "win32":
        os.nice(niceness)
    elif niceness:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    logging.getLogger().addHandler(_warnings)
    logging.captureWarnings(True)


def _end_with_parent(lifeline: Connection) -> None:
    wait([lifeline])
    os._exit(1)


def _answer(call: bytes) -> "_Answer":
    """Carry out a packed call, in a worker."""
    try:
        function, args = cloudpickle.loads(call)
        return _Answer(function(*args))
    except (ParameterError, NoSolutionError) as refusal:
        raise _Answer(refusal) from refusal
    except Exception as error:  # not every exception survives pickling
        raise _Answer(WorkerFault(describe_fault(error))) from error


class _Answer(Exception):
    """A result or an error with the worker's warnings. Unpickling it in the parent logs those, and gives the rest."""

    def __init__(self, result: object) -> None:
        self._contents = result, [record.getMessage() for record in _warnings.buffer]
        _warnings.flush()

    def __reduce__(self) -> tuple:
        return _log_warnings, self._contents


def _log_warnings(result: object, warnings: list[str]) -> object:
    for warning in warnings:
        log.warning("%s", warning)
    return result
