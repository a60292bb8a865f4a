"""A worker makes a reel's frame by itself, solving each part from the nearest state that it has solved before."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from copy import copy
from functools import cache, partial
from time import monotonic, process_time
from typing import Any

from pmdft_core import NoSolutionError, ParameterError

from .projector import Reel, Take

_BYTES_OF_PATHS = 70e6
_BYTES_OF_RESULTS = 24e6
_BYTES_OF_ANY_RESULT = 1e4
_MOST_REELS = 64
_MOST_PATHS_OF_A_REEL = 6
_NEAR = 1 / 8  # of the track

solver: ContextVar[Callable[..., Any] | None] = ContextVar("solver", default=None)  # set only in a worker


class _OutOfTime(Exception):
    pass


class _Bench:
    """What a worker keeps from one frame to the next."""

    def __init__(self) -> None:
        from pmdft_core.solve.continuation import Continuations  # here, so that the server does not load the solver

        self.paths = Continuations(_BYTES_OF_PATHS)
        self._ends: OrderedDict[str, list[int]] = OrderedDict()  # by reel, the stop at which each of its paths stands
        self.results: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()  # or refusals, with their bytes
        self._bytes = 0.0

    def path_to(self, reel: Reel, stop: int) -> Hashable:
        """Work goes to and fro between several places on the track, and each gets a path of its own."""
        ends = self._ends[reel.key] = self._ends.pop(reel.key, [stop])
        if len(self._ends) > _MOST_REELS:
            self._ends.popitem(last=False)
        distance, nearest = min((abs(end - stop), n) for n, end in enumerate(ends))
        if distance > _NEAR * reel.stops and len(ends) < _MOST_PATHS_OF_A_REEL:
            nearest = len(ends)
        ends[nearest : nearest + 1] = [stop]
        return reel.key, nearest

    def remember(self, call: Hashable, result: object) -> None:
        size = _BYTES_OF_ANY_RESULT + sum(getattr(each, "nbytes", 0) for each in vars(result).values())
        while self.results and self._bytes + size > _BYTES_OF_RESULTS:
            self._bytes -= self.results.popitem(last=False)[1][1]
        self.results[call] = result, size
        self._bytes += size


_bench = cache(_Bench)


def make_frame(cached: Callable[..., Any], reel: Reel, take: Take) -> Any:
    """None if the time was too short; the next try goes on from there. `cached` calls through the disk cache."""
    bench, began = _bench(), monotonic()
    path, has_solved = bench.path_to(reel, take.stop), False

    def solve(function: Callable, args: tuple, kwargs: dict[str, Any], background: bool) -> Any:
        nonlocal has_solved
        call = function, args, tuple(kwargs.items())
        if call not in bench.results:
            if has_solved and monotonic() - began > take.seconds:
                raise _OutOfTime
            has_solved = True
            # A long curve has a path of its own, so it is the same however the slider came to it.
            along = partial(bench.paths.call, (path, args[1]), function, *args, **kwargs)
            try:
                bench.remember(call, cached(function, args, kwargs) if background else along())
            except (ParameterError, NoSolutionError) as refusal:
                bench.remember(call, copy(refusal))  # without the solver's frames
        bench.results.move_to_end(call)
        if isinstance(result := bench.results[call][0], Exception):
            raise copy(result)
        return result

    token = solver.set(solve)
    try:
        return asyncio.run(reel.make(take.stop, take.whole))
    except _OutOfTime:
        return None
    finally:
        solver.reset(token)


def make_timed_frame(cached: Callable[..., Any], reel: Reel, take: Take) -> tuple[Any, float]:
    """With the seconds of the processor that it took, which others' work does not lengthen."""
    began = process_time()
    return make_frame(cached, reel, take), process_time() - began
