"""A group of workers and the queue that shares them out between visitors."""

import logging
import threading
from collections import Counter
from collections.abc import Hashable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from time import monotonic

from pmdft_core.model import NoSolutionError
from pmdft_core.workers import Workers

log = logging.getLogger(__name__)

_SECONDS_IN_ORDER = 0.25
_INTERRUPTED = "the calculation was interrupted on the server. Change a setting to try again"


def preload(module: str) -> None:
    """Import a module in a worker, so that the first visitor's call does not wait for that."""
    import_module(module)


@dataclass(eq=False)
class _Job:
    call: bytes
    visitor: Hashable
    urgent: bool
    future: Future = field(default_factory=Future)
    submitted: float = field(default_factory=monotonic)
    is_retry: bool = False


class Lane:
    """One visitor may occupy `share` workers. One more starts when all are busy, so that nobody can hold them all.

    Each worker is an executor of its own, so that losing it costs nobody else's call. Its thread hands it the next
    call, so it stays busy while the event loop builds someone's page.
    """

    def __init__(self, share: int, niceness: int = 0) -> None:
        self._share, self._niceness = share, niceness
        self._lock = threading.Lock()
        self._queue: list[_Job] = []
        self._running: Counter[Hashable] = Counter()
        self._workers = [Workers(1, niceness) for _ in range(share + 1)]
        self._idle = list(range(share + 1))  # places in `_workers`. The last is used first, so the spare is number 0.
        self._closed = False
        for worker in self._workers[1:]:
            worker.submit(preload, "pmdft_core.api")

    def submit(self, call: bytes, visitor: Hashable, urgent: bool = False) -> Future:
        """Queue a packed call. Cancelling the future drops the call, unless it has started."""
        job = _Job(call, visitor, urgent)
        with self._lock:
            self._queue.append(job)
        self._start_jobs()
        return job.future

    @property
    def visitors(self) -> int:
        """How many visitors have a call that waits or runs."""
        with self._lock:
            return len({*self._running, *(job.visitor for job in self._queue if not job.future.cancelled())})

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            worker.close()

    def _start_jobs(self) -> None:
        while assigned := self._assign():
            self._start(*assigned)

    def _assign(self) -> tuple[_Job, int] | None:
        """Take the next job and an idle worker's place: an urgent job, or else the oldest.

        Short waits are shortest if each visitor is served whole. But whoever has waited over `_SECONDS_IN_ORDER` has
        much to solve, and gives way to those with fewer calls running.
        """

        def rank(job: _Job) -> tuple[bool, int]:
            return not job.urgent, self._running[job.visitor] * (job.submitted < long_ago)

        long_ago = monotonic() - _SECONDS_IN_ORDER
        with self._lock:
            self._queue = [job for job in self._queue if not job.future.cancelled()]
            for job in sorted(self._queue, key=rank):
                if self._idle and self._running[job.visitor] < self._share:
                    self._queue.remove(job)
                    if job.future.set_running_or_notify_cancel():
                        self._running[job.visitor] += 1
                        return job, self._idle.pop()
        return None

    def _start(self, job: _Job, place: int) -> None:
        """Hand a job to the worker at this place, or to a new one there if the job has lost its first."""
        try:
            if job.is_retry:
                self._workers[place] = Workers(1, self._niceness)
            attempt = self._workers[place].submit_packed(job.call)
        except (BrokenExecutor, OSError) as error:  # it died while it was idle, or cannot start
            attempt = Future()
            attempt.set_exception(BrokenExecutor(error))
        except RuntimeError:  # the lane is closed, or Python is exiting
            return
        attempt.add_done_callback(partial(self._finish, job, place))

    def _finish(self, job: _Job, place: int, attempt: Future) -> None:
        if self._closed:
            return
        if isinstance(error := attempt.exception(), BrokenExecutor):
            log.warning("a solver process ended unexpectedly; another will replace it")
            if not job.is_retry:
                job.is_retry = True
                self._start(job, place)
                return
            error = NoSolutionError(_INTERRUPTED)
        with self._lock:
            self._running -= Counter([job.visitor])
            self._idle.append(place)
        # Outside the lock, since the future's callbacks take locks of their own and submit more.
        if error:
            job.future.set_exception(error)
        else:
            job.future.set_result(attempt.result())
        self._start_jobs()
