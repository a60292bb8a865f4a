"""A slider's reel: the frames at all of its stops, with the rest of the state fixed."""

import pickle
from dataclasses import replace
from functools import partial
from uuid import uuid4

from pmdft_core import ParameterError

from ..compute import Solve
from ..compute.projector import Packed, Reel
from ..state import State
from ..state.parameters import SLIDERS
from ..views.frames import Solved, refused
from ..views.picker import picker_form
from ..views.upload import Upload
from .choices import state_panels
from .wire import packed

# Visitors who differ only in these share reels.
NOT_IN_A_FRAME = ("theme", "presentation", "lesson", "step", "answers", "table", "play")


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
