"""What a worker runs for the page: a solver function behind the disk cache."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import cloudpickle

from pmdft_core.cache import DEFAULT_SIZE_LIMIT, Cache

_open = cache(Cache)


def preload(module: str) -> None:
    """Import a module, so that the first visitor's call does not wait for that."""
    import_module(module)


def call_cached(directory: Path | None, size: int | None, function: Callable, args: tuple, kwargs: dict) -> Any:
    """Return a function's result, through the cache in this folder. `size` is the cache's limit, in bytes."""
    return _open(directory, DEFAULT_SIZE_LIMIT if size is None else size).call(function, *args, **kwargs)


def call_and_pickle(function: Callable, *args: Any) -> bytes:
    return cloudpickle.dumps(function(*args))
