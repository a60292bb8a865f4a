"""Carries commands out in the order in which they were sent."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable

from .messenger import Jobs, RequestId

_MOST_VIEWS = 100
_MOST_WAITING = 64
_SECONDS_FOR_A_STRAGGLER = 2.0  # after which it counts as lost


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
