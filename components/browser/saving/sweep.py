"""Which sliders a file sweeps, at which of their stops, and the making of a frame for each."""

import math
from collections.abc import Callable, Coroutine, Iterable, Sequence
from dataclasses import dataclass, replace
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

Values = tuple[float | None, ...]  # one for each slider
Report = Callable[[float, str], None]  # hears of the share that is done, and of what is being done

_STRIDES = (50, 40, 20, 10, 5, 4, 2, 1)  # which keep round values among the stops
_FEWEST_STOPS = 11
_SECONDS_TO_LOAD = 0.2
_DIAMETERS = {"d_plus", "d_minus"}


class Made(NamedTuple):
    content: bytes
    summary: str  # of what it holds


@dataclass(frozen=True)
class SliderTrack:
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
        """The next that needs no other stops than this one's."""
        return next((each for each in self._nested[::-1] if each != self and not each.stride % self.stride), None)

    @property
    def _nested(self) -> list["SliderTrack"]:
        """Those that have all stops of the coarsest, from that one on."""
        widest = SliderTrack.coarsest(self.name).stride
        return [SliderTrack(self.name, stride) for stride in _STRIDES if not widest % stride]


def finest(tracks: Sequence[SliderTrack], most_stops: int, most_frames: float) -> list[SliderTrack]:
    """Whichever has the fewest stops is made finer, for as long as all their combinations are few enough."""
    for track in sorted(tracks, key=lambda each: len(each.stops)):
        finer = [track.finer(most_stops) or each if each is track else each for each in tracks]
        if finer != list(tracks) and math.prod(len(each.stops) for each in finer) <= most_frames:
            return finest(finer, most_stops, most_frames)
    return list(tracks)


def chosen_sliders(state: State, sliders: str | Iterable[str] | None, most: int) -> tuple[str, ...]:
    """Raises ParameterError unless there are 1 to `most`, and this view has them all."""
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
        self.spent = 0.0  # s, as if all workers had been free
        self._seconds: dict[int, float] = {}  # by stop, of the frames last begun
        self._key = uuid4().hex
        self._pool = compute.start()

    @property
    def present(self) -> Values:
        return tuple(getattr(self.state, name) for name in self.sliders)

    @property
    def seconds_a_frame(self) -> float:
        """Of those last begun, on all workers. Each worker's first loads the solver, which is not counted."""
        workers = self._pool.share
        each = sorted(self._seconds.values())
        loading = sum(min(seconds, _SECONDS_TO_LOAD) for seconds in each[-workers:])
        return max((sum(each) - loading) / len(each), each[0] / 2, 1e-3) / workers

    async def add(self, wanted: Iterable[Values], advanced: Callable[[float], None]) -> None:
        """Neighbours in `wanted` should be near each other. `advanced` hears of the share that is done."""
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
