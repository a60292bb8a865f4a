"""A dashboard's line to the browser: its requests in the order of sending, the tasks for them, and the replies."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine
from typing import NamedTuple

_MOST_VIEWS = 100
_MOST_WAITING = 64
_SECONDS_FOR_A_STRAGGLER = 2.0  # after which it counts as lost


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


class InOrder:
    """Sorts each view's commands by their numbers. From 1.11 on, Panel lets one overtake another now and then."""

    def __init__(self) -> None:
        self._done: dict[str, int] = {}  # by view, the highest number so far
        self.waiting: dict[RequestId, Callable[[], None]] = {}

    def run(self, request: RequestId, command: Callable[[], None]) -> None:
        """Run the command now, or once those before it have run."""
        view, number = request
        self.waiting[request] = command
        self._release(view, number if len(self.waiting) > _MOST_WAITING else 0)
        if request in self.waiting:
            asyncio.get_running_loop().call_later(_SECONDS_FOR_A_STRAGGLER, self._release, view, number)

    def _release(self, view: str, overdue: int) -> None:
        for request in sorted(each for each in list(self.waiting) if each.view == view):
            if request.id > max(self._done.get(view, 0) + 1, overdue):
                return
            self._done = with_request(self._done, request)
            if command := self.waiting.pop(request, None):  # another thread may have closed the visit
                command()


class Backlog(deque[Callable[[], Awaitable[None] | None]]):
    """A command that has to be awaited, and those that it holds back."""

    def add(self, command: Callable[[], Awaitable[None] | None], jobs: Jobs) -> None:
        self.append(command)
        if not jobs.running("catching up"):
            jobs.start("catching up", self._catch_up)

    async def _catch_up(self) -> None:
        try:
            while self:
                if slow := self[0]():
                    await slow
                self.popleft()
        finally:
            self.clear()


def with_request(highest: dict[str, int], request: RequestId) -> dict[str, int]:
    """Return each view's highest number, with this request's. The views that have been silent longest are dropped."""
    others = [each for each in highest.items() if each[0] != request.view][-_MOST_VIEWS:]
    return dict(others) | {request.view: max(highest.get(request.view, 0), request.id)}
