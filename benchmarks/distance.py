"""A server on loopback, made to seem far away."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from urllib.parse import urlsplit


@asynccontextmanager
async def at_a_distance(url: str, round_trip: float) -> AsyncIterator[str]:
    """The address of a relay that holds back all bytes for half of `round_trip`, in s."""
    loop, target = asyncio.get_running_loop(), urlsplit(url)

    async def carry(source: asyncio.StreamReader, sink: asyncio.StreamWriter) -> None:
        def deliver(piece: bytes) -> None:
            if not sink.is_closing():
                sink.write(piece)

        with suppress(ConnectionError):
            while piece := await source.read(2**20):
                loop.call_later(round_trip / 2, deliver, piece)
        loop.call_later(round_trip / 2, sink.close)

    async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection(target.hostname, target.port)
        with suppress(asyncio.CancelledError):  # when the benchmark ends
            await asyncio.gather(carry(reader, far_writer), carry(far_reader, writer))

    server = await asyncio.start_server(relay, "127.0.0.1", 0)
    try:
        yield url.replace(target.netloc, f"127.0.0.1:{server.sockets[0].getsockname()[1]}")
    finally:
        server.close()
