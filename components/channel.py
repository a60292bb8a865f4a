"""Carries a visitor's requests and the replies to them over the session's websocket."""

from functools import partial

from bokeh.core.properties import String
from bokeh.document import Document
from bokeh.model import DataModel
from panel.io.state import set_curdoc

from .visit import Visit


class Channel(DataModel):
    """Both properties hold JSON. Setting one sends it."""

    request = String(default="")
    reply = String(default="")


def open_channel(document: Document) -> None:
    channel = Channel(name="channel")

    def send(reply: str) -> None:
        document.add_next_tick_callback(partial(setattr, channel, "reply", reply))

    visit = Visit(send)

    async def deliver(request: str) -> None:
        with set_curdoc(document):  # the solver's queue tells visitors apart by their document
            visit.receive(request)

    def receive(attr: str, old: str, new: str) -> None:
        """From Bokeh 3.10 on this runs on another thread. A coroutine runs on the event loop, where the visit lives."""
        document.add_next_tick_callback(partial(deliver, new))  # type: ignore[arg-type]

    channel.on_change("request", receive)
    document.add_root(channel)
    document.on_session_destroyed(lambda context: visit.close())
    # The page reconnects by reloading its link, and says so itself.
    document.config.update(reconnect_session=False, notify_connection_status=False, notifications=None)
