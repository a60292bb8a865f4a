"""A visitor who speaks the page's own protocol (see components/browser/visit.py)."""

import json
import math
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from time import perf_counter
from typing import Any

import numpy as np
from bokeh.core.serialization import Buffer, Deserializer, Serialized, Serializer

from components.state import State
from pmdft_core import Capacitor, solve_capacitor
from tests.support.connection import Connection
from tests.support.states import table_f

_VIEW = "only"


def opened(message: dict[str, Any]) -> dict[str, Any]:
    """With a resting frame's JSON read."""
    return json.loads(message["frame"]) | {"points": message["points"]} if "frame" in message else message


def frames_of(batch: dict[str, Any]) -> dict[int, bytes]:
    """Of a reel, by stop, and still packed."""
    frames, end = {}, 0
    for stop, size, _ in (map(int, entry.split(",")) for entry in batch["index"].split()):
        frames[stop], end = batch["content"][end : end + size], end + size
    return frames


def unpacked(packed: bytes) -> dict[str, Any]:
    content = zlib.decompress(packed)
    points = np.frombuffer(content, "<f4", int.from_bytes(content[:4], "little"), 4)
    return json.loads(content[4 + points.nbytes :]) | {"points": points.astype(float)}


@dataclass(frozen=True)
class View:
    """What a browser would show after a reply."""

    state: dict[str, str]
    plots: dict[str, Any]
    dragged: bool = False

    @classmethod
    def of_reel(cls, packed: bytes) -> "View":
        frame = unpacked(packed)
        plots = {name: plot | {"points": frame["points"]} for name, plot in frame["plots"].items()}
        return cls(table_f().values() | frame["state"], plots, dragged=True)

    def shows(self, **changes: float) -> bool:
        """Whether this is Table I (f) with these changes, and its potentials are what the solver gives."""
        state = table_f(**changes)
        if self.state != state.values():
            return False
        plot = self.plots["potential"]
        curves = {each["functional"]: [plot["points"][slice(*each[axis])] for axis in "xy"] for each in plot["curves"]}
        # A drag's points are not a cold solve's, between which the line is straight.
        allowed = 1e-7 + self.dragged * 5e-4 * abs(state.voltage)
        return all(name in curves and _miss(*curves[name], state, name) < allowed for name in state.functionals)


@lru_cache(2000)
def _exact(state: State, functional: str) -> Capacitor:
    return solve_capacitor(state.electrolyte(), functional, **state.wall_arguments())


def _miss(z: np.ndarray, potential: np.ndarray, state: State, functional: str) -> float:
    exact = _exact(state, functional)
    return np.abs(potential - np.interp(z, exact.z, exact.potential)).max() if len(z) > 1 else np.inf


class Visitor(Connection):
    view = View({}, {})
    query = ""
    _requests = 0

    async def arrive(self, link: str = "?voltage=0.5") -> View:
        """Load the page and its scripts, connect, and wait for the plots."""
        page = await self.page(link)
        for script in re.findall(r'<script[^>]* src="([^"]+)"', page):
            (await self.fetch(script)).rethrow()
        await self.connect(self.token_in(page))
        await self.send("PULL-DOC-REQ", {})
        roots = (await self.receive("PULL-DOC-REPLY")).content["doc"]["roots"]
        (self._dashboard,) = (root["id"] for root in roots if root.get("attributes", {}).get("name") == "dashboard")
        await self._event("document_ready", {})
        await self.request("link", link)
        return await self.settled()

    async def move(self, **changes: object) -> View:
        await self.request("set", changes)
        return await self.settled()

    async def open_reel(self, slider: str, at: float) -> None:
        """As when the pointer comes to rest on the thumb. `frames` then fills whenever this visitor listens."""
        self.frames: dict[int, bytes] = {}
        self._batch_at = perf_counter()
        self._batch, self._pace, self._unreported, self._reported_at = 0, 0.0, 0, -math.inf
        request = {"slider": slider, "query": self.query, "data": "", "has": "", "hand": [at, 0, False, 0, 0]}
        await self.request("reel", request)
        self._reel = self._requests

    async def report(self, at: float, speed: float = 0, moving: bool = False) -> None:
        """Only when it is due, by the rule of scripts/reels.js."""
        if perf_counter() - self._reported_at >= max(0.09, 0 if self._unreported > 100e3 else self._pace):
            self._unreported, self._reported_at = 0, perf_counter()
            await self.request("hand", [at, speed, moving, self._batch, perf_counter() - self._batch_at])

    async def listen(self) -> None:
        """Until a request is answered."""
        while not await self._next_replies():
            pass

    async def download(self, file_type: str) -> bytes:
        await self.request("export", file_type)
        return (await self.reply())["download"]["content"]

    async def upload(self, name: str, content: bytes) -> dict[str, Any]:
        """The reply that shows the data, or says why not. The server fetches the file while this visitor waits."""
        await self.request("upload", {"name": name, "size": len(content)})
        self._offered = self._requests, content
        return await self.reply()

    async def request(self, command: str, value: object) -> None:
        self._requests += 1
        await self._post(command, value)

    async def _post(self, command: str, value: object) -> None:
        data = Serializer().serialize({"view": _VIEW, "id": self._requests, "command": command, "value": value})
        await self._event("data_event", {"model": {"id": self._dashboard}, "data": data.content}, data.buffers)

    async def _event(self, name: str, values: dict[str, Any], buffers: Sequence[Buffer] = ()) -> None:
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": list(values.items())}}
        patch = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self.send("PATCH-DOC", {"events": [patch]}, buffers)

    async def _next_replies(self) -> list[dict[str, Any]]:
        message, replies = await self.receive("PATCH-DOC"), []
        for event in (each["msg_data"] for each in message.content["events"] if each["kind"] == "MessageSent"):
            data = dict(event["values"]["entries"])["data"]
            reply = opened(Deserializer().deserialize(Serialized(data, message.buffers)))
            if "plots" in reply:
                changed = {name: plot | {"points": reply["points"]} for name, plot in reply["plots"].items()}
                self.view, self.query = View(reply["state"], self.view.plots | changed), reply["query"]
            if "chosen" in reply or "nudge" in reply:
                continue
            if "batch" not in reply:
                replies.append(reply)
            elif reply["id"] == self._reel:
                self.frames |= frames_of(reply)
                self._batch, self._batch_at, self._pace = reply["batch"], perf_counter(), reply["pace"]
                self._unreported += len(reply["content"])
        return replies

    async def reply(self) -> dict[str, Any]:
        """The next reply to the latest request."""
        while True:
            for reply in await self._next_replies():
                if "wanted" in reply:
                    await self._send_piece(reply["wanted"])
                elif (reply.get("id") or reply["answered"][_VIEW]) == self._requests:
                    return reply

    async def _send_piece(self, wanted: list[int] | None) -> None:
        if wanted:
            upload, content = self._offered
            await self._post("piece", {"upload": upload, "content": content[slice(*wanted)]})

    async def settled(self) -> View:
        while (await self.reply())["progress"] is not None:
            pass
        return self.view
