"""In which order a hand on a slider needs the frames of its stops.

A first pass takes 20, 40, 80 or 160 stops of the track, as the workers can afford, and later passes fill the gaps.
So the frames are spread evenly however many get made, and different hands ask for the same stops.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

_FRAMES_A_SECOND = 22  # beyond which finer stops are not worth hurrying for
_SECONDS_TO_SPARE = 0.1  # for a frame to be unpacked
_SLOWEST_FRAME = 1.5  # times the usual
_SECONDS_IN_VIEW = 0.35  # the hand waits for the frames that it reaches within this time, or twice it if coarse
_SECONDS_FORESEEN = 1.5
_SECONDS_OF_A_FIRST_PASS = 3  # allowed for the stops of a usual drag, while the hand only hovers
_USUAL_DRAG = 0.6  # of the room on either side of the thumb
_RUN = 10  # frames
_COARSEST_PASS = 10  # steps. Four doublings give 32 frames a second to a hand that takes 5 s for the track.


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
    """Order a track's stops for this hand, given the time of one frame and the number of workers that it can have."""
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
