"""One visitor's conversation with the server: commands in, drawings and downloads out. It knows no toolkit."""

import asyncio
import base64
import json
import logging
from collections.abc import Callable, Coroutine
from contextlib import aclosing
from functools import partial
from typing import Any

from pmdft_core import ParameterError

from .choices import Choices
from .downloads import MEDIA_TYPES, download, lesson_menu
from .frames import Frame, frames, refused
from .intake import shared_intake
from .tabs.solving import INTERNAL_FAULT
from .upload import Upload
from .wire import FrameEncoder, encode

log = logging.getLogger(__name__)

_MOST_NOTICES = 32
_SECONDS_OF_GRACE = 1.5  # for a solve whose state has been left
_NOT_UNDERSTOOD = "The server could not carry out that request. Reload the page if this happens again."
_NOT_READ = "The file could not be read, because of a fault on the server."


class Visit:
    """The latest choices win: a quick solve under way is drawn first, so that plots follow a drag; long work stops."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self._encoder = FrameEncoder()
        self._choices = Choices()
        self._answering = 0  # the id of the request that `_choices` includes last
        self._notices: list[str] = []
        self._outdated = False
        self._frame: Frame | None = None  # the last that the drawing under way has sent
        self._deadline: asyncio.Timeout | None = None  # of that drawing
        self._tasks: dict[str, asyncio.Task] = {}
        self._pieces: dict[int, asyncio.Future[bytes]] = {}  # the one awaited, by the id of its upload

    def receive(self, text: str) -> None:
        number = self._answering
        try:
            request = json.loads(text)
            number, command, value = int(request["id"]), request["command"], request.get("value")
            if self._answer_aside(number, command, value):
                return
            self._choices, notices = self._choices.after(command, value)
            if command in ("upload", "reset"):  # both take the data off the plots
                self._stop("uploading")
        except Exception as error:
            log.warning("refused a request: %.200r", error)
            notices = [_NOT_UNDERSTOOD]
        self._answering = number
        self._redraw(notices)

    def close(self) -> None:
        """From any thread. The visitor's table is let go at once, since others may be waiting for its room."""
        self._choices = Choices()
        for task in list(self._tasks.values()):
            task.get_loop().call_soon_threadsafe(task.cancel)

    def _run(self, job: str, work: Callable[[], Coroutine]) -> None:
        """Unless that job is running already."""
        if job not in self._tasks or self._tasks[job].done():
            task = self._tasks[job] = asyncio.create_task(work())
            task.add_done_callback(lambda _: self._tasks.get(job) is task and self._tasks.pop(job))

    def _stop(self, job: str) -> None:
        if task := self._tasks.pop(job, None):
            task.cancel()

    def _answer_aside(self, number: int, command: str, value: Any) -> bool:
        """Whether the command is one that changes nothing, or nothing yet."""
        match command, value:
            case "lessons", _:
                self._send(encode({"id": number, "menu": lesson_menu()}))
            case "export", str() if value in MEDIA_TYPES:
                self._run(f"exporting {value}", lambda: self._export(number, value))
            case "upload", {"name": str(name), "size": int(size)}:
                self._stop("uploading")
                self._run("uploading", lambda: self._upload(number, name, size))
            case "piece", {"upload": int(upload), "content": str(content)}:
                if (piece := self._pieces.get(upload)) and not piece.done():
                    piece.set_result(base64.b64decode(content))
            case _:
                return False
        return True

    async def _upload(self, number: int, name: str, size: int) -> None:
        """Beside the other commands, so that this visitor's sliders work meanwhile too."""
        notices = []
        try:
            upload = Upload.of(name, await shared_intake().table(size, partial(self._fetch, number)))
            self._choices = self._choices.showing(upload)
        except ParameterError as error:
            notices = [str(error)]
        except Exception as error:
            log.error("could not read an upload: %.200r", error)
            notices = [_NOT_READ]
        self._answering = max(self._answering, number)
        self._send(encode({"id": number, "wanted": None}))
        self._redraw(notices)

    async def _fetch(self, upload: int, start: int, end: int) -> bytes:
        self._pieces[upload] = asyncio.get_running_loop().create_future()
        self._send(encode({"id": upload, "wanted": [start, end]}))
        try:
            return await self._pieces[upload]
        finally:
            del self._pieces[upload]

    def _redraw(self, notices: list[str]) -> None:
        self._outdated, self._notices = True, [*self._notices, *notices][-_MOST_NOTICES:]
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
