"""Solves a view at as many of its sliders' stops as fit a size and a time, or refuses it."""

import asyncio
import math
from collections.abc import Sequence
from itertools import groupby, pairwise, product
from typing import NamedTuple

from pmdft_core import ParameterError

from ...state import State
from ...views.tab import shown_plots
from ...wording import listed
from .snapshots import packed
from .sweep import Advanced, SliderTrack, Sweep, Values, finest, part_of

_MOST_STOPS = 251  # of one slider: enough for 40 frames a second
_PROBES_TO_REFUSE = 3
_ROUNDS = (0.08, 0.75, 1.0)  # the share of the work by the end of the probes, and of each later round


class Allowance(NamedTuple):
    bytes: float
    seconds: float


class Recording(NamedTuple):
    state: State
    tracks: list[SliderTrack]
    content: bytes  # a frame for each combination of their values, the last track's running fastest


class Ceiling(NamedTuple):
    """The limits beyond which a view is refused: even its fewest frames must fit into `most`."""

    most: Allowance
    most_bytes_in_all: float
    views_to_come: int
    is_of_a_lesson: bool

    def check(self, sweep: Sweep, needed: Allowance) -> None:
        if needed.bytes > self.most.bytes:
            size = self.most_bytes_in_all + 4 / 3 * self.views_to_come * (needed.bytes - self.most.bytes)
            cause = f"be about {size / 1e6:.1f} MB, and may be at most {self.most_bytes_in_all / 1e6:g} MB"
        elif needed.seconds > self.most.seconds:
            cause = f"take over {self.views_to_come * self.most.seconds / 60:.2g} minutes to make"
        else:
            return
        state = sweep.state
        costs = {
            "some steps": self.is_of_a_lesson,
            f"the slider {state.label_of(sweep.sliders[-1])}": len(sweep.sliders) > 1,
            f"some of the {len(state.functionals)} functionals": len(state.functionals) > 1,
            "the pins": state.pinned and not self.is_of_a_lesson,
            "the added species": state.species,
            "your data": sweep.upload,
            "all plots but one, by showing it alone": len(shown_plots(state)) > 1,
        }
        savings = " or ".join(words for words in costs if costs[words]) or listed(state.visible or state.functionals)
        raise ParameterError(f"This page would {cause}. Leave out {savings}")


async def record(sweep: Sweep, budget: Allowance, ceiling: Ceiling, advanced: Advanced) -> Recording:
    """Solve as many frames as the budget allows. A few from all along the tracks tell what one costs."""
    tracks = [SliderTrack.coarsest(name) for name in sweep.sliders]
    fewest = len(_grid(sweep, tracks))

    def probed(share: float) -> None:
        advanced(_ROUNDS[0] * share)
        # The size is judged early only if it is plainly hopeless: the other frames may be smaller.
        size = fewest * _bytes_a_frame(sweep) / 2 if len(sweep.frames) == _PROBES_TO_REFUSE else 0
        ceiling.check(sweep, Allowance(size, fewest * sweep.seconds_a_frame))

    await sweep.add([sweep.present, *zip(*(track.stops for track in tracks), strict=False)], probed)
    each = Allowance(await asyncio.to_thread(_bytes_a_frame, sweep), sweep.seconds_a_frame)
    ceiling.check(sweep, Allowance(fewest * each.bytes, fewest * each.seconds))
    # Short steps are cheaper than the long ones so far, so there may be time for another round.
    for start, end in pairwise(_ROUNDS):
        in_time = len(sweep.frames) + (budget.seconds - sweep.spent) / sweep.seconds_a_frame
        tracks = finest(tracks, _MOST_STOPS, min(budget.bytes / each.bytes, in_time))
        await sweep.add(_to_and_fro(_grid(sweep, tracks)), part_of(advanced, start, end))
    while True:
        content = await asyncio.to_thread(packed, [sweep.frames[values] for values in _grid(sweep, tracks)])
        spare = [track for track in sorted(tracks, key=lambda each: -len(each.stops)) if track.coarser()]
        if len(content) <= budget.bytes or not spare:
            ceiling.check(sweep, Allowance(len(content), 0))
            return Recording(sweep.state, tracks, content)
        tracks = [track.coarser() or track if track is spare[0] else track for track in tracks]


def _bytes_a_frame(sweep: Sweep) -> float:
    """Return the packed size of one more frame, without what all frames share."""
    frames = list(sweep.frames.values())
    return max(len(packed(frames)) - len(packed(frames[:1])), 1) / (len(frames) - 1)


def values_of(state: State, track: SliderTrack) -> Values:
    """Return the track's stops, and after them the state's own value if that lies between two."""
    return tuple(dict.fromkeys((*track.stops, getattr(state, track.name))))


def _grid(sweep: Sweep, tracks: Sequence[SliderTrack]) -> list[Values]:
    return list(product(*(values_of(sweep.state, track) for track in tracks)))


def _to_and_fro(grid: list[Values]) -> list[Values]:
    """Order the grid so that each state is a short step from the last: every other row runs backwards."""
    by_first = groupby(grid, lambda values: values[:-1])
    rows = [sorted(row, key=lambda values: math.inf if values[-1] is None else values[-1]) for _, row in by_first]
    return [values for n, row in enumerate(rows) for values in row[:: (-1) ** n]]
