"""Errors that are the program's own, put in one line."""

import traceback
from pathlib import Path

TRACEBACK_FLAG = "--traceback"  # of the `pmdft` command


class WorkerFault(RuntimeError):
    """An unexpected error in another process. Its text describes that error, and its cause holds the traceback."""


def describe_fault(error: BaseException) -> str:
    """Return an error's type, the file and line that raised it, and its text."""
    if isinstance(error, WorkerFault):
        return str(error)
    places = [f" at {Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
    return f"{type(error).__name__}{''.join(places[-1:])}: {error}"
