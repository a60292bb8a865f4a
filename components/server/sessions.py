"""Lets visitors in: the page request that builds a session, and the websocket that then serves it."""

import logging
import traceback
from collections.abc import Callable
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.protocol.message import Message
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import check_token_signature
from panel.io.application import Application
from panel.io.server import DocHandler, WSHandler
from panel.io.state import set_curdoc
from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError

from .notices import NoticeHandler

log = logging.getLogger(__name__)

_SECONDS_BEFORE_RETRY = "10"


def _is_not_the_pages_fault(record: logging.LogRecord) -> bool:
    """Filter out Bokeh's record of a page that fails. From 3.10 on it also raises the fault, which Tornado logs."""
    frames = traceback.walk_tb(record.exc_info[2] if record.exc_info else None)
    return not any(frame.f_globals is globals() for frame, _ in frames)


logging.getLogger("bokeh.server.contexts").addFilter(_is_not_the_pages_fault)


class SessionServer(BokehTornado):
    """Bokeh's server, with a limit on the number of open pages.

    Only a websocket takes a place, since its origin is known. Any site can make a browser ask for the page, and over
    plain HTTP nothing tells that request from a visitor's.
    """

    def __init__(self, max_sessions: int, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._max_sessions = max_sessions
        self.sockets: set[WSHandler] = set()
        self.closing = False

    @property
    def full(self) -> bool:
        return len(self.sockets) >= self._max_sessions

    def forget_oldest_unclaimed(self) -> None:
        """Expire the oldest sessions that have no websocket, to bound memory. One that connects late is built again."""
        sessions = self.applications["/"].sessions
        unclaimed = [each for each in sessions if not each.connection_count and not each.expiration_requested]
        for session in unclaimed[: -self._max_sessions]:
            session.request_expiration()


def page_application(create_page: Callable[[], Any]) -> Application:
    """Return the application that builds each page. It uses Bokeh's handler, since Panel's shows tracebacks."""

    def fill(document: Document) -> None:
        with set_curdoc(document):
            create_page().server_doc(document, location=False)

    return Application(FunctionHandler(fill))


def is_from_another_site(request: HTTPServerRequest) -> bool:
    """Whether the browser says that another site made the request. Over plain HTTP it says so only to localhost."""
    return request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")


def _wants_no_page(request: HTTPServerRequest) -> bool:
    """Whether the request is for an image, a script or the like, for which a session would be wasted work."""
    if is_from_another_site(request) and request.headers.get("Sec-Fetch-Mode") != "navigate":
        return True
    accepted = request.headers.get("Accept", "")
    return accepted.startswith(("image/", "text/css")) and "text/html" not in accepted


class PageHandler(NoticeHandler, DocHandler):
    application: SessionServer

    def initialize(self, frame_policy: str, **options: Any) -> None:
        super().initialize(**options)
        self.add_header("Content-Security-Policy", frame_policy)

    async def get(self) -> None:
        if _wants_no_page(self.request):
            raise HTTPError(403)
        if not self.request.path.endswith("/"):
            self.redirect_with_query("/")
        elif self.application.full:
            self._turn_away()
        else:
            self._clean_request()
            await super().get()  # type: ignore[misc]  # typed by Tornado's decorator as possibly None
            self.application.forget_oldest_unclaimed()

    def head(self) -> None:
        """Answer monitors and link checkers without building a session."""

    def _turn_away(self) -> None:
        sessions = len(self.application.sockets)
        log.warning("turned %s away: all %d sessions are in use", self.request.remote_ip, sessions)
        self.set_status(503)
        self.set_header("Retry-After", _SECONDS_BEFORE_RETRY)
        self.set_header("Refresh", _SECONDS_BEFORE_RETRY)
        self.show(
            "The server is full",
            "Sorry, every place is taken just now. Please leave this tab open: it will try again by itself.",
        )

    def _clean_request(self) -> None:
        """Drop Bokeh's parameters, by which a link could join someone's session, and mend bytes that are not UTF-8."""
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
        await super().prepare()

    async def get(self, *args: Any, **kwargs: Any) -> None:
        """Hold a place for as long as the connection lasts. `on_close` would miss one that fails while it opens."""
        if self.application.full:
            log.warning("turned %s away: the last place went while their page loaded", self.request.remote_ip)
            raise HTTPError(503)
        self.application.sockets.add(self)
        try:
            await super().get(*args, **kwargs)
        finally:
            self.application.sockets.discard(self)

    def _is_genuine(self, token: str) -> bool:
        try:
            return check_token_signature(token, self.application.secret_key, signed=True)
        except (ValueError, KeyError, TypeError):
            return False

    def check_origin(self, origin: str) -> bool:
        """Accept every origin, since Site has already checked it."""
        return True

    async def send_message(self, message: Message[Any]) -> None:
        if message.msgtype == "ACK":
            self.set_nodelay(True)
            self._report("opened")
        elif message.msgtype == "ERROR":
            message.content = {"text": "The server refused this message.", "traceback": None}
        await super().send_message(message)

    def _internal_error(self, message: str) -> None:
        """Close the connection after an invalid message. Bokeh's private method would log it, and use an invalid code.

        tests/components/server/test_site.py fails if either name moves.
        """
        log.warning("closed the connection of %s, which sent an invalid message", self.request.remote_ip)
        self.close(1002, "invalid message")

    _protocol_error = _internal_error

    def on_close(self) -> None:
        """Free the visitor's place and session at once. A page that comes back reloads its link."""
        self.application.sockets.discard(self)
        if self.connection is not None and not self.application.closing:
            self.connection.session.request_expiration()
            super().on_close()
            self._report("closed")

    def _report(self, event: str) -> None:
        log.info("session %s for %s (%d open)", event, self.request.remote_ip, len(self.application.sockets))
