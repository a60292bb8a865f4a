"""In which order a hand on a slider needs the frames of its stops.

A first pass takes every second, fourth or eighth stop, as the workers can afford, and later passes fill the gaps.
So the frames are spread evenly however many get made, and different hands ask for the same stops.
"""

import math
from typing import NamedTuple

import numpy as np

_FRAMES_A_SECOND = 28  # beyond which finer stops are not worth hurrying for
_SECONDS_ON_THE_WAY = 0.13  # for the news of the hand to come, and for a frame to go back
_SECONDS_IN_VIEW = 0.35  # of the hand's way, whose frames it waits for
_SECONDS_FORESEEN = 1.5
_SECONDS_OF_A_FIRST_PASS = 3  # over the whole track, under a hand that only hovers
_COARSE_PASS = 16  # frames, for the whole track


class Hand(NamedTuple):
    at: float  # in stops
    speed: float = 0.0  # stops a second
    moving: bool = False  # or it only hovers, or has let go


class Plan(NamedTuple):
    awaited: list[int]  # which the hand is about to reach
    ahead: list[int]  # which it may reach later
    everywhere: list[int]


def plan(stops: int, hand: Hand, seconds_a_frame: float, workers: float) -> Plan:
    each, speed, frames_a_second = np.arange(stops), abs(hand.speed), workers / seconds_a_frame
    stride = each & -each  # the coarsest pass that has this stop
    stride[[0, -1]] = stops
    expected = np.clip(hand.at + hand.speed * (_SECONDS_ON_THE_WAY + seconds_a_frame), 0, stops - 1)
    distance = np.abs(each - expected)

    def in_passes(first_stride: float, rank: np.ndarray, chosen: np.ndarray = each >= 0) -> list[int]:
        order = np.lexsort((rank, -np.minimum(stride, 2 ** round(math.log2(max(first_stride, 1))))))
        return order[chosen[order]].tolist()

    everywhere = in_passes(stops / _COARSE_PASS, distance)
    if not hand.moving:
        by_arrow_keys = each[np.abs(distance - 1) <= 0.5].tolist()
        room = np.where(each < expected, expected, stops - expected)  # a drag is likelier on the longer side
        outwards = in_passes(stops / (_SECONDS_OF_A_FIRST_PASS * frames_a_second), distance / room)
        return Plan([], by_arrow_keys + outwards, everywhere)
    on_the_way = ((each - expected) * np.sign(hand.speed) >= -0.5) & (2 * stride > speed / _FRAMES_A_SECOND)
    awaited, ahead = (
        in_passes(
            speed / frames_a_second,
            distance,
            on_the_way & (distance <= max(speed * max(seconds, 2 * seconds_a_frame), 1)),
        )
        for seconds in (_SECONDS_IN_VIEW, _SECONDS_FORESEEN)
    )
    return Plan(awaited, ahead, everywhere)
