import asyncio
from functools import wraps

from benchmarks.load.connection import PATIENCE


def asynchronous(test):
    """Runs a coroutine as a test that fails rather than hangs."""
    return wraps(test)(lambda **fixtures: asyncio.run(asyncio.wait_for(test(**fixtures), PATIENCE)))


async def until(condition):
    while not condition():
        await asyncio.sleep(0.02)
