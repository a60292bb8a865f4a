"""Work for the page, off the event loop and shared fairly between visitors."""

import threading
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from . import in_place
from .pool import Pool, run_apart, together

__all__ = ["crowd", "run", "run_apart", "solve", "start", "together", "visitor"]

Result = TypeVar("Result")

visitor: ContextVar[Hashable] = ContextVar("visitor", default=None)  # whose share of the workers a task uses
_pool: Pool | None = None
_starting = threading.Lock()


def start(cache_directory: Path | None = None, cache_size: int | None = None) -> Pool:
    """Start this process's workers, unless they already run. `solve` does so by itself, with the default cache."""
    global _pool
    with _starting:
        if _pool is None:
            _pool = Pool(cache_directory, cache_size)
    return _pool


async def solve(function: Callable[..., Result], *args: Any, background: bool = False, **kwargs: Any) -> Result:
    """A solver function's result, cached. `background` marks long work that must not delay sliders.

    Within a worker that makes a reel's frame, the function runs there and then.
    """
    if solver := in_place.solver.get():
        return solver(function, args, kwargs, background)
    return await start().solve(function, args, kwargs, visitor=visitor.get(), background=background)


async def run(function: Callable[..., Result], *args: Any, background: bool = False) -> Result:
    """A short call that jumps the queue. Nothing of it is cached, so it really runs, and never reaches the disk."""
    return await start().run(function, args, background=background)


def crowd() -> int:
    """How many visitors are waiting for quick solves."""
    return _pool.visitors if _pool else 0
