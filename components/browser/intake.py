"""Brings visitors' files in and reads them, within bounds on memory that hold however many upload at once.

A file stays in its browser until its turn, and then travels in pieces. Reading takes up to fifty times the file's
size and would hold the interpreter's lock for seconds, so it happens in another process.
"""

import asyncio
import hashlib
import mmap
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np

from pmdft_core import ParameterError
from pmdft_core.tables import Document, check_size, read_document

from .. import compute

PIECE_BYTES = 2**18  # a file of one piece is small: it needs no turn, and there is always room for it
MOST_TRANSIT_BYTES = 60_000_000  # of the large files being sent or read
MOST_HELD_BYTES = 400_000_000  # of all visitors' tables from large files
SECONDS_PER_PIECE = 30

Fetch = Callable[[int, int], Awaitable[bytes]]  # asks the browser for the bytes from one place up to another


class Intake:
    def __init__(self) -> None:
        self._in_transit = 0
        self._room_made = asyncio.Event()
        self._reading = asyncio.Lock()
        # By content, for as long as anyone shows them: a class that was handed one file shares one table.
        self._held: WeakValueDictionary[bytes, Document] = WeakValueDictionary()

    async def document(self, size: int, fetch: Fetch) -> Document:
        """Fetch a file of `size` bytes and read its tables. Raises ParameterError if it cannot be had, read or kept."""
        check_size(size)
        if size <= PIECE_BYTES:
            content = b"".join([piece async for piece in _pieces(size, fetch)])
            return await compute.run(read_document, content, background=True)
        async with self._turn(size):
            # Large things get pages of their own, which go back to the system. The heap would keep them.
            with mmap.mmap(-1, size) as file:
                hashing = hashlib.sha256()
                async for piece in _pieces(size, fetch):
                    file.write(piece)
                    hashing.update(piece)
                digest = hashing.digest()
                async with self._reading:
                    return self._held.get(digest) or self._hold(digest, await compute.run_apart(read_document, file[:]))

    @asynccontextmanager
    async def _turn(self, size: int) -> AsyncIterator[None]:
        """Wait for room for `size` more bytes in transit, so that a modest file need not wait behind huge ones."""
        while self._in_transit + size > MOST_TRANSIT_BYTES:
            self._room_made.clear()
            await self._room_made.wait()
        self._in_transit += size
        try:
            yield
        finally:
            self._in_transit -= size
            self._room_made.set()

    def _hold(self, digest: bytes, document: Document) -> Document:
        needed, *held = (sum(array.nbytes for array in _arrays_of(each)) for each in (document, *self._held.values()))
        if needed > (free := MOST_HELD_BYTES - sum(held)):
            raise ParameterError(
                f"the table needs {needed / 1e6:.1f} MB, and the server has {free / 1e6:.1f} MB left for visitors' "
                f"data. Try again when others have left, or with a file of at most {PIECE_BYTES // 1000} kB"
            )
        arrays, numbers = _arrays_of(document), np.frombuffer(mmap.mmap(-1, needed))
        np.concatenate(arrays, out=numbers).flags.writeable = False
        moved = iter(np.split(numbers, np.cumsum([len(each) for each in arrays])))
        tables = (
            replace(table, columns=tuple(replace(column, values=next(moved)) for column in table.columns))
            for table in document.tables
        )
        document = self._held[digest] = Document(tuple(tables))
        return document


def _arrays_of(document: Document) -> list[np.ndarray]:
    return [column.values for table in document.tables for column in table.columns]


async def _pieces(size: int, fetch: Fetch) -> AsyncIterator[bytes]:
    for start in range(0, size, PIECE_BYTES):
        end = min(start + PIECE_BYTES, size)
        try:
            async with asyncio.timeout(SECONDS_PER_PIECE):
                piece = await fetch(start, end)
        except TimeoutError:
            raise ParameterError(f"nothing of the file has arrived for {SECONDS_PER_PIECE} s: send it again") from None
        if len(piece) != end - start:
            raise ParameterError("the file could not be opened, or changed while it was sent: choose it again")
        yield piece


_intakes: WeakKeyDictionary[asyncio.AbstractEventLoop, Intake] = WeakKeyDictionary()


def shared_intake() -> Intake:
    """Return the intake that all visitors of this event loop share. Its locks belong to that loop."""
    return _intakes.setdefault(asyncio.get_running_loop(), Intake())
