"""One dashboard's conversation with the browser: commands in, drawings and downloads out. It knows no toolkit."""

import asyncio
import json
import logging
import threading
from collections import deque
from collections.abc import Callable, Collection, Coroutine, Mapping
from contextlib import aclosing
from dataclasses import replace
from functools import partial
from typing import Any

from pmdft_core import ParameterError

from .. import compute
from ..export.downloads import MEDIA_TYPES, download
from ..state import State
from ..views.fitting import fitted
from ..views.frames import Frame, frames, refused
from ..views.solving import INTERNAL_FAULT
from ..views.upload import Upload, printable
from .choices import Choices, lesson_menu
from .intake import shared_intake
from .memo import Recalled, recalled
from .ordering import MOST_VIEWS, InOrder, Request
from .saving.orders import NOT_MADE, Orders
from .stream import Streams
from .wire import FrameEncoder

log = logging.getLogger(__name__)

_MOST_NOTICES = 32
_MOST_HELD_BACK = 64
_SORTING = ("pick", "answer", "grahame", "recall")  # the commands that sort a file into its sets anew
_OF_REELS = ("reel", "hand")  # which name their own state, and so need not wait for those
_SECONDS_OF_GRACE = 1.5  # for a solve whose state has been left
_NOT_UNDERSTOOD = "The server could not carry out that request. Reload the page if this happens again."
_NOT_READ = "The file could not be read, because of a fault on the server."
_OVERTAKEN = "The data or the electrolyte changed during the fit, so its result is not used. Fit again."


class Visit:
    """The latest choices win: a quick solve under way is drawn first, so that plots follow a widget; long work stops.

    A slider in motion changes no choice until it rests. Meanwhile its view is sent the slider's reel.

    A dashboard may be shown in several views, which all get every message. `announce` hears of each new state.
    """

    def __init__(self, send: Callable[[dict], None], announce: Callable[[State], None], choices: Choices) -> None:
        self._send, self._announce, self.choices = send, announce, choices
        self._choosing = threading.RLock()
        self._loop: asyncio.AbstractEventLoop | None = None  # on which all but `set` and `close` happens
        self._in_order = InOrder()
        self._held_back: deque[tuple[Request, Any]] = deque()  # a command that sorts, and those behind it
        self._encoder, self._streams, self._orders = FrameEncoder(), Streams(send), Orders(self._reply)
        self._answered: dict[str, int] = {}  # by view, the last request that `choices` includes
        self._greeted: Collection[str] = ()  # the views that have had a frame
        self._notices: list[str] = []
        self._outdated = asyncio.Event()
        self._frame: Frame | None = None  # the last that the drawing under way has sent
        self._deadline: asyncio.Timeout | None = None  # of that drawing
        self._tasks: dict[str, asyncio.Task] = {}
        self._pieces: dict[Request, asyncio.Future[bytes]] = {}  # the one awaited, by its upload

    def receive(self, message: Any) -> None:
        """On any event loop: a notebook may give each view its own."""
        if self._loop and self._loop.is_running() and self._loop is not asyncio.get_running_loop():
            self._loop.call_soon_threadsafe(self.receive, message)
            return
        self._loop = asyncio.get_running_loop()
        try:
            request = str(message["view"])[:32], int(message["id"])
        except Exception as error:
            log.warning("refused a request: %.200r", error)
            self._answer(None, [_NOT_UNDERSTOOD])
        else:
            self._in_order.run(*request, partial(self._take, request, message))

    def _take(self, request: Request, message: Any) -> None:
        if message.get("command") in _OF_REELS:
            self._carry_out(request, message)
        elif len(self._held_back) >= _MOST_HELD_BACK:
            self._answer(request, [_NOT_UNDERSTOOD])
        elif self._held_back or message.get("command") in _SORTING:
            self._held_back.append((request, message))
            self._run("catching up", self._catch_up)
        else:
            self._carry_out(request, message)

    async def _catch_up(self) -> None:
        try:
            while self._held_back:
                request, message = self._held_back[0]
                if message.get("command") in _SORTING:
                    self._answer(request, await self._sort(message["command"], message.get("value")))
                else:
                    self._carry_out(request, message)
                self._held_back.popleft()
        finally:
            self._held_back.clear()

    async def _sort(self, command: str, value: Any) -> list[str]:
        try:
            return await self._change(lambda before: before.after(command, value))
        except Exception as error:
            log.warning("refused a request: %.200r", error)
            return [_NOT_UNDERSTOOD]

    async def _change(self, change: Callable[[Choices], tuple[Choices, list[str]]]) -> list[str]:
        """Of the data: in a thread, and once more if something else has changed the choices meanwhile."""

        def prepared(before: Choices) -> tuple[Choices, list[str]]:
            choices, notices = change(before)
            choices.prepare()
            return choices, notices

        while True:
            choices, notices = await asyncio.to_thread(prepared, before := self.choices)
            with self._choosing:
                if self.choices is before:
                    self.choices = choices
                    return notices

    def _carry_out(self, request: Request, message: Any) -> None:
        try:
            command, value = message["command"], message.get("value")
            if self._answer_aside(request, command, value):
                return
            with self._choosing:
                self.choices, notices = self.choices.after(command, value)
            if command in ("upload", "reset"):  # both take the data off the plots
                self._stop("uploading")
        except Exception as error:
            log.warning("refused a request: %.200r", error)
            notices = [_NOT_UNDERSTOOD]
        self._answer(request, notices)

    def set(self, values: Mapping[str, object]) -> None:
        """From any thread. Raises ParameterError, and changes nothing, if any value is refused."""
        with self._choosing:
            choices, notices = self.choices.updated(values)
            if notices:
                raise ParameterError("; ".join(notices))
            self.choices = choices.following()
            if self._answered and self._loop and not self._loop.is_closed():
                self._confirm()  # at once, since a notebook's cell may keep the loop busy for long
                self._loop.call_soon_threadsafe(self._redraw, [])
            self._announce(self.choices.state)

    def close(self) -> None:
        """From any thread. The visitor's table is let go at once, since others may be waiting for its room."""
        self.choices, self._answered = replace(self.choices, upload=None, waiting=None), {}
        self._in_order.clear()
        self._streams.close()
        self._orders.close()
        for task in list(self._tasks.values()):
            task.get_loop().call_soon_threadsafe(task.cancel)

    def _answer(self, request: Request | None, notices: list[str]) -> None:
        if request:
            view, number = request
            others = [each for each in self._answered.items() if each[0] != view][-MOST_VIEWS:]
            self._answered = dict(others) | {view: max(self._answered.get(view, 0), number)}
        self._streams.keep_to(self.choices.upload)
        self._redraw(notices)
        with self._choosing:
            self._confirm()
            self._announce(self.choices.state)

    def _confirm(self) -> None:
        """The state, ahead of its plots, so that the link never waits for a solve."""
        state, file = self.choices.state, self.choices.file_settings()
        chosen = {"answered": self._answered, "query": state.query(), "state": state.values(), "file": file}
        self._send({"chosen": json.dumps(chosen)})

    def _reply(self, request: Request, **content: object) -> None:
        self._send({"view": request[0], "id": request[1], **content})

    def _run(self, job: str, work: Callable[[], Coroutine]) -> bool:
        """Unless that job is running already."""
        if free := job not in self._tasks or self._tasks[job].done():
            task = self._tasks[job] = asyncio.create_task(work())
            task.add_done_callback(lambda _: self._tasks.get(job) is task and self._tasks.pop(job))
        return free

    def _stop(self, job: str) -> None:
        if task := self._tasks.pop(job, None):
            task.cancel()

    def _answer_aside(self, request: Request, command: str, value: Any) -> bool:
        """Whether the command is one that changes nothing, or nothing yet."""
        match command, value:
            case "lessons", _:
                self._reply(request, menu=lesson_menu())
            case "reel", _:
                self._streams.open(*request, value, self.choices.upload)
            case "hand", _:
                self._streams.hear(request[0], value)
            case "export", str() if value in MEDIA_TYPES:
                if not self._run(f"exporting {value}", lambda: self._export(request, value)):
                    self._reply(request, failure="Another export is under way. Try again in a moment.")
            case "save", dict() | None:
                self._orders.place(request, value, self.choices)
            case "received", int():
                self._orders.hear((request[0], value))
            case "answers", _ if self.choices.lesson:
                self._stop("collecting answers")
                self._run("collecting answers", lambda: self._hand_in(request, self.choices))
            case "upload", {"name": str(name), "size": int(size)}:
                self._stop("uploading")
                key, memo, role = (str(value.get(part, "")) for part in ("key", "memo", "role"))
                self._run("uploading", lambda: self._upload(request, name, size, key, memo, role))
            case "fit", _ if self.choices.upload:
                self._stop("fitting")
                self._run("fitting", lambda: self._fit(request))
            case "piece", {"upload": int(upload), "content": bytes(content)}:
                if (piece := self._pieces.get((request[0], upload))) and not piece.done():
                    piece.set_result(content)
            case _:
                return False
        return True

    async def _upload(self, request: Request, name: str, size: int, key: str, memo: str, role: str) -> None:
        """Beside the other commands, so that this visitor's sliders work meanwhile too."""
        notices = []
        try:
            file = Recalled(Upload.of(name, await shared_intake().document(size, partial(self._fetch, request)), key))
            try:
                file = await asyncio.to_thread(recalled, file.upload, memo, self.choices.state) if memo else file
            except ParameterError as error:
                notices = [str(error)]
            await self._change(lambda before: (before.taking(file, role), []))
        except ParameterError as error:
            notices = [f"{printable(name)} is not used: {error}"]
        except Exception as error:
            log.error("could not read an upload: %.200r", error)
            notices = [_NOT_READ]
        finally:
            self._reply(request, wanted=None)
        self._answer(request, notices)

    async def _fit(self, request: Request) -> None:
        """Beside the other commands too."""
        notices, upload, state = [], self.choices.upload, self.choices.state
        try:
            if upload:
                result = await fitted(upload, state)
                notices = await self._change(
                    lambda now: (
                        (now.showing(*result), [])
                        if now.upload is upload and upload.basis(now.state) == upload.basis(state)
                        else (now, [_OVERTAKEN])
                    )
                )
        except ParameterError as error:
            notices = [str(error)]
        except Exception as error:
            log.error("could not fit an upload: %.200r", error)
            notices = [INTERNAL_FAULT]
        self._answer(request, notices)

    async def _fetch(self, upload: Request, start: int, end: int) -> bytes:
        self._pieces[upload] = asyncio.get_running_loop().create_future()
        self._reply(upload, wanted=[start, end])
        try:
            return await self._pieces[upload]
        finally:
            del self._pieces[upload]

    def _redraw(self, notices: list[str]) -> None:
        self._notices = [*self._notices, *notices][-_MOST_NOTICES:]
        self._outdated.set()
        if self._deadline and self._deadline.when() is None:
            long_work = self._frame is not None
            self._deadline.reschedule(asyncio.get_running_loop().time() + (0 if long_work else _SECONDS_OF_GRACE))
        self._run("drawing", self._draw)

    async def _draw(self) -> None:
        compute.visitor.set(id(self))
        self._outdated = asyncio.Event()  # of this loop
        while True:
            self._outdated.clear()
            await self._draw_once(self.choices, self._answered)
            if not self._outdated.is_set():
                return

    async def _draw_once(self, choices: Choices, answered: dict[str, int]) -> None:
        self._frame, tables = None, {}
        try:
            async with asyncio.timeout(None) as self._deadline, aclosing(frames(choices.state, choices.upload)) as each:
                tables = await choices.lesson.tables(choices.state) if choices.lesson else {}
                async for frame in each:
                    self._show(frame, choices.panels(tables), answered)
                    if self._outdated.is_set():
                        break
        except Exception as error:
            if not (self._outdated.is_set() and isinstance(error, TimeoutError)):
                log.error("could not draw ?%s: %r", choices.state.query(), error, exc_info=True)
                self._show(refused(choices.state, INTERNAL_FAULT), choices.panels(tables), answered)
        finally:
            self._deadline = None

    def _show(self, frame: Frame, panels: Mapping[str, object], answered: dict[str, int]) -> None:
        if any(view not in self._greeted for view in answered):  # a new view has no plots yet
            self._encoder = FrameEncoder()
        extras = {"answered": answered, "notices": self._notices, **panels}
        self._send(self._encoder.encode(frame, extras))
        self._frame, self._notices, self._greeted = frame, [], answered

    async def _export(self, request: Request, file_type: str) -> None:
        """A file holds whole curves, so it waits for those that still grow."""
        while file_type != "python" and (drawing := self._tasks.get("drawing")) and not drawing.done():
            await asyncio.wait([drawing])
        try:
            frame = self._frame or refused(self.choices.state, "Nothing has been drawn yet.")
            frame = replace(frame, state=self.choices.state) if file_type == "python" else frame
            self._reply(request, download=await asyncio.to_thread(download, file_type, frame, self.choices.upload))
        except ParameterError as error:
            self._reply(request, failure=str(error))
        except Exception as error:
            log.error("could not export ?%s: %r", self.choices.state.query(), error, exc_info=True)
            self._reply(request, failure=NOT_MADE)

    async def _hand_in(self, request: Request, choices: Choices) -> None:
        try:
            self._reply(request, sheet=choices.lesson and await choices.lesson.answer_sheet(choices.state))
        except Exception as error:
            log.error("could not collect the answers of ?%s: %r", choices.state.query(), error, exc_info=True)
            self._reply(request, failure=NOT_MADE)
