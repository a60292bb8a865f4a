"""Work for the page, off the event loop and shared fairly between visitors.

A call needs no worker if it has just been answered, or is under way for someone else.
"""

import asyncio
import pickle
import threading
from collections import deque
from collections.abc import Callable, Coroutine, Hashable, Iterable, Sequence
from concurrent.futures import Future
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

import cloudpickle
import loky
from cachetools import LRUCache

from pmdft_core.cache import DEFAULT_SIZE_LIMIT, Cache
from pmdft_core.workers import Workers, pack

from .in_place import Solve as Solve
from .in_place import make_frame, make_timed_frame
from .lane import Lane, preload
from .projector import Projector, Reel, Take

_BACKGROUND_NICENESS = 5  # a quarter of a contested core: sliders come first, and curves still advance
_MOST_WORKERS_PER_VISITOR = 4
_SECONDS_UNTIL_QUIET = 0.1  # longer than the gaps between the solves of one drawing
_FIRST_SLICE, _SLICE_GROWTH = 1.0, 1.5  # s of a frame for a file, after which its worker may turn to other work
_RUN = 10  # neighbouring frames, which are the cheapest in one go
_RECENT_BYTES = 16 * 2**20
_BYTES_OF_ANY_RESULT = 2**16  # so that at most 256 are kept

_open_cache = cache(Cache)
Result = TypeVar("Result")


@dataclass
class _Flight:
    """A call that is queued or running, and how many are waiting for it."""

    future: Future[bytes]
    waiters: int = 0


def _call_cached(directory: Path | None, size_limit: int, function: Callable, args: tuple, kwargs: dict) -> Any:
    """Return a function's result through the disk cache, in a worker."""
    return _open_cache(directory, size_limit).call(function, *args, **kwargs)


def _call_and_pickle(function: Callable, *args: Any) -> bytes:
    return cloudpickle.dumps(function(*args))


async def together(jobs: Iterable[Coroutine]) -> None:
    """Run coroutines at once. The first that fails cancels the others, and its error is raised as it was."""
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
    """The page's workers, usable from any event loop. Results are kept pickled, so no two visitors share an array."""

    def __init__(self, cache_directory: Path | None = None, cache_size: int | None = None) -> None:
        self._cached = partial(_call_cached, cache_directory, DEFAULT_SIZE_LIMIT if cache_size is None else cache_size)
        share = self.share = min(loky.cpu_count(), _MOST_WORKERS_PER_VISITOR)
        self.foreground, self.background = Lane(share), Lane(share, _BACKGROUND_NICENESS)
        self.projector = Projector(self._make_frame, share, self._is_quiet)
        self._waiters, self._last_waited = 0, 0.0
        self._lock = threading.Lock()
        self._flights: dict[tuple[Hashable, bool], _Flight] = {}
        self._recent: LRUCache = LRUCache(_RECENT_BYTES, lambda payload: max(len(payload), _BYTES_OF_ANY_RESULT))

    async def solve(
        self, function: Callable, args: tuple, kwargs: dict[str, Any], *, visitor: Hashable, background: bool = False
    ) -> Any:
        """Return a solver's result: a recent one, that of an equal call under way, or a worker's."""
        key: Hashable
        key = call = pack(_call_and_pickle, self._cached, function, args, kwargs)
        with suppress(TypeError):  # the function itself says best what is wrong with its arguments
            key = Cache.key(function, *args, **kwargs)
        with self._lock:
            if payload := self._recent.get(key):
                return pickle.loads(payload)
            # An abandoned call that had started stays in flight, for whoever asks again.
            self._flights = {name: one for name, one in self._flights.items() if one.waiters or not one.future.done()}
            # Lanes share no flights: a slider must not wait in the background's queue.
            flight = self._flights.get((key, background))
            if flight is None:
                lane = self.background if background else self.foreground
                flight = self._flights[key, background] = _Flight(lane.submit(call, visitor))
            flight.waiters += 1
        try:
            payload = await self._waiting_for(asyncio.shield(asyncio.wrap_future(flight.future)))
        finally:
            with self._lock:
                flight.waiters -= 1
                if not flight.waiters:
                    flight.future.cancel()
        with self._lock, suppress(ValueError):  # too large to keep
            self._recent[key] = payload
        return pickle.loads(payload)

    async def run(self, function: Callable, args: tuple, *, background: bool = False) -> Any:
        """Have a worker call a function, past every cache and ahead of the waiting solves."""
        lane = self.background if background else self.foreground
        future = lane.submit(pack(function, *args), visitor=function, urgent=True)
        return await self._waiting_for(asyncio.wrap_future(future))

    async def make_frames(self, reel: Reel, stops: Sequence[int], take: Callable[[int, Any, float], None]) -> None:
        """Make the whole frames of these stops, for a saved file: one at a time while others are waiting or dragging.

        `take` gets a stop, its frame and its processor time so far in s, and may raise to end all.
        A slow frame is None at first, and comes again.
        """
        length = min(_RUN, len(stops) // (4 * self.share) + 1)
        runs = deque(stops[n : n + length] for n in range(0, len(stops), length))

        async def make_whole(stop: int) -> None:
            frame, spent, limit = None, 0.0, _FIRST_SLICE
            while frame is None:
                call = pack(make_timed_frame, self._cached, reel, Take(stop, True, limit))
                frame, seconds = await asyncio.wrap_future(self.background.submit(call, visitor=reel.key))
                spent, limit = spent + seconds, _SLICE_GROWTH * limit
                take(stop, frame, spent)

        async def work(gives_way: bool) -> None:
            while runs:
                if gives_way and (self.projector.moving_hands or not self._is_quiet()):
                    await asyncio.sleep(_SECONDS_UNTIL_QUIET)
                    continue
                for stop in runs.popleft():
                    await make_whole(stop)

        await together(work(gives_way=n > 0) for n in range(self.share))

    def prepare_for_reels(self, module: str) -> None:
        """Have the workers that make frames import this module, so that the first frames do not wait for that."""
        for _ in range(self.share):
            self.background.submit(pack(preload, module), visitor=None)

    def close(self) -> None:
        self.foreground.close()
        self.background.close()

    async def _waiting_for(self, reply: asyncio.Future) -> Any:
        """Await a reply, and count meanwhile as someone to whom work ahead must give way."""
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
        return self.background.submit(pack(make_frame, self._cached, reel, take), visitor=reel.key)


_pool: Pool | None = None
_starting = threading.Lock()


def start(cache_directory: Path | None = None, cache_size: int | None = None) -> Pool:
    """Start this process's workers, unless they already run. `solve` does so by itself, with the default cache."""
    global _pool
    with _starting:
        if _pool is None:
            _pool = Pool(cache_directory, cache_size)
            # At exit loky waits for running calls, before `atexit` has its turn. Only this private hook comes sooner.
            threading._register_atexit(_pool.close)  # type: ignore[attr-defined]
    return _pool


async def solve(
    function: Callable[..., Result], *args: Any, background: bool = False, visitor: Hashable = None, **kwargs: Any
) -> Result:
    """Return a solver function's result, from the cache or from that visitor's share of the workers.

    `background` marks long work that must not delay sliders.
    """
    return await start().solve(function, args, kwargs, visitor=visitor, background=background)


async def run(function: Callable[..., Result], *args: Any, background: bool = False) -> Result:
    """Run a short call in a worker, ahead of the queue. It is not cached, so its data never reach the disk."""
    return await start().run(function, args, background=background)


def crowd() -> int:
    """Return how many visitors are waiting for quick solves."""
    return _pool.foreground.visitors if _pool else 0
