import asyncio

import pytest

from components import compute
from components.state import State
from components.views.frames import frames


@pytest.fixture
def page(monkeypatch):
    """The state of a link and the plots that the page ends up showing for it, solved in this process."""

    async def solve(function, *args, background=False, **kwargs):
        return function(*args, **kwargs)

    async def last_frame(state, upload):
        return [frame async for frame in frames(state, upload)][-1]

    def show(query, upload=None):
        state, notices = State.from_query(query)
        assert not notices
        return state, asyncio.run(last_frame(state, upload)).plots

    monkeypatch.setattr(compute, "solve", solve)
    return show
