"""Lets visitors in: the page request that builds a session, and the websocket that then serves it."""

import logging
import traceback
from collections.abc import Callable
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.protocol.message import Message
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import check_token_signature, get_session_id
from panel.io.application import Application
from panel.io.server import DocHandler, WSHandler
from panel.io.state import set_curdoc
from tornado.web import HTTPError

from .notices import NoticeHandler

log = logging.getLogger(__name__)

_SECONDS_BEFORE_RETRY = "10"


def _is_not_the_pages_fault(record: logging.LogRecord) -> bool:
    """From 3.10 on, Bokeh logs a page that fails, and then raises the fault for Tornado to log again."""
    frames = traceback.walk_tb(record.exc_info[2] if record.exc_info else None)
    return not any(frame.f_globals is globals() for frame, _ in frames)


logging.getLogger("bokeh.server.contexts").addFilter(_is_not_the_pages_fault)


class SessionServer(BokehTornado):
    """Knows who is there, and whether there is room for more."""

    def __init__(self, max_sessions: int, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._max_sessions = max_sessions
        self.sockets: set[WSHandler] = set()
        self.closing = False

    @property
    def open_sessions(self) -> set[str]:
        sessions = self.applications["/"].sessions
        return {session.id for session in sessions if session.connection_count or not session.expiration_requested}

    @property
    def full(self) -> bool:
        return len(self.open_sessions) >= self._max_sessions


def page_application(create_page: Callable[[], Any]) -> Application:
    """With Bokeh's handler a fault is an error 500. Panel's would show the visitor its traceback."""

    def fill(document: Document) -> None:
        with set_curdoc(document):
            create_page().server_doc(document, location=False)

    return Application(FunctionHandler(fill))


class PageHandler(NoticeHandler, DocHandler):
    application: SessionServer

    async def get(self) -> None:
        if not self.request.path.endswith("/"):
            self.redirect_with_query("/")
        elif self.application.full:
            self._turn_away()
        else:
            self._clean_request()
            await super().get()  # type: ignore[misc]  # typed by Tornado's decorator as possibly None

    def head(self) -> None:
        """Monitors and link checkers take no place."""

    def _turn_away(self) -> None:
        sessions = len(self.application.open_sessions)
        log.warning("turned %s away: all %d sessions are in use", self.request.remote_ip, sessions)
        self.set_status(503)
        self.set_header("Retry-After", _SECONDS_BEFORE_RETRY)
        self.set_header("Refresh", _SECONDS_BEFORE_RETRY)
        self.show(
            "The server is full",
            "Sorry, every place is taken just now. Please leave this tab open: it will try again by itself.",
        )

    def _clean_request(self) -> None:
        """Bokeh's own parameters would let a link join someone's session, and it fails on bytes that are not UTF-8."""
        self.request.headers.pop("Bokeh-Session-Id", None)
        self.request.arguments = {
            name: [value.decode(errors="replace").encode() for value in values]
            for name, values in self.request.arguments.items()
            if not name.startswith("bokeh-")
        }


class SocketHandler(WSHandler):
    application: SessionServer

    async def prepare(self) -> None:
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2].strip()
        if not self._is_genuine(token):
            raise HTTPError(403)
        # A slow browser's session may have lapsed before it connects, and is then built again.
        if self.application.full and get_session_id(token) not in self.application.open_sessions:
            raise HTTPError(503)
        await super().prepare()

    def _is_genuine(self, token: str) -> bool:
        try:
            return check_token_signature(token, self.application.secret_key, signed=True)
        except (ValueError, KeyError, TypeError):
            return False

    def check_origin(self, origin: str) -> bool:
        """The site has checked it, as for every request."""
        return True

    async def send_message(self, message: Message[Any]) -> None:
        if message.msgtype == "ACK":
            self.set_nodelay(True)
            self.application.sockets.add(self)
            self._report("opened")
        elif message.msgtype == "ERROR":
            message.content = {"text": "The server refused this message.", "traceback": None}
        await super().send_message(message)

    def _internal_error(self, message: str) -> None:
        """Bokeh's would log the visitor's message and close with an invalid code, and it has no public hook.

        tests/components/server/test_site.py fails if either name moves.
        """
        log.warning("closed the connection of %s, which sent an invalid message", self.request.remote_ip)
        self.close(1002, "invalid message")

    _protocol_error = _internal_error

    def on_close(self) -> None:
        """The page comes back by reloading its link, so its place is free at once."""
        self.application.sockets.discard(self)
        if self.connection is not None and not self.application.closing:
            self.connection.session.request_expiration()
            super().on_close()
            self._report("closed")

    def _report(self, event: str) -> None:
        log.info("session %s for %s (%d open)", event, self.request.remote_ip, len(self.application.open_sessions))
