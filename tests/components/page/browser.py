"""A browser's side of a visit."""

import asyncio
import json

from bokeh.core.serialization import Deserializer, Serializer

from components.browser.choices import Choices
from components.browser.visit import Visit
from components.plots.style import UPLOADED_MARKER
from tests.hosting.waiting import until
from tests.support.visitor import opened


class Browser:
    def __init__(self, view="first"):
        self.view, self.replies, self.asides, self.confirmed, self.sent = view, [], [], [], 0
        self.visit = Visit(self.receive, lambda state: None, Choices())

    def receive(self, message):
        reply = opened(Deserializer().deserialize(Serializer().serialize(message)))
        if "chosen" in reply:
            self.confirmed.append(json.loads(reply["chosen"]))
        elif "answered" in reply:
            self.replies.append(reply | {"id": reply["answered"].get(self.view)})
        elif reply.get("view") == self.view:
            (self.asides if "wanted" in reply else self.replies).append(reply)

    def send(self, command, value=None):
        self.sent += 1
        self.visit.receive({"view": self.view, "id": self.sent, "command": command, "value": value})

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
        reply = [reply for reply in self.replies if plot in reply["plots"]][-1]
        curves = reply["plots"][plot]["curves"]
        (curve,) = (each for each in curves if (each["marker"], each["series"]) == (UPLOADED_MARKER, series))
        return reply["points"][slice(*curve["y"])]


class Uploader(Browser):
    def __init__(self, link="?functionals=pb"):
        super().__init__()
        self.send("link", link)

    def offer(self, content, name="mine", size=None, **more):
        self.send("upload", {"name": name, "size": len(content) if size is None else size, **more})
        self.content, self.offered, self.served = content, self.sent, 0
        return self

    @property
    def asked_for(self):
        return [reply["wanted"] for reply in self.asides if reply["id"] == self.offered]

    async def finish(self):
        """Sends what the server asks for, and gives the drawing that follows."""
        while True:
            await until(lambda: len(self.asked_for) > self.served)
            if (wanted := self.asked_for[self.served]) is None:
                return await self.ask("set", {})
            self.served += 1
            self.send("piece", {"upload": self.offered, "content": self.content[slice(*wanted)]})

    @property
    def notices(self):
        return [notice for reply in self.replies for notice in reply["notices"]]
