"""Bytes on disk through diskcache. No fault gets out: a damaged file is replaced, an unusable one left alone."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from time import monotonic
from typing import Any

import diskcache
from diskcache.core import DBNAME, MODE_RAW

LOCK_TIMEOUT = 0.25  # s
PAUSE = 5.0  # s without the cache after it was locked, full or read-only

_PASSING_FAULTS = ("BUSY", "LOCKED", "FULL", "IOERR", "CANTOPEN", "PERM", "NOMEM")

log = logging.getLogger(__name__)


class _BytesOnly(diskcache.Disk):
    """The stock Disk unpickles what it finds (CVE-2025-69872), and opens and deletes the files that a row names.

    Keeping values inside the database also means that a killed writer leaves no stray file behind.
    """

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def store(self, value: bytes, read: bool, key: Any = None) -> tuple:
        return 0, MODE_RAW, None, value

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes:
        return value if isinstance(value, bytes) else b""

    def remove(self, file_path: str) -> None:
        pass


class Store:
    def __init__(self, directory: Path, size_limit: int) -> None:
        self._file = directory / DBNAME
        self._size_limit = size_limit
        self._database: diskcache.Cache | None = None
        self._opened: int | None = None  # the file's inode
        self._paused_until = float("-inf")
        self._last_complaint = ""

    def read(self, key: str) -> bytes:
        """Empty if there is no such entry."""
        return self._attempt(lambda database: database.get(key)) or b""

    def write(self, key: str, entry: bytes) -> None:
        if len(entry) < self._size_limit:
            self._attempt(lambda database: database.set(key, entry))

    def _attempt(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        for _ in range(2):  # the second try is on a fresh file
            if self._size_limit <= 0 or monotonic() < self._paused_until:
                return None
            try:
                database = self._database
                if database is None:
                    database = self._database = self._open()
                return action(database)
            except Exception as error:  # a damaged settings table can raise anything
                replaced = self._opened not in (None, self._inode())  # by another process, whose new file must stay
                self._close()  # Windows deletes no file that is open
                if not replaced:
                    # diskcache hides SQLite's error behind its Timeout, or behind a needless rollback that fails.
                    self._recover(error.__context__ if isinstance(error.__context__, sqlite3.Error) else error)
        return None

    def _close(self) -> None:
        database, self._database = self._database, None
        if database is not None:
            database.close()

    __del__ = _close

    def _open(self) -> diskcache.Cache:
        self._opened = None
        self._file.parent.mkdir(parents=True, exist_ok=True)
        # diskcache waits a minute for a lock while it opens, whatever its timeout.
        with closing(sqlite3.connect(self._file, timeout=LOCK_TIMEOUT, isolation_level=None)) as probe:
            self._opened = self._inode()
            probe.execute("BEGIN EXCLUSIVE")
        return diskcache.Cache(
            self._file.parent,
            timeout=LOCK_TIMEOUT,
            disk=_BytesOnly,
            size_limit=self._size_limit,
            # A memory-mapped file (WAL has one too) kills the process with SIGBUS when it is truncated.
            sqlite_journal_mode="delete",
            sqlite_mmap_size=0,
            sqlite_synchronous=0,  # entries carry checksums, so a power cut can only lose them
            sqlite_cache_size=256,
        )

    def _inode(self) -> int | None:
        try:
            return self._file.stat().st_ino
        except OSError:
            return None

    def _recover(self, error: BaseException) -> None:
        code = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_")
        if code == "READONLY_DBMOVED":  # another process has replaced the file already
            return
        if isinstance(error, OSError | MemoryError) or code.startswith(_PASSING_FAULTS) or not self._discard():
            self._paused_until = monotonic() + PAUSE
            self._complain(f"cannot be used ({error}); solving without it")
        else:
            self._complain(f"was damaged ({error}); starting a new one")

    def _discard(self) -> bool:
        try:
            for suffix in ("-journal", "-wal", "-shm", ""):
                self._file.with_name(DBNAME + suffix).unlink(missing_ok=True)
        except OSError:
            return False
        return True

    def _complain(self, complaint: str) -> None:
        if complaint != self._last_complaint:
            self._last_complaint = complaint
            log.warning("the cache in %s %s", self._file.parent, complaint)
