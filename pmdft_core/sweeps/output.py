"""The file that a sweep writes to: one sweep at a time, and aware of what anyone else does to it."""

import errno
import itertools
import os
import shutil
from contextlib import suppress
from pathlib import Path

from ..model import ParameterError
from ..paths import expanded


class Output:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        from filelock import FileLock  # late, to keep `import pmdft_core` quick

        self.path = expanded(path).resolve()
        # The table itself cannot carry the lock, since sorting replaces it.
        self._lock = FileLock(self.path.with_name(f".{self.path.name}.lock"))
        self._left_as: tuple[int, ...] | None = None

    def claim(self) -> bytes:
        """Lock the file until `release`, make it if it is missing, and return its content."""
        if self.path.exists() and not self.path.is_file():
            raise ParameterError(f"output = {self.path} is not a regular file")
        self.path.open("ab").close()
        self.release()  # the lock's file may have been deleted along with the table
        try:
            self._lock.acquire(blocking=False)
        except TimeoutError:
            reason = "another sweep is writing to this file: wait for it to end, or choose another file"
            raise BlockingIOError(errno.EAGAIN, reason, str(self.path)) from None
        self._left_as = self._status()
        return self.path.read_bytes()

    def release(self) -> None:
        self._lock.release()

    @property
    def was_disturbed(self) -> bool:
        """Whether someone else has changed, replaced, moved or deleted it."""
        return self._status() != self._left_as

    def append(self, line: bytes) -> None:
        with self.path.open("r+b") as file:  # "ab" would make a file without a heading
            file.seek(0, os.SEEK_END)
            file.write(line)
        self._left_as = self._status()

    def replace(self, content: bytes) -> None:
        """Replace the content in one step, so that an interruption leaves the old one."""
        draft = self.path.with_name(f".{self.path.name}.sorting")
        try:
            _write(draft, content, "wb", like=self.path)
            draft.replace(self.path)
        finally:
            draft.unlink(missing_ok=True)
        self._left_as = self._status()

    def save_beside(self, label: str, content: bytes) -> Path:
        """Write the content to a new file, such as table.old-1.csv, and return its path."""
        numbers = itertools.count(1)
        while True:
            path = self.path.with_stem(f"{self.path.stem}.{label}-{next(numbers)}")
            with suppress(FileExistsError):
                _write(path, content, "xb", like=self.path)
                return path

    def _status(self) -> tuple[int, ...]:
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns


def _write(path: Path, content: bytes, mode: str, like: Path) -> None:
    with path.open(mode) as file:
        if like.is_file():
            shutil.copymode(like, path)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
