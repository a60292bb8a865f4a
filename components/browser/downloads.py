"""Makes the files that a visitor asks for: exports, saved pages, animations and a lesson's answers."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

from pmdft_core import ParameterError

from .. import compute
from ..export.downloads import download
from ..views.frames import refused
from ..wording import sentence
from .choices import Choices
from .current import Current
from .display import Display
from .messenger import Jobs, Messenger, RequestId
from .saving.animation import make_animation
from .saving.page import make_page

log = logging.getLogger(__name__)

_KINDS: dict[str, tuple[Callable, str]] = {"html": (make_page, "text/html"), "gif": (make_animation, "image/gif")}
_SECONDS_BETWEEN_REPORTS = 0.2
_PIECE_BYTES = 2**20  # on a slow network, anything else that the visitor waits for queues behind one
_SECONDS_PER_PIECE = 120

_line: list[object] = []  # of the whole process, whichever event loop each visitor is on


@asynccontextmanager
async def _turn(waiting: Callable[[int], None]) -> AsyncIterator[None]:
    """Let one visitor at a time make a page or an animation. `waiting` hears how many are ahead, when that changes."""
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


class Downloads:
    def __init__(self, messenger: Messenger, jobs: Jobs, current: Current, display: Display) -> None:
        self._messenger, self._jobs, self._current, self._display = messenger, jobs, current, display
        self._last_order = RequestId("", 0)

    def export(self, request: RequestId, file_type: str) -> None:
        if self._jobs.running(job := f"exporting {file_type}"):
            self._messenger.reply(request, failure="Another export is under way. Try again in a moment.")
        else:
            self._jobs.start(job, self._answer, request, self._exported, file_type)

    def hand_in(self, request: RequestId) -> None:
        self._jobs.start("collecting answers", self._answer, request, _answer_sheet, self._current.choices)

    def save(self, request: RequestId, order: Mapping[str, Any] | None) -> None:
        """Cancel the page or animation under way, and start this one, if there is an order."""
        if self._jobs.running("saving"):
            self._jobs.stop("saving")
            self._messenger.reply(self._last_order, failure="Cancelled.")
        if order is not None:
            self._last_order = request
            self._jobs.start("saving", self._answer, request, self._saved, request, order, self._current.choices)

    async def _answer(self, request: RequestId, work: Callable[..., Awaitable[dict]], *args: object) -> None:
        reply = partial(self._messenger.reply, request)
        try:
            reply(**await work(*args))
        except ParameterError as error:
            reply(failure=sentence(str(error)))
        except TimeoutError:
            reply(failure=f"The file stopped on its way for {_SECONDS_PER_PIECE} s. Try again.")
        except Exception as error:
            log.error("could not make a file of ?%s: %.200r", self._current.choices.state.query(), error, exc_info=True)
            reply(failure="The file could not be made, because of a fault in the program.")

    async def _exported(self, file_type: str) -> dict[str, Any]:
        needs_curves = file_type != "python"
        frame = await self._display.whole_frame() if needs_curves else refused(self._current.choices.state, "")
        return {"download": await asyncio.to_thread(download, file_type, frame, self._current.choices.upload)}

    async def _saved(self, request: RequestId, order: Mapping[str, Any], choices: Choices) -> dict[str, Any]:
        """Make a page or an animation, send it in pieces, and return the last reply."""
        reported = 0.0, ""

        def report(share: float | None, doing: str) -> None:
            nonlocal reported
            if monotonic() - reported[0] > _SECONDS_BETWEEN_REPORTS or doing != reported[1]:
                reported = monotonic(), doing
                self._messenger.reply(request, more=True, share=share, doing=doing)

        make, media_type = _KINDS[order["type"]]
        state = choices.state.updated({"plot": order["plot"]})[0] if "plot" in order else choices.state
        async with _turn(lambda ahead: report(None, f"Waiting for its turn: it is number {ahead + 1} in line")):
            report(0, "Solving")
            content, summary = await make(replace(choices, state=state), order.get("sliders"), None, report)
        for start in range(0, len(content), _PIECE_BYTES):
            piece, share = content[start : start + _PIECE_BYTES], start / len(content)
            async with asyncio.timeout(_SECONDS_PER_PIECE):
                await self._messenger.ask(request, more=True, share=share, doing="Sending", content=piece)
        name = state.lesson if state.lesson and order["type"] == "html" else state.plot or state.tab
        return {"name": f"pmdft-{name}.{order['type']}", "media_type": media_type, "summary": summary}


async def _answer_sheet(choices: Choices) -> dict[str, Any]:
    return {"sheet": choices.lesson and await choices.lesson.answer_sheet(compute.solve, choices.state)}
