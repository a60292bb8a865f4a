import asyncio
from copy import copy
from functools import cache

import pytest

from components import compute
from components.state import State
from components.views.frames import frames
from pmdft_core import NoSolutionError


@cache
def _remembered(function, args, options):
    """A refusal too, which often takes the longest."""
    try:
        return function(*args, **dict(options))
    except NoSolutionError as refusal:
        return refusal.with_traceback(None)


@pytest.fixture(autouse=True)
def solves(monkeypatch):
    """Solves in this process, and lists the calls as (function's name, functional)."""
    calls = []

    async def solve(function, *args, background=False, visitor=None, **options):
        await asyncio.sleep(0)
        calls.append((function.__name__, args[1]))
        outcome = _remembered(function, args, tuple(options.items()))
        if isinstance(outcome, NoSolutionError):
            raise copy(outcome)
        return outcome

    async def run(function, *args, background=False):
        return function(*args)

    monkeypatch.setattr(compute, "solve", solve)
    monkeypatch.setattr(compute, "run", run)
    return calls


@pytest.fixture
def draw():
    """The finished frame for a link or a state, and its plots by id."""

    def last_frame(state, upload=None):
        if isinstance(state, str):
            state, notices = State.from_query(state)
            assert notices == []

        async def collect():
            return [frame async for frame in frames(state, upload)][-1]

        frame = asyncio.run(collect())
        return frame, {plot.id: plot for plot in frame.plots}

    return last_frame
