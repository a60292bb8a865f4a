"""The plain pages that stand in for the dashboard: login, full, not found, broken. They need no other file."""

from importlib.resources import files
from typing import Any

from bokeh.server.tornado import BokehTornado
from tornado.template import Template
from tornado.web import HTTPError, RequestHandler

_TEMPLATE = Template(files(__package__).joinpath("notice.html").read_text("utf-8"))

# Browsers then refuse any request to another host. Bokeh needs inline and evaluated scripts, and older Safari does
# not count a websocket as 'self'.
_CONTENT_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; connect-src 'self' data: blob: ws: wss:"
)


class NoticeHandler(RequestHandler):
    """The base of our handlers: sets the security headers, and shows errors as plain pages."""

    application: BokehTornado

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", _CONTENT_POLICY)
        self.set_header("X-Content-Type-Options", "nosniff")

    def show(self, title: str, text: str, *, problem: str = "", login: bool = False) -> None:
        self.finish(_TEMPLATE.generate(title=title, text=text, problem=problem, login=login))

    def redirect_with_query(self, path: str) -> None:
        """Redirect to a path under the prefix, keeping the query, which holds the visitor's state."""
        query = f"?{self.request.query}" if self.request.query else ""
        self.redirect(f"{self.application.prefix}{path}{query}")

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        if status_code == 404:
            self.show("Nothing here", "There is no page at this address. Please check the link.")
        elif status_code < 500:
            self.show("Request refused", "The server cannot answer this request. Please open your link again.")
        else:
            self.show("Something went wrong", "The fault is ours, and is in the server's log. Please try again.")


class ErrorHandler(NoticeHandler):
    def initialize(self, status: int = 404) -> None:
        self._status = status

    def prepare(self) -> None:
        raise HTTPError(self._status)


class OnwardHandler(NoticeHandler):
    def initialize(self, to: str = "/") -> None:
        self._to = to

    def get(self) -> None:
        self.redirect_with_query(self._to)
