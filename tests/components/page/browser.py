"""A browser's side of a visit."""

import asyncio
import base64
import json

import numpy as np

from components.plots.style import UPLOADED_MARKER
from components.visit import Visit


class Browser:
    def __init__(self):
        self.replies, self.asides, self.sent = [], [], 0
        self.visit = Visit(lambda text: self._receive(json.loads(text)))

    def _receive(self, reply):
        (self.asides if "wanted" in reply else self.replies).append(reply)

    def send(self, command, value=None):
        self.sent += 1
        self.visit.receive(json.dumps({"id": self.sent, "command": command, "value": value}))

    async def reply(self, finished=True):
        async with asyncio.timeout(120):
            while True:
                for reply in self.replies:
                    if reply["id"] == self.sent and (reply.get("progress") is None or not finished):
                        return reply
                await asyncio.sleep(0.001)

    async def ask(self, command, value=None):
        self.send(command, value)
        return await self.reply()

    def points(self, plot, series):
        """The y values of the visitor's own data, as last drawn."""
        curves = [reply["plots"][plot] for reply in self.replies if plot in reply["plots"]][-1]["curves"]
        (curve,) = (curve for curve in curves if (curve["marker"], curve["series"]) == (UPLOADED_MARKER, series))
        return np.frombuffer(base64.b64decode(curve["y"]))
