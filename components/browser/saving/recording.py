"""Solves a view at as many of its sliders' stops as fit a size and a time, or refuses it."""

import asyncio
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

from pmdft_core import ParameterError

from ...state import State
from ...views.tab import shown_plots
from ...wording import listed
from .snapshots import packed
from .sweep import SliderTrack, Sweep, Values, finest

_MOST_STOPS = 251  # of one slider: enough for 40 frames a second
_PROBES_TO_REFUSE = 3
_ROUNDS = (0.08, 0.75, 1.0)  # the share of the work by the end of the probes, and of each later round


@dataclass(frozen=True)
class Allowance:
    bytes: float
    seconds: float

    def share(self, count: int) -> "Allowance":
        return Allowance(self.bytes / count, self.seconds / count)


@dataclass(frozen=True)
class Recording:
    state: State
    tracks: list[SliderTrack]
    content: bytes  # a frame for each combination of their values, the last track's running fastest


@dataclass(frozen=True)
class Ceiling:
    """A view is refused if even its fewest frames would take more than the `most`."""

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
        raise ParameterError(f"This page would {cause}. Leave out {' or '.join(self._costs(sweep))}")

    def _costs(self, sweep: Sweep) -> list[str]:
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
        return [words for words, applies in costs.items() if applies] or [listed(state.visible or state.functionals)]


async def record(sweep: Sweep, budget: Allowance, ceiling: Ceiling, advanced: Callable[[float], None]) -> Recording:
    """A few frames from all along the tracks tell what one costs, and so how many stops there can be."""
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
        await sweep.add(_to_and_fro(_grid(sweep, tracks)), partial(_part_of, advanced, start, end))
    while True:
        content = await asyncio.to_thread(packed, [sweep.frames[values] for values in _grid(sweep, tracks)])
        spare = [track for track in sorted(tracks, key=lambda each: -len(each.stops)) if track.coarser()]
        if len(content) <= budget.bytes or not spare:
            ceiling.check(sweep, Allowance(len(content), 0))
            return Recording(sweep.state, tracks, content)
        tracks = [track.coarser() or track if track is spare[0] else track for track in tracks]


def _part_of(advanced: Callable[[float], None], start: float, end: float, share: float) -> None:
    advanced(start + (end - start) * share)


def _bytes_a_frame(sweep: Sweep) -> float:
    """Without what all frames share."""
    frames = list(sweep.frames.values())
    return max(len(packed(frames)) - len(packed(frames[:1])), 1) / (len(frames) - 1)


def values_of(state: State, track: SliderTrack) -> Values:
    """Its stops, and after them the present value if that lies between two."""
    return tuple(dict.fromkeys((*track.stops, getattr(state, track.name))))


def _grid(sweep: Sweep, tracks: Sequence[SliderTrack]) -> list[Values]:
    return list(product(*(values_of(sweep.state, track) for track in tracks)))


def _to_and_fro(grid: list[Values]) -> list[Values]:
    """In an order in which each state is a short step from the last."""
    rows = {first: n for n, first in enumerate(dict.fromkeys(values[0] for values in grid))}
    return sorted(grid, key=lambda values: (rows[values[0]], (-1) ** rows[values[0]] * _size(values[-1])))


def _size(value: float | None) -> float:
    return math.inf if value is None else value
