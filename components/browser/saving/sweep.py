"""Which sliders a file sweeps, at which of their stops, and the making of a frame for each."""

import math
from collections.abc import Callable, Coroutine, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from uuid import uuid4

from pmdft_core import ParameterError

from ... import compute
from ...compute.projector import Reel
from ...state import State
from ...state.kinds import one_of, parts
from ...state.parameters import SLIDERS
from ...views.upload import Upload
from ...wording import listed

Sliders = str | Iterable[str] | None  # their names as a user gives them, or None for the usual one
Values = tuple[float | None, ...]  # one for each slider
Report = Callable[[float, str], None]  # hears of the share that is done, and of what is being done
Advanced = Callable[[float], None]  # hears only of the share

_STRIDES = (50, 40, 20, 10, 5, 4, 2, 1)  # which keep round values among the stops
_FEWEST_STOPS = 11
_SECONDS_TO_LOAD = 0.2
_DIAMETERS = {"d_plus", "d_minus"}


class Made(NamedTuple):
    content: bytes
    summary: str  # of what it holds


class SliderTrack(NamedTuple):
    """Every `stride`th stop of a slider."""

    name: str
    stride: int

    @classmethod
    def coarsest(cls, name: str) -> "SliderTrack":
        tracks, has_none = (cls(name, stride) for stride in _STRIDES), SLIDERS[name].has_none
        return next(each for each in tracks if len(each.stops) >= _FEWEST_STOPS and (None in each.stops) == has_none)

    @property
    def stops(self) -> Values:
        return tuple(dict.fromkeys(SLIDERS[self.name].stops[:: self.stride]))  # several stand for “none”

    def finer(self, most_stops: int) -> "SliderTrack | None":
        finer = (track for track in self._nested if track.stride < self.stride and len(track.stops) <= most_stops)
        return next(finer, None)

    def coarser(self) -> "SliderTrack | None":
        """Return the next coarser track whose stops are all among this one's, or None."""
        return next((each for each in self._nested[::-1] if each != self and not each.stride % self.stride), None)

    @property
    def _nested(self) -> list["SliderTrack"]:
        """The tracks that hold every stop of the coarsest, from coarse to fine."""
        widest = SliderTrack.coarsest(self.name).stride
        return [SliderTrack(self.name, stride) for stride in _STRIDES if not widest % stride]


def finest(tracks: Sequence[SliderTrack], most_stops: int, most_frames: float) -> list[SliderTrack]:
    """Refine the track with the fewest stops, again and again, while all combinations fit into `most_frames`."""
    for track in sorted(tracks, key=lambda each: len(each.stops)):
        finer = [track.finer(most_stops) or each if each is track else each for each in tracks]
        if finer != list(tracks) and math.prod(len(each.stops) for each in finer) <= most_frames:
            return finest(finer, most_stops, most_frames)
    return list(tracks)


def part_of(advanced: Advanced, start: float, end: float) -> Advanced:
    """Return the listener for a task that makes up this part of the whole work."""
    return lambda share: advanced(start + (end - start) * share)


def chosen_sliders(state: State, sliders: Sliders, most: int) -> tuple[str, ...]:
    """Return the names of the sliders to move. Raises ParameterError unless they are 1 to `most` of this view's."""
    given = (state.play or state.usual_slider,) if sliders is None else parts("sliders", sliders, ",")
    names = tuple(dict.fromkeys(one_of("slider", str(name).strip(), state.sliders) for name in given))
    allowed = "a saved page moves one or two" if most == 2 else "an animation moves one"
    if not names:
        raise ParameterError(f"sliders is empty: {allowed} of {', '.join(state.sliders)}")
    if len(names) > most:
        raise ParameterError(
            f"{len(names)} sliders would make too large a file: {allowed}. Leave out {listed(names[most:])}"
        )
    return names


class Sweep:
    """The frames so far of one state's sliders. A worker calls `make(solve, state, upload)` for each."""

    def __init__(
        self, state: State, upload: Upload | None, sliders: Sequence[str], make: Callable[..., Coroutine]
    ) -> None:
        self.state = replace(state, linked=state.linked and not {*sliders} >= _DIAMETERS)
        self.upload, self.sliders, self.make = upload, sliders, make
        self.frames: dict[Values, Any] = {}
        self.spent = 0.0  # seconds so far, as if all workers had been free
        self._seconds: dict[int, float] = {}  # by stop, of the frames last begun
        self._key = uuid4().hex
        self._pool = compute.start()

    @property
    def present(self) -> Values:
        return tuple(getattr(self.state, name) for name in self.sliders)

    @property
    def seconds_a_frame(self) -> float:
        """The time for one of the latest frames, on all workers, without their loading of the solver."""
        workers = self._pool.share
        each = sorted(self._seconds.values())
        loading = sum(min(seconds, _SECONDS_TO_LOAD) for seconds in each[-workers:])
        return max((sum(each) - loading) / len(each), each[0] / 2, 1e-3) / workers

    async def add(self, wanted: Iterable[Values], advanced: Advanced = lambda _: None) -> None:
        """Make the frames that are still missing. That is quickest if neighbours in `wanted` are near each other."""
        wanted = list(dict.fromkeys(wanted))
        lacking = [stop for stop, values in enumerate(wanted) if values not in self.frames]
        before, self._seconds = len(self.frames), {} if lacking else self._seconds

        def take(stop: int, frame: Any, seconds: float) -> None:
            self.spent += (seconds - self._seconds.get(stop, 0)) / self._pool.share
            self._seconds[stop] = seconds
            if frame is not None:
                self.frames[wanted[stop]] = frame
            advanced((len(self.frames) - before) / len(lacking))

        changes = [dict(zip(self.sliders, values, strict=True)) for values in wanted]
        make = partial(_frame, self.make, self.state, self.upload, changes)
        await self._pool.make_frames(Reel(self._key, len(wanted), make), lacking, take)


async def _frame(
    make: Callable, state: State, upload: Upload | None, changes: list[dict], solve: compute.Solve, stop: int, _: bool
) -> Any:
    return await make(solve, state.updated(changes[stop])[0], upload)
