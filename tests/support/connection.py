"""What a browser does to reach a Bokeh session, without the browser: cookies, the page, its websocket."""

import itertools
import json
import re
from collections.abc import Sequence
from http.cookies import SimpleCookie
from typing import Any, NamedTuple
from urllib.parse import urlencode, urljoin, urlsplit

from bokeh.core.serialization import Buffer
from tornado.httpclient import AsyncHTTPClient, HTTPRequest, HTTPResponse
from tornado.websocket import WebSocketClientConnection, websocket_connect

PATIENCE = 90  # s


class Message(NamedTuple):
    kind: str
    content: dict[str, Any]
    buffers: list[Buffer]


class Connection:
    """`url` is the page's, ending in a slash."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.cookies: SimpleCookie = SimpleCookie()
        self.socket: WebSocketClientConnection
        self._message_ids = itertools.count()

    async def fetch(self, path: str = "", *, form: dict[str, str] | None = None, **headers: str) -> HTTPResponse:
        """One request; redirects are left to the caller."""
        client = AsyncHTTPClient(force_instance=True)
        request = self._request(urljoin(self.url, path), headers)
        if form is not None:
            request.method, request.body = "POST", urlencode(form)
        response = await client.fetch(request, raise_error=False)
        client.close()
        for cookie in response.headers.get_list("Set-Cookie"):
            self.cookies.load(cookie)
        return response

    async def page(self, link: str = "") -> str:
        response = await self.fetch(link)
        response.rethrow()
        return response.body.decode()

    async def token(self, link: str = "") -> str:
        return self.token_in(await self.page(link))

    @staticmethod
    def token_in(page: str) -> str:
        """A page names the session that was built for it."""
        return re.findall(r'"token":\s*"([^"]+)"', page)[0]

    async def connect(self, token: str, origin: str | None = None) -> None:
        headers = {"Origin": origin or f"http://{urlsplit(self.url).netloc}"}
        request = self._request("ws" + self.url.removeprefix("http") + "ws", headers)
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # as browsers do; a message of three frames would wait 40 ms
        await self.receive("ACK")

    async def send(self, kind: str, content: object, buffers: Sequence[Buffer] = ()) -> None:
        header = {"msgid": str(next(self._message_ids)), "msgtype": kind, "num_buffers": len(buffers)}
        for part in header, {}, content:
            self.socket.write_message(json.dumps(part, default=lambda buffer: buffer.ref))
        for buffer in buffers:
            self.socket.write_message(json.dumps(buffer.ref))
            self.socket.write_message(buffer.data, binary=True)

    async def receive(self, *kinds: str) -> Message:
        """The next message of one of these kinds. Raises ConnectionError once the server has closed the socket."""
        while True:
            header, _, content = [json.loads(await self._frame()) for _ in range(3)]
            count = header.get("num_buffers", 0)
            buffers = [Buffer(json.loads(await self._frame())["id"], await self._frame()) for _ in range(count)]
            if header["msgtype"] in kinds:
                return Message(header["msgtype"], content, buffers)

    def close(self) -> None:
        self.socket.close()

    async def _frame(self) -> Any:
        frame = await self.socket.read_message()
        if frame is None:
            raise ConnectionError("the server closed the websocket")
        return frame

    def _request(self, url: str, headers: dict[str, str]) -> HTTPRequest:
        if self.cookies:
            headers = headers | {"Cookie": "; ".join(f"{c.key}={c.coded_value}" for c in self.cookies.values())}
        return HTTPRequest(
            url, headers=headers, follow_redirects=False, connect_timeout=PATIENCE, request_timeout=PATIENCE
        )
