"""What a worker runs for the page: a solver function behind the disk cache."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from pmdft_core.cache import Cache


def warm_up() -> None:
    """With the import of this module, all that the first visitor's call would otherwise wait for."""
    import_module("pmdft_core.api")


def preload(module: str) -> None:
    import_module(module)


@cache
def _open(directory: Path | None, size_limit: int | None) -> Cache:
    return Cache(directory) if size_limit is None else Cache(directory, size_limit)


def call_cached(
    directory: Path | None, size_limit: int | None, function: Callable, args: tuple, kwargs: dict[str, Any]
) -> Any:
    return _open(directory, size_limit).call(function, *args, **kwargs)
