"""Solver results kept on disk. Whatever happens to the folder, the answers stay right."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from ..model import NoSolutionError
from . import entries, keys
from .store import Store

DEFAULT_SIZE_LIMIT = 512 * 2**20

Result = TypeVar("Result")


class Cache:
    """A folder of results that threads and processes can share. `size_limit` is in bytes; 0 turns the cache off."""

    def __init__(self, directory: str | os.PathLike[str] | None = None, size_limit: int = DEFAULT_SIZE_LIMIT) -> None:
        directory = directory or os.environ.get("PMDFT_CACHE_DIR") or platformdirs.user_cache_dir("pmdft", False)
        self.directory = Path(os.path.expanduser(directory)).absolute()  # noqa: PTH111 (never raises)
        self.size_limit = size_limit
        self._store = Store(self.directory, size_limit)

    def __reduce__(self) -> tuple:
        return Cache, (self.directory, self.size_limit)

    key = staticmethod(keys.key)

    def call(self, function: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Result:
        """Call a pure function, unless its result for these arguments, or its NoSolutionError, is already stored."""
        try:
            key = self.key(function, *args, **kwargs)
        except TypeError:  # the function itself says best what is wrong with its arguments
            return function(*args, **kwargs)
        result = self.get(key)
        if result is None:
            try:
                result = function(*args, **kwargs)
            except NoSolutionError as refusal:  # the slowest solves are those that fail
                self.set(key, refusal)
                raise
            self.set(key, result)
        return result

    def get(self, key: str) -> Any:
        """Return the stored result, or None. A stored refusal is raised."""
        result = entries.decode(key, self._store.read(key))
        if isinstance(result, NoSolutionError):
            raise result
        return result

    def set(self, key: str, result: object) -> None:
        with suppress(entries.NotStorable):
            self._store.write(key, entries.encode(key, result))
