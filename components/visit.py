"""One visitor's conversation with the server: commands in, drawings and downloads out. It knows no toolkit."""

import asyncio
import json
import logging
from collections import deque
from collections.abc import Callable, Coroutine
from contextlib import aclosing
from typing import Any

from .choices import Choices
from .downloads import MEDIA_TYPES, download, lesson_menu
from .frames import Frame, frames, refused
from .tabs.solving import INTERNAL_FAULT
from .wire import FrameEncoder, encode

log = logging.getLogger(__name__)

_MOST_WAITING = 32
_SECONDS_OF_GRACE = 1.5  # for a solve whose state has been left
_NOT_UNDERSTOOD = "The server could not carry out that request. Reload the page if this happens again."


class Visit:
    """The latest choices win: a quick solve under way is drawn first, so that plots follow a drag; long work stops."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self._encoder = FrameEncoder()
        self._choices = Choices()
        self._answering = 0  # the id of the request that `_choices` includes last
        self._notices: list[str] = []
        self._waiting: deque[str] = deque(maxlen=_MOST_WAITING)
        self._outdated = False
        self._frame: Frame | None = None  # the last that the drawing under way has sent
        self._deadline: asyncio.Timeout | None = None  # of that drawing
        self._tasks: dict[str, asyncio.Task] = {}

    def receive(self, request: str) -> None:
        self._waiting.append(request)
        self._run("listening", self._listen)

    def close(self) -> None:
        for task in self._tasks.values():
            task.cancel()

    def _run(self, job: str, work: Callable[[], Coroutine]) -> None:
        """Unless that job is running already."""
        if job not in self._tasks or self._tasks[job].done():
            self._tasks[job] = asyncio.create_task(work())

    async def _listen(self) -> None:
        while self._waiting:
            number = self._answering
            try:
                request = json.loads(self._waiting.popleft())
                number, command, value = int(request["id"]), request["command"], request.get("value")
                if self._answer_aside(number, command, value):
                    continue
                self._choices, notices = await self._choices.after(command, value)
            except Exception as error:
                log.warning("refused a request: %.200r", error)
                notices = [_NOT_UNDERSTOOD]
            self._answering, self._notices = number, [*self._notices, *notices]
            self._redraw()

    def _answer_aside(self, number: int, command: str, value: Any) -> bool:
        """Whether the command is one that changes nothing."""
        if command == "lessons":
            self._send(encode({"id": number, "menu": lesson_menu()}))
        elif command == "export":
            if value not in MEDIA_TYPES:
                raise ValueError("no such export")
            self._run(f"exporting {value}", lambda: self._export(number, value))
        return command in ("lessons", "export")

    def _redraw(self) -> None:
        self._outdated = True
        if self._deadline and self._deadline.when() is None:
            long_work = self._frame is not None
            self._deadline.reschedule(asyncio.get_running_loop().time() + (0 if long_work else _SECONDS_OF_GRACE))
        self._run("drawing", self._draw)

    async def _draw(self) -> None:
        while self._outdated:
            self._outdated, self._frame = False, None
            choices, number = self._choices, self._answering
            try:
                async with (
                    asyncio.timeout(None) as self._deadline,
                    aclosing(frames(choices.state, choices.upload)) as sequence,
                ):
                    async for frame in sequence:
                        self._show(frame, choices, number)
                        if self._outdated:
                            break
            except Exception as error:
                if not (self._outdated and isinstance(error, TimeoutError)):
                    log.error("could not draw ?%s: %r", choices.state.query(), error, exc_info=True)
                    self._show(refused(choices.state, INTERNAL_FAULT), choices, number)
            finally:
                self._deadline = None

    def _show(self, frame: Frame, choices: Choices, number: int) -> None:
        self._send(self._encoder.encode(frame, {"id": number, "notices": self._notices, **choices.panels()}))
        self._frame, self._notices = frame, []

    async def _export(self, number: int, file_type: str) -> None:
        """A file holds whole curves, so it waits for those that still grow."""
        while file_type != "python" and (drawing := self._tasks.get("drawing")) and not drawing.done():
            await asyncio.wait([drawing])
        try:
            frame = self._frame or refused(self._choices.state, "Nothing has been drawn yet.")
            state = self._choices.state if file_type == "python" else frame.state
            self._send(
                encode({"id": number, "download": await asyncio.to_thread(download, file_type, state, frame.plots)})
            )
        except Exception as error:
            log.error("could not export ?%s: %r", self._choices.state.query(), error, exc_info=True)
            self._send(
                encode({"id": number, "failure": "The file could not be made, because of a fault in the program."})
            )
