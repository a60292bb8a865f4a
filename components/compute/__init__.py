"""Work for the page, off the event loop and shared fairly between visitors."""

import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from .in_place import Solve
from .pool import Pool, run_apart, together

__all__ = ["Solve", "crowd", "run", "run_apart", "solve", "start", "together"]

Result = TypeVar("Result")

_pool: Pool | None = None
_starting = threading.Lock()


def start(cache_directory: Path | None = None, cache_size: int | None = None) -> Pool:
    """Start this process's workers, unless they already run. `solve` does so by itself, with the default cache."""
    global _pool
    with _starting:
        if _pool is None:
            _pool = Pool(cache_directory, cache_size)
    return _pool


async def solve(
    function: Callable[..., Result], *args: Any, background: bool = False, visitor: Hashable = None, **kwargs: Any
) -> Result:
    """Return a solver function's result, from the cache or from that visitor's share of the workers.

    `background` marks long work that must not delay sliders.
    """
    return await start().solve(function, args, kwargs, visitor=visitor, background=background)


async def run(function: Callable[..., Result], *args: Any, background: bool = False) -> Result:
    """Run a short call in a worker, ahead of the queue. It is not cached, so its data never reach the disk."""
    return await start().run(function, args, background=background)


def crowd() -> int:
    """Return how many visitors are waiting for quick solves."""
    return _pool.visitors if _pool else 0
