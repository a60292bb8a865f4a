"""Pages and animations that visitors have asked for. A server makes one at a time, in the order of asking."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace
from time import monotonic
from typing import Any

from pmdft_core import ParameterError

from ...wording import sentence
from ..choices import Choices
from ..ordering import Request
from .animation import make_animation
from .page import make_page

log = logging.getLogger(__name__)

NOT_MADE = "The file could not be made, because of a fault in the program."
_KINDS: dict[str, tuple[Callable, str]] = {"html": (make_page, "text/html"), "gif": (make_animation, "image/gif")}
_SECONDS_BETWEEN_REPORTS = 0.2
_PIECE_BYTES = 2**20  # on a slow network, anything else that the visitor waits for queues behind one
_SECONDS_PER_PIECE = 120

_line: list[object] = []  # of the whole process, whichever event loop each visitor is on


@asynccontextmanager
async def _turn(waiting: Callable[[int], None]) -> AsyncIterator[None]:
    """`waiting` hears how many are ahead, whenever that changes."""
    _line.append(ticket := object())
    try:
        told = 0
        while ahead := _line.index(ticket):
            if ahead != told:
                waiting(told := ahead)
            await asyncio.sleep(_SECONDS_BETWEEN_REPORTS)
        yield
    finally:
        _line.remove(ticket)


class Orders:
    """Of one dashboard, which has one at a time."""

    def __init__(self, reply: Callable[..., None]) -> None:
        self._reply = reply
        self._open: tuple[Request, asyncio.Task, asyncio.Event] | None = None

    def place(self, request: Request, order: Mapping[str, Any] | None, choices: Choices) -> None:
        """It cancels the last. No order does only that."""
        if self._open:
            self._reply(self._open[0], failure="Cancelled.")
        self.close()
        if order is not None:
            received = asyncio.Event()
            self._open = request, asyncio.create_task(self._fill(request, order, choices, received)), received

    def hear(self, request: Request) -> None:
        """That the browser has got the last piece of that order's file."""
        if self._open and self._open[0] == request:
            self._open[2].set()

    def close(self) -> None:
        """From any thread."""
        last, self._open = self._open, None
        if last and not (loop := last[1].get_loop()).is_closed():
            loop.call_soon_threadsafe(last[1].cancel)

    async def _fill(
        self, request: Request, order: Mapping[str, Any], choices: Choices, received: asyncio.Event
    ) -> None:
        reported = 0.0, ""

        def report(share: float | None, doing: str) -> None:
            nonlocal reported
            if monotonic() - reported[0] > _SECONDS_BETWEEN_REPORTS or doing != reported[1]:
                reported = monotonic(), doing
                self._reply(request, more=True, share=share, doing=doing)

        try:
            make, media_type = _KINDS[order["type"]]
            if "plot" in order:
                choices = replace(choices, state=choices.state.updated({"plot": order["plot"]})[0])
            async with _turn(lambda ahead: report(None, f"Waiting for its turn: it is number {ahead + 1} in line")):
                report(0, "Solving")
                made = await make(choices, order.get("sliders"), None, report)
            for start in range(0, len(made.content), _PIECE_BYTES):
                received.clear()
                piece = made.content[start : start + _PIECE_BYTES]
                self._reply(request, more=True, share=start / len(made.content), doing="Sending", content=piece)
                await asyncio.wait_for(received.wait(), _SECONDS_PER_PIECE)
            state = choices.state
            name = state.lesson if state.lesson and order["type"] == "html" else state.plot or state.tab
            outcome = {"name": f"pmdft-{name}.{order['type']}", "media_type": media_type, "summary": made.summary}
        except ParameterError as error:
            outcome = {"failure": sentence(str(error))}
        except TimeoutError:
            outcome = {"failure": f"The file stopped on its way for {_SECONDS_PER_PIECE} s. Try again."}
        except Exception as error:
            log.error("could not save ?%s: %.200r", choices.state.query(), error, exc_info=True)
            outcome = {"failure": NOT_MADE}
        if self._open and self._open[0] == request:
            self._open = None
            self._reply(request, **outcome)
