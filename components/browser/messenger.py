"""A dashboard's line to the browser, and the tasks that work on its requests."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import NamedTuple


class RequestId(NamedTuple):
    view: str  # which of the dashboard's views sent it
    id: int  # each view numbers its requests from 1


class Messenger:
    """Sends messages to all of a dashboard's views. Each view picks out the replies to its own requests."""

    def __init__(self, send: Callable[[dict], None]) -> None:
        self.send = send
        self._awaited: dict[RequestId, asyncio.Future[bytes]] = {}

    def reply(self, request: RequestId, **content: object) -> None:
        self.send(request._asdict() | content)

    async def ask(self, request: RequestId, **content: object) -> bytes:
        """Reply, and return what the browser then passes to `hear`."""
        self._awaited[request] = asyncio.get_running_loop().create_future()
        self.reply(request, **content)
        try:
            return await self._awaited[request]
        finally:
            del self._awaited[request]

    def hear(self, request: RequestId, content: bytes = b"") -> None:
        if (answer := self._awaited.get(request)) and not answer.done():
            answer.set_result(content)


class Jobs:
    """Tasks by name, with at most one of each name."""

    def __init__(self) -> None:
        self._tasks: dict[str, asyncio.Task] = {}

    def running(self, job: str) -> asyncio.Task | None:
        return task if (task := self._tasks.get(job)) and not task.done() else None

    def start(self, job: str, work: Callable[..., Coroutine], *args: object) -> None:
        """Start `work(*args)`, and cancel the task that had this name."""
        self.stop(job)
        task = self._tasks[job] = asyncio.create_task(work(*args))
        task.add_done_callback(lambda _: self._tasks.get(job) is task and self._tasks.pop(job))

    def stop(self, job: str) -> None:
        if task := self._tasks.pop(job, None):
            task.cancel()

    def close(self) -> None:
        """Cancel them all, from any thread."""
        for task in list(self._tasks.values()):
            if not task.get_loop().is_closed():
                task.get_loop().call_soon_threadsafe(task.cancel)
