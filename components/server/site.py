"""Every route that the server answers, and who may use it."""

import logging
import re
import secrets
import traceback
from collections.abc import Callable
from socket import socket
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.protocol.message import Message
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import check_token_signature
from panel.io.application import Application
from panel.io.server import DocHandler, WSHandler
from panel.io.state import set_curdoc
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.web import HTTPError, RequestHandler

from .. import compute
from ..browser.intake import PIECE_BYTES
from ..compute.checkup import Checkup
from .login import LoginHandler, Password
from .notices import ErrorHandler, NoticeHandler, OnwardHandler
from .origins import frame_policy, origin_allowed, visitor_address
from .settings import Settings

log = logging.getLogger(__name__)

_LARGEST_BODY_BYTES = 64 * 2**10  # only the login form is ever posted
_LARGEST_MESSAGE_BYTES = 2 * PIECE_BYTES  # a piece of an upload, and room to spare
_SECONDS_BETWEEN_PINGS = 45  # below the 60 s after which proxies drop a silent connection
_SECONDS_BEFORE_RETRY = "10"


class Site(BokehTornado):
    """Bokeh's server, with our routes and a limit on the number of open pages.

    Only a websocket takes a place, since its origin is known. Any site can make a browser ask for the page, and over
    plain HTTP nothing tells that request from a visitor's.
    """

    def __init__(self, create_page: Callable[[], Any], settings: Settings) -> None:
        def fill(document: Document) -> None:
            with set_curdoc(document):
                create_page().server_doc(document, location=False)

        super().__init__(
            {"/": Application(FunctionHandler(fill))},  # Bokeh's handler, since Panel's shows tracebacks
            prefix=settings.prefix,
            use_index=False,
            ico_path="none",
            sign_sessions=True,
            secret_key=secrets.token_hex().encode(),
            include_headers=[],
            include_cookies=[],
            check_unused_sessions_milliseconds=2_000,
            unused_session_lifetime_milliseconds=60_000,  # how long a page's session waits for its websocket
            keep_alive_milliseconds=0,  # Tornado's own pings also notice when the visitor has vanished
            websocket_ping_interval=_SECONDS_BETWEEN_PINGS,
            websocket_max_message_size_bytes=_LARGEST_MESSAGE_BYTES,
            default_handler_class=ErrorHandler,
        )
        self._settings = settings
        self._password = Password(settings.password) if settings.password else None
        self.checkup = Checkup(compute.run)
        self.sockets: set[WSHandler] = set()
        self.closing = False
        self._open_paths = {"/healthz", f"{self.prefix}/healthz", f"{self.prefix}/login"}
        self.add_handlers(".*", self._routes())

    def _routes(self) -> list[Any]:
        """Return our routes. They take precedence over Bokeh's, which then serve only the static files."""
        prefix = re.escape(self.prefix)
        session = {"application_context": self.applications["/"], "bokeh_websocket_path": f"{self.prefix}/ws"}
        login = [(f"{prefix}/login", LoginHandler, {"password": self._password})] if self._password else []
        return [
            (f"(?:{prefix})?/healthz", HealthHandler),
            (f"{prefix}/?", PageHandler, session | {"frame_policy": frame_policy(self._settings.allowed_origins)}),
            ("/", OnwardHandler),
            (f"{prefix}/ws", SocketHandler, session),
            *login,
            (f"{prefix}/login", OnwardHandler),
            (rf"{prefix}/(?:autoload.js|metadata)", ErrorHandler),
        ]

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        """Check the origin and the password before routing, so that no route can forget them."""
        peer = request.connection.context.address[0]  # type: ignore[union-attr]
        request.remote_ip = visitor_address(peer, request.headers, self._settings.trusted_proxies)
        if not self._admits_origin(request):
            return self.get_handler_delegate(request, ErrorHandler, {"status": 403})
        if self._password and request.path not in self._open_paths and not self._password.was_given(request):
            if request.method == "GET" and request.path.rstrip("/") in ("", self.prefix):
                return self.get_handler_delegate(request, OnwardHandler, {"to": "/login"})
            return self.get_handler_delegate(request, ErrorHandler, {"status": 403})
        return super().find_handler(request, **kwargs)

    def _admits_origin(self, request: HTTPServerRequest) -> bool:
        origin = request.headers.get("Origin")
        # The browser would refuse this frame in any case; this way the owner finds the reason in the log.
        if not origin and request.headers.get("Sec-Fetch-Dest") == "iframe" and _is_from_another_site(request):
            origin = "/".join(request.headers.get("Referer", "").split("/")[:3])
        # A referrer policy can blank the origin of our own form. No page can forge this other header.
        if origin == "null" and request.headers.get("Sec-Fetch-Site") == "same-origin":
            origin = f"{request.protocol}://{request.host}"
        if not origin or origin_allowed(origin, request.host, self._settings.allowed_origins, self._settings.address):
            return True
        advice = "its page hides where it is" if origin == "null" else "if it is yours, add it to --allowed-origins"
        log.warning("refused the origin %r; %s", origin, advice)
        return False

    @property
    def full(self) -> bool:
        return len(self.sockets) >= self._settings.max_sessions

    def forget_oldest_unclaimed(self) -> None:
        """Expire the oldest sessions that have no websocket, to bound memory. One that connects late is built again."""
        sessions = self.applications["/"].sessions
        unclaimed = [each for each in sessions if not each.connection_count and not each.expiration_requested]
        for session in unclaimed[: -self._settings.max_sessions]:
            session.request_expiration()

    def log_request(self, handler: RequestHandler) -> None:
        """Log nothing: sessions, logins and faults have lines of their own."""

    def open(self, sockets: list[socket]) -> HTTPServer:
        self.initialize(IOLoop.current())
        self.start()
        # `xheaders` is for X-Forwarded-Proto, where a false value harms only its sender. We find the address ourselves.
        server = HTTPServer(self, xheaders=True, max_body_size=_LARGEST_BODY_BYTES)
        server.add_sockets(sockets)
        return server

    async def close(self, server: HTTPServer) -> None:
        self.closing = True
        server.stop()
        for each in list(self.sockets):
            each.close(1001, "the server is stopping")
        await server.close_all_connections()
        self.stop(wait=False)


def _is_not_the_pages_fault(record: logging.LogRecord) -> bool:
    """Filter out Bokeh's record of a page that fails. From 3.10 on it also raises the fault, which Tornado logs."""
    frames = traceback.walk_tb(record.exc_info[2] if record.exc_info else None)
    return not any(frame.f_globals is globals() for frame, _ in frames)


logging.getLogger("bokeh.server.contexts").addFilter(_is_not_the_pages_fault)


def _is_from_another_site(request: HTTPServerRequest) -> bool:
    """Whether the browser says that another site made the request. Over plain HTTP it says so only to localhost."""
    return request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")


def _wants_no_page(request: HTTPServerRequest) -> bool:
    """Whether the request is for an image, a script or the like, for which a session would be wasted work."""
    if _is_from_another_site(request) and request.headers.get("Sec-Fetch-Mode") != "navigate":
        return True
    accepted = request.headers.get("Accept", "")
    return accepted.startswith(("image/", "text/css")) and "text/html" not in accepted


class HealthHandler(NoticeHandler):
    application: Site

    async def get(self) -> None:
        healthy = await self.application.checkup.passes()
        self.set_status(200 if healthy else 503)
        self.set_header("Content-Type", "text/plain")
        self.finish("ok\n" if healthy else "the workers cannot solve: see the server's log\n")

    head = get


class PageHandler(NoticeHandler, DocHandler):
    application: Site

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
    application: Site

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
