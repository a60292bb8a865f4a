"""Has the frames of reels made, in the order in which their viewers need them, and keeps them for everyone."""

import logging
import math
import threading
from collections import Counter
from collections.abc import Callable, Coroutine, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain
from time import monotonic
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

log = logging.getLogger(__name__)

_FRAMES_A_SECOND = 22  # beyond which finer stops are not worth hurrying for
_SECONDS_TO_SPARE = 0.1  # for a frame to be unpacked
_SLOWEST_FRAME = 1.5  # times the usual
_SECONDS_IN_VIEW = 0.35  # the hand waits for the frames that it reaches within this time, or twice it if coarse
_SECONDS_FORESEEN = 1.5
_SECONDS_OF_A_FIRST_PASS = 3  # allowed for the stops of a usual drag, while the hand only hovers
_USUAL_DRAG = 0.6  # of the room on either side of the thumb
_RUN = 10  # frames
_COARSEST_PASS = 10  # steps. Four doublings give 32 frames a second to a hand that takes 5 s for the track.

KEPT_BYTES = 64e6
_SECONDS_OF_WORK_AHEAD = 30  # after the hand last moved, or said that it waits
_MOST_FAULTS = 5  # or a fault in the program would flood the log
_FIRST_SLICE = 0.5  # s, after which a worker breaks a frame off, so that it can turn to something more urgent
_SLICE_GROWTH = 1.2  # so that a frame ends even if its worker forgets the earlier slices


class Hand(NamedTuple):
    """Where a visitor holds a slider, and how it moves."""

    at: float  # in stops
    speed: float = 0.0  # stops a second
    moving: bool = False  # False if it only hovers, or has let go
    round_trip: float = 0.0  # s, from the browser to the server and back


class Plan(NamedTuple):
    """Lists of stops, each with the most urgent first."""

    awaited: list[int]  # which the hand is about to reach
    runs: list[list[int]]  # which it may reach later. One worker takes a run, since short steps are the cheapest.
    everywhere: list[int]  # all stops, coarse passes first


@cache
def _strides(stops: int) -> np.ndarray:
    """Return for each stop the spacing, in stops, of the coarsest pass that includes it."""
    strides, steps = np.zeros(stops), _COARSEST_PASS
    while not strides.all():
        own = np.linspace(0, stops - 1, steps + 1).round().astype(int)
        strides[own], steps = np.maximum(strides[own], (stops - 1) / steps), 2 * steps
    return strides


def plan(stops: int, hand: Hand, seconds_a_frame: float, workers: float) -> Plan:
    """Order a track's stops for this hand, given the time of one frame and the number of workers that it can have.

    A first pass takes 20, 40, 80 or 160 stops of the track, as the workers can afford, and later passes fill the gaps.
    So the frames are spread evenly however many get made, and different hands ask for the same stops.
    """
    each, speed, frames_a_second = np.arange(stops), abs(hand.speed), workers / seconds_a_frame
    stride = _strides(stops)
    lead = hand.round_trip + _SLOWEST_FRAME * seconds_a_frame + _SECONDS_TO_SPARE  # a late frame is of no use
    expected = np.clip(hand.at + hand.speed * lead, 0, stops - 1)
    distance = np.abs(each - expected)

    def passes(first_stride: float) -> np.ndarray:
        """Return the number of each stop's pass, where 0 is the coarsest whose spacing is at most `first_stride`."""
        return np.maximum(np.floor(np.log2(max(first_stride, stride.min()) / stride)), 0)

    def in_order(chosen: np.ndarray, *ranks: np.ndarray) -> list[int]:
        order = np.lexsort((distance, *reversed(ranks)))
        return order[chosen[order]].tolist()

    everywhere = in_order(each >= 0, passes(stride.max()))
    if not hand.moving:
        number = passes(2 * _USUAL_DRAG * stops / (_SECONDS_OF_A_FIRST_PASS * frames_a_second))
        side = each < expected
        share = distance / np.where(side, expected + 1, stops - expected)
        turn = number + 1.5 * (share > _USUAL_DRAG)
        runs = []
        for kind in sorted(set(zip(turn.tolist(), side.tolist(), strict=True))):
            own = in_order((turn == kind[0]) & (side == kind[1]))
            runs += [(kind[0], share[own[n : n + _RUN]].mean(), own[n : n + _RUN]) for n in range(0, len(own), _RUN)]
        by_arrow_keys = [[stop] for stop in each[np.abs(distance - 1) <= 0.5].tolist()]
        return Plan([], by_arrow_keys + [run for *_, run in sorted(runs)], everywhere)
    on_the_way = ((each - expected) * np.sign(hand.speed) >= -0.5) & (2 * stride > speed / _FRAMES_A_SECOND)
    number = passes(1.4 * speed / frames_a_second)
    is_coarse = (number == 0) & (stride > speed / _FRAMES_A_SECOND)
    in_view = max(speed * max(_SECONDS_IN_VIEW, 2 * seconds_a_frame), 1)
    awaited = in_order(on_the_way & (distance <= in_view * np.where(is_coarse, 2, 1)), number)
    return Plan(awaited, [in_order(on_the_way & (distance <= speed * _SECONDS_FORESEEN))], everywhere)


class Packed(NamedTuple):
    """A frame, encoded for the browser."""

    content: bytes
    whole: bool  # False if its slowest plots are left out


@dataclass(frozen=True)
class Reel:
    """A slider's frames, with all else fixed."""

    key: str
    stops: int
    make: Callable[..., Coroutine]  # make(solve, stop, whole) makes a stop's frame in a worker
    private: bool = False  # its frames are dropped when their viewer leaves


class Take(NamedTuple):
    """One try at a stop's frame, which a worker breaks off after `seconds`. Earlier tries took `spent` seconds."""

    stop: int
    whole: bool
    seconds: float = _FIRST_SLICE
    spent: float = 0.0


@dataclass(eq=False)
class Viewer:
    """A browser that has a reel open."""

    reel: Reel
    has: dict[int, bool]  # by stop, whether that frame is whole
    hand: Hand | None = None
    plan: Plan = field(default_factory=lambda: Plan([], [], []))
    heard: float = -math.inf  # when the hand last moved or said that it waits
    faults: int = 0
    has_room: bool = True  # False while too many of its frames are still on their way
    seconds_a_frame: float = 0.05
    begun: list[Take] = field(default_factory=list)

    @property
    def is_there(self) -> bool:
        return monotonic() - self.heard < _SECONDS_OF_WORK_AHEAD

    @property
    def is_moving(self) -> bool:
        return bool(self.hand and self.hand.moving) and self.is_there

    @property
    def wants_more(self) -> bool:
        can_receive = self.faults < _MOST_FAULTS and self.has_room and self.is_there
        return can_receive and sum(self.has.values()) < self.reel.stops


class Projector:
    """Chooses the next frame whenever a worker is free, so no queue goes stale. Any thread may use it.

    Moving hands take turns. Work ahead starts only while `is_quiet`, and no hand waits.
    """

    def __init__(self, submit: Callable[[Reel, Take], Future], share: int, is_quiet: Callable[[], bool]) -> None:
        self._submit, self._share, self._is_quiet = submit, share, is_quiet
        self._lock = threading.RLock()
        self._viewers: list[Viewer] = []  # whoever was served last comes last
        self._frames: LRUCache[tuple[str, int], Packed] = LRUCache(KEPT_BYTES, lambda frame: len(frame.content))
        self._making: set[tuple[str, int]] = set()

    @property
    def moving_hands(self) -> int:
        return sum(viewer.is_moving and viewer.wants_more for viewer in self._viewers)

    def follow(self, viewer: Viewer, hand: Hand) -> None:
        """Note where a viewer's hand is, and start the frames that it needs."""
        with self._lock:
            for gone in [each for each in self._viewers if not each.is_there and each is not viewer]:
                self.leave(gone)  # a notebook's view may vanish without a word
            if viewer not in self._viewers:
                self._viewers.insert(0, viewer)
            if hand.moving or hand != viewer.hand:
                viewer.hand, viewer.heard = hand, monotonic()
                self._plan(viewer)
            self._start_work()

    def leave(self, viewer: Viewer) -> None:
        with self._lock:
            self._viewers = [each for each in self._viewers if each is not viewer]
            if viewer.reel.private:
                for stop in range(viewer.reel.stops):
                    self._frames.pop((viewer.reel.key, stop), None)

    def collect(self, viewer: Viewer, room: float) -> dict[int, Packed]:
        """Return the most urgent of the frames that are ready and new to this viewer, up to about `room` bytes."""
        found = {}
        with self._lock:
            for stop in chain(viewer.plan.awaited, *viewer.plan.runs, viewer.plan.everywhere):
                if room <= 0:
                    break
                frame = None if viewer.has.get(stop) else self._frames.get((viewer.reel.key, stop))
                if frame and (frame.whole or stop not in viewer.has):
                    found[stop], viewer.has[stop] = frame, frame.whole
                    room -= len(frame.content)
            viewer.has_room = room > 0
            self._start_work()
        return found

    def _plan(self, viewer: Viewer) -> None:
        assert viewer.hand
        reels = {each.reel.key for each in self._viewers if each.is_moving} | {viewer.reel.key}
        hand = viewer.hand._replace(at=viewer.hand.at + viewer.hand.speed * min(monotonic() - viewer.heard, 1))
        viewer.plan = plan(viewer.reel.stops, hand, viewer.seconds_a_frame, self._share / len(reels))

    def _start_work(self) -> None:
        """Give frames to the free workers. As in a lane, there is one more than a single reel may occupy."""
        while len(self._making) <= self._share and (chosen := next(self._wanted(), None)):
            viewer, take = chosen
            viewer.begun = [each for each in viewer.begun if each.stop != take.stop]
            self._viewers = [*(each for each in self._viewers if each is not viewer), viewer]
            self._making.add((viewer.reel.key, take.stop))
            self._submit(viewer.reel, take).add_done_callback(partial(self._take_in, viewer, take, monotonic()))

    def _wanted(self) -> Iterator[tuple[Viewer, Take]]:
        """Yield the frames that could be started now, the most urgent first."""
        busy = Counter(key for key, _ in self._making)
        viewers = [each for each in self._viewers if busy[each.reel.key] < self._share and each.wants_more]
        for viewer in viewers:
            if viewer.is_moving and any(self._lacking(viewer, viewer.plan.awaited)):
                yield from self._takes(viewer, viewer.plan.awaited)
        # A browser may share the machine, and needs a core of its own to paint.
        if len(self._making) < max(self._share - bool(self.moving_hands), 1) and self._is_quiet():
            for viewer in viewers:
                taken = {stop for key, stop in self._making if key == viewer.reel.key}
                runs = sorted(viewer.plan.runs, key=taken.isdisjoint, reverse=True)  # another worker's comes last
                yield from self._takes(viewer, chain(*runs))
            for viewer in viewers:
                yield from self._takes(viewer, viewer.plan.everywhere, whole=True)

    def _takes(self, viewer: Viewer, stops: Iterable[int], whole: bool = False) -> Iterator[tuple[Viewer, Take]]:
        """Yield the missing frames of these stops, after any that were broken off, or slow ones would never end."""
        begun = (take for take in viewer.begun if take.whole == whole and self._lacks(viewer, take))
        return ((viewer, take) for takes in (begun, self._lacking(viewer, stops, whole)) for take in takes)

    def _lacking(self, viewer: Viewer, stops: Iterable[int], whole: bool = False) -> Iterator[Take]:
        takes = (Take(stop, whole) for stop in stops if not viewer.has.get(stop))
        return (take for take in takes if self._lacks(viewer, take))

    def _lacks(self, viewer: Viewer, take: Take) -> bool:
        """Whether this frame is still to be made. A stop gets its whole frame only after one without the slow plots."""
        kept = self._frames.get(name := (viewer.reel.key, take.stop))
        is_whole = kept.whole if kept else viewer.has.get(take.stop)
        return name not in self._making and is_whole is (False if take.whole else None)

    def _take_in(self, viewer: Viewer, take: Take, started: float, future: Future) -> None:
        """Keep a worker's frame, update the estimate of a frame's time, and start the next."""
        name, spent = (viewer.reel.key, take.stop), take.spent + monotonic() - started
        with self._lock:
            self._making.remove(name)
            try:
                frame = future.result()
            except Exception as error:
                log.warning("could not make a frame: %.200r", error)
                viewer.has[take.stop] = True  # so that it is not tried again
                viewer.faults += 1
            else:
                if frame is None:
                    viewer.begun.append(take._replace(seconds=_SLICE_GROWTH * take.seconds, spent=spent))
                elif viewer in self._viewers or not viewer.reel.private:
                    self._frames[name] = frame
                if not take.whole:
                    usual = viewer.seconds_a_frame
                    viewer.seconds_a_frame = 0.7 * usual + 0.3 * spent if frame else max(usual, spent)
                    self._plan(viewer)
            self._start_work()
