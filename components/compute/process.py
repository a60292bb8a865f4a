"""The server's handle on one worker process."""

import logging
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# `panel serve` has the checkout on its path only while it runs app.py.
_PACKAGE_PARENT = str(Path(__file__).parents[2])

log = logging.getLogger(__name__)


class WorkerLost(Exception):
    """The process ended before it answered."""


class WorkerProcess:
    """Plain pipes in place of `multiprocessing`, which would import the server's main script in every worker."""

    def __init__(self, cache_directory: Path | None, cache_size: int | None, niceness: int) -> None:
        self._setup = (cache_directory, cache_size, niceness)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__package__}.worker import main; main()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join([*sys.path, _PACKAGE_PARENT])},
            process_group=0,  # Ctrl-C is for the server, which then ends its workers
        )

    def wait_until_ready(self) -> None:
        self.exchange(self._setup)

    def exchange(self, message: object) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(pickle.dumps(message))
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
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        with suppress(BrokenPipeError), self._process:
            pass
