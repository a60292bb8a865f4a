"""A worker makes a reel's frame by itself, solving each part from the nearest state that it has solved before."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from copy import copy
from functools import cache
from time import monotonic, process_time
from typing import Any

from cachetools import LRUCache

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


def _bytes_of(result: object) -> float:
    arrays = sum(getattr(each, "nbytes", 0) for each in vars(result).values())
    return min(_BYTES_OF_ANY_RESULT + arrays, _BYTES_OF_RESULTS)  # even a larger one is kept, until the next comes


# What a worker keeps from one frame to the next.
_results: LRUCache[Hashable, Any] = LRUCache(_BYTES_OF_RESULTS, _bytes_of)  # or refusals
_ends: LRUCache[str, list[int]] = LRUCache(_MOST_REELS)  # by reel, the stop at which each continuation stands


@cache
def _continuations() -> Any:
    from pmdft_core.solve.continuation import Continuations  # here, so that the server does not load the solver

    return Continuations(_BYTES_OF_CONTINUATIONS)


def _continuation_to(reel: Reel, stop: int) -> Hashable:
    """Name the continuation that ends nearest to this stop. Places far apart on the track get one each."""
    ends = _ends.setdefault(reel.key, [stop])
    distance, nearest = min((abs(end - stop), n) for n, end in enumerate(ends))
    if distance > _NEAR * reel.stops and len(ends) < _MOST_CONTINUATIONS_OF_A_REEL:
        nearest = len(ends)
    ends[nearest : nearest + 1] = [stop]
    return reel.key, nearest


def make_frame(cached: Callable[..., Any], reel: Reel, take: Take) -> Any:
    """Return the frame, or None if the time ran out: the next try then goes on from there.

    `cached` calls a solver function through the disk cache.
    """
    continuations, name = _continuations(), _continuation_to(reel, take.stop)
    began, has_solved = monotonic(), False

    async def solve(
        function: Callable, salt: Any, functional: Any, *rest: Any, background: bool = False, **kwargs: Any
    ) -> Any:
        nonlocal has_solved
        args, fingerprint = (salt, functional, *rest), as_functional(functional).fingerprint
        call = function, salt, fingerprint, rest, tuple(kwargs.items())
        if call not in _results:
            if has_solved and monotonic() - began > take.seconds:
                raise _OutOfTime
            has_solved = True
            try:
                if background:  # a long curve starts cold, so it is the same however the slider came to it
                    _results[call] = cached(function, args, kwargs)
                else:
                    _results[call] = continuations.call((name, fingerprint), function, *args, **kwargs)
            except (ParameterError, NoSolutionError) as refusal:
                _results[call] = copy(refusal)  # without its traceback, which holds the solver's arrays
        if isinstance(result := _results[call], Exception):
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
