import asyncio
from contextlib import ExitStack
from functools import wraps
from unittest.mock import patch

from tornado.websocket import websocket_connect

from tests.support.connection import PATIENCE


def asynchronous(test):
    """Runs a coroutine as a test that fails rather than hangs, and closes the websockets that it leaves open."""

    async def run(**fixtures):
        async def connect(*args, **kwargs):
            socket = await websocket_connect(*args, **kwargs)
            sockets.callback(socket.close)
            return socket

        with ExitStack() as sockets, patch("tests.support.connection.websocket_connect", connect):
            await asyncio.wait_for(test(**fixtures), PATIENCE)

    return wraps(test)(lambda **fixtures: asyncio.run(run(**fixtures)))


async def until(condition):
    while not condition():
        await asyncio.sleep(0.02)
