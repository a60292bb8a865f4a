"""Solver calls for the page: cached, off the event loop, and shared fairly between visitors."""

import atexit
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from .pool import Pool

__all__ = ["solve", "start"]

Result = TypeVar("Result")

_pool: Pool | None = None


def start(cache_directory: Path | None = None, cache_size: int | None = None) -> Pool:
    """Start this process's workers, unless they already run. `solve` does so by itself, with the default cache."""
    global _pool
    if _pool is None:
        _pool = Pool(cache_directory, cache_size)
        atexit.register(_pool.close)
    return _pool


async def solve(function: Callable[..., Result], *args: Any, background: bool = False, **kwargs: Any) -> Result:
    """`function(*args, **kwargs)` for a solver function. `background` marks long work that must not delay sliders."""
    # Imported here because the workers import this package too, and need no UI library.
    import panel as pn

    return await start().solve(function, args, kwargs, visitor=id(pn.state.curdoc), background=background)
