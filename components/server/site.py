"""Every route that the server answers, and who may use it."""

import logging
import re
import secrets
from collections.abc import Callable
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.web import RequestHandler

from .. import compute
from ..browser.intake import PIECE_BYTES
from ..compute.checkup import Checkup
from .login import LoginHandler, LoginRequiredHandler, Password
from .notices import ErrorHandler, NoticeHandler
from .origins import frame_policy, origin_allowed
from .proxies import visitor_address
from .sessions import PageHandler, SessionServer, SocketHandler, is_from_another_site, page_application
from .settings import Settings

log = logging.getLogger(__name__)

_LARGEST_MESSAGE_BYTES = 2 * PIECE_BYTES  # a piece of an upload, and room to spare
_SECONDS_BETWEEN_PINGS = 45  # below the 60 s after which proxies drop a silent connection


class HealthHandler(NoticeHandler):
    def initialize(self, checkup: Checkup) -> None:
        self._checkup = checkup

    async def get(self) -> None:
        healthy = await self._checkup.passes()
        self.set_status(200 if healthy else 503)
        self.set_header("Content-Type", "text/plain")
        self.finish("ok\n" if healthy else "the workers cannot solve: see the server's log\n")

    head = get


class Site(SessionServer):
    def __init__(self, create_page: Callable[[], Any], settings: Settings) -> None:
        super().__init__(
            settings.max_sessions,
            {"/": page_application(create_page)},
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
        self._open_paths = {"/healthz", f"{self.prefix}/healthz", f"{self.prefix}/login"}
        self.add_handlers(".*", self._routes())

    def _routes(self) -> list[Any]:
        """Return our routes. They take precedence over Bokeh's, which then serve only the static files."""
        prefix = re.escape(self.prefix)
        session = {"application_context": self.applications["/"], "bokeh_websocket_path": f"{self.prefix}/ws"}
        login = [(f"{prefix}/login", LoginHandler, {"password": self._password})] if self._password else []
        return [
            (f"(?:{prefix})?/healthz", HealthHandler, {"checkup": self.checkup}),
            (f"{prefix}/?", PageHandler, session | {"frame_policy": frame_policy(self._settings.allowed_origins)}),
            ("/", ToPageHandler),
            (f"{prefix}/ws", SocketHandler, session),
            *login,
            (f"{prefix}/login", ToPageHandler),
            (rf"{prefix}/(?:autoload.js|metadata)", ErrorHandler),
        ]

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        """Check the origin and the password before routing, so that no route can forget them."""
        peer = request.connection.context.address[0]  # type: ignore[union-attr]
        request.remote_ip = visitor_address(peer, request.headers, self._settings.trusted_proxies)
        if not self._admits_origin(request):
            return self.get_handler_delegate(request, ErrorHandler, {"status": 403})
        if self._password and request.path not in self._open_paths and not self._password.was_given(request):
            return self.get_handler_delegate(request, LoginRequiredHandler)
        return super().find_handler(request, **kwargs)

    def _admits_origin(self, request: HTTPServerRequest) -> bool:
        origin = request.headers.get("Origin")
        # The browser would refuse this frame in any case; this way the owner finds the reason in the log.
        if not origin and request.headers.get("Sec-Fetch-Dest") == "iframe" and is_from_another_site(request):
            origin = "/".join(request.headers.get("Referer", "").split("/")[:3])
        # A referrer policy can blank the origin of our own form. No page can forge this other header.
        if origin == "null" and request.headers.get("Sec-Fetch-Site") == "same-origin":
            origin = f"{request.protocol}://{request.host}"
        if not origin or origin_allowed(origin, request.host, self._settings.allowed_origins, self._settings.address):
            return True
        advice = "its page hides where it is" if origin == "null" else "if it is yours, add it to --allowed-origins"
        log.warning("refused the origin %r; %s", origin, advice)
        return False

    def log_request(self, handler: RequestHandler) -> None:
        """Log nothing: sessions, logins and faults have lines of their own."""

    async def close(self, server: HTTPServer) -> None:
        self.closing = True
        server.stop()
        for socket in list(self.sockets):
            socket.close(1001, "the server is stopping")
        await server.close_all_connections()
        self.stop(wait=False)


class ToPageHandler(NoticeHandler):
    def get(self) -> None:
        self.redirect_with_query("/")
