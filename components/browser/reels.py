"""A slider's reel: the frames at all of its stops, with the rest of the state fixed.

They go to the browser as they become ready, with no request for each.
"""

import asyncio
import math
import pickle
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any
from uuid import uuid4

from pmdft_core import ParameterError

from .. import compute
from ..compute import Solve
from ..compute.projector import Hand, Packed, Reel, Viewer
from ..state import State
from ..state.parameters import SLIDERS
from ..views.frames import Solved, refused
from ..views.picker import picker_form
from ..views.upload import Upload
from .choices import Choices, state_panels
from .messenger import Jobs, Messenger, RequestId
from .wire import packed

# Visitors who differ only in these share reels.
NOT_IN_A_FRAME = ("theme", "presentation", "lesson", "step", "answers", "table", "play")
_MOST_STREAMS = 8  # of one dashboard
_BYTES_ON_THEIR_WAY = 250_000  # on a slow network, anything else that the visitor waits for queues behind these
_LONGEST_ROUND_TRIP = 1.0  # s
_SECONDS_BETWEEN_BATCHES = 0.2
# Each message costs the server a few ms, so a class gets fewer and larger batches, and is asked for fewer reports.
_SECONDS_BETWEEN_BATCHES_FOR_EACH_HAND, _SECONDS_BETWEEN_REPORTS_FOR_EACH_HAND = 0.012, 0.025


def reel_of(state: State, slider: str, upload: Upload | None = None) -> Reel:
    stops = SLIDERS[slider].stops
    start = replace(state, **{name: getattr(State(), name) for name in NOT_IN_A_FRAME}).updated({slider: stops[0]})[0]
    start = replace(start, own=pickle.loads(pickle.dumps(state.own)))  # with the variables that they read now
    key = uuid4().hex if upload else f"{slider}?{start.query()}{start.fingerprints}"
    return Reel(key, len(stops), partial(_frame, start, slider, upload), private=bool(upload))


async def _frame(start: State, slider: str, upload: Upload | None, solve: Solve, stop: int, whole: bool) -> Packed:
    stops = SLIDERS[slider].stops
    state, other = (start.updated({slider: stops[n]})[0] for n in (stop, 0 if stop else 1))
    try:
        frame = (await Solved.at(solve, state, upload, None if whole else other)).frame(passing=True)
    except ParameterError as error:
        frame = refused(state, error)
    values = {name: text for name, text in state.values().items() if name not in NOT_IN_A_FRAME}
    panels = {"state": values, "upload": upload and picker_form(upload, state), **state_panels(state)}
    return Packed(packed(frame, panels), not frame.unfinished)


class Streams:
    """One dashboard's open reels, at most one for each view."""

    def __init__(self, messenger: Messenger) -> None:
        self._messenger = messenger
        self._open: dict[str, _Stream] = {}  # by view

    def open(self, request: RequestId, wanted: Any, choices: Choices) -> None:
        """Close the view's reel, and open the `wanted` one, if any. That names a slider and the state on the screen."""
        self._close(request.view)
        if wanted is None or wanted["data"] != choices.edition:
            return
        reel = reel_of(State.from_query(wanted["query"], choices.state.own)[0], wanted["slider"], choices.upload)
        has = {stop: mark == "w" for stop, mark in zip(range(reel.stops), wanted["has"], strict=False) if mark in "wp"}
        if len(self._open) >= _MOST_STREAMS:
            self._close(next(iter(self._open)))
        self._open[request.view] = _Stream(reel, has, choices.edition, partial(self._messenger.reply, request))
        self.hear(request.view, wanted["hand"])

    def hear(self, view: str, news: Any) -> None:
        """Take the browser's report: the hand's place and speed, its last batch, and the seconds since that came."""
        at, speed, moving, received, held = news
        if not math.isfinite(at + speed + held):
            raise ValueError(f"no such hand: {news!r}")
        if view in self._open:
            self._open[view].hear(Hand(float(at), float(speed), bool(moving)), int(received), held)

    def keep_to(self, choices: Choices) -> None:
        """Close the reels that show other data than these choices, since they would keep those data alive."""
        for view in [view for view, stream in self._open.items() if stream.edition != choices.edition]:
            self._close(view)

    def close(self) -> None:
        """Close all reels, from any thread."""
        for view in list(self._open):
            self._close(view)

    def _close(self, view: str) -> None:
        if stream := self._open.pop(view, None):
            stream.close()


class _Stream:
    """Sends one reel to one view. `has` tells, by stop, whether the frame that the browser still holds is whole."""

    def __init__(self, reel: Reel, has: dict[int, bool], edition: str, send: Callable[..., None]) -> None:
        self._viewer, self.edition, self._send = Viewer(reel, has), edition, send
        self._projector = compute.start().projector
        self._unconfirmed: dict[int, tuple[int, float]] = {}  # the bytes of each batch, and when it went
        self._round_trip = 0.0
        self._batches = 0
        self._jobs = Jobs()

    def hear(self, hand: Hand, received: int, held: float) -> None:
        if received in self._unconfirmed:
            measured = min(max(monotonic() - self._unconfirmed[received][1] - held, 0), _LONGEST_ROUND_TRIP)
            self._round_trip = (self._round_trip + measured) / 2
        self._unconfirmed = {batch: sent for batch, sent in self._unconfirmed.items() if batch > received}
        starts_moving = hand.moving and not self._viewer.is_moving
        self._projector.follow(self._viewer, hand._replace(round_trip=self._round_trip * hand.moving))
        if starts_moving or not self._jobs.running("sending"):  # the pause for a resting hand would be too long
            self._jobs.start("sending", self._run)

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
            in_motion = _SECONDS_BETWEEN_BATCHES_FOR_EACH_HAND * max(self._projector.moving_hands, 1)
            await asyncio.sleep(in_motion if self._viewer.is_moving else _SECONDS_BETWEEN_BATCHES)

    def close(self) -> None:
        self._projector.leave(self._viewer)
        self._jobs.close()
