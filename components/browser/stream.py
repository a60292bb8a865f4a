"""Each view's open reel: its frames go to the browser as they become ready, with no request for each."""

import asyncio
import math
from collections.abc import Callable
from time import monotonic
from typing import Any

from .. import compute
from ..compute.plan import Hand
from ..compute.projector import Reel, Viewer
from ..state import State
from ..views.upload import Upload
from .reels import reel_of

_MOST_STREAMS = 8  # of one dashboard
_BYTES_ON_THEIR_WAY = 250_000  # on a slow network, anything else that the visitor waits for queues behind these
_LONGEST_ROUND_TRIP = 1.0  # s
_SECONDS_BETWEEN_BATCHES = 0.2
# Each message costs the server a few ms, so a class gets fewer and larger batches, and is asked for fewer reports.
_SECONDS_BETWEEN_BATCHES_FOR_EACH_HAND, _SECONDS_BETWEEN_REPORTS_FOR_EACH_HAND = 0.012, 0.025


class Streams:
    """Of one dashboard, by view."""

    def __init__(self, send: Callable[[dict], None]) -> None:
        self._send = send
        self._open: dict[str, tuple[_Stream, Upload | None]] = {}

    def open(self, view: str, number: int, request: Any, upload: Upload | None) -> None:
        """In place of the view's last. The request names the state on its screen, or is None for no reel."""
        self._close(view)
        if request is None or request["data"] != (upload.edition if upload else ""):
            return
        reel = reel_of(State.from_query(request["query"])[0], request["slider"], upload)
        has = {stop: mark == "w" for stop, mark in zip(range(reel.stops), request["has"], strict=False) if mark in "wp"}
        if len(self._open) >= _MOST_STREAMS:
            self._close(next(iter(self._open)))
        self._open[view] = _Stream(reel, has, lambda **batch: self._send({"view": view, "id": number, **batch})), upload
        self.hear(view, request["hand"])

    def hear(self, view: str, news: Any) -> None:
        """Of where the hand is, and of the last batch that the browser has got, and how many seconds ago."""
        at, speed, moving, received, held = news
        if not math.isfinite(at + speed + held):
            raise ValueError(f"no such hand: {news!r}")
        if view in self._open:
            self._open[view][0].hear(Hand(float(at), float(speed), bool(moving)), int(received), held)

    def keep_to(self, upload: Upload | None) -> None:
        """A reel would keep earlier data alive."""
        for view in [view for view, (_, own) in self._open.items() if own is not upload]:
            self._close(view)

    def close(self) -> None:
        """From any thread."""
        for view in list(self._open):
            self._close(view)

    def _close(self, view: str) -> None:
        if opened := self._open.pop(view, None):
            opened[0].close()


class _Stream:
    """`has` are the stops whose frames the browser still holds, and whether each is whole."""

    def __init__(self, reel: Reel, has: dict[int, bool], send: Callable[..., None]) -> None:
        self._viewer, self._send = Viewer(reel, has), send
        self._projector = compute.start().projector
        self._unconfirmed: dict[int, tuple[int, float]] = {}  # the bytes of each batch, and when it went
        self._round_trip = 0.0
        self._batches = 0
        self._task: asyncio.Task | None = None

    def hear(self, hand: Hand, received: int, held: float) -> None:
        if received in self._unconfirmed:
            measured = min(max(monotonic() - self._unconfirmed[received][1] - held, 0), _LONGEST_ROUND_TRIP)
            self._round_trip = (self._round_trip + measured) / 2
        self._unconfirmed = {batch: sent for batch, sent in self._unconfirmed.items() if batch > received}
        starts_moving = hand.moving and not self._viewer.is_moving
        self._projector.follow(self._viewer, hand._replace(round_trip=self._round_trip * hand.moving))
        if self._task and starts_moving:
            self._task.cancel()  # its pause is too long now
        if not self._task or self._task.done() or starts_moving:
            self._task = asyncio.create_task(self._run())

    async def _run(self) -> None:
        while True:
            room = _BYTES_ON_THEIR_WAY - sum(size for size, _ in self._unconfirmed.values())
            if frames := self._projector.collect(self._viewer, room):
                self._batches += 1
                content = b"".join(frame.content for frame in frames.values())
                self._unconfirmed[self._batches] = len(content), monotonic()
                index = " ".join(f"{stop},{len(frame.content)},{frame.whole:d}" for stop, frame in frames.items())
                pace = _SECONDS_BETWEEN_REPORTS_FOR_EACH_HAND * self._projector.moving_hands
                self._send(batch=self._batches, index=index, content=content, pace=pace)
            if not self._viewer.wants_more:
                return
            await asyncio.sleep(self._pause)

    def close(self) -> None:
        self._projector.leave(self._viewer)
        if self._task and not (loop := self._task.get_loop()).is_closed():
            loop.call_soon_threadsafe(self._task.cancel)

    @property
    def _pause(self) -> float:
        if not self._viewer.is_moving:
            return _SECONDS_BETWEEN_BATCHES
        return _SECONDS_BETWEEN_BATCHES_FOR_EACH_HAND * max(self._projector.moving_hands, 1)
