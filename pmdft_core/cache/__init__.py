"""Solver results kept in an SQLite file. No fault gets out: a damaged file is replaced, an unusable one left alone."""

import itertools
import logging
import os
import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

import platformdirs

from ..model import NoSolutionError
from . import entries

Result = TypeVar("Result")

DEFAULT_SIZE_LIMIT = 512 * 2**20
LOCK_TIMEOUT = 0.25  # s
PAUSE = 5.0  # s without the cache after it was locked, full or read-only

_PASSING_FAULTS = ("BUSY", "LOCKED", "FULL", "IOERR", "CANTOPEN", "PERM", "NOMEM", "READONLY_")
_MARK, _MARK_AT = b"pmdf", 68  # SQLite's application id, and its place in the file
_SMALLEST_FILE = 4 * 4096
_SETTINGS = """
    PRAGMA synchronous = OFF;  -- entries carry checksums, so a power cut can only lose them
    PRAGMA cache_spill = OFF;  -- or the file would outgrow its limit until the commit
    PRAGMA secure_delete = OFF;
"""
_CREATION = f"""
    PRAGMA page_size = 4096;
    PRAGMA application_id = {int.from_bytes(_MARK)};
    PRAGMA auto_vacuum = FULL;
    VACUUM;
    CREATE TABLE IF NOT EXISTS entries (key TEXT UNIQUE, entry BLOB);
"""
_BYTES_IN_USE = """
    SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size
"""

log = logging.getLogger(__name__)

# On POSIX, closing a file drops all of the process's locks on it, also those that SQLite holds for another thread.
_one_thread_at_a_time = threading.Lock()


class Cache:
    """A folder of results that threads and processes can share. `size_limit` is in bytes; 0 turns the cache off."""

    def __init__(self, directory: str | os.PathLike[str] | None = None, size_limit: int = DEFAULT_SIZE_LIMIT) -> None:
        directory = directory or os.environ.get("PMDFT_CACHE_DIR") or platformdirs.user_cache_dir("pmdft", False)
        self.directory = Path(os.path.expanduser(directory)).absolute()  # noqa: PTH111 (never raises)
        self.size_limit = size_limit
        self._paused_until = float("-inf")
        self._passed_over: set[Path] = set()
        self._last_complaint = ""

    def __reduce__(self) -> tuple:
        return Cache, (self.directory, self.size_limit)

    key = staticmethod(entries.key)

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
        select = "SELECT CAST(entry AS BLOB) FROM entries WHERE key = ?"
        row = self._attempt(lambda database: database.execute(select, (key,)).fetchone())
        result = entries.decode(key, (row and row[0]) or b"")
        if isinstance(result, NoSolutionError):
            raise result
        return result

    def set(self, key: str, result: object) -> None:
        """Store a result, deleting the oldest to make room. One that would not fit even alone changes nothing."""

        def insert(database: sqlite3.Connection) -> None:
            database.execute("BEGIN IMMEDIATE")
            newest = database.execute("REPLACE INTO entries VALUES (?, ?)", (key, entry)).lastrowid
            oldest = "DELETE FROM entries WHERE rowid = (SELECT min(rowid) FROM entries) AND rowid != ?"
            while database.execute(_BYTES_IN_USE).fetchone()[0] > self.size_limit:
                if not database.execute(oldest, (newest,)).rowcount:
                    return database.rollback()
            return database.commit()

        with suppress(TypeError):  # it is not made of the solvers' result types
            if len(entry := entries.encode(key, result)) < self.size_limit:
                self._attempt(insert)

    def _attempt(self, action: Callable[[sqlite3.Connection], Result]) -> Result | None:
        """Act on the file, opened anew as it may be gone. Return None if the cache is off, paused or faulty."""
        with _one_thread_at_a_time:
            for _ in range(2):  # the second try is on a fresh file
                if self.size_limit < _SMALLEST_FILE or monotonic() < self._paused_until:
                    return None
                file = None
                try:
                    file = self._own_file()
                    with closing(sqlite3.connect(file, timeout=LOCK_TIMEOUT, isolation_level=None)) as database:
                        database.executescript(_SETTINGS)
                        if not database.execute("SELECT 1 FROM sqlite_master").fetchall():
                            database.executescript(_CREATION)
                        return action(database)
                except Exception as error:  # a damaged file can raise anything
                    self._recover(file, error)
        return None

    def _own_file(self) -> Path:
        """Return the cache's file: the first of its numbered names that no foreign file has taken."""
        self.directory.mkdir(parents=True, exist_ok=True)
        numbers = itertools.count(2)
        file = self.directory / "pmdft-cache.db"
        while not _is_ours(file):
            if file not in self._passed_over:
                self._passed_over.add(file)
                log.warning("%s is not pmdft's cache, or was damaged beyond recognition; it is left as it is", file)
            file = self.directory / f"pmdft-cache-{next(numbers)}.db"
        return file

    def _recover(self, file: Path | None, error: Exception) -> None:
        """Delete a damaged file, or pause the cache after a fault that may pass."""
        code = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_")
        if code == "READONLY_DBMOVED":  # another process has replaced the file already
            return
        if file and not isinstance(error, MemoryError) and not code.startswith(_PASSING_FAULTS) and _discard(file):
            complaint = f"was damaged ({error}); starting a new one"
        else:
            self._paused_until = monotonic() + PAUSE
            complaint = f"cannot be used ({error}); solving without it"
        if complaint != self._last_complaint:
            self._last_complaint = complaint
            log.warning("the cache in %s %s", self.directory, complaint)


def _is_ours(file: Path) -> bool:
    """Whether a file has our application id, or is empty or absent. SQLite is not asked, since it may alter a file."""
    if file.exists() and not file.is_file():
        return False
    try:
        with file.open("rb") as stream:
            start = stream.read(_MARK_AT + len(_MARK))
    except FileNotFoundError:
        return True
    return not start or (start.startswith(b"SQLite format 3\0") and start[_MARK_AT:] == _MARK)


def _discard(file: Path) -> bool:
    """Delete a file if it is ours, and return whether that raised no error."""
    try:
        if _is_ours(file):
            file.with_name(f"{file.name}-journal").unlink(missing_ok=True)
            file.unlink(missing_ok=True)
    except OSError:
        return False
    return True
