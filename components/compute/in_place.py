"""A worker makes a reel's frame by itself, solving each part from the nearest state that it has solved before."""

import asyncio
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Hashable
from copy import copy
from functools import cache
from time import monotonic, process_time
from typing import Any

from pmdft_core import NoSolutionError, ParameterError
from pmdft_core.functionals import as_functional

from .projector import Reel, Take

Solve = Callable[..., Awaitable[Any]]  # called as `solve(function, electrolyte, functional, ..., background=False)`

_BYTES_OF_CONTINUATIONS = 70e6
_BYTES_OF_RESULTS = 24e6
_BYTES_OF_ANY_RESULT = 1e4
_MOST_REELS = 64
_MOST_CONTINUATIONS_OF_A_REEL = 6
_NEAR = 1 / 8  # of the track


class _OutOfTime(Exception):
    pass


class _Bench:
    """What a worker keeps from one frame to the next."""

    def __init__(self) -> None:
        from pmdft_core.solve.continuation import Continuations  # here, so that the server does not load the solver

        self.continuations = Continuations(_BYTES_OF_CONTINUATIONS)
        self._ends: OrderedDict[str, list[int]] = OrderedDict()  # by reel, the stop at which each continuation stands
        self.results: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()  # or refusals, with their bytes
        self._bytes = 0.0

    def continuation_to(self, reel: Reel, stop: int) -> Hashable:
        """Name the continuation that ends nearest to this stop. Places far apart on the track get one each."""
        ends = self._ends[reel.key] = self._ends.pop(reel.key, [stop])
        if len(self._ends) > _MOST_REELS:
            self._ends.popitem(last=False)
        distance, nearest = min((abs(end - stop), n) for n, end in enumerate(ends))
        if distance > _NEAR * reel.stops and len(ends) < _MOST_CONTINUATIONS_OF_A_REEL:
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
    """Return the frame, or None if the time ran out: the next try then goes on from there.

    `cached` calls a solver function through the disk cache.
    """
    bench, began = _bench(), monotonic()
    name, has_solved = bench.continuation_to(reel, take.stop), False

    async def solve(
        function: Callable, salt: Any, functional: Any, *rest: Any, background: bool = False, **kwargs: Any
    ) -> Any:
        nonlocal has_solved
        args, fingerprint = (salt, functional, *rest), as_functional(functional).fingerprint
        call = function, salt, fingerprint, rest, tuple(kwargs.items())
        if call not in bench.results:
            if has_solved and monotonic() - began > take.seconds:
                raise _OutOfTime
            has_solved = True
            try:
                if background:  # a long curve starts cold, so it is the same however the slider came to it
                    bench.remember(call, cached(function, args, kwargs))
                else:
                    bench.remember(call, bench.continuations.call((name, fingerprint), function, *args, **kwargs))
            except (ParameterError, NoSolutionError) as refusal:
                bench.remember(call, copy(refusal))  # without its traceback, which holds the solver's arrays
        bench.results.move_to_end(call)
        if isinstance(result := bench.results[call][0], Exception):
            raise copy(result)
        return result

    try:
        return asyncio.run(reel.make(solve, take.stop, take.whole))
    except _OutOfTime:
        return None


def make_timed_frame(cached: Callable[..., Any], reel: Reel, take: Take) -> tuple[Any, float]:
    """Return the frame and its processor time in s, which others' work does not lengthen."""
    began = process_time()
    return make_frame(cached, reel, take), process_time() - began
