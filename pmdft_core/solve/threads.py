"""The matrices here are small: a second BLAS thread gains nothing, and on a busy machine it stalls every call."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, wraps
from typing import ParamSpec, TypeVar

import scipy.linalg  # noqa: F401  (its own BLAS must be loaded before the controller looks for libraries)
from threadpoolctl import ThreadpoolController

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_controller = cache(ThreadpoolController)
_lock = threading.Lock()
_limit = ExitStack()
_running = 0


def single_threaded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Runs the function with one BLAS thread. The limit is process-wide, so the last call to finish lifts it."""

    @wraps(function)
    def limited(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        global _running
        with _lock:
            if not _running and any(library.num_threads != 1 for library in _controller().lib_controllers):
                _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
            _running += 1
        try:
            return function(*args, **kwargs)
        finally:
            with _lock:
                _running -= 1
                if not _running:
                    _limit.close()

    return limited
