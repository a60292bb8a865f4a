"""Decides whether a call needs a worker at all: it may have just been answered, or be under way for someone else."""

import asyncio
import pickle
import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Coroutine, Hashable, Iterable, Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Any

import loky

from pmdft_core.cache import Cache
from pmdft_core.workers import Workers, pack

from .cached import call_and_pickle, call_cached, preload
from .in_place import make_frame, make_timed_frame
from .lane import Lane
from .projector import Projector, Reel, Take

_BACKGROUND_NICENESS = 5  # a quarter of a contested core: sliders come first, and curves still advance
_MOST_WORKERS_PER_VISITOR = 4
_SECONDS_UNTIL_QUIET = 0.1  # longer than the gaps between the solves of one drawing
_FIRST_SLICE, _SLICE_GROWTH = 1.0, 1.5  # s of a frame for a file, after which its worker may turn to other work
_RUN = 10  # neighbouring frames, which are the cheapest in one go
_RECENT_RESULTS = 256
_RECENT_BYTES = 16 * 2**20


@dataclass
class _Flight:
    future: Future[bytes]
    waiters: int = 0

    @property
    def wanted(self) -> bool:
        return bool(self.waiters) or not self.future.done()


def _name(function: Callable, args: tuple, kwargs: dict[str, Any]) -> str | None:
    try:
        return Cache.key(function, *args, **kwargs)
    except TypeError:  # the function itself says best what is wrong with its arguments
        return None


async def together(jobs: Iterable[Coroutine]) -> None:
    """The first that fails cancels the others, and its error is raised as it was."""
    try:
        async with asyncio.TaskGroup() as group:
            for job in jobs:
                group.create_task(job)
    except ExceptionGroup as faults:
        raise faults.exceptions[0] from None


async def run_apart(function: Callable, *args: Any) -> Any:
    """Call a function that needs much memory in a process of its own: only ending one is sure to give memory back."""
    with closing(Workers(1, _BACKGROUND_NICENESS)) as worker:
        return await asyncio.wrap_future(worker.submit(function, *args))


class Pool:
    """For any event loop. Results are kept pickled, so that no two visitors ever hold the same array."""

    def __init__(self, cache_directory: Path | None = None, cache_size: int | None = None) -> None:
        self._cached = partial(call_cached, cache_directory, cache_size)
        share = self.share = min(loky.cpu_count(), _MOST_WORKERS_PER_VISITOR)
        self._foreground = Lane(share)
        self._background = Lane(share, _BACKGROUND_NICENESS)
        self.projector = Projector(self._make_frame, share, self._is_quiet)
        self._waiters, self._last_waited = 0, 0.0
        self._lock = threading.Lock()
        self._flights: dict[tuple[Hashable, bool], _Flight] = {}
        self._recent: OrderedDict[Hashable, bytes] = OrderedDict()

    async def solve(
        self, function: Callable, args: tuple, kwargs: dict[str, Any], *, visitor: Hashable, background: bool = False
    ) -> Any:
        call = pack(call_and_pickle, self._cached, function, args, kwargs)
        key = _name(function, args, kwargs) or call
        with self._lock:
            if payload := self._recall(key):
                return pickle.loads(payload)
            # An abandoned call that had started stays in flight, for whoever asks again.
            self._flights = {name: flight for name, flight in self._flights.items() if flight.wanted}
            # Lanes share no flights: a slider must not wait in the background's queue.
            flight = self._flights.get((key, background))
            if flight is None:
                lane = self._background if background else self._foreground
                flight = self._flights[key, background] = _Flight(lane.submit(call, visitor))
            flight.waiters += 1
        try:
            payload = await self._waiting_for(asyncio.shield(asyncio.wrap_future(flight.future)))
        finally:
            with self._lock:
                flight.waiters -= 1
                if not flight.waiters:
                    flight.future.cancel()
        with self._lock:
            self._remember(key, payload)
        return pickle.loads(payload)

    async def run(self, function: Callable, args: tuple, *, background: bool = False) -> Any:
        """Uncached, and ahead of the waiting solves."""
        lane = self._background if background else self._foreground
        future = lane.submit(pack(function, *args), visitor=function, urgent=True)
        return await self._waiting_for(asyncio.wrap_future(future))

    async def make_frames(self, reel: Reel, stops: Sequence[int], take: Callable[[int, Any, float], None]) -> None:
        """For a file. `take` gets a stop, its frame and its processor time so far, and may raise to end all.

        A slow frame is None at first, and comes again. While others are waiting or dragging, one is made at a time.
        """
        length = min(_RUN, len(stops) // (4 * self.share) + 1)
        runs = deque(stops[n : n + length] for n in range(0, len(stops), length))

        async def work(gives_way: bool) -> None:
            while runs:
                if gives_way and (self.projector.moving_hands or not self._is_quiet()):
                    await asyncio.sleep(_SECONDS_UNTIL_QUIET)
                    continue
                for stop in runs.popleft():
                    await self._make_whole(reel, stop, take)

        await together(work(gives_way=n > 0) for n in range(self.share))

    async def _make_whole(self, reel: Reel, stop: int, take: Callable[[int, Any, float], None]) -> None:
        frame, spent, limit = None, 0.0, _FIRST_SLICE
        while frame is None:
            call = pack(make_timed_frame, self._cached, reel, Take(stop, True, limit))
            frame, seconds = await asyncio.wrap_future(self._background.submit(call, visitor=reel.key))
            spent, limit = spent + seconds, _SLICE_GROWTH * limit
            take(stop, frame, spent)

    def prepare_for_reels(self, module: str) -> None:
        """Has their workers import it, which the first frames would otherwise wait for."""
        for _ in range(self.share):
            self._background.submit(pack(preload, module), visitor=None)

    @property
    def visitors(self) -> int:
        return self._foreground.visitors

    def close(self) -> None:
        self._foreground.close()
        self._background.close()

    async def _waiting_for(self, reply: asyncio.Future) -> Any:
        with self._lock:
            self._waiters += 1
        try:
            return await reply
        finally:
            with self._lock:
                self._waiters, self._last_waited = self._waiters - 1, monotonic()

    def _is_quiet(self) -> bool:
        return not self._waiters and monotonic() - self._last_waited > _SECONDS_UNTIL_QUIET

    def _make_frame(self, reel: Reel, take: Take) -> Future:
        return self._background.submit(pack(make_frame, self._cached, reel, take), visitor=reel.key)

    def _recall(self, key: Hashable) -> bytes | None:
        if key in self._recent:
            self._recent.move_to_end(key)
        return self._recent.get(key)

    def _remember(self, key: Hashable, payload: bytes) -> None:
        self._recent[key] = payload
        while sum(map(len, self._recent.values())) > _RECENT_BYTES or len(self._recent) > _RECENT_RESULTS:
            self._recent.popitem(last=False)
