"""A group of workers and the queue that shares them out between visitors."""

import logging
import threading
from collections import Counter
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field
from time import monotonic

from pmdft_core.model.errors import NoSolutionError
from pmdft_core.workers.process import Reply, WorkerLost, WorkerProcess, pack

from .cached import warm_up

log = logging.getLogger(__name__)

_ATTEMPTS = 2
_SECONDS_IN_ORDER = 0.25


@dataclass(eq=False)
class _Job:
    call: bytes
    visitor: Hashable
    urgent: bool
    future: Future[Reply] = field(default_factory=Future)
    attempts: int = 0
    submitted: float = field(default_factory=monotonic)


class Lane:
    """One visitor may occupy `share` workers. There is one more than that, so that nobody can hold them all.

    Each worker is fed by a thread, and so stays busy while the event loop builds someone's page.
    """

    def __init__(self, new_worker: Callable[[], WorkerProcess], share: int) -> None:
        self._new_worker = new_worker
        self._share = share
        self._changed = threading.Condition()
        self._queue: list[_Job] = []
        self._running: Counter[Hashable] = Counter()
        self._workers: set[WorkerProcess] = set()
        self._closed = False
        with self._changed:
            for _ in range(share):
                self._add_worker()

    def submit(self, call: bytes, visitor: Hashable, urgent: bool = False) -> Future[Reply]:
        """Cancelling the future drops the call, unless it has started."""
        with self._changed:
            job = _Job(call, visitor, urgent)
            self._queue.append(job)
            self._wake_workers()
        return job.future

    @property
    def visitors(self) -> int:
        """With a call that waits or runs."""
        with self._changed:
            return len({*self._running, *(job.visitor for job in self._queue)})

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for worker in self._workers:
                worker.kill()
            self._changed.notify_all()

    def _add_worker(self) -> None:
        worker = self._new_worker()
        self._workers.add(worker)
        threading.Thread(target=self._feed, args=(worker,), name="solver", daemon=True).start()

    def _wake_workers(self) -> None:
        all_busy = self._running.total() >= len(self._workers)
        if all_busy and len(self._workers) <= self._share and self._next_job() and not self._closed:
            self._add_worker()
        self._changed.notify_all()

    def _next_job(self) -> _Job | None:
        """An urgent call, or else the oldest: short waits are shortest if each visitor is served whole.

        Whoever has waited over `_SECONDS_IN_ORDER` has much to solve, and gives way to those with fewer calls running.
        """
        self._queue = [job for job in self._queue if not job.future.cancelled()]

        def rank(job: _Job) -> tuple[bool, int]:
            return not job.urgent, self._running[job.visitor] * (job.submitted < long_ago)

        long_ago = monotonic() - _SECONDS_IN_ORDER
        allowed = (job for job in self._queue if self._running[job.visitor] < self._share)
        return min(allowed, key=rank, default=None)

    def _take(self, worker: WorkerProcess) -> _Job | None:
        """Wait for a call; None once this worker can take no more."""
        with self._changed:
            while not self._closed and worker.alive:
                job = self._next_job()
                if job is None:
                    self._changed.wait()
                    continue
                self._queue.remove(job)
                if job.attempts or job.future.set_running_or_notify_cancel():
                    self._running[job.visitor] += 1
                    self._wake_workers()
                    return job
            return None

    def _feed(self, worker: WorkerProcess) -> None:
        try:
            worker.exchange(pack(warm_up))
            started = True
        except WorkerLost:
            worker.kill()
            started = False
            self._charge_failed_start()
        while job := self._take(worker):
            self._run(worker, job)
        worker.close()
        with self._changed:
            self._workers.remove(worker)
            if not self._closed:
                log.warning("a solver process ended unexpectedly; another will replace it")
                if started:
                    self._add_worker()
                self._wake_workers()

    def _run(self, worker: WorkerProcess, job: _Job) -> None:
        try:
            reply = worker.exchange(job.call)
        except WorkerLost:
            worker.kill()
            reply = None
        with self._changed:
            self._running -= Counter([job.visitor])
            if reply is None:
                self._retry(job)
        if reply is not None:
            job.future.set_result(reply)

    def _charge_failed_start(self) -> None:
        """Waiting calls use up an attempt, or workers that cannot start would be restarted for ever."""
        with self._changed:
            waiting, self._queue = self._queue, []
            for job in reversed(waiting):
                if job.attempts or job.future.set_running_or_notify_cancel():
                    self._retry(job)

    def _retry(self, job: _Job) -> None:
        job.attempts += 1
        if job.attempts < _ATTEMPTS:
            self._queue.insert(0, job)
        else:
            job.future.set_exception(
                NoSolutionError("the calculation was interrupted on the server. Change a setting to try again")
            )
