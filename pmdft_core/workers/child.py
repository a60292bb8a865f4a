"""The worker process: answers pickled calls on its standard streams until its parent closes them."""

import logging
import os
import pickle
import sys
import traceback
from contextlib import suppress
from typing import BinaryIO

from ..faults import WorkerFault, describe_fault
from ..model.errors import NoSolutionError, ParameterError
from .process import GREETING, Reply


class _Replies(logging.Handler):
    """Warnings ride along with the next reply, so that the parent's log has one writer and one format."""

    def __init__(self, stream: BinaryIO) -> None:
        super().__init__()
        self._stream = stream
        self._warnings: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self._warnings.append(record.getMessage())

    def send(self, reply: Reply) -> None:
        pickle.dump((reply, self._warnings), self._stream)
        self._stream.flush()
        self._warnings.clear()


def _answer(call: bytes) -> Reply:
    try:
        function, args = pickle.loads(call)
        return True, pickle.dumps(function(*args))
    except (ParameterError, NoSolutionError) as refusal:
        return False, pickle.dumps(refusal)
    except Exception as error:  # not every exception survives pickling, and no traceback does
        fault = WorkerFault(describe_fault(error))
        fault.add_note(traceback.format_exc())
        return False, pickle.dumps(fault)


def main(niceness: int) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)
    # The parent has gone when its pipes end or break. Windows calls a broken pipe an invalid argument.
    with suppress(EOFError, OSError, pickle.UnpicklingError), os.fdopen(os.dup(1), "wb") as private_output:
        os.dup2(2, 1)  # a stray print must not garble the replies
        private_output.write(GREETING)
        private_output.flush()
        replies = _Replies(private_output)
        logging.getLogger().addHandler(replies)
        logging.captureWarnings(True)
        while True:
            replies.send(_answer(pickle.load(sys.stdin.buffer)))
