"""Commands in the order in which they were sent. From 1.11 on, Panel lets one overtake another now and then."""

import asyncio
from collections.abc import Callable

Request = tuple[str, int]  # the view that sent it, and its number there

MOST_VIEWS = 100
_MOST_WAITING = 64
_SECONDS_FOR_A_STRAGGLER = 2.0  # after which it counts as lost


class InOrder:
    """Each view numbers its commands from 1."""

    def __init__(self) -> None:
        self._done: dict[str, int] = {}  # by view, the highest number so far
        self._waiting: list[tuple[str, int, Callable[[], None]]] = []

    def run(self, view: str, number: int, command: Callable[[], None]) -> None:
        """Now, or once those before it have run."""
        self._waiting = sorted([*self._waiting, (view, number, command)], key=lambda each: each[1])
        self._release(view, number if len(self._waiting) > _MOST_WAITING else 0)
        if number > self._done.get(view, 0):
            asyncio.get_running_loop().call_later(_SECONDS_FOR_A_STRAGGLER, self._release, view, number)

    def clear(self) -> None:
        self._waiting = []

    def _release(self, view: str, overdue: int) -> None:
        for entry in [each for each in self._waiting if each[0] == view]:
            _, number, command = entry
            if number > max(self._done.get(view, 0) + 1, overdue):
                return
            self._waiting = [each for each in self._waiting if each is not entry]
            done = max(self._done.pop(view, 0), number)
            self._done = dict(list(self._done.items())[-MOST_VIEWS:]) | {view: done}
            command()
