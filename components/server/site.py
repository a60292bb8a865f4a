"""Every route that the server answers, and who may use it."""

import logging
import re
import secrets
from collections.abc import Callable
from typing import Any

from bokeh.server.tornado import BokehTornado
from tornado.httputil import HTTPServerRequest
from tornado.web import RequestHandler

from .login import LoginHandler, LoginRequiredHandler, Password
from .notices import ErrorHandler, NoticeHandler
from .origins import origin_allowed
from .sessions import PageHandler, SocketHandler, page_application
from .settings import Settings

log = logging.getLogger(__name__)

_LARGEST_MESSAGE_BYTES = 32 * 2**20  # a 10 MB upload travels as base64
_SECONDS_BETWEEN_PINGS = 45  # below the 60 s after which proxies drop a silent connection


class HealthHandler(NoticeHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "text/plain")
        self.finish("ok\n")

    head = get


class Site(BokehTornado):
    def __init__(self, create_page: Callable[[], Any], settings: Settings) -> None:
        super().__init__(
            {"/": page_application(create_page)},
            prefix=settings.prefix,
            use_index=False,
            ico_path="none",
            sign_sessions=True,
            secret_key=secrets.token_hex().encode(),
            include_headers=[],
            include_cookies=[],
            check_unused_sessions_milliseconds=2_000,
            unused_session_lifetime_milliseconds=60_000,  # how long a page that never connects keeps its place
            keep_alive_milliseconds=0,  # Tornado's own pings also notice when the visitor has vanished
            websocket_ping_interval=_SECONDS_BETWEEN_PINGS,
            websocket_max_message_size_bytes=_LARGEST_MESSAGE_BYTES,
            default_handler_class=ErrorHandler,
        )
        self._settings = settings
        self._password = Password(settings.password) if settings.password else None
        self._open_paths = {"/healthz", f"{self.prefix}/healthz", f"{self.prefix}/login"}
        self.add_handlers(".*", self._routes())

    def _routes(self) -> list[Any]:
        """These take precedence over Bokeh's, which leaves it the static files."""
        prefix = re.escape(self.prefix)
        session = {"application_context": self.applications["/"], "bokeh_websocket_path": f"{self.prefix}/ws"}
        login = [(f"{prefix}/login", LoginHandler, {"password": self._password})] if self._password else []
        return [
            (f"(?:{prefix})?/healthz", HealthHandler),
            (f"{prefix}/?", PageHandler, session),
            ("/", ToPageHandler),
            (f"{prefix}/ws", SocketHandler, session),
            *login,
            (f"{prefix}/login", ToPageHandler),
            (rf"{prefix}/(?:autoload.js|metadata)", ErrorHandler),
        ]

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        """Origin and password are checked before routing, so that no route can forget them."""
        if not self._admits_origin(request):
            return self.get_handler_delegate(request, ErrorHandler, {"status": 403})
        if self._password and request.path not in self._open_paths and not self._password.was_given(request):
            return self.get_handler_delegate(request, LoginRequiredHandler)
        return super().find_handler(request, **kwargs)

    @property
    def open_sessions(self) -> set[str]:
        sessions = self.applications["/"].sessions
        return {session.id for session in sessions if session.connection_count or not session.expiration_requested}

    @property
    def full(self) -> bool:
        return len(self.open_sessions) >= self._settings.max_sessions

    def _admits_origin(self, request: HTTPServerRequest) -> bool:
        origin = request.headers.get("Origin")
        if not origin or origin_allowed(origin, request.host, self._settings.allowed_origins, self._settings.address):
            return True
        log.warning("refused the origin %r; if it is yours, add it to --allowed-origins", origin)
        return False

    def log_request(self, handler: RequestHandler) -> None:
        """Sessions, logins and faults have lines of their own, and a request that went well is no event."""

    def disconnect_visitors(self) -> None:
        for connection in list(self._clients):
            connection._socket.close(1001, "the server is stopping")


class ToPageHandler(NoticeHandler):
    def get(self) -> None:
        self.redirect_with_query("/")
