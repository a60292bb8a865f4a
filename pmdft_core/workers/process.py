"""The parent's handle on one worker process."""

import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# For a checkout that is not installed: `panel serve` has it on its path only while it runs app.py.
_CHECKOUT_PACKAGES = str(Path(__file__).parents[2] / ".editable")

GREETING = b"pmdft worker\n"  # what comes before it was printed while Python started, and is no reply

Reply = tuple[bool, bytes]  # whether the call succeeded, and its pickled result or error

log = logging.getLogger(__name__)


class WorkerLost(Exception):
    """The process ended before it answered."""


def pack(function: Callable, *args: Any) -> bytes:
    return pickle.dumps((function, args))


def unpack(reply: Reply) -> Any:
    """The call's result. A refusal is raised as it was, and any other error as a RuntimeError that names its place."""
    succeeded, payload = reply
    if not succeeded:
        raise pickle.loads(payload)
    return pickle.loads(payload)


def _apart_from_the_terminal(niceness: int) -> dict[str, Any]:
    """Ctrl-C is for the parent, which then ends its workers. Windows has no `nice`, so its priority is set here."""
    if sys.platform == "win32":
        priority = subprocess.BELOW_NORMAL_PRIORITY_CLASS if niceness else 0
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | priority}
    return {"process_group": 0}


class WorkerProcess:
    """A new interpreter on plain pipes, the same on every system. It ends when its parent does.

    `multiprocessing` would run the parent's main script again in every worker, and allows Windows only 61 of them.
    """

    def __init__(self, niceness: int = 0) -> None:
        self._greeted = False
        folders = [folder for folder in sys.path if isinstance(folder, str)]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__package__}.child import main; main({niceness})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join([*folders, _CHECKOUT_PACKAGES])},
            **_apart_from_the_terminal(niceness),
        )

    def exchange(self, call: bytes) -> Reply:
        assert self._process.stdin and self._process.stdout
        try:
            self._greeted = self._greeted or any(line.endswith(GREETING) for line in self._process.stdout)
            pickle.dump(call, self._process.stdin)
            self._process.stdin.flush()
            reply, warnings = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise WorkerLost from error
        for warning in warnings:
            log.warning("%s", warning)
        return reply

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """Any thread may do this. An exchange under way then raises WorkerLost."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:  # a broken pipe, which Windows calls an invalid argument
            pass
