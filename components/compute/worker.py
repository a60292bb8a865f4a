"""The worker process: answers pickled solver calls on its standard streams until the server closes them."""

import logging
import os
import pickle
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from pmdft_core.cache import Cache
from pmdft_core.errors import NoSolutionError, ParameterError


def open_cache(directory: Path | None, size_limit: int | None) -> Cache:
    return Cache(directory) if size_limit is None else Cache(directory, size_limit)


class _Replies(logging.Handler):
    """Warnings ride along with the next reply, so that the server's log has one writer and one format."""

    def __init__(self, stream: BinaryIO) -> None:
        super().__init__()
        self._stream = stream
        self._warnings: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self._warnings.append(record.getMessage())

    def send(self, reply: object) -> None:
        self._stream.write(pickle.dumps((reply, self._warnings)))
        self._stream.flush()
        self._warnings.clear()


def _answer(cache: Cache, call: bytes) -> tuple[bool, bytes]:
    """Whether the call succeeded, and its pickled result or error."""
    try:
        function, args, kwargs = pickle.loads(call)
        return True, pickle.dumps(cache.call(function, *args, **kwargs))
    except (ParameterError, NoSolutionError) as refusal:
        return False, pickle.dumps(refusal)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        fault = RuntimeError(f"the solver failed with {error!r} at {Path(place.filename).name}:{place.lineno}")
        fault.add_note(traceback.format_exc())
        return False, pickle.dumps(fault)


def _serve(requests: BinaryIO, replies: _Replies) -> None:
    logging.getLogger().addHandler(replies)
    logging.captureWarnings(True)
    directory, size_limit, niceness = pickle.load(requests)
    if hasattr(os, "nice"):
        os.nice(niceness)
    cache = open_cache(directory, size_limit)
    replies.send("ready")
    while True:
        replies.send(_answer(cache, pickle.load(requests)))


def main() -> None:
    with suppress(EOFError, BrokenPipeError), os.fdopen(os.dup(1), "wb") as private_output:
        os.dup2(2, 1)  # a stray print must not garble the replies
        _serve(sys.stdin.buffer, _Replies(private_output))
